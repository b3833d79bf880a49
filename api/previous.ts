// `spec.previous`, and what the summary and status say of the comparison.
import { z } from 'zod';
import { GROUP_CHANGES, type GroupChange } from './group-changes.ts';
import { LIMITS } from './limits.ts';
import { withRules } from './rules.ts';
import { uriSchema } from './sources.ts';

export const previousSchema = withRules(
  z.strictObject({
    uri: uriSchema.optional().describe('The folder of a finished result. It may be `output.uri`.'),
    lastRun: z
      .boolean()
      .optional()
      .describe(
        "In a CronGraphJob, the latest finished result. In a GraphJob, the one in the job's own output.",
      ),
  }),
  [
    {
      message: 'give either uri or lastRun: true',
      holds: ({ uri, lastRun = false }) => (uri !== undefined) !== lastRun,
      cel: 'has(self.uri) != (has(self.lastRun) && self.lastRun)',
    },
  ],
);

const count = z.int().min(0);
const node = { id: z.string(), kind: z.string().optional(), label: z.string().optional() };
const movers = z.array(z.object({ ...node, rank: count, previousRank: count.optional() }));

const moversSchema = z.object({
  risers: movers.describe(`Of the top ${LIMITS.moverRanks}, those that gained the most places.`),
  fallers: movers.describe(`Of the earlier top ${LIMITS.moverRanks}, those that lost the most.`),
  newcomers: movers.describe(`Of the top ${LIMITS.moverRanks}, the first with no earlier rank.`),
  cut: z
    .boolean()
    .optional()
    .describe(
      '`output.limit` cut the earlier ranking, so a node without a rank in it may not be new.',
    ),
});

const changeCounts = Object.fromEntries(GROUP_CHANGES.map((change) => [change, count]));

const groupChangesSchema = z.object({
  analysis: z.string(),
  threshold: z.number().optional(),
  ...(changeCounts as Record<GroupChange, typeof count>),
  largest: z
    .array(
      z.object({
        stableId: count,
        change: z.enum(GROUP_CHANGES),
        size: count,
        previousSize: count,
        otherId: count.optional().describe('The group that it merged into, or split from.'),
        name: z.string().describe('Its label, or the earlier one if it has merged or gone.'),
      }),
    )
    .describe('By the difference in size.'),
});

export const comparisonSchema = z.object({
  uri: z.string().optional().describe('The earlier result. Absent in a first run.'),
  runId: z.string().optional(),
  completionTime: z.string().optional(),
  newNodes: count.optional(),
  lostNodes: count.optional(),
  rankings: z.record(z.string(), moversSchema).describe('By analysis, and then kind by kind.'),
  groups: z.array(groupChangesSchema).describe('For each analysis and threshold.'),
  lastStableIds: z
    .record(z.string(), count)
    .optional()
    .describe('The highest that the chain of runs has given out.'),
});

export type Comparison = z.output<typeof comparisonSchema>;
export type Movers = z.output<typeof moversSchema>;
export type GroupChanges = z.output<typeof groupChangesSchema>;
