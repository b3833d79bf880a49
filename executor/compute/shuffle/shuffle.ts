// Moves edges to the partitions that own their targets, where they become sorted blocks.
import { InputError } from '../../../api/errors.ts';
import { BitSet } from '../../columns/bit-set.ts';
import { sliceRows } from '../../columns/frame.ts';
import { sum } from '../../columns/rows.ts';
import type { Exchange } from '../../exchange/exchange.ts';
import { reusedBuffer, type Envelope } from '../../exchange/mailbox.ts';
import type { EdgeBlock } from '../edges.ts';
import { agreeOnGhosts } from '../ghosts.ts';
import { spill, type Links } from '../links.ts';
import { ArcSender } from './arc-sender.ts';
import { BlockBuilder, type SortedBlock } from './block-builder.ts';
import { BlockLayout, type Lane } from './block-layout.ts';
import type { Shipment } from './shipment.ts';

const MAX_ARCS = 2 ** 32 - 1;
const LANE_BYTES = 24 * 2 ** 20;
/** A lane is read from every sender, so with many it grows, to keep the reads few and large. */
const LANE_BYTES_PER_SENDER = 4 * 2 ** 20;
const READS_AT_ONCE = 16;
const OBJECT_BYTES = 8 * 2 ** 20;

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

/** What came for this partition. It can be read through more than once. */
interface Delivery {
  /** Before repeats are merged. */
  arcs: number;
  blockNodes: number;
  lanes(): AsyncIterable<{ lanes: Lane[]; blocks: number }>;
}

async function deliver(exchange: Exchange, load: Shipment): Promise<Delivery> {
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
  const readLane = laneReader(
    await inGroups(objects, ({ sender, name }) => exchange.receive(sender, name)),
  );
  async function* lanes(): ReturnType<Delivery['lanes']> {
    for (let lane = 0; lane < layout.lanes; lane++) {
      const [first, end] = layout.blocksOf(partition, lane);
      yield {
        lanes: await exchange.timed(readLane(partition * layout.lanes + lane)),
        blocks: end - first,
      };
    }
  }
  return { arcs, blockNodes: layout.blockNodes, lanes };
}

/** Each block's far ends are node numbers. `copy` takes its arrays out of the builder. */
async function* sortedBlocks(
  exchange: Exchange,
  { starts, shape }: Shipment,
  { blockNodes, lanes: readLanes }: Delivery,
  copy: (block: SortedBlock) => Omit<EdgeBlock, 'first' | 'end'>,
): AsyncGenerator<EdgeBlock> {
  const size = starts[exchange.partition + 1] - starts[exchange.partition];
  const builder = new BlockBuilder(starts[exchange.partitions], blockNodes, shape);
  let first = 0;
  for await (const { lanes, blocks } of readLanes()) {
    for (let block = 0; block < blocks; block++, first += blockNodes) {
      yield {
        first,
        end: Math.min(size, first + blockNodes),
        ...copy(builder.build(lanes, block)),
      };
      await exchange.yield();
    }
  }
}

type Stored = Pick<Links, 'arcs' | 'held' | 'spilled'>;

async function hold(
  exchange: Exchange,
  load: Shipment,
  delivery: Delivery,
  read: BitSet,
): Promise<Stored> {
  // Room for repeats that are merged away is never touched, and so costs no memory.
  const all = {
    far: new Uint32Array(delivery.arcs),
    near: new Uint16Array(delivery.arcs),
    weights: load.shape.weights === 'none' ? undefined : new Float64Array(delivery.arcs),
  };
  let arcs = 0;
  const held: EdgeBlock[] = [];
  const copy = ({ far, near, weights }: SortedBlock): typeof all => {
    const block = sliceRows(all, arcs, (arcs += far.length));
    read.addAll(far);
    block.far.set(far);
    block.near.set(near);
    if (weights !== undefined) block.weights?.set(weights);
    return block;
  };
  for await (const block of sortedBlocks(exchange, load, delivery, copy)) held.push(block);
  read.replaceByPositions(all.far.subarray(0, arcs));
  return { arcs, held, spilled: [] };
}

/** A block is written as it will be read, so its ghosts must be known first. */
async function stream(
  exchange: Exchange,
  load: Shipment,
  delivery: Delivery,
  read: BitSet,
): Promise<Stored> {
  for await (const { lanes } of delivery.lanes()) for (const { far } of lanes) read.addAll(far);
  const before = read.countsBefore();
  let arcs = 0;
  const blocks = sortedBlocks(exchange, load, delivery, ({ far, near, weights }) => {
    arcs += far.length;
    return {
      far: read.replaceByPositions(far, before),
      near: new Uint16Array(near),
      weights: weights?.slice(),
    };
  });
  const spilled = await spill(exchange, blocks, Math.min(OBJECT_BYTES, load.spareBytes / 4));
  return { arcs, held: [], spilled };
}

/** Call it inside a stage, whose result the links are. */
export async function shuffleEdges(exchange: Exchange, load: Shipment): Promise<Links> {
  const { starts, shape, edgeBytes = Infinity } = load;
  const delivery = await deliver(exchange, load);
  const weighted = shape.weights !== 'none';
  const read = new BitSet(starts[exchange.partitions] + 1);
  const store = delivery.arcs * (weighted ? 14 : 6) <= edgeBytes ? hold : stream;
  const stored = await store(exchange, load, delivery, read);
  const size = starts[exchange.partition + 1] - starts[exchange.partition];
  return { size, weighted, ...stored, ...(await agreeOnGhosts(exchange, read, starts)) };
}
