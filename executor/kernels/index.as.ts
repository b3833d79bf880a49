// The loops that touch every arc or node. Each ran at least twice as fast here as over typed arrays.
// Arguments of type `usize` are addresses in a workspace.
export { mergeRepeats, mergeWeightedRepeats, routeArcs, routeNodes } from './arcs.as';
export { addValues, addWeightedValues } from './gather.as';
export { radixSort } from './sort.as';
export { writeCsvRows } from './csv.as';
export { readIdKeys, writeIdKeys } from './id-keys.as';
export { findDistinct, sortFalling, sortRising } from './orders.as';
export { closeTriangles } from './triangles.as';
export { addUpLists, bestPairs } from './matches.as';
