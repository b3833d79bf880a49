import { seriesColour } from '../look/blocks.ts';
import { formatCount, formatScore } from '../look/format.ts';
import type { PageData } from '../page-data.ts';
import type { ReportNode } from '../report-data.ts';

export function nameOf({ id, label }: { id: string; label?: string }): string {
  return label || id;
}

export function scoreName({ rankedBy, summary }: PageData): string {
  if (rankedBy === 'pageRank') return 'PageRank';
  return summary.graph.directed ? 'In-degree' : 'Degree';
}

/** A graph without kinds has one, which has no name. */
export function kindsOf({ summary }: PageData): (string | undefined)[] {
  return summary.graph.kinds?.map(({ kind }) => kind) ?? [undefined];
}

export function kindColour(data: PageData, kind: string | undefined): string {
  return seriesColour(kindsOf(data).indexOf(kind));
}

export interface Measure {
  name: string;
  of(node: ReportNode): number;
  format(value: number): string;
}

/** The numbers known about every node, each once. */
export function measuresOf(data: PageData): Measure[] {
  const degree = (name: string, field: 'inDegree' | 'outDegree'): Measure => ({
    name,
    of: (node) => node[field],
    format: formatCount,
  });
  const degrees = data.summary.graph.directed
    ? [degree('In-degree', 'inDegree'), degree('Out-degree', 'outDegree')]
    : [degree('Degree', 'inDegree')];
  if (data.rankedBy !== 'pageRank') return degrees;
  return [{ name: 'PageRank', of: (node) => node.score, format: formatScore }, ...degrees];
}

/** For searching without regard to case or accents. */
export function folded(text: string): string {
  return text
    .normalize('NFKD')
    .replace(/[\u0300-\u036f]/g, '')
    .toLowerCase();
}

/** A measure's name inside a sentence. */
export function lowered(name: string): string {
  return name === 'PageRank' ? name : name.toLowerCase();
}
