import type { GraphJobStatus } from '../../api/graph-job-status.ts';
import { isQueueLabel, runVariables, type GraphJob } from '../graph-job/job.ts';
import { LABELS, MANAGED_BY } from '../kube/labels.ts';
import type { Draft } from '../kube/objects.ts';
import { podTemplate, type ImageSettings, type Workload } from '../pods/pod-template.ts';
import { holds } from '../runtime/conditions.ts';

export function cleanupName(graphJobName: string, uid: string): string {
  return `${graphJobName.slice(0, 46)}-cleanup-${uid.slice(0, 8)}`;
}

/**
 * The pod that would clean up after a run, under the run's own identity and volumes. It has no
 * owner, so it outlives the GraphJob: that does a finalizer's work without holding up a deletion.
 */
export function cleanupTemplate(graphJob: GraphJob, image: ImageSettings): Draft {
  const { name, namespace, uid } = graphJob.metadata;
  const labels = { [LABELS.cleanupOf]: name, [LABELS.component]: 'cleanup' };
  const workload: Workload = {
    command: 'cleanup',
    labels,
    env: runVariables(graphJob),
    restartPolicy: 'Never',
    defaultResources: {
      requests: { cpu: '50m', memory: '128Mi' },
      limits: { cpu: '1', memory: '512Mi' },
    },
  };
  const { executors } = graphJob.spec;
  const ownLabels = Object.entries(executors?.labels ?? {}).filter((label) => !isQueueLabel(label));
  // The executors' resources may be the very reason why the run failed.
  const settings = { ...executors, resources: undefined, labels: Object.fromEntries(ownLabels) };
  return {
    metadata: {
      name: cleanupName(name, uid),
      namespace,
      labels: { ...MANAGED_BY, ...labels, [LABELS.run]: uid },
    },
    template: podTemplate(settings, workload, image),
  };
}

/** A run removes its own scratch, unless it failed or some executor had to be stopped. */
export function mayHaveLeftScratch({ phase, conditions, executors }: GraphJobStatus): boolean {
  if (phase === 'Failed') return holds(conditions, 'Started');
  return executors?.succeeded !== executors?.requested;
}
