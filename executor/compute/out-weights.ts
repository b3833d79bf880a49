// Each node's total out-weight. Its edges lie in many partitions, so they are added exactly, on
// grids that follow from the node's heaviest edge and its degree.
import type { EdgeStream } from './edge-stream.ts';
import { coarseGrid, fineGrid, onGrid } from './exact-sum.ts';
import { pull, push } from './ghosts.ts';
import type { Nodes } from './partition.ts';
import type { Steps } from './steps.ts';

export async function outWeights(
  steps: Steps,
  { outDegree, summary }: Nodes,
  inEdges: EdgeStream,
): Promise<Float64Array> {
  if (!inEdges.weighted) return new Float64Array(outDegree);
  const { ghosts, neighbours, size } = inEdges;
  const totals = new Float64Array(size);
  if (!summary.directed) {
    await inEdges.forEach((near, _, weight) => (totals[near] += weight));
    return totals;
  }
  const [heaviest, ghostHeaviest] = [new Float64Array(size), new Float64Array(neighbours.length)];
  await inEdges.forEach(
    (_, far, weight) => (ghostHeaviest[far] = Math.max(ghostHeaviest[far], weight)),
  );
  await push(
    steps,
    ghosts,
    ghostHeaviest,
    (local, weight) => (heaviest[local] = Math.max(heaviest[local], weight)),
  );
  const ownGrids = heaviest.map((weight, local) => coarseGrid(weight * outDegree[local]));
  const coarse = await pull(steps, ghosts, ownGrids);
  const fine = await pull(
    steps,
    ghosts,
    ownGrids.map((grid, local) => fineGrid(grid, outDegree[local])),
  );
  const [coarseSums, fineSums] = [0, 0].map(() => new Float64Array(neighbours.length));
  await inEdges.forEach((_, far, weight) => {
    const rounded = onGrid(weight, coarse[far]);
    coarseSums[far] += rounded;
    fineSums[far] += onGrid(weight - rounded, fine[far]);
  });
  const rests = new Float64Array(size);
  await push(steps, ghosts, coarseSums, (local, part) => (totals[local] += part));
  await push(steps, ghosts, fineSums, (local, part) => (rests[local] += part));
  return totals.map((total, local) => total + rests[local]);
}
