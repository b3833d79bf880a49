import type { ExecutorEvent } from '../../api/events.ts';
import type { Failure } from '../../executor/run/failure.ts';
import type { Run } from '../../executor/run/options.ts';

/** The one message that an executor process gets. */
export interface Assignment {
  run: Run;
  index: number;
  tempDir: string;
  memoryBytes: number;
}

export type { Failure };

/** What an executor process sends back. */
export type Report = ExecutorEvent | ({ event: 'failed' } & Failure);

/** What a watcher of the whole run hears. */
export type RunEvent = { executor: number } & (
  ExecutorEvent | { event: 'replaced'; message: string }
);
