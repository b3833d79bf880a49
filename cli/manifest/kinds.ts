import type { z } from 'zod';
import { cronGraphJobSchema } from '../../api/cron-graph-job.ts';
import { graphJobSchema } from '../../api/graph-job.ts';
import { repoStreamSchema } from '../../api/repo-stream.ts';

export const KINDS = {
  GraphJob: graphJobSchema,
  CronGraphJob: cronGraphJobSchema,
  RepoStream: repoStreamSchema,
};

export type Resource = z.output<(typeof KINDS)[keyof typeof KINDS]>;
