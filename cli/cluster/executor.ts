import { setTimeout as sleep } from 'node:timers/promises';
import type { Logger } from 'pino';
import { boundSummary } from '../../api/bounded-summary.ts';
import { InputError } from '../../api/errors.ts';
import type { ExecutorEvent } from '../../api/events.ts';
import { PULSE_SECONDS, TERMINATION_MESSAGE_BYTES } from '../../api/executor-pod.ts';
import { LIMITS } from '../../api/limits.ts';
import type { Summary } from '../../api/summary.ts';
import { ABANDONED_MS, OutputBusy } from '../../executor/run/claims.ts';
import type { Run } from '../../executor/run/options.ts';
import { tuneRuntime } from '../tune-runtime.ts';
import { runInPod, writeTerminationMessage } from './pod.ts';

/** Time for a deleted run's pods to end, and then for its claim to lapse. */
const PREDECESSOR_MS = 60_000 + ABANDONED_MS;
const CLAIM_RETRY_MS = 3000;

export function serveExecutor(): Promise<never> {
  return runInPod(async (run, podLog) => {
    const log = podLog.child({ pulse: PULSE_SECONDS });
    setInterval(() => log.info('alive'), PULSE_SECONDS * 1000).unref();
    const index = readIndex(run);
    log.info({ job: run.name, run: run.id, index, executors: run.executors }, 'starting');
    const [{ runExecutor }, { readMachine }] = await Promise.all([
      import('../../executor/run/executor.ts'),
      import('../machine.ts'),
    ]);
    tuneRuntime();
    const onEvent = (event: ExecutorEvent): void => report(event, log);
    const machine = readMachine();
    leave(
      await afterPredecessor(run, onEvent, () => runExecutor({ run, index, machine, onEvent })),
    );
  });
}

/** Tells the controller the summary of a finished run, as its executors did. */
export function serveSummary(): Promise<never> {
  return runInPod(async (run, log) => {
    const [{ summaryOfRun }, { readMachine }] = await Promise.all([
      import('../../executor/run/output-survey.ts'),
      import('../machine.ts'),
    ]);
    const { uri } = run.spec.output;
    const summary = await summaryOfRun(await readMachine().storage.open(uri), run.id);
    if (!summary) throw new InputError(`${uri} no longer holds the result of ${run.name}.`);
    report({ event: 'finished', summary }, log);
    leave(summary);
  });
}

function leave(summary: Summary): void {
  writeTerminationMessage(JSON.stringify(boundSummary(summary, TERMINATION_MESSAGE_BYTES)));
}

/** A job that was deleted and applied again finds its own claim, if the clean-up is slow or queued. */
async function afterPredecessor(
  { name }: Run,
  onEvent: (event: ExecutorEvent) => void,
  execute: () => Promise<Summary>,
): Promise<Summary> {
  const deadline = performance.now() + PREDECESSOR_MS;
  for (let tries = 0; ; tries++) {
    try {
      return await execute();
    } catch (error) {
      const isOwn = error instanceof OutputBusy && error.holder === name;
      if (!isOwn || performance.now() > deadline) throw error;
    }
    if (tries === 0)
      onEvent({ event: 'waiting', message: `An earlier run of ${name} still holds the output` });
    await sleep(CLAIM_RETRY_MS);
  }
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
