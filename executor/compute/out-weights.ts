// Each node's total out-weight. Its edges lie in many partitions, so they are added exactly, on
// two grids that follow from the node's heaviest edge and its degree.
import { InputError } from '../../api/errors.ts';
import { textAt } from '../columns/text-column.ts';
import type { Exchange } from '../exchange/exchange.ts';
import { forEachArc } from './arcs.ts';
import type { Graph } from './graph.ts';
import { pull, push, type Links } from './ghosts.ts';

type Weighted = Required<Links>;

function rowSums(links: Weighted): Float64Array {
  const sums = new Float64Array(links.rowCount);
  forEachArc(links, (row, _, arc) => (sums[row] += links.weights[arc]));
  return sums;
}

function heaviestOfSlots({ ends: slots, weights, ghostNodes }: Weighted): Float64Array {
  const heaviest = new Float64Array(ghostNodes.length);
  for (let arc = 0; arc < slots.length; arc++) {
    if (weights[arc] > heaviest[slots[arc]]) heaviest[slots[arc]] = weights[arc];
  }
  return heaviest;
}

/** Adds the part of each weight that lies on its slot's coarse grid, and the rest on the fine. */
function sumsOfSlots(
  { ends: slots, weights }: Weighted,
  coarseGrid: Float64Array,
  fineGrid: Float64Array,
): Float64Array[] {
  const [coarse, fine] = [new Float64Array(coarseGrid.length), new Float64Array(fineGrid.length)];
  for (let arc = 0; arc < slots.length; arc++) {
    const slot = slots[arc];
    const rounded = weights[arc] + coarseGrid[slot] - coarseGrid[slot];
    coarse[slot] += rounded;
    fine[slot] += weights[arc] - rounded + fineGrid[slot] - fineGrid[slot];
  }
  return [coarse, fine];
}

const powerAbove = (value: number): number => 2 ** (Math.ceil(Math.log2(value)) + 1);

async function columnSums(
  exchange: Exchange,
  links: Weighted,
  degrees: Uint32Array,
): Promise<Float64Array> {
  const heaviest = new Float64Array(degrees.length);
  await push(exchange, 'heaviest', links, heaviestOfSlots(links), (row, weight) => {
    heaviest[row] = Math.max(heaviest[row], weight);
  });
  const coarse = heaviest.map((weight, row) => powerAbove(weight * degrees[row]));
  const fine = coarse.map((grid, row) => 1.5 * powerAbove(degrees[row]) * grid * 2 ** -52);
  const parts = sumsOfSlots(
    links,
    await pull(exchange, 'coarse-grid', links, coarse),
    await pull(exchange, 'fine-grid', links, fine),
  );
  const totals = parts.map(() => new Float64Array(degrees.length));
  for (const [level, part] of parts.entries()) {
    await push(exchange, `sums-${level}`, links, part, (row, sum) => (totals[level][row] += sum));
  }
  return totals[0].map((sum, row) => sum + totals[1][row]);
}

export async function outWeights(exchange: Exchange, graph: Graph): Promise<Float64Array> {
  if (graph.inLinks.weights === undefined) return new Float64Array(graph.outDegree);
  const links = graph.inLinks as Weighted;
  const sums = graph.symmetric
    ? rowSums(links)
    : await columnSums(exchange, links, graph.outDegree);
  const unusable = sums.findIndex((sum) => sum !== 0 && !(sum > 1e-290 && sum < 1e290));
  if (unusable >= 0) {
    throw new InputError(
      `the weights of the edges from ${JSON.stringify(textAt(graph.names.id, unusable))} total less than 1e-290 or more than 1e290, which 64-bit floats cannot rank; rescale edges.weight`,
    );
  }
  return sums;
}
