import type { RepoStream } from '../../api/repo-stream.ts';
import type { Job } from '../../executor/run/options.ts';

/** Jobs run in order. A stream never ends, so it comes last. */
export interface Work {
  jobs: Job[];
  stream?: RepoStream;
}
