// How long the lists grow depends on the graph's shape, so it is counted before any is made.
import type { SettingsOf } from '../../../api/analyses/catalogue.ts';
import { PAIR_BYTES } from '../../../api/analyses/declaration.ts';
import { InputError } from '../../../api/errors.ts';
import { byteSize } from '../../../api/wording.ts';
import { sum } from '../../columns/rows.ts';
import type { EdgeBlock, Edges } from '../../compute/edges.ts';
import type { Graph } from '../../compute/graph.ts';
import { countReach } from './list-pass.ts';

/** An entry is 8 bytes. A far one is held as sent and as received, and for two hops. */
const [OWN_ENTRY_BYTES, FAR_ENTRY_BYTES] = [16, 32];
/** A trial pass has lists up to this long, and this many times shorter than the real ones. */
const [LONGEST_TRIAL, TRIAL_SHARE] = [32, 4];

function addWalks(
  { first, near, far }: EdgeBlock,
  farWalks: Uint32Array,
  walks: Float64Array,
): void {
  for (let i = 0; i < far.length; i++) walks[first + near[i]] += farWalks[far[i]];
}

function bytesFor(ownEntries: number, farEntries: number, rows: number): number {
  return Math.max(ownEntries * OWN_ENTRY_BYTES + farEntries * FAR_ENTRY_BYTES, rows * PAIR_BYTES);
}

/** Walks within a small group are many, but lists stay short. A pass with short lists shows where. */
async function longestLists(
  graph: Graph,
  outEdges: Edges,
  settings: SettingsOf<'recommendations'>,
  length: number,
): Promise<Uint32Array> {
  const own = graph.spareBytes / bytesFor(graph.size, outEdges.neighbours.length, 0);
  const most = Math.min(own, LONGEST_TRIAL, length / TRIAL_SHARE);
  const trial = await graph.reduce(Math.floor(most), (all) => Math.min(...all));
  if (trial <= 2) return new Uint32Array(graph.size).fill(length);
  const reach = await countReach({ graph, outEdges, settings }, trial);
  return reach.map((count) => (count < trial ? count : length));
}

/** A node reaches no more nodes than it has walks. */
async function countedBytes(
  graph: Graph,
  outEdges: Edges,
  settings: SettingsOf<'recommendations'>,
  length: number,
): Promise<number> {
  const longest = await longestLists(graph, outEdges, settings, length);
  let lengths = new Uint32Array(graph.size).fill(1);
  let farEntries = 0;
  for (let hop = 0; hop < settings.hops; hop++) {
    const farLengths = await graph.pull(outEdges, lengths);
    const walks = new Float64Array(graph.size).fill(1);
    for await (const block of outEdges.blocks()) addWalks(block, farLengths, walks);
    lengths = new Uint32Array(walks.map((count, local) => Math.min(count, longest[local])));
    farEntries = sum(farLengths);
  }
  return bytesFor(sum(lengths), farEntries, sum(lengths) - graph.size);
}

export async function checkRoom(
  graph: Graph,
  outEdges: Edges,
  settings: SettingsOf<'recommendations'>,
): Promise<void> {
  const { hops, topK } = settings;
  const { nodes } = graph.summary;
  const length = Math.min(topK + 1, nodes);
  // With short lists the job's own estimate holds, and counting would cost as much as the work.
  if (length <= 2 || bytesFor(nodes, nodes, nodes) * length <= graph.spareBytes) return;
  const own = await graph.once(() => countedBytes(graph, outEdges, settings, length), 'room');
  const lacking = (await graph.reduce(own, (all) => Math.max(...all))) - graph.freeBytes;
  if (lacking <= 0) return;
  throw new InputError(
    `${topK} recommendations within ${hops} hops do not fit in memory; lower analyses.recommendations.topK or its hops, or give each executor ${byteSize(lacking)} more`,
  );
}
