export { cronGraphJobSchema, type CronGraphJob } from './api/cron-graph-job.ts';
export { InputError } from './api/errors.ts';
export {
  graphJobSchema,
  graphJobSpecSchema,
  type GraphJob,
  type GraphJobSpec,
} from './api/graph-job.ts';
export { repoStreamSchema, type RepoStream } from './api/repo-stream.ts';
export { summarySchema, type Summary } from './api/summary.ts';
export { readResult, runJob, type JobInput, type RunJobOptions } from './cli/library.ts';
export type { RunEvent } from './cli/run/messages.ts';
export type { Result, Row } from './executor/publish/read-result.ts';
