// A summary's sections joined to their declarations, so that a page or a terminal can go by shape.
import { ANALYSES, type Analysis } from '../api/analyses/catalogue.ts';
import type { Groups, Measure, Pairs, Values } from '../api/analyses/declaration.ts';
import type { GroupsSection, PairsSection, ValuesSection } from '../api/analyses/sections.ts';
import type { Summary } from '../api/summary.ts';
import { counted, formatCount } from '../api/wording.ts';

export type Correlation = { pearson?: number; spearman?: number; rows: number };

type Correlated = { correlations?: Record<string, Correlation> };

type Shaped =
  | { shape: 'values'; output: Values; section: ValuesSection & Correlated }
  | { shape: 'groups'; output: Groups; section: GroupsSection }
  | { shape: 'pairs'; output: Pairs; section: PairsSection };

/** `note` is the section's figures in a few words. */
export type Finding = Shaped & Pick<Analysis, 'name' | 'title' | 'meaning'> & { note: string };
export type FindingOf<Shape> = Extract<Finding, { shape: Shape }>;

export function findingsOf(summary: Summary): Finding[] {
  return ANALYSES.flatMap(({ name, title, meaning, output, note }) => {
    const section = summary[name];
    if (section === undefined) return [];
    const shaped = { shape: output.shape, output, section } as Shaped;
    const notes = [noteOfShape(shaped), note?.(section, summary.graph)];
    return [{ ...shaped, name, title, meaning, note: notes.filter(Boolean).join(', ') }];
  });
}

function noteOfShape({ shape, output, section }: Shaped): string | undefined {
  if (shape === 'values') return undefined;
  if (shape === 'pairs')
    return `${formatCount(section.rows)} for ${counted(section.nodes, 'node')}`;
  return section.thresholds ? 'by threshold' : counted(section.count, output.column);
}

/** Those worth showing, titled for this graph. One step of a path says little, so it is left out. */
export function measuresShown(
  output: Values | Pairs,
  { directed }: Summary['graph'],
): (Measure & { key: string })[] {
  return Object.entries(output.measures).flatMap(([key, measure]) => {
    const title = directed ? measure.title : (measure.undirected ?? measure.title);
    const isPath = output.shape === 'values' && key === output.path;
    return title === false || isPath ? [] : [{ ...measure, key, title }];
  });
}

export interface NodeMeasure {
  /** In the node table, and in `ReportNode.measures`. */
  column: string;
  /** How many groups there are, if it labels one. */
  groups?: number;
  absent?: string;
}

/** Every `ReportNode` has these as its `score` and degrees. */
const ON_EVERY_NODE = ['pagerank', 'in_degree', 'out_degree'];

/** What the analyses add to the report's nodes. */
export function nodeMeasures(summary: Summary): NodeMeasure[] {
  return findingsOf(summary).flatMap(({ shape, output, section }): NodeMeasure[] => {
    if (shape === 'pairs') return [];
    if (shape === 'groups') return [{ column: output.nodeColumn, groups: section.count }];
    return Object.values(output.measures).flatMap(({ nodeColumn: column, type }) =>
      column === undefined || type === 'node' || ON_EVERY_NODE.includes(column)
        ? []
        : [{ column, absent: output.absent }],
    );
  });
}
