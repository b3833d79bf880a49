import type { Summary } from '../../api/summary.ts';
import type { Job } from '../../executor/run/options.ts';
import { printJson } from '../terminal/json.ts';
import { ProgressDisplay } from '../terminal/progress.ts';
import { lookOf } from '../terminal/look.ts';
import type { ExecutorPool } from './executor-pool.ts';
import { runLocally, type LocalRunOptions } from './run-locally.ts';

const STOP_SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;

/** How long an interrupted run may take to tidy up, which only a hung store should use. */
const STOP_MS = 1000;

/** Progress goes to standard error, and the result to standard output. */
export async function runInTerminal(
  job: Job,
  pool: ExecutorPool,
  { json, memory }: { json: boolean; memory?: string },
): Promise<void> {
  const progress = new ProgressDisplay(process.stderr, lookOf(process.stderr));
  const [summary, view] = await Promise.all([
    runUntilSignal(job, { pool, memory }, progress),
    json ? undefined : import('../terminal/summary-view.ts'),
  ]);
  if (view === undefined) printJson(summary);
  else console.log(view.viewSummary(summary, job.spec.output.uri, lookOf(process.stdout)));
}

async function runUntilSignal(
  job: Job,
  options: Pick<LocalRunOptions, 'pool' | 'memory'>,
  progress: ProgressDisplay,
): Promise<Summary> {
  const interruption = new AbortController();
  const { signal } = interruption;

  function interrupt(name: NodeJS.Signals): void {
    interruption.abort(name);
    setTimeout(finish, STOP_MS);
  }

  function finish(): void {
    progress.close();
    for (const name of STOP_SIGNALS) process.off(name, interrupt);
    if (!signal.aborted) return;
    console.error('Stopped. Run the same command again to resume.');
    // Ending by the signal, not by an exit code, lets a shell's loop stop too.
    process.kill(process.pid, signal.reason);
  }

  for (const name of STOP_SIGNALS) process.on(name, interrupt);
  try {
    return await runLocally(job, {
      ...options,
      signal,
      onStart: (run) => progress.start(run),
      onEvent: (event) => progress.update(event),
    });
  } finally {
    finish();
  }
}
