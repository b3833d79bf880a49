import type { StreamProblem } from '../api/stream-status.ts';
import type { Span } from './clock.ts';
import type { Language } from './languages.ts';
import type { Repository } from './search/source.ts';
import type { Findings } from './state/totals.ts';

const MOST_STARRED = 3;
// After an outage, how far a search reaches into windows that closed without it.
const LOOK_BACK_SECONDS = 600;
// A push dated further ahead than this is a bad date, not a difference between clocks.
const LOOK_AHEAD_SECONDS = 600;

/** What has been found for one language and is not yet in a closed window. */
export class Feed {
  readonly language: Language;
  /** Why its last search failed. */
  failure: StreamProblem | undefined;
  /** GitHub has labelled a repository with this language. */
  confirmed = false;

  readonly #seen = new Map<number, Repository>();
  /** By `pushed_at`. A repository stands under each of its pushes, which may be in two windows. */
  readonly #pushes = new Map<number, Map<number, Repository>>();
  /** Every second before this was searched at a time when GitHub's index had caught up with it. */
  #settled: number | undefined;
  #keptFrom = 0;
  /** Spans that had more matches than could be fetched. */
  #sampled: Span[] = [];
  #recount: { start: number; matched: number; complete: boolean } | undefined;

  constructor(language: Language) {
    this.language = language;
  }

  /** Where the next search starts. */
  searchFrom(window: Span): number {
    this.#settled ??= window.start;
    return Math.max(this.#settled, window.start - LOOK_BACK_SECONDS);
  }

  /** GitHub ignores a language that it does not know, so each repository's own is checked. */
  add(repositories: Repository[], now: number): void {
    for (const repository of repositories) {
      const { id, language, pushedAt } = repository;
      if (language !== this.language.key) continue;
      this.confirmed = true;
      this.#seen.set(id, { ...repository, stars: repository.stars ?? this.#seen.get(id)?.stars });
      if (pushedAt === undefined || pushedAt > now + LOOK_AHEAD_SECONDS) continue;
      this.#pushes.set(pushedAt, (this.#pushes.get(pushedAt) ?? new Map()).set(id, repository));
    }
  }

  settle(span: Span, complete: boolean): void {
    if (span.end <= span.start) return;
    this.#settled = span.end;
    if (!complete) this.#sampled.push(span);
  }

  isSettled(window: Span): boolean {
    return this.searchFrom(window) >= window.end;
  }

  /** One search of just the window gives GitHub's own count for it, and may fetch the rest. */
  needsRecount(window: Span): boolean {
    return (
      this.isSettled(window) && this.#isSampled(window) && this.#recount?.start !== window.start
    );
  }

  recounted(window: Span, matched: number, complete: boolean): void {
    this.#recount = { start: window.start, matched, complete };
  }

  findings(window: Span): Findings {
    const pushed = new Map<number, Repository>();
    for (const [second, repositories] of this.#pushes) {
      if (second < window.start || second >= window.end) continue;
      for (const [id, repository] of repositories) pushed.set(id, this.#seen.get(id) ?? repository);
    }
    const mostStarred = [...pushed.values()]
      .sort((a, b) => (b.stars ?? 0) - (a.stars ?? 0) || a.id - b.id)
      .slice(0, MOST_STARRED)
      .map(({ name, stars = 0, description }) => ({ name, stars, description }));
    return {
      key: this.language.key,
      rows: Array.from(this.#seen, ([id, { stars, description }]) => [
        id,
        stars ?? null,
        description,
      ]),
      inWindow: {
        language: this.language.name,
        pushedInWindow: pushed.size,
        ...this.#coverage(window),
        mostStarred,
      },
    };
  }

  /** The rows of `findings` are now in the checkpoint. */
  forgetSeen(): void {
    this.#seen.clear();
  }

  /** The open window now starts at `second`. Another pod's window can move it backwards. */
  moveTo(second: number): void {
    if (second < this.#keptFrom) this.#settled = second;
    this.#keptFrom = second;
    for (const pushedAt of this.#pushes.keys())
      if (pushedAt < second) this.#pushes.delete(pushedAt);
    this.#sampled = this.#sampled.filter(({ end }) => end > second);
  }

  #isSampled(window: Span): boolean {
    return this.#sampled.some(({ start, end }) => start < window.end && end > window.start);
  }

  #coverage(window: Span): Pick<Findings['inWindow'], 'coverage' | 'matchedInWindow'> {
    if (!this.isSettled(window)) return { coverage: 'interrupted' };
    const recount = this.#recount?.start === window.start ? this.#recount : undefined;
    if (!this.#isSampled(window) || recount?.complete) return { coverage: 'complete' };
    return { coverage: 'sampled', matchedInWindow: recount?.matched };
  }
}
