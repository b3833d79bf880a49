import type { Phase } from '../../api/graph-job-status.ts';
import type { Cause } from '../runtime/conditions.ts';
import type { Action } from '../runtime/controller.ts';

/** Where an unfinished GraphJob stands, and what to do about it. */
export interface Standing {
  phase: Phase;
  cause: Cause;
  actions?: Action[];
  recheckAt?: number;
  /** Since when some executor has had no pod. */
  missingSince?: string;
}

export const STARTING: Cause = {
  reason: 'Starting',
  message: "Waiting for the executors' pods to start",
};
