import type { Logger } from 'pino';
import { boundSummary } from '../../api/bounded-summary.ts';
import { InputError } from '../../api/errors.ts';
import type { ExecutorEvent } from '../../api/events.ts';
import { TERMINATION_MESSAGE_BYTES } from '../../api/executor-pod.ts';
import { LIMITS } from '../../api/limits.ts';
import type { Run } from '../../executor/run/options.ts';
import { tuneRuntime } from '../tune-runtime.ts';
import { runInPod, writeTerminationMessage } from './pod.ts';

export function serveExecutor(): Promise<never> {
  return runInPod(async (run, log) => {
    const index = readIndex(run);
    log.info({ job: run.name, run: run.id, index, executors: run.executors }, 'starting');
    const [{ runExecutor }, { readMachine }] = await Promise.all([
      import('../../executor/run/executor.ts'),
      import('../machine.ts'),
    ]);
    tuneRuntime();
    const onEvent = (event: ExecutorEvent): void => report(event, log);
    const summary = await runExecutor({ run, index, machine: readMachine(), onEvent });
    writeTerminationMessage(JSON.stringify(boundSummary(summary, TERMINATION_MESSAGE_BYTES)));
  });
}

function readIndex({ executors }: Run): number {
  const index = process.env.JOB_COMPLETION_INDEX ?? '';
  if (!/^\d+$/.test(index) || Number(index) >= executors) {
    throw new InputError(
      `JOB_COMPLETION_INDEX is "${index}", but must be from 0 to ${executors - 1}.`,
    );
  }
  return Number(index);
}

/** The controller reads these lines, so executors need no rights on the API server. */
function report(event: ExecutorEvent, log: Logger): void {
  if (event.event === 'finished') {
    log.info({ ...event, summary: boundSummary(event.summary, LIMITS.statusSummaryBytes) });
  } else {
    log[event.event === 'progress' ? 'info' : 'warn'](event);
  }
}
