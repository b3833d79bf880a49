import { counted, formatCount } from '../wording.ts';
import { declare } from './declaration.ts';

export const cores = declare({
  title: 'Cores',
  description: 'Rank nodes by the innermost k-core that holds them.',
  meaning: 'A node of core k is in a group whose members all have at least k neighbours within it.',
  activity: 'Cores',
  settings: ({ z }) => z.strictObject({}),
  usesWeights: () => false,
  output: {
    shape: 'values',
    table: 'cores',
    order: 'rank',
    measures: { core: { column: 'core', title: 'core', type: 'integer', nodeColumn: 'core' } },
  },
  figures: ({ count }) => ({
    maxCore: count.describe('The largest core number.'),
    innermost: count.describe('Nodes that have it.'),
  }),
  note: ({ maxCore, innermost }) =>
    `${counted(innermost, 'node')} in the innermost, the ${formatCount(maxCore)}-core`,
  memory: ({ nodes, arcs, neighbours, viewBytes, symmetric }) =>
    (symmetric ? arcs * 4 : 2 * viewBytes + arcs * 8) + neighbours * 12 + nodes * 24,
});
