import type { SourceSummary } from '../../api/summary.ts';
import type { TextLayout } from './text/layout.ts';
import type { SourceRequest } from './request.ts';
import type { Condition } from './where/condition.ts';

export interface SourceFile {
  uri: string;
  size: number;
  version: string;
}

/** What the start of a source says about all of it. */
export interface SourceFacts {
  estimatedRows: number;
  detected: SourceSummary['detected'];
  warnings: string[];
  /** The file says that its edges are undirected. */
  symmetric: boolean;
  /** The ids 1 to this number are nodes, even if they are in no edge. */
  declaredNodes?: number;
  /** The layout of the first file with rows, which the others must fit. Absent for Parquet. */
  text?: TextLayout;
  /** For Parquet, the names of the columns to read; null for one that is not wanted. */
  parquetColumns?: (string | null)[];
  /** For text, the SQL type of each column that `where` reads; null if the sample had no value. */
  whereTypes?: (string | null)[];
  /** What planning learnt beyond the request that it was given. */
  request?: SourceRequest;
  /** The list of nodes in a node-link document. */
  ownNodes?: SourcePlan;
}

/** Plain JSON, stored once and read by every executor. */
export interface SourcePlan extends SourceFacts {
  request: SourceRequest;
  files: SourceFile[];
  condition?: Condition;
  /** What messages call the source, if its files are only an export of it. */
  origin?: string;
}

export interface Share {
  index: number;
  count: number;
  /** Split no text file. */
  wholeFiles: boolean;
}

export interface ScanHooks {
  signal: AbortSignal;
  onProgress(fraction: number): void;
}

/** The part of a file that falls to one share, by the stored bytes. */
export interface Piece {
  /** The file's place in the plan. */
  file: number;
  from: number;
  to: number;
}

/** Cuts the files, laid end to end, into `count` runs of equal size. */
export function piecesOf(files: SourceFile[], { index, count }: Share): Piece[] {
  const total = files.reduce((sum, { size }) => sum + size, 0);
  const boundary = (share: number): number =>
    Number((BigInt(total) * BigInt(share)) / BigInt(count));
  const [start, end] = [boundary(index), boundary(index + 1)];
  const pieces: Piece[] = [];
  let offset = 0;
  for (const [file, { size }] of files.entries()) {
    const [from, to] = [Math.max(start - offset, 0), Math.min(end - offset, size)];
    if (from < to) pieces.push({ file, from, to });
    offset += size;
  }
  return pieces;
}

/** What cannot be split goes to the piece that holds its middle. */
export function holdsMiddle({ from, to }: Piece, offset: number, size: number): boolean {
  const middle = offset + Math.floor(size / 2);
  return from <= middle && middle < to;
}
