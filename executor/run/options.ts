import type { ExecutorEvent } from '../../api/events.ts';
import type { GraphJobSpec } from '../../api/graph-job.ts';
import type { Storage } from '../../storage/object-store.ts';

/** What the machine or pod offers. Only `cli/` reads the environment to fill it in. */
export interface Machine {
  storage: Storage;
  /** What this executor may use. */
  memoryBytes: number;
  threads: number;
  /** A writable local folder, for readers and writers that need a file. */
  tempDir: string;
  /** Where BigQuery is, if not at Google. */
  bigQueryEndpoint?: string;
}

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
