import { graphJobSpecSchema, type GraphJobSpec } from '../../api/graph-job.ts';
import { cleanupTemplate } from '../cleanup/template.ts';
import type { ImageSettings } from '../pods/pod-template.ts';
import { unusablePath, type Location } from '../pods/volume-paths.ts';
import { nameTaken, refused, unreadableSpec } from '../runtime/causes.ts';
import type { Cause } from '../runtime/conditions.ts';
import type { Action } from '../runtime/controller.ts';
import { EXECUTOR, executorCount, executorJob } from './job.ts';
import type { SeenGraphJob } from './observe.ts';

/**
 * What to create for a GraphJob that has no Job, or why not. A Job that was deleted is made again,
 * and its executors resume the run.
 */
export function launch(seen: SeenGraphJob, image: ImageSettings): Action[] | Cause {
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
  const createJob: Action = { verb: 'create', kind: 'Job', object: executorJob(graphJob, image) };
  if (seen.cleanup) return [createJob];
  // The way to clean up is stored before anything can be written.
  return [
    { verb: 'create', kind: 'PodTemplate', object: cleanupTemplate(graphJob, image) },
    createJob,
  ];
}

function locationsOf(spec: GraphJobSpec): Location[] {
  const use = executorCount(spec) > 1 ? 'share' : 'write';
  return [
    { field: 'edges.uri', uri: spec.edges.uri, use: 'read' },
    { field: 'nodes.uri', uri: spec.nodes?.uri, use: 'read' },
    { field: 'previous.uri', uri: spec.previous?.uri, use: 'read' },
    { field: 'output.uri', uri: spec.output.uri, use },
    { field: 'scratch.uri', uri: spec.scratch?.uri, use },
  ];
}
