// Blocks are cut by nodes, so popular nodes with neighbouring ids can put most arcs in one lane.
// Its owner cuts such a lane anew by arcs, and passes it through the store once more.
import { sliceRows } from '../../columns/frame.ts';
import { accumulate } from '../../columns/rows.ts';
import type { Exchange } from '../../exchange/exchange.ts';
import { reusedBuffer, type BufferPool } from '../../exchange/mailbox.ts';
import type { Lane, LaneBlocks } from './block-layout.ts';

/** A lane as its owner reads it. */
export interface Inbound extends LaneBlocks {
  /** One for each chunk, in the input's order. `last` lets go of its arcs. */
  sources: ((buffer: BufferPool, last: boolean) => Lane | Promise<Lane>)[];
}

/** Each arc's near end, counted from the lane's first node. */
function nodesOf({ blockStarts, near }: Lane, firsts: number[]): Uint32Array {
  const nodes = new Uint32Array(near.length);
  for (let block = 0, i = 0; block + 1 < firsts.length; block++) {
    const first = firsts[block] - firsts[0];
    for (; i < blockStarts[block + 1]; i++) nodes[i] = first + near[i];
  }
  return nodes;
}

function tally(keys: Uint32Array, counts: Uint32Array): void {
  for (let i = 0; i < keys.length; i++) counts[keys[i]]++;
}

/** Lanes of at most `most` arcs, or of one node. Their blocks lie within the old ones. */
function cutByArcs(counts: Uint32Array, old: number[], most: number): Inbound[] {
  const lanes: Inbound[] = [];
  for (let node = old[0], block = 0, arcs = Infinity; node < old[old.length - 1]; node++) {
    const [count, isFirst] = [counts[node - old[0]], node === old[block]];
    if (isFirst) block++;
    if (arcs > 0 && arcs + count > most) {
      lanes.push({ firsts: [node], blockArcs: [], sources: [] });
      arcs = 0;
    }
    const { firsts, blockArcs } = lanes[lanes.length - 1];
    if (isFirst || blockArcs.length === 0) blockArcs.push(0);
    blockArcs[blockArcs.length - 1] += count;
    firsts[blockArcs.length] = node + 1;
    arcs += count;
  }
  return lanes;
}

/** A counting sort by block, which keeps each node's arcs in the input's order. */
function regroup(given: Lane, nodes: Uint32Array, blockOf: Uint32Array, firsts: number[]): Lane {
  const blockStarts = new Uint32Array(firsts.length + 1);
  for (let i = 0; i < nodes.length; i++) blockStarts[blockOf[nodes[i]] + 1]++;
  const next = accumulate(blockStarts).slice();
  const [far, near] = [new Uint32Array(nodes.length), new Uint16Array(nodes.length)];
  const weights = given.weights && new Float64Array(nodes.length);
  for (let i = 0; i < nodes.length; i++) {
    const block = blockOf[nodes[i]];
    const at = next[block]++;
    far[at] = given.far[i];
    near[at] = nodes[i] - firsts[block];
    if (weights && given.weights) weights[at] = given.weights[i];
  }
  return { blockStarts, far, near, weights };
}

/** Holds one chunk's arcs at a time. */
export async function splitLane(
  exchange: Exchange,
  { firsts: old, sources }: Inbound,
  mostArcs: number,
): Promise<Inbound[]> {
  const buffer = reusedBuffer();
  const read = async (chunk: number, last: boolean): Promise<Lane> => {
    await exchange.yield();
    return exchange.timed(Promise.resolve(sources[chunk](buffer, last)));
  };
  const counts = new Uint32Array(old[old.length - 1] - old[0]);
  for (const chunk of sources.keys()) tally(nodesOf(await read(chunk, false), old), counts);
  const lanes = cutByArcs(counts, old, mostArcs);
  const firsts = lanes.flatMap((lane) => lane.firsts.slice(0, -1).map((first) => first - old[0]));
  const blockOf = counts;
  firsts.forEach((first, block) => blockOf.fill(block, first, firsts[block + 1]));
  for (const chunk of sources.keys()) {
    const given = await read(chunk, true);
    const { blockStarts, ...arcs } = regroup(given, nodesOf(given, old), blockOf, firsts);
    let block = 0;
    const pieces = lanes.map(({ blockArcs: { length } }): Lane => {
      const starts = blockStarts.subarray(block, (block += length) + 1);
      const piece = sliceRows(arcs, starts[0], starts[length]);
      return { ...piece, blockStarts: starts.map((start) => start - starts[0]) };
    });
    const name = `split-${old[0]}-${chunk}`;
    await exchange.post(name, pieces);
    const envelope = await exchange.receive(exchange.partition, name);
    lanes.forEach((lane, at) => lane.sources.push((into) => envelope.read<Lane>(at, into)));
  }
  return lanes;
}
