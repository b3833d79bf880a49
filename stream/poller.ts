import { InputError } from '../api/errors.ts';
import type { StreamProblem } from '../api/stream-status.ts';
import { toSeconds, type Clock, type Span } from './clock.ts';
import { Feed } from './feed.ts';
import type { Language } from './languages.ts';
import { SearchFailure, type SearchSource } from './search/source.ts';

export interface PollerOptions {
  languages: Language[];
  source: SearchSource;
  clock: Clock;
  lagSeconds: number;
  signal: AbortSignal;
}

/** One language's search, across its pages. */
interface Sweep {
  feed: Feed;
  pushed: Span;
  recount: boolean;
  pages: number;
  ids: Set<number>;
  total: number;
  timedOut: boolean;
}

/** Searches for every language, and shares the rate limit among them. */
export class Poller {
  readonly feeds: readonly Feed[];
  readonly #options: PollerOptions;
  /** Whoever was asked last goes last, so that a short budget starves no language. */
  readonly #turns: Set<Feed>;
  #lastPollMs: number | undefined;

  constructor(options: PollerOptions) {
    this.#options = options;
    this.feeds = options.languages.map((language) => new Feed(language));
    this.#turns = new Set(this.feeds);
  }

  /**
   * A poll inside a window. It spends its share of the budget by time, less the searches held for
   * closing windows, and is skipped if that would not reach every language.
   */
  async poll(window: Span, closingsBefore: (ms: number) => number): Promise<void> {
    const { source, clock } = this.#options;
    const { remaining, renewsInMs } = source.budget();
    const languages = this.#turns.size;
    const spare = remaining - languages * closingsBefore(clock.now() + renewsInMs);
    let allowance = Math.max(spare, languages);
    if (this.#lastPollMs !== undefined && remaining !== Infinity) {
      const elapsedMs = clock.now() - this.#lastPollMs;
      allowance = Math.round(spare * Math.min(1, elapsedMs / renewsInMs));
    }
    if (allowance >= languages) await this.#searchUpToNow([...this.#turns], window, allowance);
  }

  /** The last searches for a window that is due. True when no language has any left to make. */
  async finish(window: Span): Promise<boolean> {
    const { source } = this.#options;
    const unsettled = (): Feed[] => [...this.#turns].filter((feed) => !feed.isSettled(window));
    const uncounted = (): Feed[] => [...this.#turns].filter((feed) => feed.needsRecount(window));
    const feeds = unsettled();
    if (feeds.length > 0) {
      const allowance = Math.max(feeds.length, source.budget().remaining - this.#turns.size);
      await this.#searchUpToNow(feeds, window, allowance);
    }
    // Half is left for the next window's polls.
    const allowance = Math.max(uncounted().length, source.budget().remaining / 2);
    for (const sweep of await this.#sweep(uncounted(), () => window, allowance, true)) {
      sweep.feed.recounted(window, sweep.total, isComplete(sweep));
    }
    return unsettled().length + uncounted().length === 0;
  }

  /** A failure that every language shares is told once. */
  problems(): StreamProblem[] {
    const failures = [...this.#turns].flatMap(({ failure }) => failure ?? []);
    const told = new Map<string, StreamProblem>();
    for (const { reason, message, language } of failures) {
      const shared = told.has(message) || reason === 'RateLimited' || reason === 'BadToken';
      told.set(message, shared ? { reason, message } : { reason, message, language });
    }
    const unknown = this.feeds.flatMap(({ language: { name, doubt }, confirmed }) =>
      doubt && !confirmed
        ? { reason: 'UnknownLanguage' as const, message: doubt, language: name }
        : [],
    );
    const sorted = [...told.values()].sort((a, b) => a.message.localeCompare(b.message));
    return [...sorted, ...unknown];
  }

  async #searchUpToNow(feeds: Feed[], window: Span, allowance: number): Promise<void> {
    const { clock, lagSeconds } = this.#options;
    this.#lastPollMs = clock.now();
    const now = toSeconds(this.#lastPollMs);
    const span = (feed: Feed): Span => ({ start: feed.searchFrom(window), end: now + 1 });
    // A clock that was set back can be behind the last search.
    const behind = feeds.filter((feed) => feed.searchFrom(window) <= now);
    for (const sweep of await this.#sweep(behind, span, allowance, false)) {
      sweep.feed.settle({ start: sweep.pushed.start, end: now - lagSeconds }, isComplete(sweep));
    }
  }

  /** Fetches a page for each language in turn, one request at a time. Returns those answered. */
  async #sweep(
    feeds: Feed[],
    span: (feed: Feed) => Span,
    allowance: number,
    recount: boolean,
  ): Promise<Sweep[]> {
    const sweeps = feeds.map((feed): Sweep => {
      const found = { pages: 0, ids: new Set<number>(), total: 0, timedOut: false };
      return { feed, pushed: span(feed), recount, ...found };
    });
    const queue = [...sweeps];
    const failed = new Set<Sweep>();
    for (let spent = 1; spent <= allowance && queue.length > 0; spent++) {
      if (this.#options.source.budget().remaining <= 0) break;
      const sweep = queue.shift()!;
      try {
        if (await this.#fetchPage(sweep)) queue.push(sweep);
      } catch (error) {
        if (!(error instanceof SearchFailure)) throw error;
        failed.add(sweep);
        this.#fail(sweep.feed, error);
        if (error.silent) break;
      }
    }
    return sweeps.filter(
      (sweep) => sweep.pages > 0 && !failed.has(sweep) && this.#turns.has(sweep.feed),
    );
  }

  /** True if there is a page after it. */
  async #fetchPage(sweep: Sweep): Promise<boolean> {
    const { source, clock, signal } = this.#options;
    const { feed, pushed, recount } = sweep;
    this.#turns.delete(feed);
    this.#turns.add(feed);
    const search = { language: feed.language.gitHubName, pushed, recount, page: sweep.pages + 1 };
    const page = await source.search(search, signal);
    sweep.pages++;
    sweep.total = Math.max(sweep.total, page.total);
    sweep.timedOut ||= page.timedOut;
    for (const { id } of page.repositories) sweep.ids.add(id);
    feed.failure = undefined;
    feed.add(page.repositories, toSeconds(clock.now()));
    return !(page.repositories.length > 0 && this.#dropIfUnknown(feed)) && page.hasNext;
  }

  #fail(feed: Feed, { reason, message }: SearchFailure): void {
    feed.failure = { reason, message, language: feed.language.name };
    if (reason === 'SearchRefused') this.#dropIfUnknown(feed);
  }

  /** For a name that GitHub has just refused, or answered with other languages only. */
  #dropIfUnknown(feed: Feed): boolean {
    if (feed.confirmed || !feed.language.doubt) return false;
    this.#turns.delete(feed);
    if (this.#turns.size > 0) return true;
    throw new InputError(this.feeds.map(({ language }) => language.doubt).join('\n'));
  }
}

/** Pages shift between requests, so only distinct ids show that every match was fetched. */
function isComplete({ ids, total, timedOut }: Sweep): boolean {
  return !timedOut && ids.size >= total;
}
