import { mkdtempSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import manifest from '../../package.json' with { type: 'json' };
import { InputError } from '../../api/errors.ts';
import type { Summary } from '../../api/summary.ts';
import { cleanUpRun } from '../../executor/run/clean-up.ts';
import { beginLocalRun } from '../../executor/run/lifecycle.ts';
import type { Job, Run } from '../../executor/run/options.ts';
import { readMachine } from '../machine.ts';
import { checkMemory, defaultExecutors, executorMemory, parseMemory } from './memory-limit.ts';
import { supervise, type Supervision } from './supervise.ts';

export interface LocalRunOptions extends Pick<Supervision, 'pool' | 'onEvent' | 'signal'> {
  /** The most that all the processes may hold. Default: the container's or the machine's. */
  memory?: string | number;
  onStart?(run: Run): void;
}

/**
 * Runs a job in child processes. Scratch stays after an interruption or a fault of the machine, so
 * that the same job resumes, and goes after a fault in the input.
 */
export async function runLocally(job: Job, options: LocalRunOptions): Promise<Summary> {
  const machine = readMachine();
  const limit = Math.min(
    machine.memoryBytes,
    options.memory === undefined ? Infinity : parseMemory(options.memory),
  );
  const executors = job.spec.executors?.count ?? defaultExecutors(limit);
  if (options.memory !== undefined) checkMemory(limit, executors);
  const share = (count: number): number => executorMemory(limit, count);
  const run = await beginLocalRun(job, executors, machine, manifest.version, share);
  options.onStart?.(run);

  // A killed executor cannot remove its temporary files, so they all go in one folder of ours.
  const tempDir = mkdtempSync(join(machine.tempDir, 'graphjob-run-'));
  const memoryBytes = share(run.executors);
  try {
    const { summary, tidy } = await supervise(run, { ...options, tempDir, memoryBytes });
    if (!tidy) await cleanUpRun(run, machine);
    return summary;
  } catch (error) {
    // The store may be what is at fault, and the first error is the one that says so.
    if (error instanceof InputError) await Promise.allSettled([cleanUpRun(run, machine)]);
    throw error;
  } finally {
    rmSync(tempDir, { recursive: true, force: true });
  }
}
