import type { Summary } from '../../api/summary.ts';
import type { ObjectStore } from '../../storage/object-store.ts';
import { pause } from '../../storage/timers.ts';
import { AlreadyCommitted } from '../compare/find-result.ts';
import { ExchangeError } from '../exchange/mailbox.ts';
import { folderOf } from '../exchange/step-names.ts';
import type { Commit } from '../publish/stored-result.ts';
import { admit } from './admission.ts';
import { cleanUpRun, clearSuperseded } from './clean-up.ts';
import { Committer, type Holding } from './commit.ts';
import { Crew } from './crew.ts';
import { beatMs, Heartbeats, NewEpoch, startEpoch } from './heartbeats.ts';
import type { ExecutorOptions } from './options.ts';
import { summaryOfRun, SupersededError } from './output-survey.ts';
import { BROKEN, deleteFolder, epochUri, openOutput, scratchUri } from './places.ts';

/** How often a run starts again from its input before it gives up on its scratch. */
const LAST_EPOCH = 3;

/** When scratch is lost beyond repair, all executors move on to a new epoch, in a folder of its own. */
async function compute(
  options: ExecutorOptions,
  holding: Holding,
  root: ObjectStore,
): Promise<Summary> {
  const { run, index, machine, onEvent } = options;
  for (let epoch = 0; ; epoch++) {
    const scratch = await machine.storage.open(epochUri(run, epoch));
    try {
      return await new Crew(options, holding, { epoch, root, scratch }).run();
    } catch (error) {
      if (error instanceof ExchangeError) {
        const summary = await summaryOfRun(holding.output, run.id);
        if (summary !== undefined) return summary;
        if (epoch === LAST_EPOCH) throw error;
        await startEpoch(root, epoch + 1);
        onEvent({
          event: 'waiting',
          message: `${error.problem}, so the run starts again from its input`,
        });
      } else if (!(error instanceof NewEpoch)) throw error;
      await deleteFolder(scratch, folderOf(index));
    }
  }
}

/** Nothing is computed. The heartbeats keep the claim alive through a long load. */
async function finishCommit(
  options: ExecutorOptions,
  holding: Holding,
  root: ObjectStore,
  pending: Commit,
): Promise<Summary> {
  options.onEvent({ event: 'progress', stage: 'write' });
  const heartbeats = new Heartbeats(root, options.index);
  const done = new AbortController();
  const beat = async (): Promise<void> => {
    while (!done.signal.aborted) {
      // One that fails must not be the last, or the claim lapses.
      await Promise.allSettled([heartbeats.beat([options.index])]);
      await pause(beatMs(options), done.signal);
    }
    await heartbeats.stop();
  };
  const beating = Promise.allSettled([beat()]);
  try {
    return await new Committer(holding).commit(pending);
  } finally {
    done.abort();
    await beating;
  }
}

async function finish(
  options: ExecutorOptions,
  output: ObjectStore,
  root: ObjectStore,
): Promise<Summary> {
  const { run, machine, signal } = options;
  try {
    const admission = await admit({ run, output, machine });
    if ('summary' in admission) return admission.summary;
    const { claim, claims, pending } = admission;
    await clearSuperseded(output, machine.storage, claim, claims);
    const holding = { run, machine, output, claim };
    return await (pending
      ? finishCommit(options, holding, root, pending)
      : compute(options, holding, root));
  } catch (error) {
    signal?.throwIfAborted();
    if (error instanceof AlreadyCommitted) return finish(options, output, root);
    // An executor that comes back late finds its scratch and claim gone, which is no failure.
    const [late] = await Promise.allSettled([summaryOfRun(output, run.id)]);
    if (late.status === 'fulfilled' && late.value !== undefined) return late.value;
    const cause =
      late.status === 'rejected' && late.reason instanceof SupersededError ? late.reason : error;
    if (cause instanceof SupersededError) await Promise.allSettled([cleanUpRun(run, machine)]);
    if (cause instanceof ExchangeError) await Promise.allSettled([root.create(BROKEN, [])]);
    throw cause;
  }
}

/** What a pod, or a process on a laptop, runs. It returns once the whole job has a result. */
export async function runExecutor(options: ExecutorOptions): Promise<Summary> {
  const { run, index, machine, onEvent } = options;
  const output = await openOutput(run, machine.storage);
  const scratch = await machine.storage.open(scratchUri(run));
  const summary = await finish(options, output, scratch);
  // Its own folder first, so that executors ending together do not all delete everything.
  await cleanUpRun(run, machine, () => deleteFolder(scratch, folderOf(index)));
  onEvent({ event: 'finished', summary });
  return summary;
}
