import type { ZodDefault, ZodInt } from 'zod';
import { LIMITS } from '../limits.ts';
import { withRules } from '../rules.ts';
import { counted } from '../wording.ts';
import { declare, gatherBytes, warmStartRule, type Kit } from './declaration.ts';

export const PAGE_RANK_DEFAULTS = {
  damping: 0.85,
  tolerance: 1e-9,
  maxIterations: 200,
  scale: 'one',
} as const;

export const maxIterations = (z: Kit['z']): ZodDefault<ZodInt> =>
  z
    .int()
    .min(1)
    .max(LIMITS.iterations)
    .default(PAGE_RANK_DEFAULTS.maxIterations)
    .describe('Reaching it succeeds with `converged: false` and a warning.');

export const pageRank = declare({
  title: 'PageRank',
  description: 'Rank nodes by the links that lead to them.',
  activity: 'PageRank',
  settings: ({ z, nodeId, columnName }) =>
    withRules(
      z.strictObject({
        damping: z
          .number()
          .min(0)
          .max(1)
          .default(PAGE_RANK_DEFAULTS.damping)
          .describe('The chance of following a link.'),
        tolerance: z
          .number()
          .min(0)
          .default(PAGE_RANK_DEFAULTS.tolerance)
          .describe('Stop when the L1 change of the total-1 vector is at most this.'),
        maxIterations: maxIterations(z),
        iterations: z
          .int()
          .min(1)
          .max(LIMITS.iterations)
          .optional()
          .describe('Run exactly this many rounds.'),
        stableTop: z
          .int()
          .min(1)
          .max(LIMITS.stableTop)
          .optional()
          .describe('Also stop when this many top positions hold from one round to the next.'),
        maxRankChanges: z
          .int()
          .min(0)
          .optional()
          .describe('How many of the `stableTop` positions may still change. Default: 0.'),
        scale: z
          .enum(['one', 'nodes'])
          .default(PAGE_RANK_DEFAULTS.scale)
          .describe('Whether the scores total 1 or the node count.'),
        restartAt: z
          .array(nodeId)
          .min(1)
          .max(LIMITS.restartNodes)
          .optional()
          .describe('Personalised PageRank: the walk restarts only at these nodes.'),
        warmStart: z
          .boolean()
          .optional()
          .describe('Begin from the scores in `previous`, which saves rounds.'),
        track: z
          .array(nodeId)
          .max(LIMITS.trackedNodes)
          .optional()
          .describe('Write the score per round of these nodes and of the final top nodes.'),
        correlateWith: z
          .array(columnName)
          .max(LIMITS.nodeColumns)
          .optional()
          .describe('Numeric columns of `nodes` to correlate the scores with.'),
      }),
      [
        {
          field: 'stableTop',
          message: 'iterations fixes the rounds, so stableTop cannot stop them; remove one',
          holds: ({ iterations, stableTop }) => iterations === undefined || stableTop === undefined,
          cel: '!has(self.iterations) || !has(self.stableTop)',
        },
        {
          field: 'maxRankChanges',
          message: 'maxRankChanges needs stableTop',
          holds: (spec) => spec.maxRankChanges === undefined || spec.stableTop !== undefined,
          cel: '!has(self.maxRankChanges) || has(self.stableTop)',
        },
      ],
    ),
  rules: () => [
    warmStartRule('pageRank'),
    {
      field: 'nodes',
      message: 'correlateWith names columns of nodes; add nodes',
      holds: ({ nodes, settings }) => nodes !== undefined || settings.correlateWith === undefined,
      cel: 'has(self.nodes) || !has(self.analyses.pageRank.correlateWith)',
    },
  ],
  turnedEdges: () => true,
  output: {
    shape: 'values',
    table: 'pagerank',
    order: 'rank',
    measures: { score: { column: 'score', title: 'score', type: 'float', nodeColumn: 'pagerank' } },
    ownChart: true,
  },
  extras: ({ correlateWith, track, warmStart }) => ({
    warmStart,
    correlateWith,
    roundsTable: track && 'pagerank_rounds',
  }),
  figures: ({ z, count }) => ({
    iterations: count,
    converged: z.boolean(),
    stoppedBy: z.enum(['tolerance', 'stableTop', 'iterations', 'maxIterations']),
    residual: z.number().describe('The L1 change in the last round.'),
    warmStart: z.boolean().optional().describe('Whether it began from the earlier scores.'),
    correlations: z
      .record(
        z.string(),
        z.object({ pearson: z.number().optional(), spearman: z.number().optional(), rows: count }),
      )
      .optional()
      .describe('A coefficient is absent when one side does not vary.'),
  }),
  note({ iterations, stoppedBy, warmStart }) {
    const rounds = counted(iterations, 'round') + (warmStart ? ' from a warm start' : '');
    return {
      tolerance: `converged in ${rounds}`,
      stableTop: `the top held still after ${rounds}`,
      iterations: rounds,
      maxIterations: `not converged after ${rounds}`,
    }[stoppedBy];
  },
  memory: (share) => gatherBytes(share) + share.nodes * 28,
});
