// Shares the memory of a laptop run among its processes.
import { availableParallelism } from 'node:os';
import { InputError } from '../../api/errors.ts';
import { LIMITS } from '../../api/limits.ts';

const MIB = 2 ** 20;
/** The command itself, and the launcher that may have started it. */
const PARENT_BYTES = 96 * MIB;
const LEAST_EXECUTOR_BYTES = 128 * MIB;
/** Below this, most of a further executor would be Node itself. */
const USEFUL_EXECUTOR_BYTES = 256 * MIB;

/** Bytes, from a size as Kubernetes writes it: `512Mi`, `2Gi`, `1.5G`. */
export function parseMemory(given: string | number): number {
  const [, digits, prefix = '', binary] =
    /^(\d+(?:\.\d+)?) ?(?:([kmgt])(i)?)?b?$/i.exec(`${given}`) ?? [];
  if (digits === undefined)
    throw new InputError(
      `--memory: write a size such as 512Mi or 2Gi, not ${JSON.stringify(given)}`,
    );
  return Math.floor(
    Number(digits) * (binary ? 1024 : 1000) ** ' kmgt'.indexOf(prefix.toLowerCase()),
  );
}

export function defaultExecutors(memoryBytes: number): number {
  const affordable = Math.floor((memoryBytes - PARENT_BYTES) / USEFUL_EXECUTOR_BYTES);
  return Math.max(1, Math.min(availableParallelism(), LIMITS.executors, affordable));
}

/** Refuses a limit that the user gave and that cannot hold the processes themselves. */
export function checkMemory(memoryBytes: number, executors: number): void {
  const least = PARENT_BYTES + executors * LEAST_EXECUTOR_BYTES;
  if (memoryBytes >= least) return;
  const fewer = executors > 1 ? ', or use fewer executors' : '';
  throw new InputError(
    `--memory is too small for the processes alone; give at least ${least / MIB}Mi${fewer}`,
  );
}

export function executorMemory(memoryBytes: number, executors: number): number {
  return Math.floor((memoryBytes - PARENT_BYTES) / executors);
}
