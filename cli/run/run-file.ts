import { InputError } from '../../api/errors.ts';
import { readMachine } from '../machine.ts';
import { isManifest } from '../manifest/manifest-file.ts';
import { bareJob, mentionFlags } from './apply-flags.ts';
import type { ExecutorPool } from './executor-pool.ts';
import { runInTerminal } from './run-in-terminal.ts';
import type { Overrides } from './spec-flags.ts';
import type { Work } from './work.ts';

export interface RunOptions {
  overrides: Overrides;
  json?: boolean;
  memory?: string;
  dryRun?: boolean;
  port?: number;
  host?: string;
}

export async function runFile(
  file: string,
  options: RunOptions,
  pool: ExecutorPool,
): Promise<void> {
  const { storage } = readMachine();
  if (await isManifest(file, storage)) {
    const { workInManifest } = await import('./manifest-work.ts');
    return perform(await workInManifest(file, options.overrides, storage), options, pool);
  }
  const job = bareJob(file, options.overrides);
  try {
    await perform({ jobs: [job] }, options, pool);
  } catch (error) {
    if (error instanceof InputError) error.message = mentionFlags(error.message);
    throw error;
  }
}

async function perform(work: Work, options: RunOptions, pool: ExecutorPool): Promise<void> {
  const { json = false, memory, port, host } = options;
  if (work.stream === undefined && (port ?? host) !== undefined) {
    throw new InputError('--port and --host are for a RepoStream; a job serves nothing');
  }
  if (options.dryRun) {
    const { dryRun } = await import('./dry-run.ts');
    return dryRun(work, json);
  }
  for (const job of work.jobs) await runInTerminal(job, pool, { json, memory });
  if (work.stream !== undefined) {
    await pool.killAll();
    const { runStream } = await import('../run-stream.ts');
    await runStream(work.stream, { port, host, json });
  }
}
