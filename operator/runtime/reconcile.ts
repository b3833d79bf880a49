import { isDeepStrictEqual } from 'node:util';
import type { Logger } from 'pino';
import { formatTime } from '../../api/conditions.ts';
import type { KubeApi } from '../kube/api.ts';
import { API_VERSIONS, type Address, type Kind, type KubeObject } from '../kube/objects.ts';
import { hasCode } from '../kube/transport.ts';
import type { Action, Controller, Notice, Reader, Refusal } from './controller.ts';

export interface Shell {
  api: KubeApi;
  cached: Reader;
  direct: Reader;
  now(): number;
  log: Logger;
  onStatus?(kind: Kind, before: object | undefined, after: object): void;
}

/** One pass over one resource. Resolves to the time of the next, if one is due. */
export async function reconcile(
  controller: Controller,
  address: Address,
  shell: Shell,
): Promise<number | undefined> {
  // One time for both looks, since it picks whose log is read.
  const began = shell.now();
  let seen = await controller.observe(shell.cached, address, began);
  let decision = seen && controller.decide(seen, shell.now());
  // Caches lag. Whatever cannot be undone is decided again, from direct reads.
  if (decision?.actions?.length || decision?.final) {
    seen = await controller.observe(shell.direct, address, began);
    decision = seen && controller.decide(seen, shell.now());
  }
  if (!seen || !decision) return undefined;

  const refusal = await carryOut(decision.actions, shell);
  if (refusal) {
    decision = controller.decide({ ...seen, refusal }, shell.now());
    await carryOut(decision.actions, shell);
  }
  if (decision.status) await writeStatus(controller.kind, seen.resource, decision.status, shell);
  for (const notice of decision.notices ?? []) {
    await record(controller.kind, seen.resource, notice, shell);
  }
  return decision.recheckAt;
}

async function carryOut(actions: Action[] = [], { api, log }: Shell): Promise<Refusal | undefined> {
  for (const action of actions) {
    const { verb, kind, object } = action;
    try {
      if (action.verb === 'patch') await api.patch(kind, action.object, action.changes);
      else if (action.verb === 'delete') await api.delete(kind, action.object);
      else await api[action.verb](kind, action.object);
      log.info({ verb, kind, object: object.metadata.name }, 'changed an object');
    } catch (error) {
      // Ending a pod is a repair, and the status must move on without it.
      const mustSucceed = verb === 'delete' || (verb === 'patch' && kind !== 'Pod');
      if (mustSucceed || !isRefusal(error)) throw error;
      const { message } = error as Error;
      log.warn({ verb, kind, object: object.metadata.name, error: message }, 'refused');
      return { invalid: !mayPass(error), message };
    }
  }
  return undefined;
}

function isRefusal(error: unknown): boolean {
  // Server-side apply answers an unknown field with 500.
  const unknownField = hasCode(error, 500) && error.message.includes('typed patch object');
  return unknownField || hasCode(error, 400, 413, 422) || mayPass(error);
}

/** A quota, a policy, which picks its own status code, or an admission webhook that is down. */
function mayPass(error: unknown): boolean {
  const atAdmission = /failed calling webhook|denied (the )?request/;
  return (hasCode(error, 400, 422, 500) && atAdmission.test(error.message)) || hasCode(error, 403);
}

async function writeStatus(
  kind: Kind,
  resource: KubeObject & { status?: object },
  decided: object,
  { api, onStatus }: Shell,
): Promise<void> {
  // Compared as text would travel: without undefined fields.
  const [before, status] = JSON.parse(JSON.stringify([resource.status, decided]));
  if (isDeepStrictEqual(before, status)) return;
  await api.replace(kind, { ...resource, status } as KubeObject, 'status');
  onStatus?.(kind, resource.status, status);
}

async function record(
  kind: Kind,
  { metadata }: KubeObject,
  notice: Notice,
  shell: Shell,
): Promise<void> {
  const { name, namespace, uid } = metadata;
  const time = formatTime(shell.now());
  shell.log.info({ reason: notice.reason }, notice.message);
  try {
    await shell.api.create('Event', {
      metadata: { namespace, name: `${name}.${crypto.randomUUID().slice(-12)}` },
      involvedObject: { apiVersion: API_VERSIONS[kind], kind, name, namespace, uid },
      ...notice,
      source: { component: 'graphjob' },
      firstTimestamp: time,
      lastTimestamp: time,
      count: 1,
    });
  } catch (error) {
    shell.log.warn({ error: (error as Error).message }, 'could not record an Event');
  }
}
