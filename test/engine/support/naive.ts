// What the twins share: the graph, written as plainly as possible, with none of the engine's code.

const isInteger = (id) => /^(0|-?[1-9]\d*)$/.test(id);

/** Nodes come in id order. Each has `out` and `in`: Maps from a neighbour to the weight. */
export function naiveGraph({ job: { edges, nodes: table }, rows, nodeRows = [] }) {
  const { bipartite, directed = true, duplicates, weight, minWeight = 0 } = edges;
  const bothWays = bipartite || !directed;
  const merged = new Map();
  for (const [source, target, given] of rows) {
    const ends = [`${source}\t${bipartite?.source ?? ''}`, `${target}\t${bipartite?.target ?? ''}`];
    const key = (bothWays ? ends.sort() : ends).join('\n');
    const adds = weight !== undefined || duplicates === 'count';
    merged.set(key, adds ? [...(merged.get(key) ?? []), given ?? 1] : [1]);
  }
  const byKey = new Map();
  const node = (key) => {
    const [id, kind] = key.split('\t');
    if (!byKey.has(key)) byKey.set(key, { id, kind, out: new Map(), in: new Map() });
    return byKey.get(key);
  };
  const link = (from, to, total) => from.out.set(to, total) && to.in.set(from, total);
  let count = 0;
  for (const [key, weights] of merged) {
    const total = weights.reduce(
      (a, b) => ({ min: Math.min, max: Math.max })[duplicates]?.(a, b) ?? a + b,
    );
    if (total < minWeight) continue;
    const [from, to] = key.split('\n').map(node);
    link(from, to, total);
    if (bothWays) link(to, from, total);
    count++;
  }
  if (table && table.includeIsolated !== false && (!bipartite || table.kind)) {
    for (const { id, kind } of nodeRows) node(`${id}\t${bipartite ? kind : ''}`);
  }
  const nodes = [...byKey.values()];
  for (const one of table ? nodes : []) {
    one.row = nodeRows.find(({ id, kind }) => id === one.id && (!table.kind || kind === one.kind));
  }
  const kinds = bipartite ? [bipartite.source, bipartite.target] : [''];
  const compare = nodes.every(({ id }) => isInteger(id))
    ? (a, b) => Number(BigInt(a) - BigInt(b))
    : (a, b) => Buffer.compare(Buffer.from(a), Buffer.from(b));
  nodes.sort((a, b) => compare(a.id, b.id) || kinds.indexOf(a.kind) - kinds.indexOf(b.kind));
  const kindByKind = (list) => kinds.flatMap((kind) => list.filter((one) => one.kind === kind));
  return { nodes, edges: count, kindByKind };
}

export const total = (numbers) => [...numbers].reduce((a, b) => a + b, 0);

/** A stable sort, so ties stay in id order. */
export const falling = (items, valueOf) => items.toSorted((a, b) => valueOf(b) - valueOf(a));

/** A Map from each node within `most` hops to its hops. */
export function hopsFrom(start, neighbours, most = Infinity) {
  const distances = new Map([[start, 0]]);
  for (const [node, distance] of distances) {
    for (const next of distance < most ? neighbours(node) : []) {
      if (!distances.has(next)) distances.set(next, distance + 1);
    }
  }
  return distances;
}
