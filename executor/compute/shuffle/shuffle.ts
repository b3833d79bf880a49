// Moves edges to the partitions that own their targets, where they become sorted blocks.
import { InputError } from '../../../api/errors.ts';
import { inGroups } from '../../../storage/in-groups.ts';
import { BitSet } from '../../columns/bit-set.ts';
import { sliceRows } from '../../columns/frame.ts';
import { sequence, sum } from '../../columns/rows.ts';
import type { Exchange } from '../../exchange/exchange.ts';
import { Restart, reusedBuffer, type BufferPool, type Envelope } from '../../exchange/mailbox.ts';
import type { EdgeBlock } from '../edges.ts';
import { agreeOnGhosts } from '../ghosts.ts';
import { spill, type Links } from '../links.ts';
import { ArcSender } from './arc-sender.ts';
import { BlockBuilder, type SortedBlock } from './block-builder.ts';
import { BlockLayout, type Lane } from './block-layout.ts';
import { splitLane, type Inbound } from './crowded-lanes.ts';
import { SORT_BYTES, type EdgeShape, type Shipment } from './shipment.ts';
import { partTurned } from './turned-arcs.ts';

const MAX_ARCS = 2 ** 32 - 1;
const LANE_BYTES = 24 * 2 ** 20;
/** A lane is read from every sender, so with many it grows, to keep the reads few and large. */
const LANE_BYTES_PER_SENDER = 4 * 2 ** 20;
/** What the sort of one piece of a crowded lane takes. */
const SPLIT_BYTES = 24 * 2 ** 20;
const READS_AT_ONCE = 16;
const OBJECT_BYTES = 8 * 2 ** 20;

interface Sent {
  chunks: number;
  /** For each owner, the arcs of each of its blocks. */
  blockArcs: Float64Array[];
  kept: Lane[][];
}

async function sendArcs(sender: ArcSender, load: Shipment): Promise<Sent> {
  const batches = Array.isArray(load.batches) ? load.batches.splice(0) : load.batches;
  for await (const { numbers, chunks } of batches) {
    for await (const chunk of chunks) await sender.send(chunk, numbers);
  }
  return { chunks: sender.chunks, blockArcs: sender.blockArcs, kept: sender.kept };
}

/** Gives the lanes of one chunk. `last` lets go of the lane. */
type LaneSource = (lane: number, buffer: BufferPool, last: boolean) => Lane | Promise<Lane>;

function storedLanes(envelope: Envelope, first: number): LaneSource {
  return async (lane, buffer) => {
    const stored = await envelope.read<Lane | null>(first + lane, buffer);
    // A twin that resumed holds fewer views, and so had room to keep its own lanes out of the store.
    if (stored === null) throw new Restart('another executor has carried this partition on');
    return stored;
  };
}

function keptLanes(lanes: (Lane | undefined)[]): LaneSource {
  return (lane, _, last) => {
    const kept = lanes[lane] as Lane;
    if (last) lanes[lane] = undefined;
    return kept;
  };
}

/** What came for this partition. It can be read through until the pass that is the `last`. */
interface Delivery {
  /** Before repeats are merged. */
  arcs: number;
  blockNodes: number;
  /** The most that is held at once to sort them. */
  sortBytes: number;
  lanes(pass: { last: boolean }): AsyncIterable<{ lanes: Lane[]; firsts: number[] }>;
}

/** Nodes with many arcs may lie side by side, so a lane or a block can be far above the mean. */
function bytesToSort(lanes: Pick<Inbound, 'blockArcs'>[], { weights }: EdgeShape): number {
  const mostInLane = Math.max(0, ...lanes.map(({ blockArcs }) => sum(blockArcs)));
  const mostInBlock = Math.max(0, ...lanes.map(({ blockArcs }) => Math.max(0, ...blockArcs)));
  // The builder's arrays, and the block as it is packed.
  const sorting = weights === 'none' ? 16 + 3 : 34 + 11;
  return mostInLane * (weights === 'named' ? 14 : 6) + mostInBlock * sorting;
}

/** Splitting costs a pass through the store, so a lane stays whole if there is room to sort it. */
async function splitCrowded(
  exchange: Exchange,
  { shape, spareBytes }: Shipment,
  lanes: Inbound[],
): Promise<Inbound[]> {
  const mostArcs = SPLIT_BYTES / bytesToSort([{ blockArcs: [1] }], shape);
  const all: Inbound[] = [];
  for (const lane of lanes) {
    const fits = bytesToSort([lane], shape) <= Math.max(SORT_BYTES, spareBytes);
    all.push(...(fits ? [lane] : await splitLane(exchange, lane, mostArcs)));
  }
  return all;
}

async function deliver(exchange: Exchange, load: Shipment): Promise<Delivery> {
  const { starts, shape, edgeBytes = Infinity } = load;
  const { partition } = exchange;
  const arcBytes = shape.weights === 'named' ? 14 : 6;
  const allArcs = load.edges * (shape.bothWays ? 2 : 1);
  const laneBytes = Math.max(LANE_BYTES, exchange.partitions * LANE_BYTES_PER_SENDER);
  const layout = new BlockLayout(starts, allArcs, Math.min(laneBytes, load.spareBytes) / arcBytes);
  // Own arcs may wait in what the finished blocks will leave of their room.
  const left = edgeBytes - (allArcs / exchange.partitions) * (shape.weights === 'none' ? 6 : 14);
  const keptArcs = Math.min(left, load.spareBytes) / arcBytes;
  const { kept, ...sent } = await sendArcs(new ArcSender(exchange, layout, load, keptArcs), load);
  const { notes, mail } = await exchange.swap('sent', { note: sent.chunks, mail: sent.blockArcs });
  const blockArcs = mail[0].map((_, block) => sum(mail.map((counts) => counts[block])));
  const arcs = sum(blockArcs);
  if (arcs > MAX_ARCS) {
    throw new InputError(`one executor would hold ${arcs} edges, over 2^32; use more executors`);
  }
  const objects = notes.flatMap((chunks, sender) =>
    Array.from({ length: chunks }, (_, chunk) => ({ sender, chunk })),
  );
  const sources = await inGroups(objects, READS_AT_ONCE, async ({ sender, chunk }) =>
    sender === partition && chunk < kept.length
      ? keptLanes(kept[chunk])
      : storedLanes(await exchange.receive(sender, `arcs-${chunk}`), partition * layout.lanes),
  );
  const dealt = layout.inLanes(partition, blockArcs).map((cuts, lane): Inbound => ({
    ...cuts,
    sources: sources.map((source) => (buffer, last) => source(lane, buffer, last)),
  }));
  const inbound = await splitCrowded(exchange, load, dealt);
  // A chunk's buffer must shrink, as a sorted file fills a single lane.
  const buffers = sources.map(() => reusedBuffer(3));
  async function* lanes({ last }: { last: boolean }): ReturnType<Delivery['lanes']> {
    for (const { firsts, sources: chunks } of inbound) {
      const read = async (chunk: number): Promise<Lane> => chunks[chunk](buffers[chunk], last);
      yield {
        lanes: await exchange.timed(inGroups([...chunks.keys()], READS_AT_ONCE, read)),
        firsts,
      };
    }
  }
  const sorting = bytesToSort(inbound, shape);
  // The room for edges has kept arcs in it only beside a usual sort.
  const waiting = sorting > SORT_BYTES ? sum(kept.flat().map(({ far }) => far.length)) : 0;
  return { arcs, blockNodes: layout.blockNodes, sortBytes: sorting + waiting * arcBytes, lanes };
}

/** Each block's far ends are node numbers. `copy` takes its arrays out of the builder. */
async function* sortedBlocks(
  exchange: Exchange,
  { starts, shape, hubs }: Shipment,
  { blockNodes, lanes: readLanes }: Delivery,
  copy: (block: SortedBlock) => Omit<EdgeBlock, 'first' | 'end'>,
): AsyncGenerator<EdgeBlock> {
  const nodes = starts[exchange.partitions];
  const builder = new BlockBuilder(nodes + (hubs?.length ?? 0), blockNodes, shape);
  for await (const { lanes, firsts } of readLanes({ last: true })) {
    for (let block = 0; block + 1 < firsts.length; block++) {
      const [first, end, all] = [firsts[block], firsts[block + 1], builder.build(lanes, block)];
      const [plain, turned] = hubs ? partTurned(all, { nodes, hubs, blockNodes }) : [all];
      yield { first, end, ...copy(plain) };
      if (turned?.far.length) yield { first, end, turned: true, ...copy(turned) };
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
  const before = read.countsBefore();
  for (const { far } of held) {
    read.replaceByPositions(far, before);
    await exchange.yield();
  }
  return { arcs, held, spilled: [] };
}

/** A block is written as it will be read, so its ghosts must be known first. */
async function stream(
  exchange: Exchange,
  load: Shipment,
  delivery: Delivery,
  read: BitSet,
): Promise<Stored> {
  for await (const { lanes } of delivery.lanes({ last: false })) {
    for (const { far } of lanes) read.addAll(far);
    await exchange.yield();
  }
  const turnedEnds = sequence(load.hubs?.length ?? 0, load.starts[exchange.partitions]);
  for (const end of turnedEnds) read.delete(end);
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
  const { starts, shape, hubs, edgeBytes = Infinity } = load;
  const delivery = await deliver(exchange, load);
  load.beforeSort?.(delivery.sortBytes);
  const weighted = shape.weights !== 'none';
  const read = new BitSet(starts[exchange.partitions] + (hubs?.length ?? 0) + 1);
  if (hubs) read.addAll(hubs);
  const room = edgeBytes - Math.max(0, delivery.sortBytes - SORT_BYTES);
  const store = delivery.arcs * (weighted ? 14 : 6) <= room ? hold : stream;
  const stored = await store(exchange, load, delivery, read);
  const size = starts[exchange.partition + 1] - starts[exchange.partition];
  const ghosts = await agreeOnGhosts(exchange, read, starts);
  return {
    size,
    weighted,
    ...stored,
    ...ghosts,
    hubs: hubs && read.replaceByPositions(hubs.slice()),
  };
}
