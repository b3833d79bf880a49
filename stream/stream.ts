import type { RepoStreamSpec } from '../api/repo-stream.ts';
import { STREAM_STATUS_BOUNDS, type StreamProblem } from '../api/stream-status.ts';
import { isStoreFault, type ObjectStore } from '../storage/object-store.ts';
import { parseSecond, type Clock, type Span } from './clock.ts';
import type { Language } from './languages.ts';
import { Poller } from './poller.ts';
import { Schedule } from './schedule.ts';
import type { SearchSource } from './search/source.ts';
import { Checkpoint } from './state/checkpoint.ts';
import type { Standing } from './state/totals.ts';
import type { StreamView } from './view.ts';

export interface StreamOptions {
  name: string;
  spec: RepoStreamSpec;
  languages: Language[];
  source: SearchSource;
  store: ObjectStore;
  clock: Clock;
  signal: AbortSignal;
  /** Called once the state is loaded, and whenever the last window or the problems change. */
  onChange(view: StreamView): void;
}

const RETRY_MS = 5000;
const OVERDUE_MS = 15_000;

/** Polls, closes windows and checkpoints them, until its signal fires. */
export class Stream {
  readonly #options: StreamOptions;
  readonly #schedule: Schedule;
  readonly #poller: Poller;
  /** Undefined while what is in memory may differ from the store. */
  #checkpoint: Checkpoint | undefined;
  /** As last stored. The dashboard never sees a window that could still be lost. */
  #stored: { window?: StreamView['window']; standings: Map<string, Standing> };
  #open: Span;
  /** Windows that fell due while the stream was down get their patience from here. */
  #loadedAtMs = 0;
  #storeProblem: StreamProblem | undefined;
  #told = '';

  constructor(options: StreamOptions) {
    this.#options = options;
    this.#schedule = new Schedule(options.spec);
    this.#poller = new Poller({ ...options, lagSeconds: this.#schedule.lagSeconds });
    this.#stored = { standings: new Map() };
    this.#open = this.#schedule.windowFrom(undefined, options.clock.now());
  }

  async run(): Promise<void> {
    const { clock, signal } = this.#options;
    try {
      while (!signal.aborted) {
        const wakeMs = await this.#stepOrRideOut();
        this.#tell();
        await clock.sleep(Math.max(0, wakeMs - clock.now()), signal);
      }
    } catch (error) {
      if (!signal.aborted) throw error;
    }
  }

  view(): StreamView {
    const { name, spec, languages, clock } = this.#options;
    const problems = this.#problems();
    const nextWindowInMs = this.#schedule.dueMs(this.#open) - clock.now();
    return {
      name,
      replay: spec.replay !== undefined,
      forks: spec.replay ? undefined : (spec.github?.includeForks ?? false),
      windowSeconds: spec.windowSeconds,
      watching: spec.languages,
      window: this.#stored.window,
      languages: languages.flatMap(({ key, name: language }) => {
        const standing = this.#stored.standings.get(key);
        return standing ? { ...standing.stats, language, history: standing.history } : [];
      }),
      nextWindowInSeconds: Math.ceil(nextWindowInMs / 1000),
      stale:
        nextWindowInMs < -OVERDUE_MS || problems.some(({ reason }) => reason !== 'UnknownLanguage'),
      problems,
    };
  }

  async #stepOrRideOut(): Promise<number> {
    try {
      const wakeMs = await this.#step();
      this.#storeProblem = undefined;
      return wakeMs;
    } catch (error) {
      if (!isStoreFault(error, 'unavailable') && !isStoreFault(error, 'full')) throw error;
      const message = error.message.slice(0, STREAM_STATUS_BOUNDS.messageLength);
      this.#storeProblem = { reason: 'StoreUnavailable', message };
      return this.#options.clock.now() + RETRY_MS;
    }
  }

  /** Does what is due now, and returns when there will be more. */
  async #step(): Promise<number> {
    const { clock, spec, source } = this.#options;
    const checkpoint = this.#checkpoint ?? (await this.#load());
    const startedMs = clock.now();
    const window = (this.#open = this.#schedule.windowFrom(this.#open.start, startedMs));
    const dueMs = this.#schedule.dueMs(window);
    const pollMs = spec.pollSeconds * 1000;
    if (startedMs < dueMs) {
      await this.#poller.poll(window, (ms) => this.#schedule.closingsBefore(window, ms));
      return Math.min(startedMs + pollMs, dueMs);
    }
    const giveUpMs = Math.max(dueMs, this.#loadedAtMs) + this.#schedule.patienceMs;
    if (!(await this.#poller.finish(window)) && clock.now() < giveUpMs) {
      const { remaining, renewsInMs } = source.budget();
      const pauseMs = remaining > 0 ? Math.min(pollMs, RETRY_MS) : renewsInMs;
      return Math.min(clock.now() + pauseMs, giveUpMs);
    }
    await this.#close(checkpoint, window);
    return Math.min(startedMs + pollMs, this.#schedule.dueMs(this.#open));
  }

  async #load(): Promise<Checkpoint> {
    const { store, name, clock } = this.#options;
    const checkpoint = await Checkpoint.load(store, name);
    if (this.#loadedAtMs === 0) this.#open = this.#schedule.windowFrom(undefined, clock.now());
    this.#loadedAtMs = clock.now();
    this.#adopt(checkpoint);
    return checkpoint;
  }

  async #close(checkpoint: Checkpoint, span: Span): Promise<void> {
    const { name, spec } = this.#options;
    const { topWords, maxRepositories } = spec;
    const findings = this.#poller.feeds.map((feed) => feed.findings(span));
    this.#checkpoint = undefined;
    if (await checkpoint.close({ name, span, topWords, maxRepositories, findings })) {
      for (const feed of this.#poller.feeds) feed.forgetSeen();
      this.#adopt(checkpoint);
    } else {
      // What this pod saw goes into a later window, where a repository still counts once.
      await this.#load();
    }
  }

  #adopt(checkpoint: Checkpoint): void {
    const window = checkpoint.totals.last?.window;
    this.#checkpoint = checkpoint;
    this.#stored = { window, standings: checkpoint.totals.standings() };
    const start = window ? parseSecond(window.end) : this.#open.start;
    this.#open = this.#schedule.windowFrom(start, this.#options.clock.now());
    for (const feed of this.#poller.feeds) feed.moveTo(this.#open.start);
    this.#tell();
  }

  #problems(): StreamProblem[] {
    const { source, clock } = this.#options;
    const problems = [this.#storeProblem, source.problem(), ...this.#poller.problems()].filter(
      (problem) => problem !== undefined,
    );
    const waiting =
      clock.now() >= this.#schedule.dueMs(this.#open) && source.budget().remaining <= 0;
    if (waiting && problems.every(({ reason }) => reason === 'UnknownLanguage')) {
      const message =
        "GitHub's rate limit is used up until its next reset. Use a token, fewer languages or a longer window.";
      problems.push({ reason: 'RateLimited', message });
    }
    return problems;
  }

  #tell(): void {
    const view = this.view();
    const told = JSON.stringify([view.window, view.problems]);
    if (told !== this.#told) this.#options.onChange(view);
    this.#told = told;
  }
}
