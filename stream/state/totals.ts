import { formatSecond, parseSecond, type Span } from '../clock.ts';
import {
  FORMAT_VERSION,
  type EntryHead,
  type Point,
  type SnapshotHead,
  type StateFile,
  type WindowStats,
} from './format.ts';
import { Tally, type Row } from './tally.ts';

const HISTORY_WINDOWS = 120;
// Long enough to undo an edit that removed a language by mistake.
const KEEP_UNLISTED_SECONDS = 86_400;

/** What the searches found for one language. */
export interface Findings {
  key: string;
  /** Every repository seen since the last window closed. */
  rows: Row[];
  inWindow: Pick<
    WindowStats,
    'language' | 'pushedInWindow' | 'coverage' | 'matchedInWindow' | 'mostStarred'
  >;
}

export interface Closing {
  name: string;
  span: Span;
  topWords: number;
  maxRepositories: number;
  findings: Findings[];
}

export interface Standing {
  stats: WindowStats;
  /** Oldest first, ending with the window of `stats`. */
  history: Point[];
}

/** What all the closed windows add up to. The same entries always give the same totals. */
export class Totals {
  readonly #tallies = new Map<string, Tally>();
  readonly #standings = new Map<string, Standing>();
  #last: Pick<EntryHead, 'name' | 'window'> | undefined;

  static restore({ head, batches }: StateFile<SnapshotHead>): Totals {
    const totals = new Totals();
    totals.#last = head;
    for (const { key, level, stats, history } of head.languages) {
      totals.#tallies.set(key, new Tally(level));
      totals.#standings.set(key, { stats, history });
    }
    for (const { key, rows } of batches) totals.#tally(key).add(rows);
    return totals;
  }

  /** The stream that closed the last window, and that window. */
  get last(): Pick<EntryHead, 'name' | 'window'> | undefined {
    return this.#last;
  }

  /** How many repositories are remembered. */
  get size(): number {
    return [...this.#tallies.values()].reduce((sum, tally) => sum + tally.size, 0);
  }

  /** The languages of the last window, by key. */
  standings(): Map<string, Standing> {
    const current = ([, { history }]: [string, Standing]): boolean =>
      history.at(-1)!.end === this.#last?.window.end;
    return new Map([...this.#standings].filter(current));
  }

  /** Counts a new window, and returns the entry from which `apply` does the same. */
  close({ name, span, topWords, maxRepositories, findings }: Closing): StateFile<EntryHead> {
    const number = (this.#last?.window.number ?? 0) + 1;
    const window = { number, start: formatSecond(span.start), end: formatSecond(span.end) };
    const languages = findings.map(({ key, rows, inWindow }) => {
      const tally = this.#tally(key);
      tally.add(rows);
      tally.shrinkTo(maxRepositories);
      const before = this.#standings.get(key);
      const missedBefore =
        before && (before.stats.missedPushes || before.history.at(-1)!.end !== window.start);
      const { language, mostStarred, ...pushes } = inWindow;
      const stats = {
        language,
        since: before?.stats.since ?? window.start,
        repositories: tally.repositories,
        ...pushes,
        missedPushes: missedBefore || pushes.coverage !== 'complete',
        estimated: tally.level > 0,
        averageStars: tally.averageStars,
        topWords: tally.topWords(topWords),
        mostStarred,
      };
      return { key, stats };
    });
    const head: EntryHead = {
      formatVersion: FORMAT_VERSION,
      name,
      window,
      maxRepositories,
      languages,
    };
    this.#record(head);
    return { head, batches: findings };
  }

  apply({ head, batches }: StateFile<EntryHead>): void {
    for (const { key, rows } of batches) this.#tally(key).add(rows);
    for (const { key } of head.languages) this.#tally(key).shrinkTo(head.maxRepositories);
    this.#record(head);
  }

  /** Only once a window has closed. */
  snapshot(): StateFile<SnapshotHead> {
    const { name, window } = this.#last!;
    const languages = [...this.#standings].map(([key, standing]) => ({
      key,
      level: this.#tally(key).level,
      ...standing,
    }));
    return {
      head: { formatVersion: FORMAT_VERSION, name, window, languages },
      batches: languages.map(({ key }) => ({ key, rows: this.#tally(key).rows() })),
    };
  }

  #tally(key: string): Tally {
    if (!this.#tallies.has(key)) this.#tallies.set(key, new Tally());
    return this.#tallies.get(key)!;
  }

  #record({ name, window, languages }: EntryHead): void {
    this.#last = { name, window };
    const { start, end } = window;
    for (const { key, stats } of languages) {
      const { pushedInWindow, coverage, matchedInWindow } = stats;
      const earlier = this.#standings.get(key)?.history.slice(1 - HISTORY_WINDOWS) ?? [];
      const point = { start, end, pushedInWindow, coverage, matchedInWindow };
      this.#standings.set(key, { stats, history: [...earlier, point] });
    }
    for (const [key, { history }] of this.#standings) {
      if (parseSecond(end) - parseSecond(history.at(-1)!.end) <= KEEP_UNLISTED_SECONDS) continue;
      this.#standings.delete(key);
      this.#tallies.delete(key);
    }
  }
}
