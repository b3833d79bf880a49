import { isAbsolute, relative } from 'node:path';
import { REPORT } from '../../api/result-names.ts';
import type { Summary } from '../../api/summary.ts';
import { joinUri } from '../../storage/uri.ts';
import { count, counted, duration, scoreFormat } from './figures.ts';
import type { Look } from './look.ts';
import { printable } from './printable.ts';
import { table, type Column } from './table.ts';

type Section = string[];

interface Named {
  id: string;
  kind?: string;
  label?: string;
}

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
    pageRank(summary, look),
    degree(summary, look),
    components(summary, look),
    recommendations(summary, look),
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
  const kinds = graph.kinds?.map(({ kind, nodes }) => `${count(nodes)} ${kind}`).join(', ');
  const size = [
    counted(graph.nodes, 'node') + (kinds === undefined ? '' : ` (${kinds})`),
    counted(graph.edges, 'edge'),
    graph.directed ? 'directed' : 'undirected',
    graph.weighted && 'weighted',
  ];
  const { merged, belowMinWeight = 0 } = input.edges;
  const skipped = input.edges.skipped + (input.nodes?.skipped ?? 0);
  const dropped = [
    merged > 0 && `${counted(merged, 'repeated row')} merged`,
    skipped > 0 && `${counted(skipped, 'bad row')} skipped`,
    belowMinWeight > 0 && `${counted(belowMinWeight, 'edge')} below minWeight`,
  ];
  const tick = look.terminal ? `${look.paint('green', '✔')} ` : '';
  const took = `${duration(seconds)} on ${counted(summary.executors, 'executor')}`;
  return [
    tick + heading(summary.name, took, look),
    ...[size, dropped]
      .map((facts) => facts.filter(Boolean).join(', '))
      .filter(Boolean)
      .map((line) => `  ${printable(line)}`),
  ];
}

/** One table for each kind of node. */
function ranking<Row extends Named>(
  top: Row[],
  figures: Column<Row>[],
  size: (row: Row) => number,
  look: Look,
): Section {
  return [...new Set(top.map(({ kind }) => kind))].flatMap((kind, index) => {
    const names: Column<Row>[] = [
      { title: kind ?? 'id', cell: ({ id }) => id },
      { title: 'label', cell: ({ label }) => label || undefined },
    ];
    const rows = top.filter((row) => row.kind === kind);
    return [
      ...(index > 0 ? [''] : []),
      ...table(rows, [POSITION, ...names, ...figures], look, size),
    ];
  });
}

function pageRank({ pageRank }: Summary, look: Look): Section {
  if (pageRank === undefined) return [];
  const { top, iterations, stoppedBy, correlations = {} } = pageRank;
  const rounds = counted(iterations, 'round');
  const ending = {
    tolerance: `converged in ${rounds}`,
    stableTop: `the top held still after ${rounds}`,
    iterations: rounds,
    maxIterations: `not converged after ${rounds}`,
  }[stoppedBy];
  const format = scoreFormat(Math.max(...top.map(({ score }) => score)));
  const score: Column<(typeof top)[0]> = {
    title: 'score',
    cell: (row) => format(row.score),
    figure: true,
  };
  const coefficients = table(
    Object.entries(correlations),
    [
      { title: 'correlation with', cell: ([name]) => name },
      { title: 'Pearson', cell: ([, { pearson }]) => pearson?.toFixed(3) ?? '-', figure: true },
      { title: 'Spearman', cell: ([, { spearman }]) => spearman?.toFixed(3) ?? '-', figure: true },
      { title: 'rows', cell: ([, { rows }]) => count(rows), figure: true },
    ],
    look,
  );
  return [
    heading('PageRank', ending, look),
    ...ranking(top, [score], (row) => row.score, look),
    ...(coefficients.length > 0 ? ['', ...coefficients] : []),
  ];
}

function degree({ degree, graph }: Summary, look: Look): Section {
  if (degree === undefined) return [];
  const figures: Column<(typeof degree.top)[0]>[] = [
    { title: graph.directed ? 'in' : 'degree', cell: (row) => count(row.inDegree), figure: true },
  ];
  if (graph.directed) {
    figures.push({ title: 'out', cell: (row) => count(row.outDegree), figure: true, style: 'dim' });
  }
  return [
    heading('Degree', graph.directed ? 'most followers' : 'most neighbours', look),
    ...ranking(degree.top, figures, (row) => row.inDegree, look),
  ];
}

function components({ components }: Summary, look: Look): Section {
  if (components === undefined) return [];
  if (components.thresholds !== undefined) return thresholds(components.thresholds, look);
  return [
    heading('Components', counted(components.count, 'component'), look),
    ...table<(typeof components.top)[0]>(
      components.top,
      [
        POSITION,
        { title: 'component', cell: ({ component }) => component },
        { title: 'leader', cell: ({ leader, leaderLabel }) => leaderLabel || leader },
        { title: 'size', cell: ({ size }) => count(size), figure: true },
      ],
      look,
      ({ size }) => size,
    ),
  ];
}

type Thresholds = NonNullable<NonNullable<Summary['components']>['thresholds']>;

function thresholds(rows: Thresholds, look: Look): Section {
  const largest = ({ top }: Thresholds[0]): number => top.at(0)?.size ?? 0;
  return [
    heading('Components', 'by threshold', look),
    ...table(
      rows,
      [
        { title: 'threshold', cell: ({ threshold }) => String(threshold), figure: true },
        { title: 'components', cell: (row) => count(row.count), figure: true },
        { title: 'largest', cell: (row) => count(largest(row)), figure: true },
        { title: 'led by', cell: ({ top: [first] }) => first?.leaderLabel || first?.leader },
      ],
      look,
      largest,
    ),
  ];
}

function recommendations({ recommendations }: Summary, look: Look): Section {
  if (recommendations === undefined) return [];
  const { rows, nodes } = recommendations;
  return [heading('Recommendations', `${count(rows)} for ${counted(nodes, 'node')}`, look)];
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
