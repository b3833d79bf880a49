import { z } from 'zod';
import { conditionsSchema, formatTime, timeSchema } from './conditions.ts';
import { API_VERSION, graphJobSpecSchema, type GraphJob } from './graph-job.ts';
import { LIMITS } from './limits.ts';
import { labelsAndAnnotations, metadataSchema } from './metadata.ts';
import { runFolder } from './run-folders.ts';
import type { BigQuerySource } from './sources.ts';

export const CRON_LABEL = 'graphjob.io/cron-graph-job';
export const SCHEDULED_TIME_ANNOTATION = 'graphjob.io/scheduled-time';
/** A new value starts a run at once. */
export const RUN_NOW_ANNOTATION = 'graphjob.io/run-now';

const historyLimit = z.int32().min(0);

export const cronGraphJobSpecSchema = z.strictObject({
  schedule: z
    .string()
    .min(1)
    .max(256)
    .describe('Five cron fields, such as `0 3 * * *`, or a name such as `@daily`.'),
  timeZone: z
    .string()
    .min(1)
    .max(64)
    .default('UTC')
    .describe('The IANA time zone of the schedule, such as `Europe/Paris`.'),
  concurrencyPolicy: z
    .enum(['Allow', 'Forbid', 'Replace'])
    .default('Allow')
    .describe('While a run is unfinished, `Forbid` holds the next one back; `Replace` deletes it.'),
  suspend: z.boolean().default(false).describe('Start no new runs. Those under way go on.'),
  startingDeadlineSeconds: z
    .int32()
    .min(1)
    .optional()
    .describe('Skip a run that cannot start within this long of its time. Default: never skip.'),
  successfulJobsHistoryLimit: historyLimit
    .default(3)
    .describe('Succeeded GraphJobs to keep. Their results always stay.'),
  failedJobsHistoryLimit: historyLimit.default(1).describe('Failed GraphJobs to keep.'),
  jobTemplate: z
    .strictObject({
      metadata: z
        .strictObject(labelsAndAnnotations)
        .optional()
        .describe('Labels and annotations for each GraphJob.'),
      spec: graphJobSpecSchema.describe('Each run writes to its own folder under `output.uri`.'),
    })
    .describe('The GraphJob to make.'),
});

export const cronGraphJobSchema = z.strictObject({
  apiVersion: z.literal(API_VERSION),
  kind: z.literal('CronGraphJob'),
  metadata: metadataSchema(LIMITS.cronGraphJobName),
  spec: cronGraphJobSpecSchema.describe('When to run, and what.'),
  status: z.unknown().optional(),
});

export const cronGraphJobStatusSchema = z
  .object({
    observedGeneration: z.int().describe('The generation of the spec that this status describes.'),
    conditions: conditionsSchema.describe(
      'Ready, Reconciling and Stalled: whether runs can start.',
    ),
    active: z.array(z.string()).describe('The names of the newest unfinished runs.'),
    lastScheduleTime: timeSchema.describe('The scheduled time of the last run that was started.'),
    lastSuccessfulTime: timeSchema.describe('When a run last succeeded.'),
    lastRunNowRequest: z
      .string()
      .describe(`The last value of \`${RUN_NOW_ANNOTATION}\` that was met.`),
    nextScheduleTime: timeSchema.describe('When the next run is due.'),
  })
  .partial();

export type CronGraphJob = z.output<typeof cronGraphJobSchema>;
export type CronGraphJobSpec = z.output<typeof cronGraphJobSpecSchema>;
export type CronGraphJobStatus = z.output<typeof cronGraphJobStatusSchema>;

/** The run for one scheduled time. The time fixes its name, so it cannot be created twice. */
export function scheduledGraphJob(
  cron: { metadata: { name: string }; spec: CronGraphJobSpec },
  scheduledTime: Date,
): GraphJob {
  const { metadata, spec } = cron.spec.jobTemplate;
  const time = formatTime(scheduledTime.getTime());
  const folder = runFolder(time);
  return {
    apiVersion: API_VERSION,
    kind: 'GraphJob',
    metadata: {
      name: `${cron.metadata.name}-${Math.floor(scheduledTime.getTime() / 60_000)}`,
      labels: { ...metadata?.labels, [CRON_LABEL]: cron.metadata.name },
      annotations: { ...metadata?.annotations, [SCHEDULED_TIME_ANNOTATION]: time },
    },
    spec: {
      ...spec,
      edges: withScheduledTime(spec.edges, time),
      ...(spec.nodes && { nodes: withScheduledTime(spec.nodes, time) }),
      output: { ...spec.output, uri: `${spec.output.uri.replace(/\/+$/, '')}/${folder}` },
    },
  };
}

function withScheduledTime<Source extends { bigquery?: BigQuerySource }>(
  source: Source,
  time: string,
): Source {
  if (source.bigquery?.query === undefined) return source;
  const parameters = { ...source.bigquery.parameters, scheduled_time: time };
  return { ...source, bigquery: { ...source.bigquery, parameters } };
}
