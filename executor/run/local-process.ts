import { existsSync, readFileSync, readlinkSync } from 'node:fs';
import { hostname } from 'node:os';

export interface LocalProcess {
  host: string;
  pid: number;
  /** Containers can share a host name without seeing each other's processes. */
  namespace?: string;
}

const NAMESPACE = '/proc/self/ns/pid';

export function thisProcess(): LocalProcess {
  const namespace = existsSync(NAMESPACE) ? readlinkSync(NAMESPACE) : undefined;
  return { host: hostname(), pid: process.pid, namespace };
}

/** Undefined for a process on another machine, or in another container. */
export function isRunning({ host, pid, namespace }: LocalProcess): boolean | undefined {
  const here = thisProcess();
  if (host !== here.host || (namespace && namespace !== here.namespace)) return undefined;
  try {
    process.kill(pid, 0);
    // A killed process answers for as long as nobody has collected its exit code.
    return !existsSync('/proc/self') || !/\) Z /.test(readFileSync(`/proc/${pid}/stat`, 'latin1'));
  } catch (error) {
    return (error as NodeJS.ErrnoException).code === 'EPERM';
  }
}
