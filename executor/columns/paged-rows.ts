import { concatRows, rowCount, sliceRows, take, takeRows, type Frame } from './frame.ts';
import { risingOrder } from './orders.ts';
import { cutBefore, shifted } from './rows.ts';

/** Gives some rows of a frame that need not be in memory. Await each call before the next. */
export type RowReader<Rows extends Frame> = (rows: Uint32Array) => Promise<Rows>;

const LONG_RUN = 2 ** 16;

function isRising(rows: Uint32Array): boolean {
  for (let i = 1; i < rows.length; i++) if (rows[i] < rows[i - 1]) return false;
  return true;
}

function isRun(rows: Uint32Array): boolean {
  for (let i = 1; i < rows.length; i++) if (rows[i] !== rows[i - 1] + 1) return false;
  return rows.length > 0;
}

function inverse(order: Uint32Array): Uint32Array {
  const places = new Uint32Array(order.length);
  for (let i = 0; i < order.length; i++) places[order[i]] = i;
  return places;
}

/** Like `takeRows`, but a long run is not copied. A short one is, lest it keep its page alive. */
export function pickRows<Rows extends Frame>(frame: Rows, rows: Uint32Array): Rows {
  const isLong = rows.length >= Math.min(LONG_RUN, rowCount(frame) / 4);
  return isLong && isRun(rows)
    ? sliceRows(frame, rows[0], rows[0] + rows.length)
    : takeRows(frame, rows);
}

/**
 * Reads rows that lie in pages, and holds one page at a time: so rising rows cost one pass.
 * `starts` has each page's first row and then the total. `none` is the frame without rows.
 */
export function pagedReader<Rows extends Frame>(
  starts: number[],
  none: Rows,
  open: (page: number) => Promise<(rows: Uint32Array) => Rows>,
): RowReader<Rows> {
  let current: { page: number; pick(rows: Uint32Array): Rows } | undefined;
  const readRising = async (rows: Uint32Array): Promise<Rows> => {
    const pieces = [none];
    for (const [page, run] of cutBefore(rows, starts.slice(1, -1)).entries()) {
      if (run.length === 0) continue;
      if (current?.page !== page) {
        current = undefined;
        current = { page, pick: await open(page) };
      }
      pieces.push(current.pick(shifted(run, -starts[page])));
    }
    return concatRows(pieces);
  };
  return async (rows) => {
    if (isRising(rows)) return readRising(rows);
    const order = risingOrder(rows);
    return takeRows(await readRising(take(rows, order)), inverse(order));
  };
}
