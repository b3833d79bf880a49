import type { z } from 'zod';
import type { Cause } from './conditions.ts';
import type { Refusal } from './controller.ts';

/** When to try again after something that only a person or a quota can change. */
export const RETRY_MS = 10_000;

export function refused(what: string, { invalid, message }: Refusal): Cause {
  const detail = message.replace(/^.*strict decoding error: |^failed to create typed .*?\): /, '');
  return {
    reason: invalid ? 'InvalidSpec' : 'CreateRefused',
    message: `Kubernetes refused ${what}: ${detail}`,
  };
}

export function nameTaken(kind: string, name: string): Cause {
  return {
    reason: 'NameTaken',
    message: `A ${kind} named ${name} belongs to something else; delete it or use another name`,
  };
}

/** The API server has checked the spec already, so this means that it and the controller differ. */
export function unreadableSpec({ issues }: z.ZodError): Cause {
  const [{ path, message }] = issues;
  const problem = `${['spec', ...path].join('.')}: ${message}`;
  return issues.every(({ code }) => code === 'unrecognized_keys')
    ? {
        reason: 'UnknownField',
        message: `${problem}; the controller is older than its CRD, so upgrade it`,
      }
    : { reason: 'InvalidSpec', message: `${problem}; check the manifest with graphjob validate` };
}
