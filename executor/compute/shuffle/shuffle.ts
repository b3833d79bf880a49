// Moves edges to the partitions that own their targets, where they become sorted blocks.
import { InputError } from '../../../api/errors.ts';
import { sum } from '../../columns/rows.ts';
import type { Exchange } from '../../exchange/exchange.ts';
import { reusedBuffer, type Envelope } from '../../exchange/mailbox.ts';
import { ArcSender } from './arc-sender.ts';
import type { Arcs } from '../arcs.ts';
import { BlockBuilder } from './block-builder.ts';
import { BlockLayout, type Lane } from './block-layout.ts';
import type { Shipment } from './shipment.ts';

const MAX_ARCS = 2 ** 32 - 1;
const LANE_BYTES = 24 * 2 ** 20;
/** A lane is read from every sender, so with many it grows, to keep the reads few and large. */
const LANE_BYTES_PER_SENDER = 4 * 2 ** 20;
const READS_AT_ONCE = 16;

interface Sent {
  chunks: number;
  arcs: number[];
}

async function sendArcs(exchange: Exchange, load: Shipment, layout: BlockLayout): Promise<Sent> {
  const sender = new ArcSender(exchange, layout, load.shape);
  for (const { numbers, chunks } of load.batches.splice(0)) {
    for await (const chunk of chunks) await sender.send(chunk, numbers);
  }
  return { chunks: sender.chunks, arcs: sender.sent };
}

async function inGroups<Item, Result>(
  items: Item[],
  work: (item: Item, index: number) => Promise<Result>,
): Promise<Result[]> {
  const results: Result[] = [];
  for (let first = 0; first < items.length; first += READS_AT_ONCE) {
    const group = items.slice(first, first + READS_AT_ONCE);
    results.push(...(await Promise.all(group.map((item, i) => work(item, first + i)))));
  }
  return results;
}

/** Reads lane after lane into the same buffers. */
function laneReader(envelopes: Envelope[]): (message: number) => Promise<Lane[]> {
  const buffers = envelopes.map(reusedBuffer);
  return (message) =>
    inGroups(envelopes, (envelope, index) => envelope.read<Lane>(message, buffers[index]));
}

export async function shuffleArcs(exchange: Exchange, load: Shipment): Promise<Arcs> {
  const { starts, shape } = load;
  const { partition } = exchange;
  const arcBytes = shape.weights === 'named' ? 14 : 6;
  const allArcs = load.edges * (shape.bothWays ? 2 : 1);
  const laneBytes = Math.max(LANE_BYTES, exchange.partitions * LANE_BYTES_PER_SENDER);
  const layout = new BlockLayout(starts, allArcs, Math.min(laneBytes, load.spareBytes) / arcBytes);
  const notes = await exchange.share('sent', await sendArcs(exchange, load, layout));
  const arcs = sum(notes.map((note) => note.arcs[partition]));
  if (arcs > MAX_ARCS) {
    throw new InputError(`one executor would hold ${arcs} edges, over 2^32; use more executors`);
  }
  const objects = notes.flatMap(({ chunks }, sender) =>
    Array.from({ length: chunks }, (_, chunk) => ({ sender, name: `arcs-${chunk}` })),
  );
  const envelopes = await inGroups(objects, ({ sender, name }) => exchange.receive(sender, name));
  const readLane = laneReader(envelopes);
  const size = starts[partition + 1] - starts[partition];
  const counts = { size, blockNodes: layout.blockNodes, arcs, nodes: starts[exchange.partitions] };
  const builder = new BlockBuilder(counts, shape);
  for (let lane = 0; lane < layout.lanes; lane++) {
    const [first, end] = layout.blocksOf(partition, lane);
    const lanes = await exchange.timed(readLane(partition * layout.lanes + lane));
    for (let block = 0; block < end - first; block++) {
      builder.addBlock(lanes, block);
      await exchange.yield();
    }
  }
  return builder.finish();
}
