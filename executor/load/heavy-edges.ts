// `minWeight` applies to merged weights, so it filters a built graph. What is left is staged anew,
// as if it had been the input: the nodes that drop out leave no trace, not even in the id order.
import { lengthOf, take } from '../columns/frame.ts';
import { distinct } from '../columns/orders.ts';
import { GrowingList, sum } from '../columns/rows.ts';
import type { Exchange } from '../exchange/exchange.ts';
import { lookUp } from '../exchange/spread-rows.ts';
import { blocksOf, type Arcs } from '../compute/arcs.ts';
import { shapeOf, type LoadContext } from './load-context.ts';
import type { NodeRows } from './node-rows.ts';
import type { Numbering } from './numbering.ts';
import { isolatedIds, Stager, type Staged } from './scan.ts';

export interface Built extends Pick<Numbering, 'starts' | 'names'> {
  arcs: Arcs;
  nodeRows?: NodeRows;
}

export async function stageHeavyEdges(
  exchange: Exchange,
  context: LoadContext,
  { starts, names, arcs, nodeRows }: Built,
): Promise<{ staged: Staged; dropped: number }> {
  const { bothWays } = shapeOf(context);
  const minWeight = context.spec.edges.minWeight ?? 0;
  const [ends, keptArcs] = [new GrowingList(), new GrowingList()];
  const weights = arcs.weights as Float64Array;
  let [arc, dropped] = [-1, 0];
  for (const { first, near, far } of blocksOf(arcs)) {
    far.forEach((source, i) => {
      const target = starts[exchange.partition] + first + near[i];
      const isLight = weights[++arc] < minWeight;
      if (bothWays && source > target) return;
      if (isLight) return void dropped++;
      ends.push(source);
      ends.push(target);
      keptArcs.push(arc);
    });
  }
  const { values, positions } = distinct(ends.finish());
  const kept = await lookUp(exchange, 'ends', { rows: names, starts }, values);
  const keptWeights = take(weights, keptArcs.finish());

  const { spoolBytes, chunkEdges } = context.plan.sizes;
  const stager = new Stager(exchange, spoolBytes, bothWays);
  for (let first = 0; first < keptWeights.length; first += chunkEdges) {
    await stager.addEdges({
      pairs: positions.subarray(first * 2, (first + chunkEdges) * 2),
      weights: keptWeights.subarray(first, first + chunkEdges),
    });
  }
  for (const batch of [{ ids: kept.id, kinds: kept.kind }, isolatedIds(context, nodeRows)]) {
    if (batch !== undefined && lengthOf(batch.ids) > 0) await stager.addIds(batch);
  }
  const { staged, notes } = await stager.close(exchange, dropped);
  return { staged: { ...staged, nodeRows }, dropped: sum(notes) };
}
