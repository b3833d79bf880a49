// Ranks nodes by their number of followers. Loading has already counted both degrees.
import { rankTable } from '../publish/ranking.ts';
import type { Analysis } from './analysis.ts';

export const degree: Analysis = {
  name: 'degree',
  wanted: (spec) => spec.analyses.degree !== undefined,
  tables: () => ['degree'],
  async publish(exchange, context) {
    const { inDegree, outDegree } = context.graph;
    const { top } = await rankTable(exchange, context, {
      table: 'degree',
      measures: { value: inDegree, outDegree },
      columnsOf: (rows) => [
        { name: 'in_degree', type: 'integer', values: rows.value },
        { name: 'out_degree', type: 'integer', values: rows.outDegree },
      ],
      figuresOf: (rows, row) => ({ inDegree: rows.value[row], outDegree: rows.outDegree[row] }),
    });
    return { summary: { degree: { top } } };
  },
};
