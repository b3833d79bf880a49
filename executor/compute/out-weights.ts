// Each node's total out-weight. Its edges lie in many partitions, so they are added exactly, on
// grids that follow from the node's heaviest edge and its degree.
import { concat } from '../columns/frame.ts';
import type { EdgeStream } from './edge-stream.ts';
import type { EdgeBlock } from './edges.ts';
import { coarseGrid, fineGrid, onGrid } from './exact-sum.ts';
import { pull, push } from './ghosts.ts';
import { sumAtHubs } from './hubs.ts';
import type { Nodes } from './partition.ts';
import type { Steps } from './steps.ts';

type Visitor = (source: number, weight: number) => void;

function addWeights({ first, near, weights }: EdgeBlock, totals: Float64Array): void {
  for (let i = 0; i < near.length; i++) totals[first + near[i]] += weights?.[i] ?? 1;
}

async function inWeights(steps: Steps, edges: EdgeStream): Promise<Float64Array> {
  const totals = new Float64Array(edges.size);
  const setHubs = await sumAtHubs(steps, edges, totals.fill(1));
  totals.fill(0);
  for await (const block of edges.blocks({ turned: false })) addWeights(block, totals);
  await setHubs(totals);
  return totals;
}

function visitSources(block: EdgeBlock, firstOwn: number, visit: Visitor): void {
  const { first, near, far, weights, turned } = block;
  for (let i = 0; i < far.length; i++) {
    visit(turned ? firstOwn + first + near[i] : far[i], weights?.[i] ?? 1);
  }
}

export async function outWeights(
  steps: Steps,
  { outDegree, summary }: Nodes,
  inEdges: EdgeStream,
): Promise<Float64Array> {
  if (!inEdges.weighted) return new Float64Array(outDegree);
  if (!summary.directed) return inWeights(steps, inEdges);
  const { ghosts, neighbours, size, hasHubs } = inEdges;
  // Sources are counted through the ghosts, and then the own nodes if any edges are turned.
  const sources = neighbours.length + (hasHubs ? size : 0);
  const eachEdge = async (visit: Visitor): Promise<void> => {
    for await (const block of inEdges.blocks()) visitSources(block, neighbours.length, visit);
  };
  const toSources = async (own: Float64Array): Promise<Float64Array> => {
    const pulled = await pull(steps, ghosts, own);
    return hasHubs ? concat([pulled, own]) : pulled;
  };
  const toOwners = async (
    values: Float64Array,
    merge: (a: number, b: number) => number,
  ): Promise<Float64Array> => {
    const own = hasHubs ? values.slice(neighbours.length) : new Float64Array(size);
    await push(steps, ghosts, values, (local, value) => (own[local] = merge(own[local], value)));
    return own;
  };

  const most = new Float64Array(sources);
  await eachEdge((source, weight) => (most[source] = Math.max(most[source], weight)));
  const heaviest = await toOwners(most, Math.max);
  const grids = heaviest.map((weight, local) => coarseGrid(weight * outDegree[local]));
  const coarse = await toSources(grids);
  const fine = await toSources(grids.map((grid, local) => fineGrid(grid, outDegree[local])));
  const [coarseSums, fineSums] = [most.fill(0), new Float64Array(sources)];
  await eachEdge((source, weight) => {
    const rounded = onGrid(weight, coarse[source]);
    coarseSums[source] += rounded;
    fineSums[source] += onGrid(weight - rounded, fine[source]);
  });
  const totals = await toOwners(coarseSums, (a, b) => a + b);
  const rests = await toOwners(fineSums, (a, b) => a + b);
  return totals.map((total, local) => total + rests[local]);
}
