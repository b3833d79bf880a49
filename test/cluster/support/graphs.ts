import type { Bucket } from './bucket.ts';

/** A generated edge list in which low ids are popular. It is the same every time. */
export function generatedEdges() {
  const [nodes, edges] = [600, 3000];
  let state = 1;
  const random = () => (state = (state * 48_271) % 2_147_483_647) / 2_147_483_647;
  const edge = () => `${Math.floor(random() * nodes)},${Math.floor(random() ** 2 * nodes)}\n`;
  return `source,target\n${Array.from({ length: edges }, edge).join('')}`;
}

/**
 * Six million generated rows, for which executors plan about 55 MiB for each sixth. Comparing
 * neighbours holds the edges in memory, where PageRank alone would stream them.
 */
export function largeGraph({ bucket }: { bucket: Bucket }) {
  const rows = generatedEdges().replace('source,target\n', '').replaceAll('\n', ',1\n');
  const edges = { uri: bucket.uri('edges'), weight: 3, directed: false };
  const components = { similarity: 'jaccard', thresholds: [0.1] };
  return { input: rows.repeat(2000), edges, analyses: { pageRank: { iterations: 3 }, components } };
}
