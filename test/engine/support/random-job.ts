import { DECLARED } from '../../../api/analyses/catalogue.ts';
import { TWINS } from '../twins/index.ts';
import { naiveGraph } from './naive.ts';
import { seeded } from './random.ts';

const ID_STYLES = [
  (i) => String(i * 7),
  // Around the first integer that has no key.
  (i) => String(99_999_985 + i),
  (i) => String((i % 2 ? -1n : 1n) * (i % 3 ? BigInt(i) : 9007199254740990n + BigInt(i))),
  (i) => (i % 5 ? `user-${i}` : `0${i}`),
  (i) => `${['é', '😀', 'ｚ', 'a-long-shared-prefix/'][i % 4]}${i}`,
];

/** A small skewed graph with repeats, loops and sinks. */
function randomGraph({ below, chance, next, pick }, most) {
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
    ...(named && { weight: 3, duplicates: pick(['merge', 'merge', 'min', 'max']) }),
    ...(weights === 'count' && { duplicates: 'count' }),
    ...(shape === 'undirected' && { directed: false }),
    ...(shape === 'bipartite' && { bipartite: { source: 'user', target: 'repo' } }),
  };
  if (weights !== 'none' && chance(0.3)) {
    // One edge always stays, whichever way repeats are merged.
    const [first] = naiveGraph({ job: { edges }, rows }).nodes.flatMap(({ out }) => [
      ...out.values(),
    ]);
    edges.minWeight = Math.min(first, 2);
  }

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

  return { edges, nodes: nodes || undefined, rows, nodeRows };
}

/** What a twin's `settings` may go by. */
function contextOf({ edges, nodes, rows, nodeRows }) {
  const graph = naiveGraph({ job: { edges, nodes }, rows, nodeRows });
  return {
    graph,
    ids: graph.nodes.map(({ id }) => id),
    weighted: edges.weight !== undefined || edges.duplicates === 'count',
    directed: edges.directed !== false && !edges.bipartite,
    bipartite: edges.bipartite !== undefined,
    numericColumn: nodes && 'age',
  };
}

/**
 * A job on a random graph. The analyses take turns, seed by seed, to be asked for, and about
 * `others` more join in. `withNeeds` also asks for those that they read, as their twins may too.
 */
export function randomJob(seed, { most = 40, others = 3, withNeeds = true } = {}) {
  const random = seeded(seed, 'graph');
  const { rows, nodeRows, ...sources } = randomGraph(random, most);
  const context = contextOf({ ...sources, rows, nodeRows });
  const possible = Object.entries(TWINS)
    .map(([name, twin]) => [name, twin.settings(seeded(seed, name), context)])
    .filter(([, settings]) => settings !== undefined);
  const joins = (name) => seeded(seed, `ask ${name}`).chance(others / possible.length);
  const asked = possible
    .map(([name]) => name)
    .filter((name, i) => i === seed % possible.length || joins(name));
  if (withNeeds) asked.push(...asked.flatMap((name) => Object.keys(DECLARED[name].needs ?? {})));
  const analyses = Object.fromEntries(possible.filter(([name]) => asked.includes(name)));
  const output = { top: 1 + random.below(3), escapeFormulas: false, nodeTable: random.chance(0.5) };
  return { job: { ...sources, analyses, output }, rows, nodeRows };
}
