// Operations on a frame that is spread over the partitions, each holding a run of its rows.
import { concatRows, rowCount, sliceRows, take, takeRows, type Frame } from '../columns/frame.ts';
import { distinct, fallingOrder } from '../columns/orders.ts';
import { cutBefore, groupRows, sequence, shifted, startsOf, sum } from '../columns/rows.ts';
import type { Exchange } from './exchange.ts';

export interface Spread<Rows extends Frame> {
  /** This partition's rows. */
  rows: Rows;
  /** Each partition's first row number, then the total. */
  starts: number[];
}

export type Valued = Frame & { value: Float64Array | Uint32Array };

const SAMPLES = 512;
const [LEAST_WINDOW, MOST_WINDOWS] = [2 ** 19, 8];

/** Sends each row to the partition that `ownerOf` names. Rows arrive in sender order. */
export async function routeRows<Rows extends Frame>(
  exchange: Exchange,
  name: string,
  rows: Rows,
  ownerOf: (row: number) => number,
): Promise<Rows> {
  const groups = groupRows(rowCount(rows), exchange.partitions, ownerOf);
  const mail = groups.map((group) => takeRows(rows, group));
  return concatRows(await exchange.send(name, mail));
}

/** Fetches rows by number from whichever partitions hold them, each distinct row once. */
export async function lookUp<Rows extends Frame>(
  exchange: Exchange,
  name: string,
  { rows, starts }: Spread<Rows>,
  numbers: Uint32Array,
): Promise<Rows> {
  const { values, positions } = distinct(numbers);
  const wanted = cutBefore(values, starts.slice(1, -1));
  const questions = wanted.map((run, owner) => shifted(run, -starts[owner]));
  const asked = await exchange.send(`${name}-ask`, questions);
  const answers = asked.map((ownRows) => takeRows(rows, ownRows));
  return takeRows(concatRows(await exchange.send(`${name}-answer`, answers)), positions);
}

type Splitter = { value: number; partition: number; row: number };

/**
 * Points that cut the sorted order into runs of about equal length, also through ties, and the most
 * rows that a partition has.
 */
async function chooseSplitters(
  exchange: Exchange,
  values: Float64Array | Uint32Array,
): Promise<{ splitters: Splitter[]; most: number }> {
  const count = Math.min(values.length, SAMPLES);
  const picked = sequence(count).map((i) => Math.floor(((i + 0.5) * values.length) / count));
  const own = { rows: picked, values: take(values, picked), total: values.length };
  const notes = await exchange.share('samples', own);
  const samples = notes.flatMap((note, partition) =>
    Array.from(note.rows, (row, i) => {
      return { value: note.values[i], partition, row, weight: note.total / note.rows.length };
    }),
  );
  samples.sort((a, b) => b.value - a.value);
  const share = sum(notes.map(({ total }) => total)) / exchange.partitions;
  const splitters: Splitter[] = [];
  let passed = 0;
  for (const sample of samples) {
    if (passed >= share * (splitters.length + 1)) splitters.push(sample);
    passed += sample.weight;
  }
  const most = Math.max(...notes.map(({ total }) => total));
  return { splitters: splitters.slice(0, exchange.partitions - 1), most };
}

/** The rows of some values, by the partition that holds their run of the sorted order. */
function rowsByRun(
  { partition, partitions }: Exchange,
  splitters: Splitter[],
  values: Float64Array | Uint32Array,
  firstRow: number,
): Uint32Array[] {
  const limits = Float64Array.from(splitters, ({ value }) => value);
  // The first row here that lies behind each splitter, among those of its value.
  const ties = Float64Array.from(splitters, (at) =>
    at.partition === partition ? at.row - firstRow : (at.partition - partition) * Infinity,
  );
  return groupRows(values.length, partitions, (row) => {
    let low = 0;
    for (let size = limits.length + 1; size > 1; size -= size >>> 1) {
      const at = low + (size >>> 1) - 1;
      const isTie = Number(limits[at] === values[row]) & Number(row >= ties[at]);
      low += (size >>> 1) * (Number(limits[at] > values[row]) | isTie);
    }
    return low;
  });
}

/** Sends each row to the partition that holds its run, a window at a time to spare memory. */
async function routeByValue<Rows extends Valued>(
  exchange: Exchange,
  rows: Rows,
): Promise<Spread<Rows>> {
  if (exchange.partitions === 1) return { rows: { ...rows }, starts: [0, rows.value.length] };
  const { splitters, most } = await chooseSplitters(exchange, rows.value);
  const window = Math.max(LEAST_WINDOW, Math.ceil(most / MOST_WINDOWS));
  const received = exchange.each((): Rows[] => []);
  const sizes = exchange.each(() => 0);
  for (let from = 0; from === 0 || from < most; from += window) {
    const some = sliceRows(rows, from, from + window);
    const sent = rowsByRun(exchange, splitters, some.value, from).map((run) => takeRows(some, run));
    const note = sent.map(rowCount);
    const { notes, mail } = await exchange.swap(`rows-${from}`, { note, mail: sent.splice(0) });
    for (const [at, piece] of mail.splice(0).entries()) {
      received[at].push(piece);
      sizes[at] += sum(notes.map((counts) => counts[at]));
    }
  }
  await exchange.yield();
  return { rows: concatRows(received.splice(0).flat()), starts: startsOf(sizes) };
}

/** A sample sort by falling `value`. Ties keep their order, which for nodes is id order. */
export async function sortFalling<Rows extends Valued>(
  exchange: Exchange,
  own: Rows,
): Promise<Spread<Rows>> {
  const routed = await routeByValue(exchange, own);
  const rows: Frame = routed.rows;
  await exchange.yield();
  const order = fallingOrder(routed.rows.value);
  // One column at a time, so that each can go once its copy is made.
  for (const name of Object.keys(rows)) {
    await exchange.yield();
    rows[name] &&= take(rows[name], order);
  }
  return routed;
}

export function firstRows<Rows extends Frame>(
  { partition }: Exchange,
  { rows, starts }: Spread<Rows>,
  limit = Infinity,
): Spread<Rows> {
  return {
    rows: sliceRows(rows, 0, limit - starts[partition]),
    starts: starts.map((start) => Math.min(start, limit)),
  };
}

export async function spread<Rows extends Frame>(
  exchange: Exchange,
  name: string,
  rows: Rows,
): Promise<Spread<Rows>> {
  return { rows, starts: startsOf(await exchange.share(name, rowCount(rows))) };
}
