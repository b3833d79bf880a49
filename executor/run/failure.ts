import { InputError } from '../../api/errors.ts';
import { StoreError, type StoreFault } from '../../storage/object-store.ts';

/** Faults that another try cannot mend. */
const USERS_TO_MEND: StoreFault[] = ['missing', 'changed', 'denied', 'unusable'];

export interface Failure {
  exitCode: 1 | 2;
  message: string;
  /** Another try would fail too, until someone makes room. The run can then be resumed. */
  isFull?: boolean;
}

/** Exit code 2 is a fault in the user's input or set-up, and is not retried. */
export function describeFailure(error: unknown): Failure {
  const message = error instanceof Error ? error.message : String(error);
  if (error instanceof InputError) return { exitCode: 2, message };
  if (error instanceof StoreError && error.fault === 'full') {
    return { exitCode: 1, message, isFull: true };
  }
  if (error instanceof StoreError && USERS_TO_MEND.includes(error.fault)) {
    return { exitCode: 2, message };
  }
  if (/allocation failed|could not allocate|out of memory/i.test(message)) {
    return {
      exitCode: 1,
      message: `out of memory (${message}); add memory or, on a cluster, executors`,
    };
  }
  return { exitCode: 1, message };
}
