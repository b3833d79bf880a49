import type { Summary } from '../../api/summary.ts';
import type { Row } from '../../executor/publish/read-result.ts';
import type { FoundNode } from '../show/find-node.ts';
import { count, counted, scoreFormat } from './figures.ts';
import type { Look } from './look.ts';
import { printable } from './printable.ts';
import { heading } from './summary-view.ts';
import { table } from './table.ts';

export function viewNode(node: FoundNode, summary: Summary, look: Look): string {
  const { graph, tables } = summary;
  const peers = graph.kinds?.find(({ kind }) => kind === node.kind)?.nodes ?? graph.nodes;
  const ranked = (row: Row | undefined, describe: (row: Row) => string): string =>
    row === undefined
      ? 'below output.limit'
      : `rank ${count(Number(row.rank))} of ${count(peers)}, ${describe(row)}`;
  const degrees = ({ in_degree, out_degree }: Row): string =>
    graph.directed
      ? `${count(Number(in_degree))} in, ${count(Number(out_degree))} out`
      : counted(Number(in_degree), 'neighbour');

  const facts = [
    tables.pagerank && [
      'PageRank',
      ranked(node.pagerank, ({ score }) => `score ${Number(score).toPrecision(4)}`),
    ],
    tables.degree && ['Degree', ranked(node.degree, degrees)],
    ...node.components.map((row) => ['Component', membership(row)]),
  ].filter(Boolean);
  return [
    heading(node.id, [node.kind, node.label].filter(Boolean).join(', '), look),
    ...facts.map(([title, text]) => `  ${look.paint('dim', title.padEnd(9))}  ${printable(text)}`),
    ...(tables.recommendations ? ['', ...recommendations(node.recommendations, look)] : []),
  ].join('\n');
}

function membership({ component, threshold, size, leader, leader_label }: Row): string {
  const name = threshold === undefined ? `${component}` : `${component} at threshold ${threshold}`;
  if (size === undefined) return name;
  if (size === 1) return `${name}: this node alone`;
  return `${name}: ${counted(Number(size), 'node')}, led by ${leader_label || leader}`;
}

function recommendations(rows: Row[], look: Look): string[] {
  const format = scoreFormat(Number(rows.at(0)?.score));
  const text = (name: string) => (row: Row) => (row[name] ? String(row[name]) : undefined);
  return [
    heading('Recommendations', rows.length === 0 ? 'none within reach' : '', look),
    ...table(
      rows,
      [
        { title: '#', cell: text('position'), figure: true, style: 'dim' },
        { title: 'id', cell: text('recommended') },
        { title: 'kind', cell: text('recommended_kind') },
        { title: 'label', cell: text('recommended_label') },
        { title: 'hops', cell: text('hops'), figure: true },
        { title: 'score', cell: ({ score }) => format(Number(score)), figure: true },
      ],
      look,
      ({ score }) => Number(score),
    ),
  ];
}
