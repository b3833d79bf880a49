import { labelValue, LABELS } from '../kube/labels.ts';
import type { ImageSettings } from '../pods/pod-template.ts';
import type { Controller } from '../runtime/controller.ts';
import { decideGraphJob } from './decide.ts';
import { observeGraphJob, type SeenGraphJob } from './observe.ts';

export function graphJobController(image: ImageSettings): Controller<SeenGraphJob> {
  return {
    name: 'graphjob',
    kind: 'GraphJob',
    related: {
      Job: labelValue(LABELS.graphJob),
      Pod: labelValue(LABELS.graphJob),
      PodTemplate: labelValue(LABELS.cleanupOf),
    },
    observe: observeGraphJob,
    decide: (seen, now) => decideGraphJob(seen, image, now),
  };
}
