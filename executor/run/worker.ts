// Runs one partition until the job has a summary, starting again whenever the exchange asks.
import type { Progress } from '../../api/events.ts';
import type { Summary } from '../../api/summary.ts';
import { pause } from '../../storage/timers.ts';
import { Exchange } from '../exchange/exchange.ts';
import { ExchangeError, Mailbox, Restart } from '../exchange/mailbox.ts';
import { folderOf } from '../exchange/step-names.ts';
import { yielder } from './yielder.ts';
import { summaryOfRun } from './output-survey.ts';
import { runPartition, type PartitionContext } from './partition.ts';
import type { Stores } from './plan.ts';
import type { Waits } from './waits.ts';

export interface WorkerOptions extends PartitionContext {
  partition: number;
  stores: Stores;
  waits: Waits;
  auditMs: number;
  /** What the partition's folder holds, if that has been listed. */
  listed?: string[];
}

const MAX_RESTARTS = 50;
const RESTART_PAUSE_MS = 20;
/** Each costs a wait and a replay, so after a few it is quicker to start from the input. */
const MAX_REPAIRS = 3;

async function attempt(
  options: WorkerOptions,
  signal: AbortSignal,
  mayRepair: () => boolean,
): Promise<Summary> {
  const { partition, stores, auditMs, run, clock, listed } = options;
  const mailbox = await Mailbox.open({
    store: stores.scratch,
    partition,
    partitions: run.executors,
    listed,
    signal,
    auditMs,
    mayRepair,
    onAudit: (awaited) => options.waits.waiting(partition, awaited),
  });
  const giveWay = yielder(options.machine.memoryBytes, signal);
  const timed = clock.timed.bind(clock);
  const exchange = new Exchange({
    mailbox,
    partition,
    partitions: run.executors,
    timed,
    yield() {
      options.waits.working(partition);
      return giveWay();
    },
  });
  const onProgress = (progress: Progress): void => {
    clock.enter(progress.stage);
    options.onProgress(progress);
  };
  try {
    await runPartition(exchange, { ...options, signal, onProgress });
    // The executor stays until the end, in case another one's partition needs taking over.
    return await mailbox.waitFor(() => summaryOfRun(stores.output, run.id));
  } finally {
    await mailbox.close();
  }
}

export async function work(options: WorkerOptions): Promise<Summary> {
  let repairs = 0;
  const mayRepair = (): boolean => ++repairs <= MAX_REPAIRS;
  for (let restarts = 0; ; restarts++) {
    // Ends the reads that were still polling when the attempt failed.
    const ended = new AbortController();
    try {
      const listed = restarts === 0 ? options.listed : undefined;
      return await attempt(
        { ...options, listed },
        AbortSignal.any([options.signal, ended.signal]),
        mayRepair,
      );
    } catch (error) {
      if (!(error instanceof Restart)) throw error;
      if (restarts === MAX_RESTARTS) {
        const folder = options.stores.scratch.uri(folderOf(options.partition));
        throw new ExchangeError(folder, `keeps changing (${error.message})`);
      }
    } finally {
      ended.abort();
    }
    await pause(RESTART_PAUSE_MS, options.signal);
  }
}
