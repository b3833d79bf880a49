import { counted } from '../wording.ts';
import { declare, gatherBytes } from './declaration.ts';
import { maxIterations, PAGE_RANK_DEFAULTS } from './page-rank.ts';

export const hits = declare({
  title: 'HITS',
  description: 'Score nodes as authorities and as hubs.',
  meaning: 'Good hubs link to good authorities.',
  activity: 'HITS',
  settings: ({ z }) =>
    z.strictObject({
      tolerance: z
        .number()
        .min(0)
        .default(PAGE_RANK_DEFAULTS.tolerance)
        .describe('Stop when the L1 change of the authorities is at most this.'),
      maxIterations: maxIterations(z),
      damping: z
        .number()
        .min(0)
        .max(1)
        .optional()
        .describe('Below 1, each sum is mixed with equal scores, as in birankr. Default: 1.'),
    }),
  output: {
    shape: 'values',
    table: 'hits',
    order: 'rank',
    measures: {
      authority: {
        column: 'authority',
        title: 'authority',
        type: 'float',
        nodeColumn: 'authority',
      },
      hub: { column: 'hub', title: 'hub', type: 'float', nodeColumn: 'hub' },
    },
  },
  figures: ({ z, count }) => ({
    iterations: count,
    converged: z.boolean(),
    residual: z.number().describe('The L1 change of the authorities in the last round.'),
  }),
  note: ({ iterations, converged }) =>
    `${converged ? 'converged in' : 'not converged after'} ${counted(iterations, 'round')}`,
  memory: (share) => gatherBytes(share) + share.neighbours * 16 + share.nodes * 48,
});
