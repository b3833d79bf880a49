// Globals are slow to reach in Jest's sandbox, which makes a large job several times slower there.
import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { runJob } from './job.ts';

const self = fileURLToPath(import.meta.url);

/** As `runJob`, in a process of its own. Returns `summary`, `files` and `store.created`. */
export function runJobOutsideJest(job, executors) {
  const options = { input: JSON.stringify([job, executors]), maxBuffer: 2 ** 28 };
  const { created, ...result } = JSON.parse(execFileSync(process.execPath, [self], options));
  return { ...result, store: { created: new Map(created) } };
}

if (process.argv[1] === self) {
  const { summary, files, store } = await runJob(...JSON.parse(readFileSync(0, 'utf8')));
  process.stdout.write(JSON.stringify({ summary, files, created: [...store.created] }));
}
