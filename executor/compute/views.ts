// Other views of the loaded edges, row by row, for the analyses that work on a node's neighbours.
import { concat } from '../columns/frame.ts';
import { sequence } from '../columns/rows.ts';
import type { Exchange } from '../exchange/exchange.ts';
import { arcsPerRow, blocksOf, type ArcBlock } from './arcs.ts';
import type { Graph } from './graph.ts';
import type { EdgeChunk } from '../load/scanned.ts';
import { shuffleArcs } from './shuffle/shuffle.ts';
import { linkGhosts, type Links, type Slots } from './ghosts.ts';

/** Row `i` has the slots from `slots[offsets[i]]` up to `slots[offsets[i + 1]]`, in order. */
export interface Adjacency extends Slots {
  offsets: Uint32Array;
  slots: Uint32Array;
}

type Viewed = { graph: Graph; spareBytes: number };

const CHUNK_EDGES = 2 ** 22;

function place({ rows, ends }: ArcBlock, next: Uint32Array, slots: Uint32Array): void {
  for (let i = 0; i < ends.length; i++) slots[next[rows[i]]++] = ends[i];
}

/** `slots` may be the links' own ends, if they are no longer needed. */
async function byRow(exchange: Exchange, links: Links, slots: Uint32Array): Promise<Adjacency> {
  const offsets = new Uint32Array(links.rowCount + 1);
  arcsPerRow(links).forEach((count, row) => (offsets[row + 1] = offsets[row] + count));
  for (const block of blocksOf(links)) {
    const next = offsets.slice(block.firstRow, block.endRow);
    place({ ...block, ends: block.ends.slice() }, next, slots);
    await exchange.yield();
  }
  const { ghostNodes, ghostStarts, readers } = links;
  return { offsets, slots, ghostNodes, ghostStarts, readers };
}

/** Some arcs turned round. Local numbers are the slots, followed by the partition's own rows. */
function reversed(links: Links, first: number): EdgeChunk {
  const end = Math.min(links.ends.length, first + CHUNK_EDGES);
  const pairs = new Uint32Array((end - first) * 2);
  for (const { firstRow, firstArc, rows, ends } of blocksOf(links)) {
    const [own, last] = [links.ghostNodes.length + firstRow, Math.min(ends.length, end - firstArc)];
    for (let i = Math.max(0, first - firstArc), at = (firstArc + i - first) * 2; i < last; i++) {
      pairs[at++] = own + rows[i];
      pairs[at++] = ends[i];
    }
  }
  return { pairs };
}

async function view(
  exchange: Exchange,
  { graph, spareBytes }: Viewed,
  bothWays: boolean,
): Promise<Adjacency> {
  const { starts, inLinks, symmetric, summary } = graph;
  if (symmetric) return byRow(exchange, inLinks, new Uint32Array(inLinks.ends.length));
  return exchange.stage(bothWays ? 'neighbours' : 'out-links', async (inner) => {
    const numbers = concat([
      inLinks.ghostNodes,
      sequence(inLinks.rowCount, starts[inner.partition]),
    ]);
    const chunks = Array.from(
      { length: Math.ceil(inLinks.ends.length / CHUNK_EDGES) },
      (_, chunk) => async () => reversed(inLinks, chunk * CHUNK_EDGES),
    );
    const arcs = await shuffleArcs(inner, {
      starts,
      spareBytes,
      shape: { bothWays, weights: 'none' },
      edges: summary.edges,
      batches: [{ numbers, chunks }],
    });
    return byRow(inner, await linkGhosts(inner, arcs, starts), arcs.ends);
  });
}

/** For each node, the nodes that it links to. */
export function outLinks(exchange: Exchange, viewed: Viewed): Promise<Adjacency> {
  return view(exchange, viewed, false);
}

/** For each node, the nodes that it links to or is linked from. */
export function neighbourLinks(exchange: Exchange, viewed: Viewed): Promise<Adjacency> {
  return view(exchange, viewed, true);
}

/** Blocks as in `Links`, though not sorted within, for a pass that takes arcs in any order. */
export function asLinks({ offsets, slots, ...agreed }: Adjacency, weights: Float64Array): Links {
  const [rowCount, blockRows] = [offsets.length - 1, 2 ** 16];
  const rows = new Uint16Array(slots.length);
  for (let row = 0; row < rowCount; row++)
    rows.fill(row % blockRows, offsets[row], offsets[row + 1]);
  const blocks = sequence(Math.ceil(rowCount / blockRows) + 1);
  const blockStarts = blocks.map((block) => offsets[Math.min(rowCount, block * blockRows)]);
  return { ...agreed, rowCount, blockRows, blockStarts, ends: slots, rows, weights };
}
