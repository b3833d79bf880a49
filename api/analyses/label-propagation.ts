import { LIMITS } from '../limits.ts';
import { counted } from '../wording.ts';
import { declare } from './declaration.ts';

export const labelPropagation = declare({
  title: 'Label propagation',
  description: 'Find communities quickly, by passing labels to neighbours.',
  meaning: 'In each round, every node took the commonest label among its neighbours.',
  activity: 'Label propagation',
  settings: ({ z }) =>
    z.strictObject({
      iterations: z
        .int()
        .min(1)
        .max(LIMITS.iterations)
        .default(10)
        .describe('The labels are those after this many rounds.'),
    }),
  usesWeights: () => false,
  output: {
    shape: 'groups',
    table: 'label_propagation',
    column: 'community',
    nodeColumn: 'label_propagation',
    sizesByKind: true,
  },
  figures: ({ z, count }) => ({
    iterations: count.describe('Fewer than asked for if a round changed nothing.'),
    converged: z.boolean().describe('False if labels still changed in the last round.'),
    changed: count.describe('Nodes whose label changed in the last round.'),
  }),
  note: ({ iterations, changed }) =>
    changed === 0
      ? `settled in ${counted(iterations, 'round')}`
      : `${counted(changed, 'label')} still changed in round ${iterations}`,
  memory: ({ nodes, neighbours, viewBytes, symmetric }) =>
    (symmetric ? 0 : 2 * viewBytes) + neighbours * 8 + nodes * 8,
});
