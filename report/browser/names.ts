import { formatCount, inWords } from '../../api/wording.ts';
import { nodeMeasures, type NodeMeasure } from '../findings.ts';
import { seriesColour } from '../look/blocks.ts';
import { formatScore } from '../look/format.ts';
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
  of(node: ReportNode): number | undefined;
  format(value: number): string;
  /** What is said of a node that has no value. */
  absent?: string;
}

export function measureText({ of, format, absent = '' }: Measure, node: ReportNode): string {
  const value = of(node);
  return value === undefined ? absent : format(value);
}

/** For a column of values. */
export function formatFor(values: unknown[]): (value: number) => string {
  const whole = values.every((value) => typeof value !== 'number' || Number.isInteger(value));
  return whole ? formatCount : formatScore;
}

function keptMeasures({ summary, measureColumns }: PageData): NodeMeasure[] {
  return nodeMeasures(summary).filter(({ column }) => measureColumns.includes(column));
}

/** The ways in which analyses divide the nodes, each by its column of `measures`. */
export function groupingsOf(data: PageData): NodeMeasure[] {
  return keptMeasures(data).filter(({ groups }) => groups !== undefined);
}

/** The numbers that analyses add to a node's score and degrees. */
export function addedMeasures(data: PageData): Measure[] {
  return keptMeasures(data)
    .filter(({ groups }) => groups === undefined)
    .map(({ column, absent }) => {
      const of: Measure['of'] = (node) => node.measures[column] as number | undefined;
      return { name: inWords(column), of, format: formatFor(data.nodes.map(of)), absent };
    });
}

/** The numbers known about a node, each once, beginning with its score. */
export function measuresOf(data: PageData): Measure[] {
  const degree = (name: string, field: 'inDegree' | 'outDegree'): Measure => ({
    name,
    of: (node) => node[field],
    format: formatCount,
  });
  const degrees = data.summary.graph.directed
    ? [degree('In-degree', 'inDegree'), degree('Out-degree', 'outDegree')]
    : [degree('Degree', 'inDegree')];
  const pageRank: Measure = { name: 'PageRank', of: (node) => node.score, format: formatScore };
  return [...(data.rankedBy === 'pageRank' ? [pageRank] : []), ...degrees, ...addedMeasures(data)];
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
