import { declare } from './declaration.ts';
import { sampled, searchBytes } from './sampled.ts';

export const betweenness = declare({
  ...sampled,
  title: 'Betweenness',
  description: 'Rank nodes by the shortest paths that pass through them.',
  meaning: 'Betweenness counts the shortest paths between other nodes that pass through a node.',
  activity: 'Betweenness',
  usesWeights: () => false,
  output: {
    shape: 'values',
    table: 'betweenness',
    order: 'rank',
    measures: {
      score: { column: 'score', title: 'score', type: 'float', nodeColumn: 'betweenness' },
    },
  },
  memory: (share) => searchBytes(share) + (share.symmetric ? 0 : share.arcs * 4),
});
