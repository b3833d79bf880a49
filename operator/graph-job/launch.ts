import { graphJobSpecSchema } from '../../api/graph-job.ts';
import { cleanupTemplate } from '../cleanup/template.ts';
import type { PodDefaults } from '../pods/pod-defaults.ts';
import { unusablePath } from '../pods/volume-paths.ts';
import { nameTaken, refused, unreadableSpec } from '../runtime/causes.ts';
import type { Cause } from '../runtime/conditions.ts';
import type { Action } from '../runtime/controller.ts';
import { EXECUTOR, executorJob, locationsOf } from './job.ts';
import type { SeenGraphJob } from './observe.ts';

/**
 * What to create for a GraphJob that has no Job, or why not. A Job that was deleted is made again,
 * and its executors resume the run.
 */
export function launch(seen: SeenGraphJob, defaults: PodDefaults): Action[] | Cause {
  const parsed = graphJobSpecSchema.safeParse(seen.resource.spec);
  if (!parsed.success) return unreadableSpec(parsed.error);
  const graphJob = { ...seen.resource, spec: parsed.data };
  const badPath = unusablePath(
    locationsOf(graphJob.spec),
    graphJob.spec.executors ?? {},
    EXECUTOR.settingsField,
  );
  if (badPath) return badPath;
  if (seen.nameTaken) return nameTaken('Job', graphJob.metadata.name);
  if (seen.refusal) return refused('the pods that spec.executors describes', seen.refusal);
  // A run keeps its first image, since another release may misread its scratch.
  const firstImage = seen.cleanup?.template?.spec?.containers[0].image;
  if (firstImage) graphJob.spec.executors!.image = firstImage;
  const createJob: Action = {
    verb: 'create',
    kind: 'Job',
    object: executorJob(graphJob, defaults),
  };
  if (seen.cleanup) return [createJob];
  // The way to clean up is stored before anything can be written.
  return [
    { verb: 'create', kind: 'PodTemplate', object: cleanupTemplate(graphJob, defaults) },
    createJob,
  ];
}
