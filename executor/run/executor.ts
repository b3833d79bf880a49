import type { Summary } from '../../api/summary.ts';
import { ExchangeError } from '../exchange/mailbox.ts';
import { folderOf } from '../exchange/step-names.ts';
import { claimOutput } from './claims.ts';
import { Crew } from './crew.ts';
import { cleanUpRun } from './lifecycle.ts';
import type { ExecutorOptions } from './options.ts';
import { summaryOfRun } from './output-survey.ts';
import { BROKEN, deleteFolder, scratchUri } from './places.ts';
import type { Stores } from './plan.ts';

async function finish(options: ExecutorOptions, stores: Stores): Promise<Summary> {
  const { run, machine, signal } = options;
  try {
    const claim = await claimOutput(run, stores.output, machine.storage);
    if (claim !== undefined) return await new Crew(options, stores, claim).run();
  } catch (error) {
    signal?.throwIfAborted();
    // An executor that comes back late finds its scratch and claim gone, which is no failure.
    const [late] = await Promise.allSettled([summaryOfRun(stores.output, run.id)]);
    if (late.status === 'fulfilled' && late.value !== undefined) return late.value;
    if (error instanceof ExchangeError)
      await Promise.allSettled([stores.scratch.create(BROKEN, [])]);
    throw error;
  }
  const summary = await summaryOfRun(stores.output, run.id);
  if (summary === undefined) throw new Error(`the result in ${stores.output.uri('')} was replaced`);
  return summary;
}

/** What a pod, or a process on a laptop, runs. It returns once the whole job has a result. */
export async function runExecutor(options: ExecutorOptions): Promise<Summary> {
  const { run, index, machine, onEvent } = options;
  const stores = {
    output: await machine.storage.open(run.spec.output.uri),
    scratch: await machine.storage.open(scratchUri(run)),
  };
  const summary = await finish(options, stores);
  // Its own folder first, so that executors ending together do not all delete everything.
  await deleteFolder(stores.scratch, folderOf(index));
  await cleanUpRun(run, machine);
  onEvent({ event: 'finished', summary });
  return summary;
}
