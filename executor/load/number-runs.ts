// Each partition merges its range of all runs, and tells each run's sender where its ids came.
import { concat, lengthOf, take } from '../columns/frame.ts';
import { copyOf, type IdBatch } from '../columns/id-sorter.ts';
import { shifted, startsOf, sum } from '../columns/rows.ts';
import type { EdgeBatch } from '../compute/shuffle/shipment.ts';
import type { Exchange } from '../exchange/exchange.ts';
import type { Envelope } from '../exchange/mailbox.ts';
import type { Run } from './id-runs.ts';
import { mergeRuns } from './merge-runs.ts';
import { oneByOne } from './spool.ts';
import type { Batch, Numbers, Staged } from './stager.ts';

/** `parts` counts the objects with places that went ahead of the last ones. */
type Tally = { nodes: number; idBytes: number; parts: number };

async function openRuns(exchange: Exchange, staged: Staged): Promise<Run[]> {
  const runs = staged.runs!;
  staged.runs = undefined;
  const from = (sender: number): Promise<Run>[] =>
    Array.from({ length: staged.inventories[sender].batches }, (_, at) => runs.open(sender, at));
  return Promise.all(exchange.each(from).flat());
}

/** Returns the places that have not been stored, by run. */
async function numberOwnRange(
  exchange: Exchange,
  staged: Staged,
  list: (own: IdBatch) => Promise<void>,
  spareBytes: number,
): Promise<{ tally: Tally; places: Uint32Array[] }> {
  const runs = await openRuns(exchange, staged);
  const tally = { nodes: 0, idBytes: 0, parts: 0 };
  const waiting = runs.map((): Uint32Array[] => []);
  const takeWaiting = (): Uint32Array[] =>
    waiting.map((places) => concat([new Uint32Array(), ...places.splice(0)]));
  let waitingBytes = 0;
  for await (const { distinct, places } of mergeRuns(exchange, runs, staged.ranges, spareBytes)) {
    if (waitingBytes > spareBytes / 8) {
      await exchange.post(`places-${tally.parts++}`, takeWaiting());
      waitingBytes = 0;
    }
    places.forEach((some, run) => waiting[run].push(some));
    waitingBytes += sum(places.map(({ byteLength }) => byteLength));
    tally.nodes += lengthOf(distinct.ids);
    tally.idBytes += distinct.ids.bytes.length;
    await list(copyOf(distinct));
  }
  return { tally, places: takeWaiting() };
}

interface Answers {
  starts: number[];
  /** Among all partitions' runs, that of this one's first batch. */
  firstRun: number;
  tallies: Tally[];
  /** By owner and batch. */
  lastPlaces: Uint32Array[][];
}

async function* edgeBatches(
  exchange: Exchange,
  batches: Batch[],
  { starts, firstRun, tallies, lastPlaces }: Answers,
): AsyncGenerator<EdgeBatch> {
  const partsOf = (owner: number): Promise<Envelope[]> =>
    Promise.all(
      Array.from({ length: tallies[owner].parts }, (_, part) =>
        exchange.receive(owner, `places-${part}`),
      ),
    );
  const parts = await Promise.all(exchange.each(partsOf));
  for (const [index, { positions, chunks }] of batches.entries()) {
    const nodesOf = async (owner: number): Promise<Uint32Array[]> => {
      const reads = parts[owner].map((part) => part.read<Uint32Array>(firstRun + index));
      const places = [...(await Promise.all(reads)), lastPlaces[owner].shift()!];
      return places.map((some) => shifted(some, starts[owner]));
    };
    const nodes = await exchange.timed(Promise.all(exchange.each(nodesOf)));
    yield {
      numbers: take(concat(nodes.flat()), await positions!.take()),
      chunks: oneByOne(chunks),
    };
  }
}

export async function numberRuns(
  exchange: Exchange,
  staged: Staged,
  list: (own: IdBatch) => Promise<void>,
  spareBytes: number,
): Promise<Numbers> {
  const { tally, places } = await numberOwnRange(exchange, staged, list, spareBytes);
  const firstRuns = startsOf(staged.inventories.map(({ batches }) => batches));
  const { notes: tallies, mail } = await exchange.swap('numbers', {
    note: tally,
    mail: exchange.each((sender) => places.slice(firstRuns[sender], firstRuns[sender + 1])),
  });
  const starts = startsOf(tallies.map(({ nodes }) => nodes));
  const answers = { starts, firstRun: firstRuns[exchange.partition], tallies, lastPlaces: mail };
  return {
    starts,
    idBytes: sum(tallies.map(({ idBytes }) => idBytes)),
    batches: edgeBatches(exchange, staged.batches, answers),
  };
}
