import { LIMITS } from '../limits.ts';
import { counted } from '../wording.ts';
import { declare, PAIR_BYTES } from './declaration.ts';
import { PAGE_RANK_DEFAULTS } from './page-rank.ts';

export const recommendations = declare({
  title: 'Recommendations',
  description: 'For every node, the highest-ranked nodes within a few hops.',
  meaning: 'The highest-ranked nodes within reach of each.',
  activity: 'Recommendations',
  settings: ({ z }) =>
    z.strictObject({
      hops: z.int().min(1).max(LIMITS.hops).default(2).describe('How many out-edges away to look.'),
      topK: z.int().min(1).max(LIMITS.topK).default(1).describe('Recommendations for each node.'),
      excludeFollowed: z
        .boolean()
        .default(false)
        .describe('Leave out the nodes that it already links to.'),
    }),
  needs: { pageRank: PAGE_RANK_DEFAULTS },
  output: {
    shape: 'pairs',
    table: 'recommendations',
    partner: 'recommended',
    measures: {
      score: { column: 'score', title: 'score', type: 'float' },
      hops: {
        column: 'hops',
        title: 'hops',
        type: 'integer',
        phrase: (hops) => counted(hops, 'hop'),
      },
    },
    absent: 'none within reach',
  },
  figures: () => ({}),
  memory: ({ nodes, arcs, neighbours, viewBytes, symmetric }, { topK }) =>
    Math.max(
      (symmetric ? 0 : viewBytes) +
        (neighbours * 8 + nodes * 16) * Math.min(topK + 1, arcs / (nodes || 1)),
      Math.min(nodes, arcs) * PAIR_BYTES,
    ),
});
