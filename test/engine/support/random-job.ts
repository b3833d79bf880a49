const ID_STYLES = [
  (i) => String(i * 7),
  // Around the first integer that has no key.
  (i) => String(99_999_985 + i),
  (i) => String((i % 2 ? -1n : 1n) * (i % 3 ? BigInt(i) : 9007199254740990n + BigInt(i))),
  (i) => (i % 5 ? `user-${i}` : `0${i}`),
  (i) => `${['é', '😀', 'ｚ', 'a-long-shared-prefix/'][i % 4]}${i}`,
];

/** A small skewed graph with repeats, loops and sinks, and a job that asks for every analysis. */
export function randomJob(random, { most = 40 } = {}) {
  const { below, chance, next, pick } = random;
  const [count, idOf] = [1 + below(most), pick(ID_STYLES)];
  const weights = pick(['none', 'none', 'whole', 'fractions', 'count']);
  const named = weights === 'whole' || weights === 'fractions';
  const skewed = () => idOf(Math.floor(next() ** 2 * count));
  const rows = Array.from({ length: 1 + below(count * pick([1, 2, 5])) }, () => {
    const weight = weights === 'whole' ? below(5) : Number((next() * 4).toFixed(3));
    return [idOf(below(count)), skewed(), ...(named ? [weight] : [])];
  });
  const shape = pick(['directed', 'directed', 'undirected', 'bipartite']);
  const edges = {
    text: rows.map((row) => `${row.join(',')}\n`).join(''),
    ...(named && { weight: 3 }),
    ...(weights === 'count' && { duplicates: 'count' }),
    ...(shape === 'undirected' && { directed: false }),
    ...(shape === 'bipartite' && { bipartite: { source: 'user', target: 'repo' } }),
  };
  // The first row always stays, so that there are edges and a node to name.
  if (weights !== 'none' && chance(0.3)) edges.minWeight = Math.min(named ? rows[0][2] : 1, 2);

  const nodeRows = Array.from({ length: count + 3 }, (_, i) => ({
    id: idOf(i),
    kind: pick(['user', 'repo']),
    name: `Name ${i}`,
    age: chance(0.8) ? String(below(6) - 2) : '',
  })).filter((_, i) => i === 0 || chance(0.7));
  const nodes = chance(0.5) && {
    text: `id,kind,name,age\n${nodeRows.map((row) => `${Object.values(row).join(',')}\n`).join('')}`,
    header: true,
    label: 'name',
    columns: ['age'],
    includeIsolated: chance(0.6),
    ...(shape === 'bipartite' && chance(0.7) && { kind: 'kind' }),
  };

  const similarities = [weights !== 'none' && 'weight', shape !== 'bipartite' && 'jaccard', false];
  const similarity = pick(similarities);
  const thresholds = similarity === 'weight' ? [3, 1, 2.5] : [0.25, 0, 0.1, 0.5];
  const analyses = {
    pageRank: {
      damping: pick([0.85, 0.5, 0.95]),
      ...pick([{ iterations: 1 + below(8) }, { tolerance: 1e-3 }, { maxIterations: 5 }]),
      ...(chance(0.3) && { scale: 'nodes' }),
      ...(chance(0.3) && { restartAt: [rows[0][0], rows[0][1]] }),
      ...(chance(0.4) && { track: [rows[0][0]] }),
      ...(nodes && { correlateWith: ['age'] }),
    },
    components: similarity ? { similarity, thresholds } : {},
    degree: {},
    recommendations: { hops: 1 + below(6), topK: 1 + below(3), excludeFollowed: chance(0.5) },
  };
  const output = { top: 1 + below(3), escapeFormulas: false };
  return { job: { edges, analyses, output, ...(nodes && { nodes }) }, rows, nodeRows };
}
