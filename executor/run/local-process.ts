import { existsSync, readFileSync } from 'node:fs';
import { hostname } from 'node:os';

export interface LocalProcess {
  host: string;
  pid: number;
}

export function thisProcess(): LocalProcess {
  return { host: hostname(), pid: process.pid };
}

/** Undefined for a process on another machine. */
export function isRunning({ host, pid }: LocalProcess): boolean | undefined {
  if (host !== hostname()) return undefined;
  try {
    process.kill(pid, 0);
    // A killed process answers for as long as nobody has collected its exit code.
    return !existsSync('/proc/self') || !/\) Z /.test(readFileSync(`/proc/${pid}/stat`, 'latin1'));
  } catch (error) {
    return (error as NodeJS.ErrnoException).code === 'EPERM';
  }
}
