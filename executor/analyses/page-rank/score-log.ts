import { concat, take } from '../../columns/frame.ts';

/** Later rounds are not recorded, which bounds the checkpoint of a round. */
export const LOGGED_ROUNDS = 1000;

/** The scores of some rows in each round from 1. A row joins when it is first watched. */
export interface ScoreLog {
  rows: Uint32Array;
  /** How many of `rows` each round has a score for. */
  widths: Uint32Array;
  scores: Float64Array;
}

export function emptyLog(): ScoreLog {
  return { rows: new Uint32Array(), widths: new Uint32Array(), scores: new Float64Array() };
}

export function logRound(log: ScoreLog, ranks: Float64Array, watched: Uint32Array): ScoreLog {
  const rows = Uint32Array.from(new Set([...log.rows, ...watched]));
  return {
    rows,
    widths: concat([log.widths, Uint32Array.of(rows.length)]),
    scores: concat([log.scores, take(ranks, rows)]),
  };
}

/** A row's score in each logged round, or undefined where it was not yet watched. */
export function scoresOf(log: ScoreLog, row: number): (number | undefined)[] {
  const column = log.rows.indexOf(row);
  let start = 0;
  return Array.from(log.widths, (width) => {
    start += width;
    return column >= 0 && column < width ? log.scores[start - width + column] : undefined;
  });
}
