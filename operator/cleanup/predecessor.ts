import { hasJobEnded } from '../graph-job/job.ts';
import { LABELS } from '../kube/labels.ts';
import type { KubeObject } from '../kube/objects.ts';
import { whyNotStarted } from '../pods/diagnosis.ts';
import type { Reader } from '../runtime/controller.ts';
import { CLEANUP } from './template.ts';

/** Whether an earlier GraphJob of the same name is about to be cleaned up after. */
export async function isPredecessorCleaning(
  reader: Reader,
  { metadata }: KubeObject,
): Promise<boolean> {
  const selection = [metadata.namespace, LABELS.cleanupOf, metadata.name] as const;
  // In this order, because a template goes only after its Job exists.
  const templates = await reader.labelled('PodTemplate', ...selection);
  if (templates.some((template) => template.metadata.labels![LABELS.run] !== metadata.uid))
    return true;
  const jobs = await reader.labelled('Job', ...selection);
  if (jobs.every(hasJobEnded)) return false;
  // Often a job is applied again because its pods could not start, and then nor can this one.
  const pods = await reader.labelled('Pod', ...selection);
  return !pods.some((pod) => whyNotStarted(pod, CLEANUP));
}
