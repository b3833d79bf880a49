import { LIMITS } from '../limits.ts';
import { counted, formatNumber } from '../wording.ts';
import { declare, HAS_WEIGHTS_CEL, hasWeights } from './declaration.ts';

export const distances = declare({
  title: 'Distances',
  description: 'Find the shortest path to every node from the nearest of some origins.',
  meaning: 'A distance is the length of a shortest path from the nearest origin.',
  activity: 'Distances',
  settings: ({ z, nodeId }) =>
    z.strictObject({
      from: z.array(nodeId).min(1).max(LIMITS.origins).describe('The ids of the origins.'),
      direction: z
        .enum(['out', 'in', 'both'])
        .default('out')
        .describe('Follow edges forwards, backwards or either way.'),
      weighted: z.boolean().default(false).describe('Read weights as lengths, in place of hops.'),
      maxDistance: z.number().min(0).optional().describe('Leave out nodes farther than this.'),
    }),
  rules: () => [
    {
      field: 'analyses',
      message: 'weighted distances need weights; name edges.weight or set edges.duplicates: count',
      holds: ({ edges, settings }) => !settings.weighted || hasWeights(edges),
      cel: `!self.analyses.distances.weighted || ${HAS_WEIGHTS_CEL}`,
    },
  ],
  usesWeights: ({ weighted }) => weighted,
  output: {
    shape: 'values',
    table: 'distances',
    order: 'id',
    measures: {
      distance: { column: 'distance', title: 'distance', type: 'number', nodeColumn: 'distance' },
      origin: { column: 'origin', title: 'origin', type: 'node' },
      parent: { column: 'parent', title: 'parent', type: 'node' },
    },
    absent: 'not reached',
    path: 'parent',
  },
  extras: ({ weighted }) => ({ wholeNumbers: !weighted }),
  figures: ({ z, count }) => ({
    origins: count,
    reached: count.describe('Nodes with a distance, the origins included.'),
    farthest: z.number().describe('The greatest distance.'),
    weighted: z.boolean(),
  }),
  note({ origins, reached, farthest, weighted }) {
    const length = weighted ? formatNumber(farthest) : counted(farthest, 'hop');
    return `${counted(reached, 'node')} reached from ${counted(origins, 'origin')}, the farthest at ${length}`;
  },
  memory({ nodes, arcs, neighbours, viewBytes, symmetric }, { direction, weighted }) {
    const views = symmetric ? 0 : { out: 0, in: 1, both: 2 }[direction];
    return (
      views * viewBytes +
      Math.max(1, views) * arcs * (weighted ? 12 : 4) +
      neighbours * 20 +
      nodes * 40
    );
  },
});
