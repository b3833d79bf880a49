import { cutBefore, sum } from '../columns/rows.ts';
import type { Exchange } from '../exchange/exchange.ts';
import { countFar, countNear } from './arcs.ts';
import { EdgeStream } from './edge-stream.ts';
import type { EdgeBlock } from './edges.ts';
import { push, type Sender } from './ghosts.ts';
import { hubStarts, setAtHubs } from './hubs.ts';
import type { Links } from './links.ts';

function countEqualEnds(
  far: Uint32Array,
  near: Uint16Array,
  nodes: Uint32Array,
  first: number,
): number {
  let equal = 0;
  for (let i = 0; i < far.length; i++) if (nodes[far[i]] === first + near[i]) equal++;
  return equal;
}

/** Only the arcs from the block's own nodes can be loops, and they lie together. */
function countLoops(
  { first, end, near, far }: EdgeBlock,
  ghostNodes: Uint32Array,
  firstNode: number,
): number {
  const [below, own] = cutBefore(ghostNodes, [firstNode + first, firstNode + end]);
  const [before, inside] = cutBefore(far, [below.length, below.length + own.length]);
  return countEqualEnds(inside, near.subarray(before.length), ghostNodes, firstNode + first);
}

/** Each own node's degrees, and each partition's self loops, in one pass over the in-edges. Its one step also shares `counts`. */
export async function countDegrees<Counts>(
  exchange: Exchange,
  links: Links,
  starts: number[],
  symmetric: boolean,
  counts: Counts,
): Promise<{
  inDegree: Uint32Array;
  outDegree: Uint32Array;
  counts: (Counts & { loops: number })[];
}> {
  const inDegree = new Uint32Array(links.size);
  const ofGhosts = new Uint32Array(symmetric ? 0 : links.ghostNodes.length);
  const outDegree = symmetric ? inDegree : new Uint32Array(links.size);
  const { hubs = new Uint32Array() } = links;
  let ofHubs = new Uint32Array(hubs.length);
  let loops = 0;
  for await (const block of EdgeStream.of(links, exchange).blocks()) {
    loops += countLoops(block, links.ghostNodes, starts[exchange.partition]);
    if (block.turned) {
      const arcs = hubStarts(block, hubs);
      ofHubs = ofHubs.map((count, hub) => count + arcs[hub + 1] - arcs[hub]);
      if (!symmetric) countNear(block.near, outDegree.subarray(block.first));
    } else {
      countNear(block.near, inDegree.subarray(block.first));
      if (!symmetric) countFar(block.far, ofGhosts);
    }
  }
  const note = { ...counts, loops, ofHubs };
  let notes = [note];
  const sender: Sender = {
    async send(mail) {
      const inbox = await exchange.swap('counts', { note, mail });
      notes = inbox.notes;
      return inbox.mail;
    },
  };
  if (symmetric) await sender.send([]);
  else await push(sender, links, ofGhosts, (local, count) => (outDegree[local] += count));
  if (hubs.length > 0) {
    const totals = ofHubs.map((_, hub) => sum(notes.map((from) => from.ofHubs[hub])));
    setAtHubs(links, exchange.partition, totals, inDegree);
  }
  return { inDegree, outDegree, counts: notes };
}
