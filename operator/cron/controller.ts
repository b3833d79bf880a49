import { CRON_LABEL } from '../../api/cron-graph-job.ts';
import { labelValue } from '../kube/labels.ts';
import { isOwnedBy, type Address } from '../kube/objects.ts';
import type { Controller, Reader } from '../runtime/controller.ts';
import { decideCron, type SeenCron } from './decide.ts';

export function cronController(): Controller<SeenCron> {
  return {
    name: 'crongraphjob',
    kind: 'CronGraphJob',
    related: { GraphJob: labelValue(CRON_LABEL) },
    observe,
    decide: decideCron,
  };
}

async function observe(reader: Reader, address: Address): Promise<SeenCron | undefined> {
  const resource = await reader.get('CronGraphJob', address);
  if (!resource || resource.metadata.deletionTimestamp) return undefined;
  const labelled = await reader.labelled('GraphJob', address.namespace, CRON_LABEL, address.name);
  return { resource, runs: labelled.filter((run) => isOwnedBy(run, resource)) };
}
