import { total } from '../support/naive.ts';
import { expect, expectRanking, keyOf, near, writtenIn } from '../support/rows.ts';

export function settings({ below, chance, pick }, { ids, numericColumn }) {
  return {
    damping: pick([0.85, 0.5, 0.95]),
    ...pick([{ iterations: 1 + below(8) }, { tolerance: 1e-3 }, { maxIterations: 5 }]),
    ...(chance(0.3) && { scale: 'nodes' }),
    ...(chance(0.3) && { restartAt: [pick(ids), pick(ids)] }),
    ...(chance(0.4) && { track: [pick(ids)] }),
    ...(numericColumn && { correlateWith: [numericColumn] }),
  };
}

/** The scores of every round from 0, each a Map from node to score. */
export function naivePageRank({ nodes }, settings) {
  const { damping = 0.85, tolerance = 1e-9, maxIterations = 200, iterations, restartAt } = settings;
  const restarts = nodes.filter(({ id }) => restartAt?.includes(id) ?? true);
  const rounds = [new Map(nodes.map((node) => [node, 1 / nodes.length]))];
  while (rounds.length <= (iterations ?? maxIterations)) {
    const before = rounds.at(-1);
    const after = new Map(nodes.map((node) => [node, 0]));
    const give = (node, amount) => after.set(node, after.get(node) + amount);
    for (const node of nodes) {
      const outWeight = total(node.out.values());
      const walked = outWeight > 0 ? damping * before.get(node) : 0;
      for (const [next, weight] of node.out) give(next, (walked * weight) / (outWeight || 1));
      for (const home of restarts) give(home, (before.get(node) - walked) / restarts.length);
    }
    rounds.push(after);
    const change = total(nodes.map((node) => Math.abs(after.get(node) - before.get(node))));
    if (iterations === undefined && change <= tolerance) break;
  }
  return rounds;
}

function naivePearson(xs, ys) {
  if (new Set(xs).size < 2 || new Set(ys).size < 2) return undefined;
  const [dx, dy] = [xs, ys].map((all) => all.map((one) => one - total(all) / all.length));
  const dot = (a, b) => total(a.map((one, i) => one * b[i]));
  return dot(dx, dy) / Math.sqrt(dot(dx, dx) * dot(dy, dy));
}

function meanRanks(values) {
  const sorted = values.toSorted((a, b) => a - b);
  return values.map((value) => (sorted.indexOf(value) + sorted.lastIndexOf(value)) / 2);
}

function expectHistory(rows, graph, rounds, scale, wanted) {
  const logged = graph.nodes.filter((node) => rows.some((row) => keyOf(row) === keyOf(node)));
  expect(logged.map(keyOf).sort()).toEqual([...new Set(wanted.map(keyOf))].sort());
  for (const node of logged) {
    const scores = rows.filter((row) => keyOf(row) === keyOf(node)).map(({ score }) => +score);
    expect(scores).toEqual(rounds.map((round) => near(round.get(node) * scale)));
  }
}

export function check({ table, summary }, graph, job) {
  const settings = job.analyses.pageRank;
  const rounds = naivePageRank(graph, settings);
  const scale = settings.scale === 'nodes' ? graph.nodes.length : 1;
  const rows = table('pagerank');
  // Order is judged by the written scores, since near-ties may differ.
  const scoreOf = writtenIn(rows, 'score');
  expect(summary.pageRank.iterations).toBe(rounds.length - 1);
  expect(graph.nodes.map(scoreOf)).toEqual(
    graph.nodes.map((n) => near(rounds.at(-1).get(n) * scale)),
  );
  expectRanking(rows, graph, scoreOf, job);
  const top = rows.filter(({ rank }) => rank <= job.output.top);
  expect(summary.pageRank.top.map(keyOf)).toEqual(top.map(keyOf));
  if (settings.track) {
    const tracked = graph.nodes.filter(({ id }) => settings.track.includes(id));
    expectHistory(table('pagerank_rounds'), graph, rounds, scale, [...top, ...tracked]);
  }
  if (settings.correlateWith) {
    const aged = rows.filter(({ age }) => age !== '');
    const sides = [aged.map(({ score }) => Number(score)), aged.map(({ age }) => Number(age))];
    const { pearson, spearman, rows: count } = summary.pageRank.correlations.age;
    expect([spearman, count]).toEqual([near(naivePearson(...sides.map(meanRanks))), aged.length]);
    // Scores that differ only by rounding leave nothing to measure.
    const varies = Math.max(...sides[0]) - Math.min(...sides[0]) > 1e-9;
    if (varies) expect(pearson).toEqual(near(naivePearson(...sides), 6));
  }
}
