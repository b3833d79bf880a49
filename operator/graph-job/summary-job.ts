// The controller has no access to storage, so a summary that no pod can tell is fetched by another.
import { LABELS } from '../kube/labels.ts';
import { ownerReference, type Draft } from '../kube/objects.ts';
import type { PodDefaults } from '../pods/pod-defaults.ts';
import { childMetadata, errandPod, type GraphJob } from './job.ts';

export const SUMMARY = 'summary';

export function summaryJobName({ metadata: { name, uid } }: GraphJob): string {
  return `${name.slice(0, 46)}-summary-${uid.slice(0, 8)}`;
}

export function summaryJob(graphJob: GraphJob, defaults: PodDefaults): Draft {
  const { name, uid } = graphJob.metadata;
  const labels = { [LABELS.graphJob]: name, [LABELS.summaryOf]: uid, [LABELS.component]: SUMMARY };
  return {
    metadata: {
      ...childMetadata(graphJob, summaryJobName(graphJob), labels),
      ownerReferences: [ownerReference('GraphJob', graphJob)],
    },
    spec: {
      backoffLimit: 3,
      activeDeadlineSeconds: 600,
      template: errandPod(graphJob, { command: SUMMARY, labels }, defaults),
    },
  };
}
