import { existsSync, readFileSync } from 'node:fs';
import { gunzipSync } from 'node:zlib';
import { sharedData } from '../../support/shared-data.ts';

export function read(path) {
  const bytes = readFileSync(sharedData(path));
  return (path.endsWith('.gz') ? gunzipSync(bytes) : bytes).toString();
}

export const linesOf = (path) =>
  read(path)
    .trim()
    .split('\n')
    .map((line) => line.trim().split(/\s+/));

/** Graphalytics gives a graph as `.e` and `.v` files, or as each node followed by its neighbours. */
export function graphOf(path) {
  if (path.endsWith('.e.gz')) return { edges: { text: read(path) } };
  if (existsSync(sharedData(`${path}.e`))) {
    return {
      edges: { text: read(`${path}.e`) },
      nodes: { text: read(`${path}.v`), header: false },
    };
  }
  const lines = linesOf(path);
  const pairs = lines.flatMap(([node, ...neighbours]) =>
    neighbours.map((next) => `${node} ${next}\n`),
  );
  return {
    edges: { text: pairs.join('') },
    nodes: { text: lines.map(([node]) => `${node}\n`).join(''), header: false },
  };
}
