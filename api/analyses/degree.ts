import { counted, formatCount } from '../wording.ts';
import { declare } from './declaration.ts';

export const degree = declare({
  title: 'Degree',
  description: 'Rank nodes by their number of followers.',
  activity: 'Degree',
  settings: ({ z }) => z.strictObject({}),
  usesWeights: () => false,
  turnedEdges: () => true,
  output: {
    shape: 'values',
    table: 'degree',
    order: 'rank',
    measures: {
      inDegree: {
        column: 'in_degree',
        title: 'in',
        type: 'integer',
        nodeColumn: 'in_degree',
        undirected: 'degree',
        phrase: (value, { directed }) =>
          directed ? `${formatCount(value)} in` : counted(value, 'neighbour'),
      },
      outDegree: {
        column: 'out_degree',
        title: 'out',
        type: 'integer',
        nodeColumn: 'out_degree',
        undirected: false,
        phrase: (value) => `${formatCount(value)} out`,
      },
    },
    ownChart: true,
  },
  figures: () => ({}),
  note: (_, { directed }) => (directed ? 'most followers' : 'most neighbours'),
  memory: () => 0,
});
