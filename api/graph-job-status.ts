import { z } from 'zod';
import { sectionSchemas } from './analyses/sections.ts';
import { conditionsSchema, timeSchema } from './conditions.ts';
import { comparisonSchema } from './previous.ts';
import { summarySchema } from './summary.ts';

export const PHASES = ['Pending', 'Running', 'Suspended', 'Succeeded', 'Failed'] as const;

/** A new value runs a failed GraphJob again. */
export const RETRY_ANNOTATION = 'graphjob.io/retry';

const count = z.int().min(0);
const { graph, input, warnings, output } = summarySchema.shape;
const edgesRead = input.shape.edges.pick({
  rows: true,
  filtered: true,
  skipped: true,
  readAs: true,
});

/** The part of `summary.json` that the status repeats, under the same names. */
export const statusSummarySchema = z.object({
  graph: graph.describe('The size and kind of the graph.'),
  input: z.object({ edges: edgesRead }).optional().describe('What was read as an edge.'),
  ...sectionSchemas,
  previous: comparisonSchema
    .omit({ lastStableIds: true })
    .optional()
    .describe('What has changed since the result that `spec.previous` names.'),
  warnings: warnings.describe('What deserves a look, such as skipped rows.'),
  output: output.describe('Where the whole result is.'),
  truncated: z.boolean().optional().describe('Rows were left out to keep the status small.'),
});

const progressSchema = z.object({
  stage: z.string(),
  round: count.optional(),
  rounds: count.optional().describe('Known in advance only for a fixed number of rounds.'),
  text: z.string().describe('The same in a few words.'),
  waiting: z.string().optional().describe('Why the run cannot go on until more executors start.'),
  time: timeSchema.optional().describe('When an executor reported it.'),
});

const executorCountsSchema = z.object({
  requested: count,
  pending: count.describe('Not started yet.'),
  running: count,
  succeeded: count,
  failed: count.describe('Executors that failed for good. Always 0 unless the job failed.'),
  failedAttempts: count.describe('Pods that failed and counted towards `backoffLimit`.'),
  lastFailureTime: timeSchema.optional().describe('When the last of those failed.'),
  missingSince: timeSchema.optional().describe('Since when some executor has had no pod.'),
});

export const graphJobStatusSchema = z
  .object({
    observedGeneration: z.int().describe('The generation of the spec that this status describes.'),
    phase: z.enum(PHASES).describe('The state in one word.'),
    message: z.string().describe('The state in one line; on failure, the cause and the remedy.'),
    conditions: conditionsSchema.describe(
      'Started, Progressing, Suspended, Complete, Failed, Ready, Reconciling and Stalled.',
    ),
    progress: progressSchema.describe('The stage and round that the run has reached.'),
    executors: executorCountsSchema.describe('How many executors are in each state.'),
    startTime: timeSchema.describe('When the job started or last resumed.'),
    completionTime: timeSchema.describe('When the job succeeded or failed.'),
    retries: count.describe('How often the job was run again, on request, after it had failed.'),
    lastRetryRequest: z
      .string()
      .describe(`The last value of \`${RETRY_ANNOTATION}\` that was seen.`),
    topNode: z
      .string()
      .describe('The first node by PageRank, else by the next analysis that ranks nodes.'),
    ...statusSummarySchema.shape,
  })
  .partial();

export type Phase = (typeof PHASES)[number];
export type StatusSummary = z.output<typeof statusSummarySchema>;
export type StatusProgress = z.output<typeof progressSchema>;
export type ExecutorCounts = z.output<typeof executorCountsSchema>;
export type GraphJobStatus = z.output<typeof graphJobStatusSchema>;
