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

/** Points that cut the sorted order into runs of about equal length, also through ties. */
async function chooseSplitters(
  exchange: Exchange,
  values: Float64Array | Uint32Array,
): Promise<Splitter[]> {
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
  return splitters.slice(0, exchange.partitions - 1);
}

/**
 * A sample sort by falling `value`, of all rows or the chosen ones. Ties keep their order, which
 * for nodes is id order.
 */
export async function sortFalling<Rows extends Valued>(
  exchange: Exchange,
  rows: Rows,
  chosen = sequence(rowCount(rows)),
): Promise<Spread<Rows>> {
  const values = take(rows.value, chosen);
  const splitters = await chooseSplitters(exchange, values);
  const ownerOf = (row: number): number => {
    let low = 0;
    for (let size = splitters.length + 1; size > 1; size -= size >>> 1) {
      const at = splitters[low + (size >>> 1) - 1];
      const after = at.value - values[row] || exchange.partition - at.partition || row - at.row;
      low += (size >>> 1) * Number(after >= 0);
    }
    return low;
  };
  const groups = groupRows(values.length, exchange.partitions, ownerOf);
  const { notes, mail } = await exchange.swap('rows', {
    note: groups.map((group) => group.length),
    mail: groups.map((group) => takeRows(rows, take(chosen, group))),
  });
  const received = concatRows(mail.splice(0));
  return {
    rows: takeRows(received, fallingOrder(received.value)),
    starts: startsOf(exchange.each((owner) => sum(notes.map((sizes) => sizes[owner])))),
  };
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
