import { counted, formatNumber } from '../wording.ts';
import { declare } from './declaration.ts';

export const triangles = declare({
  title: 'Triangles',
  description: "Count each node's triangles, and how closely its neighbours are linked.",
  meaning: "Clustering is the share of the possible links among a node's neighbours that exist.",
  activity: 'Triangles',
  settings: ({ z }) => z.strictObject({}),
  usesWeights: () => false,
  output: {
    shape: 'values',
    table: 'triangles',
    order: 'rank',
    measures: {
      triangles: {
        column: 'triangles',
        title: 'triangles',
        type: 'integer',
        nodeColumn: 'triangles',
        phrase: (value) => counted(value, 'triangle'),
      },
      clustering: {
        column: 'clustering',
        title: 'clustering',
        type: 'float',
        nodeColumn: 'clustering',
      },
    },
  },
  figures: ({ z, count }) => ({
    total: count.describe('Each triangle counts once.'),
    averageClustering: z.number().describe('Over all nodes.'),
  }),
  note: ({ total, averageClustering }) =>
    `${counted(total, 'triangle')}, average clustering ${formatNumber(averageClustering)}`,
  memory: ({ nodes, arcs, neighbours, viewBytes, symmetric }) =>
    (symmetric ? arcs * 4 : 2 * viewBytes + arcs * 8) + neighbours * 80 + nodes * 64,
});
