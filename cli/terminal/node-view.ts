import type { Groups, Measure, Values } from '../../api/analyses/declaration.ts';
import type { Summary } from '../../api/summary.ts';
import { counted, formatCount, inWords } from '../../api/wording.ts';
import type { Row } from '../../executor/publish/read-result.ts';
import { findingsOf, measuresShown, type Finding, type FindingOf } from '../../report/findings.ts';
import { rowsIn, type FoundNode } from '../show/find-node.ts';
import { columnFormat } from './figures.ts';
import type { Look } from './look.ts';
import { measureColumn } from './measure-column.ts';
import { printable } from './printable.ts';
import { heading } from './summary-view.ts';
import { table, type Column } from './table.ts';

type Graph = Summary['graph'];

/** Nodes shown at each end of a long path. */
const PATH_ENDS = 10;

export function viewNode(node: FoundNode, summary: Summary, look: Look): string {
  const { graph } = summary;
  const findings = findingsOf(summary);
  const facts = findings.flatMap((finding) => factsOf(finding, node, graph));
  const width = Math.max(...facts.map(([title]) => title.length));
  const lists = findings.flatMap((finding) => {
    if (finding.shape === 'pairs') return partners(finding, node, graph, look);
    return finding.shape === 'values' ? path(finding.output, node, look) : [];
  });
  return [
    heading(node.id, [node.kind, node.label].filter(Boolean).join(', '), look),
    ...facts.map(
      ([title, text]) => `  ${look.paint('dim', title.padEnd(width))}  ${printable(text)}`,
    ),
    ...lists,
  ].join('\n');
}

function factsOf(
  { name, shape, output, title }: Finding,
  node: FoundNode,
  graph: Graph,
): string[][] {
  const rows = rowsIn(node, output.table);
  if (shape === 'pairs') return [];
  if (shape === 'groups') {
    const leaders = name === 'communities' ? (node.leaders ?? []) : [];
    const top =
      leaders.length > 1
        ? [['Top members', leaders.map(({ id, label }) => label || id).join(', ')]]
        : [];
    return [...rows.map((row) => [inWords(output.nodeColumn), membership(output, row)]), ...top];
  }
  const [row] = rows;
  if (row === undefined) return [[title, whyNoRow(output)]];
  const peers = graph.kinds?.find(({ kind }) => kind === node.kind)?.nodes ?? graph.nodes;
  const rank =
    output.order === 'rank' && `rank ${formatCount(Number(row.rank))} of ${formatCount(peers)}`;
  const values = measuresShown(output, graph).map((measure) => phrase(measure, row, graph));
  const was = row.previous_rank && `was ${formatCount(Number(row.previous_rank))}`;
  return [[title, [rank, was, ...values].filter(Boolean).join(', ')]];
}

function whyNoRow({ absent, order }: Values): string {
  return [absent, order === 'rank' && 'below output.limit'].filter(Boolean).join(', or ');
}

function phrase({ column, title, phrase }: Measure, row: Row, graph: Graph): string | undefined {
  const value = row[column];
  if (typeof value === 'number')
    return phrase?.(value, graph) ?? `${title} ${columnFormat([value])(value)}`;
  return value ? `${title} ${row[`${column}_label`] || value}` : undefined;
}

function membership({ column }: Groups, row: Row): string {
  const { [column]: label, threshold, size, leader, leader_label } = row;
  const named = row.stable_id === undefined ? `${label}` : `${label} (stable id ${row.stable_id})`;
  const name = threshold === undefined ? named : `${named} at threshold ${threshold}`;
  if (size === undefined) return name;
  if (size === 1) return `${name}: this node alone`;
  return `${name}: ${counted(Number(size), 'node')}, led by ${leader_label || leader}`;
}

/** A position, then the node that `column` names. */
function nameColumns(column: string): Column<Row>[] {
  const text = (name: string) => (row: Row) => String(row[name] ?? '') || undefined;
  const prefix = column === 'id' ? '' : `${column}_`;
  return [
    { title: '#', cell: text('position'), figure: true, style: 'dim' },
    { title: 'id', cell: text(column) },
    { title: 'kind', cell: text(`${prefix}kind`) },
    { title: 'label', cell: text(`${prefix}label`) },
  ];
}

function partners(
  { title, output }: FindingOf<'pairs'>,
  node: FoundNode,
  graph: Graph,
  look: Look,
): string[] {
  const rows = rowsIn(node, output.table);
  const measures = measuresShown(output, graph);
  // The first measure stands beside its bar.
  const figures = measures.map((measure) => measureColumn(rows, measure.column, measure)).reverse();
  const size = (row: Row): number => Number(row[measures[0].column]);
  return [
    '',
    heading(title, rows.length === 0 ? output.absent : '', look),
    ...table(rows, [...nameColumns(output.partner), ...figures], look, size),
  ];
}

function path(output: Values, { path = [] }: FoundNode, look: Look): string[] {
  if (output.path === undefined || path.length < 2) return [];
  const numbered = (from: number, to?: number): Row[] =>
    path.slice(from, to).map((step, at) => ({ ...step, position: formatCount(from + at) }));
  const hidden = path.length - 2 * PATH_ENDS;
  const shortened = hidden > PATH_ENDS;
  const rows = shortened
    ? [...numbered(0, PATH_ENDS), { position: '…' }, ...numbered(PATH_ENDS + hidden)]
    : numbered(0);
  const cut = shortened ? `, shortened by ${counted(hidden, 'node')}; --json gives it whole` : '';
  const [first] = Object.values(output.measures);
  return [
    '',
    heading('Path', counted(path.length - 1, 'hop') + cut, look),
    ...table<Row>(rows, [...nameColumns('id'), measureColumn(rows, first.column, first)], look),
  ];
}
