import { LIMITS } from '../limits.ts';
import { withRules } from '../rules.ts';
import { declare, HAS_WEIGHTS_CEL, hasWeights } from './declaration.ts';

const IS_JACCARD_CEL =
  "has(self.analyses.components.similarity) && self.analyses.components.similarity == 'jaccard'";

export const components = declare({
  title: 'Components',
  description: 'Find weakly connected components.',
  meaning: 'No link joins two components.',
  activity: 'Components',
  settings: ({ z }) =>
    withRules(
      z.strictObject({
        similarity: z
          .enum(['weight', 'jaccard'])
          .optional()
          .describe('What `thresholds` are compared with. Default: `weight`.'),
        thresholds: z
          .array(z.number().min(0))
          .min(1)
          .max(LIMITS.thresholds)
          .optional()
          .describe('Find the components once for each, joining edges at least this similar.'),
        density: z
          .boolean()
          .optional()
          .describe(
            'Add the edges inside each component, and their share of its pairs, to its size.',
          ),
      }),
      [
        {
          field: 'similarity',
          message: 'similarity needs thresholds',
          holds: ({ similarity, thresholds }) =>
            similarity === undefined || thresholds !== undefined,
          cel: '!has(self.similarity) || has(self.thresholds)',
        },
        {
          field: 'thresholds',
          message: 'a Jaccard threshold is between 0 and 1',
          holds: ({ similarity, thresholds = [] }) =>
            similarity !== 'jaccard' || thresholds.every((threshold) => threshold <= 1),
          cel: "!has(self.similarity) || self.similarity != 'jaccard' || !has(self.thresholds) || self.thresholds.all(t, t <= 1.0)",
        },
      ],
    ),
  rules: () => [
    {
      field: 'analyses',
      message:
        'jaccard cannot be used on a bipartite graph, where the ends of an edge never share a neighbour; use similarity: weight',
      holds: ({ edges, settings }) =>
        edges.bipartite === undefined || settings.similarity !== 'jaccard',
      cel: `!has(self.edges.bipartite) || !(${IS_JACCARD_CEL})`,
    },
    {
      field: 'analyses',
      message:
        'thresholds on weight need weights; name edges.weight, set edges.duplicates: count or use similarity: jaccard',
      holds: ({ edges, settings: { thresholds, similarity } }) =>
        thresholds === undefined || similarity === 'jaccard' || hasWeights(edges),
      cel: `!has(self.analyses.components.thresholds) || (${IS_JACCARD_CEL}) || ${HAS_WEIGHTS_CEL}`,
    },
  ],
  usesWeights: () => false,
  turnedEdges: ({ similarity, density }) => similarity !== 'jaccard' && !density,
  output: {
    shape: 'groups',
    table: 'components',
    column: 'component',
    sizesTable: 'component_sizes',
    nodeColumn: 'component',
    measures: {
      edges: { column: 'edges', title: 'edges', type: 'integer', onRequest: true },
      density: { column: 'density', title: 'density', type: 'float', onRequest: true },
    },
  },
  extras: ({ thresholds }) => ({ thresholds }),
  figures: ({ count }) => ({ rounds: count.describe('Large-star and small-star rounds.') }),
  memory({ nodes, allNodes, arcs, neighbours, viewBytes, symmetric }, { similarity }) {
    const comparing = symmetric ? arcs * 13 : 2 * viewBytes + arcs * 26;
    // Up to eight executors each hold a forest of all the nodes. More go through star rounds.
    const joining =
      allNodes <= 8 * nodes
        ? (allNodes + nodes) * 4
        : (nodes + neighbours) * 16 + Math.min(2 * nodes, neighbours) * 48;
    return joining + (similarity === 'jaccard' ? comparing : 0);
  },
});
