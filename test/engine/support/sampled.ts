// What the twins of betweenness and harmonic centrality share.
import { hashTexts } from '../../../executor/columns/hashes.ts';
import { textColumn } from '../../../executor/columns/text-column.ts';
import { falling } from './naive.ts';
import { expect, expectRanking, near, writtenIn } from './rows.ts';

export function settings({ below, chance, pick }) {
  return { samples: pick([1, 2, 7, 33, 64]), ...(chance(0.5) && { seed: below(1000) }) };
}

/** `addedBy` gives a Map from each node to what one origin adds to its score. */
export function expectEstimate(name, addedBy, { table, summary }, graph, job) {
  const { nodes } = graph;
  const { samples = 64, seed = 0 } = job.analyses[name];
  // The hash has no plain twin: it only says which nodes are sampled.
  const kinds = Uint8Array.from(nodes, ({ kind }) => kind === job.edges.bipartite?.target);
  const hashes = hashTexts(textColumn(nodes.map(({ id }) => id)), seed, kinds);
  const origins = falling([...nodes.keys()], (i) => -hashes[i])
    .slice(0, samples)
    .map((i) => nodes[i]);
  const added = origins.map(addedBy);
  const scoreOf = (node) => {
    const terms = added.filter((_, i) => origins[i] !== node).map((one) => one.get(node) ?? 0);
    return terms.reduce((total, term) => total + (term * (nodes.length - 1)) / terms.length, 0);
  };
  const written = writtenIn(table(name), 'score');
  expect(nodes.map(written)).toEqual(nodes.map((node) => near(scoreOf(node), 8)));
  expectRanking(table(name), graph, written, job);
  expect(summary[name]).toMatchObject({ samples: origins.length, exact: samples >= nodes.length });
}
