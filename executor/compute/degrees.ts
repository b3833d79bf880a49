import { cutBefore } from '../columns/rows.ts';
import type { Exchange } from '../exchange/exchange.ts';
import { countFar, countNear } from './arcs.ts';
import { EdgeStream } from './edge-stream.ts';
import type { EdgeBlock } from './edges.ts';
import { push, type Sender } from './ghosts.ts';
import type { Links } from './links.ts';

/** Only the arcs from the block's own nodes can be loops, and they lie together. */
function countLoops(
  { first, end, near, far }: EdgeBlock,
  ghostNodes: Uint32Array,
  firstNode: number,
): number {
  const [below, own] = cutBefore(ghostNodes, [firstNode + first, firstNode + end]);
  const [before, inside] = cutBefore(far, [below.length, below.length + own.length]);
  const isLoop = (ghost: number, i: number): boolean =>
    ghostNodes[ghost] === firstNode + first + near[before.length + i];
  let loops = 0;
  for (let i = 0; i < inside.length; i++) if (isLoop(inside[i], i)) loops++;
  return loops;
}

/** Each own node's degrees, and this partition's self loops, in one pass over the in-edges. */
export async function countDegrees(
  exchange: Exchange,
  links: Links,
  starts: number[],
  symmetric: boolean,
): Promise<{ inDegree: Uint32Array; outDegree: Uint32Array; loops: number }> {
  const inDegree = new Uint32Array(links.size);
  const ofGhosts = new Uint32Array(symmetric ? 0 : links.ghostNodes.length);
  let loops = 0;
  for await (const block of EdgeStream.of(links, exchange).blocks()) {
    countNear(block.near, inDegree.subarray(block.first));
    if (!symmetric) countFar(block.far, ofGhosts);
    loops += countLoops(block, links.ghostNodes, starts[exchange.partition]);
  }
  if (symmetric) return { inDegree, outDegree: inDegree, loops };
  const outDegree = new Uint32Array(links.size);
  const sender: Sender = { send: (mail) => exchange.send('out-degrees', mail) };
  await push(sender, links, ofGhosts, (local, count) => (outDegree[local] += count));
  return { inDegree, outDegree, loops };
}
