import { z } from 'zod';
import { LIMITS } from '../limits.ts';
import { PAGE_RANK_DEFAULTS } from '../page-rank-defaults.ts';
import { withRules } from '../rules.ts';
import { columnNameSchema } from '../sources.ts';

const nodeId = z.union([z.string().min(1).max(LIMITS.idBytes), z.int()]);
const rounds = z.int().min(1).max(LIMITS.iterations);

export const pageRankSchema = withRules(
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
    maxIterations: rounds
      .default(PAGE_RANK_DEFAULTS.maxIterations)
      .describe('Reaching it succeeds with `converged: false` and a warning.'),
    iterations: rounds.optional().describe('Run exactly this many rounds.'),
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
    track: z
      .array(nodeId)
      .max(LIMITS.trackedNodes)
      .optional()
      .describe('Write the score per round of these nodes and of the final top nodes.'),
    correlateWith: z
      .array(columnNameSchema)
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
);

const componentsSchema = withRules(
  z.strictObject({
    similarity: z
      .enum(['weight', 'jaccard'])
      .optional()
      .describe('What `thresholds` are compared with. Default: `weight`.'),
    thresholds: z
      .array(z.number().min(0))
      .min(1)
      .max(LIMITS.thresholds)
      .optional()
      .describe('Find the components once for each, joining edges at least this similar.'),
  }),
  [
    {
      field: 'similarity',
      message: 'similarity needs thresholds',
      holds: ({ similarity, thresholds }) => similarity === undefined || thresholds !== undefined,
      cel: '!has(self.similarity) || has(self.thresholds)',
    },
    {
      field: 'thresholds',
      message: 'a Jaccard threshold is between 0 and 1',
      holds: ({ similarity, thresholds = [] }) =>
        similarity !== 'jaccard' || thresholds.every((threshold) => threshold <= 1),
      cel: "!has(self.similarity) || self.similarity != 'jaccard' || !has(self.thresholds) || self.thresholds.all(t, t <= 1.0)",
    },
  ],
);

const recommendationsSchema = z.strictObject({
  hops: z.int().min(1).max(LIMITS.hops).default(2).describe('How many out-edges away to look.'),
  topK: z.int().min(1).max(LIMITS.topK).default(1).describe('Recommendations for each node.'),
  excludeFollowed: z
    .boolean()
    .default(false)
    .describe('Leave out the nodes that it already links to.'),
});

export const analysesSchema = withRules(
  z.strictObject({
    pageRank: pageRankSchema.optional().describe('Rank nodes by the links that lead to them.'),
    components: componentsSchema.optional().describe('Find weakly connected components.'),
    degree: z.strictObject({}).optional().describe('Rank nodes by their number of followers.'),
    recommendations: recommendationsSchema
      .optional()
      .describe('For every node, the highest-ranked nodes within a few hops.'),
  }),
  [
    {
      field: 'pageRank',
      message: 'name at least one of pageRank, components, degree and recommendations',
      holds: (analyses) => Object.values(analyses).some((analysis) => analysis !== undefined),
      cel: 'has(self.pageRank) || has(self.components) || has(self.degree) || has(self.recommendations)',
    },
  ],
);

export type PageRankSpec = z.output<typeof pageRankSchema>;
export type ComponentsSpec = z.output<typeof componentsSchema>;
export type RecommendationsSpec = z.output<typeof recommendationsSchema>;
