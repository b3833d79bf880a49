import { LIMITS } from '../limits.ts';
import { counted } from '../wording.ts';
import { declare } from './declaration.ts';

const MEASURES = ['jaccard', 'cosine', 'common', 'adamicAdar'] as const;

const IN_WORDS = {
  jaccard: 'Jaccard index',
  cosine: 'cosine',
  common: 'shared neighbours',
  adamicAdar: 'Adamic-Adar index',
};

export const similar = declare({
  title: 'Similar nodes',
  description: 'For every node, those whose out-neighbours are most like its own.',
  meaning: 'Two nodes are alike if they link to the same nodes.',
  activity: 'Similar nodes',
  settings: ({ z }) =>
    z.strictObject({
      topK: z.int().min(1).max(LIMITS.topK).default(10).describe('Similar nodes for each node.'),
      measure: z.enum(MEASURES).default('jaccard').describe('How shared neighbours are scored.'),
      excludeLinked: z
        .boolean()
        .default(false)
        .describe('Leave out the nodes that it already links to.'),
      minScore: z.number().min(0).optional().describe('Leave out scores below this.'),
      maxNeighbourDegree: z
        .int()
        .min(1)
        .optional()
        .describe('Ignore shared neighbours with more in-neighbours than this, to bound the work.'),
    }),
  usesWeights: () => false,
  output: {
    shape: 'pairs',
    table: 'similar',
    partner: 'similar',
    measures: { score: { column: 'score', title: 'score', type: 'float' } },
    absent: 'none found',
  },
  figures: ({ z, count }) => ({
    measure: z.enum(MEASURES),
    exact: z.boolean().describe('False if `maxNeighbourDegree` ignored a neighbour.'),
    ignoredNeighbours: count,
    comparisons: count.describe("The work: the sum of the shared neighbours' in-degrees squared."),
  }),
  note: ({ measure, exact, ignoredNeighbours }) =>
    `by ${IN_WORDS[measure]}${exact ? '' : `, ignoring ${counted(ignoredNeighbours, 'popular neighbour')}`}`,
  memory: ({ nodes, arcs, neighbours, viewBytes, symmetric }, { topK, minScore }) =>
    (symmetric ? 0 : viewBytes) +
    neighbours * 12 +
    nodes * 12 +
    (minScore ? 0 : Math.min(nodes * topK, arcs) * 32),
});
