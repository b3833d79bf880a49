import { declare } from './declaration.ts';
import { sampled, searchBytes } from './sampled.ts';

export const harmonic = declare({
  ...sampled,
  title: 'Harmonic centrality',
  description: 'Rank nodes by how near all others are to them.',
  meaning: 'Harmonic centrality adds 1 / hops from every other node to this one.',
  activity: 'Harmonic centrality',
  usesWeights: () => false,
  output: {
    shape: 'values',
    table: 'harmonic',
    order: 'rank',
    measures: { score: { column: 'score', title: 'score', type: 'float', nodeColumn: 'harmonic' } },
  },
  memory: searchBytes,
});
