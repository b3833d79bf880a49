export const LISTED_BAD_ROWS = 5;

/** A line of a text file, counted from where the share began to read it, or a row of Parquet. */
export interface Place {
  file: number;
  line: number;
}

export interface BadRow extends Place {
  text: string;
  reason: string;
}

/** Things that a scan met and that the user should hear of, or that may not go together. */
export type Sight =
  | 'repeatedHeader'
  | 'headerUnlikeFirst'
  | 'rowLikeComment'
  | 'titleRow'
  | 'totalRow'
  | 'windows1252File'
  /** These two are lines of a file whose start was all ASCII. */
  | 'utf8'
  | 'windows1252';

/** What one share's scan found. Small JSON that every executor sees. */
export interface ScanOutcome {
  rows: number;
  /** Rows that failed `where`. */
  filtered: number;
  skipped: number;
  /** The first few. Unless bad rows are skipped, the scan stopped at the first. */
  badRows: BadRow[];
  /** What made a file unreadable. With a place, the message goes on from its name and line. */
  fault?: { message: string; place?: Place };
  /** How often each was seen, and where first. */
  sights: Partial<Record<Sight, Place & { count: number }>>;
  /** Where the share guessed that a row starts, if it began inside a text file. */
  entered?: { file: number; offset: number };
  /** Where its last row ended, and after how many lines, if it stopped inside a text file. */
  left?: { file: number; offset: number; lines: number };
}

export function emptyOutcome(): ScanOutcome {
  return { rows: 0, filtered: 0, skipped: 0, badRows: [], sights: {} };
}

export function noteSight(outcome: ScanOutcome, sight: Sight, file: number, line: number): void {
  (outcome.sights[sight] ??= { file, line, count: 0 }).count++;
}

/** `describe` is called only for a row that will be listed. */
export function noteBadRow(outcome: ScanOutcome, describe: () => BadRow): void {
  if (outcome.skipped++ < LISTED_BAD_ROWS) outcome.badRows.push(describe());
}
