// On their way, turned arcs have a far end past the last node, one for each hub, and so sort last.
import { cutBefore, sequence } from '../../columns/rows.ts';
import type { SortedBlock } from './block-builder.ts';

/** Orders one hub's arcs by their near ends, which are distinct. */
function sortByNear({ near, weights }: SortedBlock, blockNodes: number): void {
  const places = new Uint32Array(blockNodes);
  for (let i = 0; i < near.length; i++) places[near[i]] = i + 1;
  const given = weights?.slice();
  for (let local = 0, at = 0; at < near.length; local++) {
    if (places[local] === 0) continue;
    if (weights && given) weights[at] = given[places[local] - 1];
    near[at++] = local;
  }
}

function slice({ far, near, weights }: SortedBlock, from: number, to?: number): SortedBlock {
  return {
    far: far.subarray(from, to),
    near: near.subarray(from, to),
    weights: weights?.subarray(from, to),
  };
}

/** Parts the turned arcs from the others, and gives them their hubs as far ends. */
export function partTurned(
  block: SortedBlock,
  { nodes, hubs, blockNodes }: { nodes: number; hubs: Uint32Array; blockNodes: number },
): [plain: SortedBlock, turned: SortedBlock] {
  const [plain, ...runs] = cutBefore(block.far, [...sequence(hubs.length, nodes)]);
  let at = plain.length;
  for (const [hub, run] of runs.entries()) {
    if (run.length > 0) sortByNear(slice(block, at, (at += run.length)), blockNodes);
    run.fill(hubs[hub]);
  }
  return [slice(block, 0, plain.length), slice(block, plain.length)];
}
