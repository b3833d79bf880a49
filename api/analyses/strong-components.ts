import { declare } from './declaration.ts';

export const strongComponents = declare({
  title: 'Strong components',
  description: 'Find strongly connected components.',
  meaning: 'Within a strong component, links lead from every node to every other.',
  activity: 'Strong components',
  settings: ({ z }) => z.strictObject({}),
  usesWeights: () => false,
  output: {
    shape: 'groups',
    table: 'strong_components',
    column: 'component',
    sizesTable: 'strong_component_sizes',
    nodeColumn: 'strong_component',
  },
  figures: () => ({}),
  memory: ({ nodes, arcs, neighbours, symmetric }) =>
    (nodes + neighbours) * 12 + (symmetric ? 0 : arcs * 4 + nodes * 52),
});
