import { labelValue, LABELS } from '../kube/labels.ts';
import { overDefaults, type PodDefaults } from '../pods/pod-defaults.ts';
import type { Controller } from '../runtime/controller.ts';
import { decideGraphJob } from './decide.ts';
import { observeGraphJob, type SeenGraphJob } from './observe.ts';

export function graphJobController(defaults: PodDefaults): Controller<SeenGraphJob> {
  return {
    name: 'graphjob',
    kind: 'GraphJob',
    related: {
      Job: labelValue(LABELS.graphJob),
      Pod: labelValue(LABELS.graphJob),
      PodTemplate: labelValue(LABELS.cleanupOf),
    },
    observe: observeGraphJob,
    decide: (seen, now) => decideGraphJob(withDefaults(seen, defaults), defaults, now),
  };
}

function withDefaults(seen: SeenGraphJob, defaults: PodDefaults): SeenGraphJob {
  const { resource } = seen;
  const executors = overDefaults(resource.spec.executors ?? {}, defaults.executors);
  return { ...seen, resource: { ...resource, spec: { ...resource.spec, executors } } };
}
