import { writeFileSync } from 'node:fs';
import type { Logger } from 'pino';
import { InputError } from '../../api/errors.ts';
import { EXIT_CODES, runFromVariables, TERMINATION_MESSAGE_BYTES } from '../../api/executor-pod.ts';
import { describeFailure } from '../../executor/run/failure.ts';
import type { Run } from '../../executor/run/options.ts';
import { createLog } from './log.ts';

const TERMINATION_LOG = '/dev/termination-log';

/** Does a pod's work on the run in its environment, then exits with a code that the Job acts on. */
export async function runInPod(work: (run: Run, log: Logger) => Promise<void>): Promise<never> {
  const log = createLog();
  // Nothing needs saving: every object is written whole or not at all.
  process.on('SIGTERM', () => {
    log.info('stopped by SIGTERM');
    process.exit(EXIT_CODES.stopped);
  });
  try {
    await work(readRun(), log);
  } catch (error) {
    const { exitCode, message } = describeFailure(error);
    log.error(
      { event: 'failed', err: exitCode === EXIT_CODES.badInput ? undefined : error },
      message,
    );
    // The kubelet would keep the end of a longer message, and the start names the cause.
    writeTerminationMessage(Buffer.from(message).subarray(0, TERMINATION_MESSAGE_BYTES));
    process.exit(exitCode);
  }
  process.exit(0);
}

function readRun(): Run {
  const run = runFromVariables(process.env);
  if (run === undefined) {
    throw new InputError(
      'This command runs in pods that the controller makes; use `graphjob run` here.',
    );
  }
  return run as Run;
}

export function writeTerminationMessage(message: string | Uint8Array): void {
  try {
    writeFileSync(TERMINATION_LOG, message, { flag: 'r+' });
  } catch {
    // Outside a pod there is no such file, and the log has the same news.
  }
}
