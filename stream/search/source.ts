import { STREAM_STATUS_BOUNDS, type StreamProblem } from '../../api/stream-status.ts';
import type { Span } from '../clock.ts';

export const PAGE_SIZE = 100;

export interface Repository {
  id: number;
  name: string;
  /** In lower case. */
  language?: string;
  stars?: number;
  description: string;
  /** In seconds. */
  pushedAt?: number;
}

export interface Search {
  /** GitHub's name for it. */
  language: string;
  pushed: Span;
  /** From 1. */
  page: number;
  /** Asks again about a span that earlier searches covered. */
  recount: boolean;
}

export interface SearchPage {
  /** How many repositories match, fetched or not. */
  total: number;
  /** GitHub ran out of time, so even `total` may be too low. */
  timedOut: boolean;
  repositories: Repository[];
  hasNext: boolean;
}

export interface Budget {
  /** Searches that may be made now. */
  remaining: number;
  renewsInMs: number;
}

/** GitHub, or a recording of it. */
export interface SearchSource {
  /** Throws a `SearchFailure` for what is worth another try, and an `InputError` for what is not. */
  search(search: Search, signal: AbortSignal): Promise<SearchPage>;
  budget(): Budget;
  /** Why the source has nothing new to give, whatever is asked. */
  problem(): StreamProblem | undefined;
}

export class SearchFailure extends Error {
  override readonly name = 'SearchFailure';
  readonly reason: StreamProblem['reason'];
  /** No reply came, so the next language would only wait as long again. */
  readonly silent: boolean;

  constructor(reason: StreamProblem['reason'], message: string, { silent = false } = {}) {
    super(message.slice(0, STREAM_STATUS_BOUNDS.messageLength));
    this.reason = reason;
    this.silent = silent;
  }
}
