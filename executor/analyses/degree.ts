// Returns each node's number of distinct in-neighbours and out-neighbours, as counted in loading.
import type { Algorithm } from './algorithm.ts';

export const degree: Algorithm<'degree'> = async ({ inDegree, outDegree }) => ({
  values: { inDegree, outDegree },
  figures: {},
});
