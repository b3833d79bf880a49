import { isAbsolute, relative } from 'node:path';
import type { GroupsSection, TopGroup } from '../../api/analyses/sections.ts';
import { REPORT } from '../../api/result-names.ts';
import type { Summary } from '../../api/summary.ts';
import { counted, formatCount, plural } from '../../api/wording.ts';
import { findingsOf, measuresShown, type Finding, type FindingOf } from '../../report/findings.ts';
import { readAsInWords } from '../../report/read-as.ts';
import { joinUri } from '../../storage/uri.ts';
import { moveColumn, viewChanges } from './changes-view.ts';
import { duration } from './figures.ts';
import type { Look } from './look.ts';
import { measureColumn } from './measure-column.ts';
import { printable } from './printable.ts';
import { table, type Column } from './table.ts';

type Section = string[];

const POSITION: Column<unknown> = {
  title: '#',
  cell: (_, index) => String(index + 1),
  figure: true,
  style: 'dim',
};

/** A finished run for a person to read. `uri` is where the result is now. */
export function viewSummary(summary: Summary, uri: string, look: Look): string {
  const sections = [
    overview(summary, look),
    ...findingsOf(summary).map((finding) => [
      heading(finding.title, finding.note, look),
      ...body(finding, summary, look),
    ]),
    viewChanges(summary, look),
    summary.warnings.map((warning) => `${look.paint('yellow', 'warning:')} ${printable(warning)}`),
    locations(summary, uri, look),
  ];
  return sections
    .filter((lines) => lines.length > 0)
    .map((lines) => lines.join('\n'))
    .join('\n\n');
}

export function heading(title: string, note: string, { paint }: Look): string {
  return `${paint('bold', printable(title))}  ${paint('dim', printable(note))}`.trimEnd();
}

function overview(summary: Summary, look: Look): Section {
  const { graph, input } = summary;
  const seconds = (Date.parse(summary.completionTime) - Date.parse(summary.startTime)) / 1000;
  const kinds = graph.kinds?.map(({ kind, nodes }) => `${formatCount(nodes)} ${kind}`).join(', ');
  const size = [
    counted(graph.nodes, 'node') + (kinds === undefined ? '' : ` (${kinds})`),
    counted(graph.edges, 'edge'),
    graph.directed ? 'directed' : 'undirected',
    graph.weighted && 'weighted',
  ];
  const readAs = input.edges.readAs && `read as ${readAsInWords(input.edges.readAs)}`;
  const tick = look.terminal ? `${look.paint('green', '✔')} ` : '';
  const took = `${duration(seconds)} on ${counted(summary.executors, 'executor')}`;
  return [
    tick + heading(summary.name, took, look),
    ...[size, [readAs], leftOut(input)]
      .map((facts) => facts.filter(Boolean).join(', '))
      .filter(Boolean)
      .map((line) => `  ${printable(line)}`),
  ];
}

function leftOut(input: Summary['input']): (string | false)[] {
  const { merged, belowMinWeight = 0 } = input.edges;
  const filtered = (input.edges.filtered ?? 0) + (input.nodes?.filtered ?? 0);
  const skipped = input.edges.skipped + (input.nodes?.skipped ?? 0);
  return [
    filtered > 0 && `${counted(filtered, 'row')} left out by where`,
    merged > 0 && `${counted(merged, 'repeated row')} merged`,
    skipped > 0 && `${counted(skipped, 'bad row')} skipped`,
    belowMinWeight > 0 && `${counted(belowMinWeight, 'edge')} below minWeight`,
  ];
}

function body(finding: Finding, summary: Summary, look: Look): Section {
  if (finding.shape === 'pairs') return [];
  if (finding.shape === 'values') {
    return [...topNodes(finding, summary, look), ...correlations(finding, look)];
  }
  const levels = finding.section.thresholds;
  return levels ? thresholds(levels, finding.output.column, look) : topGroups(finding, look);
}

/** One table for each kind of node. */
function topNodes(
  { name, output, section: { top } }: FindingOf<'values'>,
  summary: Summary,
  look: Look,
): Section {
  const measures = measuresShown(output, summary.graph);
  const moves = moveColumn(summary, name);
  const figures = measures.map((measure, index) => ({
    ...measureColumn(top, measure.key, measure),
    style: index > 0 ? ('dim' as const) : undefined,
  }));
  return [...new Set(top.map(({ kind }) => kind))].flatMap((kind, index) => {
    const names: Column<(typeof top)[0]>[] = [
      { title: kind ?? 'id', cell: ({ id }) => id },
      { title: 'label', cell: ({ label }) => label || undefined },
    ];
    const rows = top.filter((row) => row.kind === kind);
    return [
      ...(index > 0 ? [''] : []),
      ...table<(typeof top)[0]>(rows, [POSITION, ...moves, ...names, ...figures], look, (row) =>
        Number(row[measures[0].key]),
      ),
    ];
  });
}

function correlations({ section }: FindingOf<'values'>, look: Look): Section {
  const coefficients = table(
    Object.entries(section.correlations ?? {}),
    [
      { title: 'correlation with', cell: ([name]) => name },
      { title: 'Pearson', cell: ([, { pearson }]) => pearson?.toFixed(3) ?? '-', figure: true },
      { title: 'Spearman', cell: ([, { spearman }]) => spearman?.toFixed(3) ?? '-', figure: true },
      { title: 'rows', cell: ([, { rows }]) => formatCount(rows), figure: true },
    ],
    look,
  );
  return coefficients.length > 0 ? ['', ...coefficients] : [];
}

function topGroups({ output, section }: FindingOf<'groups'>, look: Look): Section {
  const { column } = output;
  const kinds = (section.top[0]?.kinds ?? []).map(({ kind }, index): Column<TopGroup> => {
    return { title: kind, cell: (group) => formatCount(group.kinds![index].size), figure: true };
  });
  const measures = Object.entries(output.measures ?? {}).map(([key, measure]) =>
    measureColumn(section.top, key, measure),
  );
  return table<(typeof section.top)[0]>(
    section.top,
    [
      POSITION,
      { title: column, cell: (group) => String(group[column]) },
      { title: 'leader', cell: ({ leader, leaderLabel }) => leaderLabel || leader },
      ...[...measures, ...kinds].map((detail) => ({ ...detail, style: 'dim' as const })),
      { title: 'size', cell: ({ size }) => formatCount(size), figure: true },
    ],
    look,
    ({ size }) => size,
  );
}

type Thresholds = NonNullable<GroupsSection['thresholds']>;

function thresholds(rows: Thresholds, group: string, look: Look): Section {
  const largest = ({ top }: Thresholds[0]): number => top.at(0)?.size ?? 0;
  return table(
    rows,
    [
      { title: 'threshold', cell: ({ threshold }) => String(threshold), figure: true },
      { title: plural(group), cell: (row) => formatCount(row.count), figure: true },
      { title: 'largest', cell: (row) => formatCount(largest(row)), figure: true },
      { title: 'led by', cell: ({ top: [first] }) => first?.leaderLabel || first?.leader },
    ],
    look,
    largest,
  );
}

function locations({ files, output }: Summary, uri: string, { paint }: Look): Section {
  const places = [['Results', shortPath(uri)]];
  if (files.includes(REPORT)) places.push(['Report', shortPath(joinUri(uri, REPORT))]);
  for (const name of output.bigquery ?? []) places.push(['BigQuery', name]);
  return places.map(([title, place]) => `${paint('bold', title.padEnd(8))} ${printable(place)}`);
}

function shortPath(uri: string): string {
  if (!isAbsolute(uri)) return uri;
  const path = relative('.', uri);
  return path.startsWith('..') ? uri : path || '.';
}
