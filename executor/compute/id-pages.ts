// A partition's ids in node order. No analysis reads them, so between loading and writing they
// stay in the scratch store if memory is short.
import { concat, lengthOf, sliceRows } from '../columns/frame.ts';
import { countBefore, idComparison } from '../columns/id-order.ts';
import { pagedReader, pickRows, type RowReader } from '../columns/paged-rows.ts';
import { groupRows, rangeOf, sequence } from '../columns/rows.ts';
import { longestText, textColumn, type TextColumn } from '../columns/text-column.ts';
import type { Exchange } from '../exchange/exchange.ts';

/** Plain data, which can be part of a checkpoint. No page is empty. */
export interface IdPages {
  /** Each page's first local index, then the number of ids. */
  starts: number[];
  /** The ids themselves, or the name that they are kept by. */
  pages: (TextColumn | string)[];
  /** Each page's last id. */
  lasts: TextColumn;
  /** Of each page's text, and of all. */
  pageBytes: number[];
  bytes: number;
  /** The length of the longest id. */
  longest: number;
}

const [LEAST_PAGE_BYTES, MOST_PAGE_BYTES] = [16, 4 * 2 ** 20];
const OFFSET_BYTES = 4;

const sizeOf = (ids: TextColumn): number => ids.bytes.length + OFFSET_BYTES * lengthOf(ids);

function copyOfLast({ offsets, bytes }: TextColumn): TextColumn {
  const last = new Uint8Array(bytes.subarray(offsets.at(-2), offsets.at(-1)));
  return { offsets: Uint32Array.of(0, last.length), bytes: last };
}

/** Takes ids in order. Once they outgrow `heldBytes`, all of them go to the scratch store. */
export class IdPagesBuilder {
  readonly #exchange: Exchange;
  readonly #heldBytes: number;
  readonly #pageBytes: number;
  readonly #starts = [0];
  readonly #sizes: number[] = [];
  readonly #lasts = [textColumn([])];
  readonly #held: TextColumn[] = [];
  readonly #kept: string[] = [];
  #waiting: TextColumn[] = [];
  #waitingBytes = 0;
  #bytes = 0;
  #longest = 0;

  /** `exchange` is that of the stage whose result will hold the pages. */
  constructor(exchange: Exchange, sizes: { heldBytes: number; spareBytes: number }) {
    this.#exchange = exchange;
    this.#heldBytes = sizes.heldBytes;
    this.#pageBytes = Math.max(LEAST_PAGE_BYTES, Math.min(MOST_PAGE_BYTES, sizes.spareBytes / 8));
  }

  /** Any number at a time. They are not copied, so their buffers must not be used again. */
  async add(ids: TextColumn): Promise<void> {
    for (let row = 0, count = lengthOf(ids); row < count;) {
      const room = this.#pageBytes - this.#waitingBytes;
      const byText = rangeOf(ids.offsets, ids.offsets[row] + room) + 1;
      const end = Math.min(byText, row + Math.ceil(room / OFFSET_BYTES));
      const piece = sliceRows({ ids }, row, end).ids;
      this.#waiting.push(piece);
      this.#waitingBytes += sizeOf(piece);
      if (this.#waitingBytes >= this.#pageBytes / 2) await this.#closePage();
      row = end;
    }
  }

  async finish(): Promise<IdPages> {
    if (this.#waiting.length > 0) await this.#closePage();
    const pages = [...this.#kept, ...this.#held];
    const lasts = concat(this.#lasts);
    const sizes = { pageBytes: this.#sizes, bytes: this.#bytes, longest: this.#longest };
    return { starts: this.#starts, pages, lasts, ...sizes };
  }

  async #closePage(): Promise<void> {
    const page = concat(this.#waiting);
    [this.#waiting, this.#waitingBytes] = [[], 0];
    const count = this.#starts[this.#starts.length - 1] + lengthOf(page);
    this.#starts.push(count);
    this.#lasts.push(copyOfLast(page));
    this.#sizes.push(page.bytes.length);
    this.#bytes += page.bytes.length;
    this.#longest = Math.max(this.#longest, longestText(page));
    this.#held.push(page);
    if (this.#bytes + OFFSET_BYTES * count <= this.#heldBytes) return;
    for (const held of this.#held.splice(0)) {
      this.#kept.push(await this.#exchange.keep(`ids-${this.#kept.length}`, held));
    }
  }
}

/** Ids that are in memory and stay there, as one page. */
export function heldIds(ids: TextColumn): IdPages {
  const [count, bytes, longest] = [lengthOf(ids), ids.bytes.length, longestText(ids)];
  if (count === 0) return { starts: [0], pages: [], lasts: ids, pageBytes: [], bytes, longest };
  return {
    starts: [0, count],
    pages: [ids],
    lasts: copyOfLast(ids),
    pageBytes: [bytes],
    bytes,
    longest,
  };
}

/** The text of the `count` longest ids, going by the mean of each page. */
export function longestBytes({ starts, pageBytes }: IdPages, count: number): number {
  const pages = pageBytes.map((bytes, at) => ({ bytes, ids: starts[at + 1] - starts[at] }));
  let total = 0;
  for (const { bytes, ids } of pages.sort((a, b) => b.bytes / b.ids - a.bytes / a.ids)) {
    total += bytes * Math.min(1, count / ids);
    count = Math.max(0, count - ids);
  }
  return total;
}

export const idCount = ({ starts }: IdPages): number => starts[starts.length - 1];

async function readPage(exchange: Exchange, { pages }: IdPages, at: number): Promise<TextColumn> {
  const page = pages[at];
  if (typeof page !== 'string') return page;
  await exchange.yield();
  return exchange.timed(exchange.readKept<TextColumn>(page, (length) => new Uint8Array(length)));
}

export async function* eachPage(
  exchange: Exchange,
  ids: IdPages,
): AsyncIterable<{ first: number; id: TextColumn }> {
  for (let at = 0; at < ids.pages.length; at++) {
    yield { first: ids.starts[at], id: await readPage(exchange, ids, at) };
    await exchange.yield();
  }
}

/** Reads the ids of own nodes, by their local indexes. */
export function idReader(exchange: Exchange, ids: IdPages): RowReader<{ id: TextColumn }> {
  return pagedReader(ids.starts, { id: textColumn([]) }, async (at) => {
    const id = await readPage(exchange, ids, at);
    return (rows) => pickRows({ id }, rows);
  });
}

/** Brings them all into memory, which the estimate of the caller's memory must count. */
export async function allIds(exchange: Exchange, ids: IdPages): Promise<TextColumn> {
  return (await idReader(exchange, ids)(sequence(idCount(ids)))).id;
}

/** Each wanted id is that of `count` own nodes from `first` on: none, one, or one of each kind. */
export async function findIds(
  exchange: Exchange,
  ids: IdPages,
  wanted: TextColumn,
  numeric: boolean,
): Promise<{ first: Uint32Array; count: Uint8Array }> {
  const compare = idComparison(numeric);
  const first = new Uint32Array(lengthOf(wanted));
  const count = new Uint8Array(first.length);
  const byPage = groupRows(first.length, ids.pages.length + 1, (row) =>
    countBefore(ids.lasts, wanted, row, compare),
  );
  // A page's last id may also be the first of the next.
  let carried: number[] = [];
  for (let at = 0; at < ids.pages.length; at++) {
    const rows = concat([Uint32Array.from(carried), byPage[at]]);
    if (rows.length === 0) continue;
    const page = await readPage(exchange, ids, at);
    carried = [];
    for (const row of rows) {
      let next = countBefore(page, wanted, row, compare);
      if (count[row] === 0) first[row] = ids.starts[at] + next;
      for (; next < lengthOf(page) && compare(page, next, wanted, row) === 0; next++) count[row]++;
      if (next === lengthOf(page)) carried.push(row);
    }
  }
  return { first, count };
}
