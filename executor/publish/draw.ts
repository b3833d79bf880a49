import type { Summary } from '../../api/summary.ts';
import type { ReportData } from '../../report/report-data.ts';
import type { Findings } from '../analyses/analysis.ts';
import { textColumn } from '../columns/text-column.ts';
import type { GraphFacts } from './report-facts.ts';
import type { TableColumn } from './table-part.ts';

export interface Drawing {
  html: string;
  /** The columns of the `map` table. */
  map: TableColumn[];
}

export async function draw(
  summary: Summary,
  facts: GraphFacts,
  findings: Findings[],
  details: ('kind' | 'label')[],
): Promise<Drawing> {
  const { drawReport } = await import('../../report/report.ts');
  const { source, target, weight } = facts.links;
  const links = Array.from(source, (_, i) => ({
    source: source[i],
    target: target[i],
    weight: weight[i],
  }));
  const found = Object.assign({}, ...findings.map(({ report }) => report)) as Partial<ReportData>;
  const { html, map } = drawReport({ ...found, ...facts, links, summary });
  const text = (name: 'id' | 'kind' | 'label'): TableColumn => {
    const values = textColumn(map.map(({ node }) => facts.nodes[node][name] ?? ''));
    return { name, type: 'text', values };
  };
  const coordinate = (name: 'x' | 'y'): TableColumn => {
    return { name, type: 'float', values: Float64Array.from(map, (point) => point[name]) };
  };
  return { html, map: [text('id'), coordinate('x'), coordinate('y'), ...details.map(text)] };
}
