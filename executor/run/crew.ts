// The partitions that one executor runs: its own, and those that it has taken over.
import type { Summary } from '../../api/summary.ts';
import type { ObjectStore } from '../../storage/object-store.ts';
import { pause } from '../../storage/timers.ts';
import { folderOf } from '../exchange/step-names.ts';
import type { Demand, GraphSize } from '../load/footprint.ts';
import { declaredNodes, shapeOf } from '../load/load-context.ts';
import { capacityOf, describeShortage } from './memory.ts';
import { ExchangeError, namesOf } from '../exchange/mailbox.ts';
import type { Holding } from './commit.ts';
import { beatMs, DEFAULT_SILENCE_MS, Heartbeats, type Peer } from './heartbeats.ts';
import type { ExecutorOptions } from './options.ts';
import { summaryOfRun } from './output-survey.ts';
import { agreeOnPlan, type Plan, type Stores } from './plan.ts';
import { ResultFiles } from './result-files.ts';
import { StageClock } from './stage-clock.ts';
import { assign } from './takeover.ts';
import { isDeadlock, Waits } from './waits.ts';
import { work } from './worker.ts';

export interface Epoch {
  epoch: number;
  /** The run's scratch, and the part of it that is this epoch's. */
  root: ObjectStore;
  scratch: ObjectStore;
}

export class Crew {
  readonly #options: ExecutorOptions;
  readonly #stores: Stores;
  readonly #epoch: Epoch;
  readonly #files: ResultFiles;
  readonly #heartbeats: Heartbeats;
  readonly #silenceMs: number;
  readonly #waits: Waits;
  readonly #startedAt = performance.now();
  readonly #homeClock = new StageClock();
  readonly #running = new Map<number, AbortController>();
  readonly #tasks: Promise<void>[] = [];
  /** Aborted with the summary, or with the first error. */
  readonly #end = new AbortController();
  #peers: Peer[] = [];
  #heardAt = this.#startedAt;
  #planned?: { plan: Plan; demand: Demand; capacity: number };
  /** The last `waiting` event, until there is progress. */
  #toldWait?: string;
  /** The own partition's objects, listed during planning. */
  #listed?: string[];

  constructor(options: ExecutorOptions, holding: Holding, epoch: Epoch) {
    this.#options = options;
    this.#stores = { output: holding.output, scratch: epoch.scratch };
    this.#epoch = epoch;
    this.#files = new ResultFiles(holding);
    this.#heartbeats = new Heartbeats(epoch.root, options.index);
    this.#silenceMs = options.silenceMs ?? DEFAULT_SILENCE_MS;
    this.#waits = new Waits(this.#silenceMs);
  }

  /** Nothing of this executor is still writing when it settles. */
  async run(): Promise<Summary> {
    const { signal } = this.#options;
    const stop = (): void => this.#end.abort({ error: signal?.reason });
    signal?.addEventListener('abort', stop);
    if (signal?.aborted) stop();
    this.#track(this.#keepWatch());
    this.#track(this.#plan());
    for (const task of this.#tasks) await task;
    signal?.removeEventListener('abort', stop);
    await Promise.allSettled([this.#heartbeats.stop()]);
    const ending = this.#end.signal.reason as { summary: Summary } | { error: unknown };
    if ('error' in ending) throw ending.error;
    return ending.summary;
  }

  #track(task: Promise<Summary | undefined>, released?: AbortSignal): void {
    const onSummary = (summary?: Summary): void => summary && this.#end.abort({ summary });
    const onError = (error: unknown): void => {
      if (!released?.aborted) this.#end.abort({ error });
    };
    this.#tasks.push(task.then(onSummary, onError));
  }

  async #plan(): Promise<undefined> {
    const { run, index, machine, onEvent } = this.#options;
    onEvent({ event: 'progress', stage: 'plan' });
    const { epoch, root, scratch } = this.#epoch;
    // The partition asks again if this fails, and reports the fault.
    const listing = namesOf(scratch, index).catch(() => undefined);
    // The first plan holds while it can be read, so that input that has changed since is noticed.
    const plan = await agreeOnPlan(run, machine, { ...this.#stores, scratch: root }).catch(
      (error: unknown) => {
        if (epoch === 0 || !(error instanceof ExchangeError)) throw error;
        return agreeOnPlan(run, machine, this.#stores);
      },
    );
    this.#listed = await listing;
    const nodes = declaredNodes({ spec: run.spec, plan });
    this.#resize(plan, { rows: plan.edges.estimatedRows, nodes, idBytes: 0 });
  }

  async #keepWatch(): Promise<Summary | undefined> {
    const { index, run } = this.#options;
    const { signal } = this.#end;
    while (!signal.aborted) {
      const running = [...this.#running.keys()];
      await this.#heartbeats.beat([index, ...running], this.#waits.areStuck(running));
      const askedAt = performance.now();
      this.#peers = await this.#heartbeats.listen(this.#epoch.epoch);
      this.#heardAt = askedAt;
      this.#reassign();
      this.#checkWaits();
      await pause(beatMs(this.#options), signal);
      const summary = signal.aborted ? undefined : await summaryOfRun(this.#stores.output, run.id);
      if (summary !== undefined) return summary;
    }
    return undefined;
  }

  #resize(plan: Plan, size: GraphSize): void {
    const { run, machine } = this.#options;
    const demand = { spec: run.spec, shape: shapeOf({ spec: run.spec, plan }), size };
    this.#planned = {
      plan,
      demand,
      capacity: capacityOf(machine.memoryBytes, demand, run.executors, machine.sharesMemory),
    };
    this.#reassign();
  }

  #reassign(): void {
    if (this.#planned === undefined || this.#end.signal.aborted) return;
    const { index, run } = this.#options;
    const { run: wanted, stranded } = assign({
      self: { name: this.#heartbeats.name, index, partitions: [...this.#running.keys()] },
      peers: this.#peers,
      partitions: run.executors,
      capacity: this.#planned.capacity,
      startedAt: this.#startedAt,
      // Not the present: while this executor was busy or stalled, it was not listening.
      now: this.#heardAt,
      silenceMs: this.#silenceMs,
    });
    for (const [partition, release] of this.#running) {
      if (wanted.includes(partition)) continue;
      release.abort();
      this.#running.delete(partition);
    }
    for (const partition of wanted) {
      if (!this.#running.has(partition)) this.#start(partition, this.#planned.plan);
    }
    this.#reportShortage(stranded.length, this.#planned.demand);
  }

  #start(partition: number, plan: Plan): void {
    const { index, run, machine, onEvent } = this.#options;
    const isHome = partition === index;
    const release = new AbortController();
    this.#running.set(partition, release);
    if (!isHome) onEvent({ event: 'takeover', partition });
    const task = work({
      run,
      spec: run.spec,
      plan,
      machine,
      partition,
      listed: isHome ? this.#listed : undefined,
      stores: this.#stores,
      files: this.#files,
      waits: this.#waits,
      executor: this.#heartbeats.name,
      clock: isHome ? this.#homeClock : new StageClock(),
      signal: AbortSignal.any([this.#end.signal, release.signal]),
      auditMs: beatMs(this.#options),
      sized: (size) => this.#resize(plan, size),
      onProgress: (progress) => {
        if (!isHome) return;
        this.#toldWait = undefined;
        onEvent({ event: 'progress', ...progress });
      },
    });
    this.#track(task, release.signal);
  }

  #checkWaits(): void {
    const { run, onEvent } = this.#options;
    const partitions = [...this.#running.keys()];
    const awaited = partitions.map((partition) => this.#waits.longWait(partition)).find(Boolean);
    if (awaited === undefined) return;
    const self = { partitions, stuck: this.#waits.areStuck(partitions) };
    const live = this.#peers.filter(({ heardAt }) => this.#heardAt - heardAt <= this.#silenceMs);
    if (isDeadlock([self, ...live], run.executors)) {
      throw new ExchangeError(
        this.#stores.scratch.uri(folderOf(awaited.sender) + awaited.name),
        'will never come, as every partition waits for another (do all executors run one image?)',
      );
    }
    if (this.#toldWait !== undefined) return;
    this.#toldWait = this.#waits.describe(awaited);
    onEvent({ event: 'waiting', message: this.#toldWait });
  }

  #reportShortage(stranded: number, demand: Demand): void {
    if (stranded === 0) return;
    const { run, machine, onEvent } = this.#options;
    const reason = describeShortage(machine.memoryBytes, demand, run.executors);
    const message = `${stranded} of ${run.executors} partitions wait for an executor to start: ${reason}`;
    if (message !== this.#toldWait) onEvent({ event: 'waiting', message });
    this.#toldWait = message;
  }
}
