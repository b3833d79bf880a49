import type { ExecutorEvent } from '../../api/events.ts';
import type { GraphJobSpec } from '../../api/graph-job.ts';
import type { Machine } from '../machine.ts';

export interface Job {
  name: string;
  /** Validated, with every path absolute. */
  spec: GraphJobSpec;
}

/** One attempt at a job. Executors with the same `id` work together and resume each other. */
export interface Run extends Job {
  /** Letters, digits and hyphens. On a cluster it is the GraphJob's UID. */
  id: string;
  executors: number;
}

export interface ExecutorOptions {
  run: Run;
  /** From 0. */
  index: number;
  machine: Machine;
  onEvent(event: ExecutorEvent): void;
  signal?: AbortSignal;
  /** How long a peer may be silent before its partition is taken over. Default: 20 s. */
  silenceMs?: number;
}
