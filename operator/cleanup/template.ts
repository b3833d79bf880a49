import type { GraphJobStatus } from '../../api/graph-job-status.ts';
import { childMetadata, errandPod, type GraphJob } from '../graph-job/job.ts';
import { LABELS } from '../kube/labels.ts';
import type { Draft } from '../kube/objects.ts';
import type { PodDefaults } from '../pods/pod-defaults.ts';
import { holds } from '../runtime/conditions.ts';

export const CLEANUP = { container: 'cleanup', settingsField: 'executors' } as const;

export function cleanupName(graphJobName: string, uid: string): string {
  return `${graphJobName.slice(0, 46)}-cleanup-${uid.slice(0, 8)}`;
}

/**
 * The pod that would clean up after a run, under the run's own identity and volumes. It has no
 * owner, so it outlives the GraphJob: that does a finalizer's work without holding up a deletion.
 */
export function cleanupTemplate(graphJob: GraphJob, defaults: PodDefaults): Draft {
  const { name, uid } = graphJob.metadata;
  const labels = { [LABELS.cleanupOf]: name, [LABELS.component]: 'cleanup' };
  return {
    metadata: childMetadata(graphJob, cleanupName(name, uid), { ...labels, [LABELS.run]: uid }),
    template: errandPod(graphJob, { command: CLEANUP.container, labels }, defaults),
  };
}

/** A run removes its own scratch, unless it failed or some executor had to be stopped. */
export function mayHaveLeftScratch({ phase, conditions, executors }: GraphJobStatus): boolean {
  if (phase === 'Failed') return holds(conditions, 'Started');
  return executors?.succeeded !== executors?.requested;
}
