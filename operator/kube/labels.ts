import type { KubeObject } from './objects.ts';

export const MANAGED_BY = { 'app.kubernetes.io/managed-by': 'graphjob' };

/** Keeps other people's Jobs and pods out of every list and watch. */
export const MANAGED_SELECTOR = 'app.kubernetes.io/managed-by=graphjob';

export const LABELS = {
  graphJob: 'graphjob.io/graph-job',
  /** The GraphJob's UID, which tells its pods from those of an earlier one of the same name. */
  run: 'graphjob.io/run',
  cleanupOf: 'graphjob.io/cleanup-of',
  /** The UID of the GraphJob whose summary a pod fetches. */
  summaryOf: 'graphjob.io/summary-of',
  repoStream: 'graphjob.io/repo-stream',
  component: 'app.kubernetes.io/component',
};

export function labelValue(label: string): (object: KubeObject) => string | undefined {
  return ({ metadata }) => metadata.labels?.[label];
}
