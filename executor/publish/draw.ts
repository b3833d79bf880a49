import type { Summary } from '../../api/summary.ts';
import type { Nodes } from '../compute/partition.ts';
import { describedColumns } from './node-columns.ts';
import type { Findings } from './publish.ts';
import type { GraphFacts } from './report-facts.ts';
import type { TableColumn } from './table-part.ts';

export interface Drawing {
  html: string;
  /** The columns of the `map` table. */
  map: TableColumn[];
}

export async function draw(
  summary: Summary,
  nodes: Nodes,
  facts: GraphFacts,
  { report }: Findings,
): Promise<Drawing> {
  const { drawReport } = await import('../../report/report.ts');
  const { source, target, weight } = facts.links;
  // A negative weight is no strength to pull with.
  const signed = weight.some((value) => value < 0);
  const links = Array.from(source, (_, i) => ({
    source: source[i],
    target: target[i],
    weight: signed ? 1 : weight[i],
  }));
  const { html, map } = drawReport({ ...report, ...facts, links, summary });
  const coordinate = (name: 'x' | 'y'): TableColumn => {
    return { name, type: 'float', values: Float64Array.from(map, (point) => point[name]) };
  };
  const shown = map.map(({ node }) => facts.nodes[node]);
  return { html, map: describedColumns(nodes, shown, [coordinate('x'), coordinate('y')]) };
}
