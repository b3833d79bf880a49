// For each own node, the commonest of its neighbours' labels, and of those the smallest. One cheap
// pass finds the nodes whose own label has a majority, and only the others' votes are counted.
import type { EdgeStream } from './edge-stream.ts';
import type { EdgeBlock } from './edges.ts';
import { pull } from './ghosts.ts';
import type { Steps } from './steps.ts';

const GOLDEN = 0x9e3779b1 | 0;
const DECIDED = -1;

/** Two numbers for each node of the block: its votes, and those for its own label. */
function poll(
  { near, far }: EdgeBlock,
  theirs: Int32Array,
  own: Int32Array,
  polls: Int32Array,
): void {
  for (let i = 0; i < near.length; i++) {
    const node = near[i];
    polls[2 * node]++;
    polls[2 * node + 1] += Number(theirs[far[i]] === own[node]);
  }
}

/** Says where each undecided node's votes go, and returns their number. */
function makeRoom(polls: Int32Array, next: Int32Array): number {
  let room = 0;
  for (let node = 0; node < next.length; node++) {
    const isOpen = polls[2 * node] > 0 && 2 * polls[2 * node + 1] <= polls[2 * node];
    next[node] = isOpen ? room : DECIDED;
    if (isOpen) room += polls[2 * node];
  }
  return room;
}

function collect(
  { near, far }: EdgeBlock,
  theirs: Int32Array,
  next: Int32Array,
  votes: Int32Array,
): void {
  for (let i = 0; i < near.length; i++) {
    const at = next[near[i]];
    if (at === DECIDED) continue;
    votes[at] = theirs[far[i]];
    next[near[i]] = at + 1;
  }
}

/** Counts in as much of a hash table as the votes need, so a hub costs its degree. Overwrites them. */
function winner(votes: Int32Array, from: number, to: number, table: Int32Array): number {
  const shift = Math.clz32(to - from) - 1;
  const mask = (2 << (32 - shift)) - 1;
  let end = from;
  for (let i = from; i < to; i++) {
    const label = votes[i];
    // A cell is a label and its count, side by side.
    let at = (Math.imul(label, GOLDEN) >>> shift) << 1;
    while (Number(table[at] !== label) & Number(table[at + 1] !== 0)) at = (at + 2) & mask;
    table[at] = label;
    votes[end] = at;
    end += Number(table[at + 1]++ === 0);
  }
  let best = 0;
  for (let i = from, most = 0; i < end; i++) {
    const label = table[votes[i]];
    const count = table[votes[i] + 1];
    table[votes[i] + 1] = 0;
    if (count < most || (count === most && label > best)) continue;
    best = label;
    most = count;
  }
  return best;
}

/** Overwrites the block's `own` labels, and grows the buffers as needed. */
function elect(
  block: EdgeBlock,
  theirs: Int32Array,
  own: Int32Array,
  buffers: Record<'votes' | 'table', Int32Array>,
): void {
  const [polls, next] = [new Int32Array(2 * own.length), new Int32Array(own.length)];
  poll(block, theirs, own, polls);
  const room = makeRoom(polls, next);
  if (room === 0) return;
  if (buffers.votes.length < room) buffers.votes = new Int32Array(2 * room);
  collect(block, theirs, next, buffers.votes);
  for (let node = 0; node < own.length; node++) {
    if (next[node] === DECIDED) continue;
    const count = polls[2 * node];
    if (buffers.table.length < 8 * count) buffers.table = new Int32Array(16 * count);
    own[node] = winner(buffers.votes, next[node] - count, next[node], buffers.table);
  }
}

const signed = ({ buffer, byteOffset, length }: Uint32Array): Int32Array =>
  new Int32Array(buffer, byteOffset, length);

/** `labels` are node numbers. A node without neighbours keeps its own. */
export async function mode(
  steps: Steps,
  edges: EdgeStream,
  labels: Uint32Array,
): Promise<Uint32Array> {
  const [theirs, winners] = [signed(await pull(steps, edges.ghosts, labels)), labels.slice()];
  const buffers = { votes: new Int32Array(), table: new Int32Array() };
  for await (const block of edges.blocks()) {
    elect(block, theirs, signed(winners.subarray(block.first, block.end)), buffers);
  }
  return winners;
}
