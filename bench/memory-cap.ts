// A limit that the kernel enforces on a program and its children, page cache included.
import { execFileSync } from 'node:child_process';
import { mkdirSync, readFileSync, rmdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';

export interface Cap {
  bytes: number;
  /** Dropped from the page cache first, so that reading them counts against the cap. */
  inputs: string[];
}

export class KilledForMemory extends Error {}

/** Runs `work` with a prefix that puts a command in a new child of this process's memory cgroup. */
export async function underCap<Result>(
  { bytes, inputs }: Cap,
  work: (prefix: string[]) => Promise<Result>,
): Promise<Result> {
  const own = /^\d+:memory:(.*)$/m.exec(readFileSync('/proc/self/cgroup', 'utf8'))?.[1];
  if (own === undefined) throw new Error('a memory cap needs cgroup v1, and root');
  const folder = join('/sys/fs/cgroup/memory', own, `graphjob-bench-${process.pid}`);
  mkdirSync(folder);
  try {
    writeFileSync(join(folder, 'memory.limit_in_bytes'), String(bytes));
    for (const input of inputs) {
      execFileSync('sync', [input]);
      execFileSync('dd', [`if=${input}`, 'iflag=nocache', 'count=0', 'status=none']);
    }
    const prefix = ['sh', '-c', 'echo $$ > "$0" && exec "$@"', join(folder, 'cgroup.procs')];
    // A killed executor is replaced, so the program may have succeeded all the same.
    return await work(prefix).finally(() => {
      const control = readFileSync(join(folder, 'memory.oom_control'), 'utf8');
      const kills = /^oom_kill (\d+)$/m.exec(control)?.[1];
      if (kills !== '0')
        throw new KilledForMemory(`the kernel killed ${kills} processes for memory`);
    });
  } finally {
    rmdirSync(folder);
  }
}
