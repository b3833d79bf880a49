import { InputError } from '../../api/errors.ts';
import type { Summary } from '../../api/summary.ts';
import type { Run } from '../../executor/run/options.ts';
import type { ExecutorPool } from './executor-pool.ts';
import type { RunEvent } from './messages.ts';

/** An executor that fails this often in one stage and round is not going to get past it. */
const FAILURES_AT_ONE_PLACE = 3;
const FAILURES_IN_ALL = 20;

export interface Supervision {
  pool: Pick<ExecutorPool, 'execute' | 'killAll'>;
  tempDir: string;
  /** For each executor. */
  memoryBytes: number;
  onEvent(event: RunEvent): void;
  signal?: AbortSignal;
  /** How long the other executors get to end once one has seen the result. */
  graceMs?: number;
}

export interface Outcome {
  summary: Summary;
  /** False if an executor was cut short, so that scratch may be left. */
  tidy: boolean;
}

/** Does for a laptop what a Job does on a cluster. No process is left when it settles. */
export async function supervise(run: Run, options: Supervision): Promise<Outcome> {
  const { pool, tempDir, memoryBytes, onEvent, signal, graceMs = 5000 } = options;
  let summary: Summary | undefined;
  let grace: NodeJS.Timeout | undefined;
  let over = false;

  async function keepAlive(executor: number): Promise<boolean> {
    const failedAt: string[] = [];
    for (;;) {
      let place = 'start';
      const failure = await pool.execute(
        { run, index: executor, tempDir, memoryBytes },
        (event) => {
          if (event.event === 'progress') place = `${event.stage} ${event.round}`;
          if (event.event === 'finished') summary = event.summary;
          onEvent({ ...event, executor });
        },
      );
      if (summary !== undefined && !over) grace ??= setTimeout(() => void pool.killAll(), graceMs);
      if (failure === undefined || summary !== undefined || over) return failure === undefined;
      signal?.throwIfAborted();
      if (failure.exitCode === 2) throw new InputError(failure.message);
      if (failure.isFull) throw new Error(failure.message);
      failedAt.push(place);
      if (isHopeless(failedAt)) {
        throw new Error(`executor ${executor} failed ${failedAt.length} times: ${failure.message}`);
      }
      onEvent({ event: 'replaced', executor, message: failure.message });
    }
  }

  const stop = (): void => void pool.killAll();
  signal?.addEventListener('abort', stop);
  try {
    signal?.throwIfAborted();
    const ended = await Promise.all(Array.from({ length: run.executors }, (_, i) => keepAlive(i)));
    if (summary === undefined) throw new Error('the executors ended without a result');
    return { summary, tidy: ended.every(Boolean) };
  } finally {
    over = true;
    clearTimeout(grace);
    signal?.removeEventListener('abort', stop);
    await pool.killAll();
  }
}

function isHopeless(failedAt: string[]): boolean {
  const here = failedAt.filter((place) => place === failedAt.at(-1));
  return here.length >= FAILURES_AT_ONE_PLACE || failedAt.length >= FAILURES_IN_ALL;
}
