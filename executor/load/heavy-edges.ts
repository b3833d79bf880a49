// `minWeight` applies to merged weights, so it filters a built graph. What is left is staged anew,
// as if it had been the input: the nodes that drop out leave no trace, not even in the id order.
import { concat, lengthOf, take } from '../columns/frame.ts';
import { distinct } from '../columns/orders.ts';
import { rowsWhere, sequence, sum } from '../columns/rows.ts';
import { EdgeStream } from '../compute/edge-stream.ts';
import { allIds } from '../compute/id-pages.ts';
import type { Links } from '../compute/links.ts';
import { chunksOf } from '../compute/shuffle/chunks.ts';
import type { Exchange } from '../exchange/exchange.ts';
import { lookUp } from '../exchange/spread-rows.ts';
import { shapeOf, type LoadContext } from './load-context.ts';
import type { NodeRows } from './node-rows.ts';
import type { Numbering } from './numbering.ts';
import { isolatedIds } from './scan.ts';
import { Stager, type Staged } from './stager.ts';

export interface Built extends Pick<Numbering, 'starts' | 'names'> {
  links: Links;
  nodeRows?: NodeRows;
}

export async function stageHeavyEdges(
  exchange: Exchange,
  context: LoadContext,
  { starts, names, links, nodeRows }: Built,
): Promise<{ staged: Staged; dropped: number }> {
  const { bothWays } = shapeOf(context);
  const minWeight = context.spec.edges.minWeight ?? 0;
  const edges = EdgeStream.of(links, exchange);
  const { neighbours } = edges;
  const first = starts[exchange.partition];
  const once = edges.filter((near, far, _weight, turned) => {
    const [own, other] = [first + near, neighbours[far]];
    return !bothWays || (turned ? own <= other : other <= own);
  });
  // Ends are counted through the far ends, and then the own nodes.
  const nodes = concat([neighbours, sequence(links.size, first)]);
  const isEnd = new Uint8Array(nodes.length);
  let dropped = 0;
  await once.forEach((near, far, weight) => {
    if (weight < minWeight) dropped++;
    else isEnd[far] = isEnd[neighbours.length + near] = 1;
  });
  const ends = rowsWhere(nodes.length, (end) => isEnd[end] === 1);
  const { values, positions } = distinct(take(nodes, ends));
  const rows = { ...names, id: await allIds(exchange, names.id) };
  const kept = await lookUp(exchange, 'ends', { rows, starts }, values);
  const numbers = new Uint32Array(nodes.length);
  ends.forEach((end, i) => (numbers[end] = positions[i]));

  const { chunkEdges } = context.plan.sizes;
  const stager = new Stager(exchange, context);
  const heavy = once.filter((_near, _far, weight) => weight >= minWeight);
  for await (const { pairs, weights } of chunksOf(heavy, Math.min(chunkEdges, links.arcs), 'far')) {
    await stager.addEdges({ pairs: take(numbers, pairs), weights: weights?.slice() });
  }
  for (const batch of [{ ids: kept.id, kinds: kept.kind }, isolatedIds(context, nodeRows)]) {
    if (batch !== undefined && lengthOf(batch.ids) > 0) await stager.addIds(batch);
  }
  const { staged, notes } = await stager.close(dropped);
  return { staged: { ...staged, nodeRows }, dropped: sum(notes) };
}
