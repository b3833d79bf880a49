// The loops that touch every arc or node. Each ran at least twice as fast here as over typed arrays.
// Arguments of type `usize` are addresses in a workspace.
export {
  mergeRepeats,
  mergeWeightedRepeats,
  renumber,
  routeArcs,
  routeNodes,
  turnArcs,
} from './arcs.as';
export { addValues, addTerms, takeTerms } from './gather.as';
export { radixSort } from './sort.as';
export { writeCsvRows } from './csv.as';
export { addKeys, countKeys, rankKeys, readIdKeys, selectKeys, writeIdKeys } from './id-keys.as';
export { listIds, sortIds } from './id-sort.as';
export { findDistinct, sortFalling, sortRising } from './orders.as';
export { closeTriangles } from './triangles.as';
export { scatterSplits, scatterWeighted, splitValues } from './scatter.as';
export { linkLists } from './links.as';
export { matchNodes } from './matches.as';
