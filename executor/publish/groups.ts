import type { Summary } from '../../api/summary.ts';
import type { Bin } from '../../report/report-data.ts';
import { concatRows, take, takeRows } from '../columns/frame.ts';
import { distinct } from '../columns/orders.ts';
import { rangeOf, sequence } from '../columns/rows.ts';
import { textAt, type TextColumn } from '../columns/text-column.ts';
import type { Exchange } from '../exchange/exchange.ts';
import * as spreadRows from '../exchange/spread-rows.ts';
import type { NodeNames } from '../compute/graph.ts';
import { shareBins } from './bins.ts';
import { describeNode, detailColumns, rowsOfKinds } from './node-columns.ts';
import type { TableColumn } from './table-part.ts';
import type { Findings, Nodes, PublishContext } from '../analyses/analysis.ts';
import type { Grouping } from '../analyses/components/components.ts';

type Tally = { label: Uint32Array; size: Uint32Array; leader: Uint32Array; followers: Uint32Array };
type Sizes = NodeNames & { value: Uint32Array; component: TextColumn; componentKind?: Uint8Array };
type Top = NonNullable<Summary['components']>['top'];

/** One row for each label. Rows must come in node order, so that a tie goes to the smaller id. */
function addUp(rows: Tally): Tally {
  const { values: label, positions } = distinct(rows.label);
  const [size, leader, followers] = [0, 0, 0].map(() => new Uint32Array(label.length));
  for (let row = 0; row < positions.length; row++) {
    const at = positions[row];
    if (size[at] === 0 || rows.followers[row] > followers[at]) {
      leader[at] = rows.leader[row];
      followers[at] = rows.followers[row];
    }
    size[at] += rows.size[row];
  }
  return { label, size, leader, followers };
}

/** The components whose label this partition owns, with their leaders' names. */
async function measure(exchange: Exchange, graph: Nodes, labels: Uint32Array): Promise<Sizes> {
  const { starts, names, inDegree } = graph;
  const first = starts[exchange.partition];
  const size = new Uint32Array(labels.length).fill(1);
  const local = addUp({
    label: labels,
    size,
    leader: sequence(size.length, first),
    followers: inDegree,
  });
  const ownerOf = (row: number): number => rangeOf(starts, local.label[row]);
  const total = addUp(await spreadRows.routeRows(exchange, 'tallies', local, ownerOf));
  const leaders = await spreadRows.lookUp(
    exchange,
    'leaders',
    { rows: names, starts },
    total.leader,
  );
  const rows = total.label.map((label) => label - first);
  const componentKind = names.kind && take(names.kind, rows);
  return { ...leaders, value: total.size, component: take(names.id, rows), componentKind };
}

function thresholdColumns({ threshold }: Grouping, rows: number): TableColumn[] {
  if (threshold === undefined) return [];
  return [{ name: 'threshold', type: 'float', values: new Float64Array(rows).fill(threshold) }];
}

async function writeMembers(
  exchange: Exchange,
  context: PublishContext,
  grouping: Grouping,
): Promise<void> {
  const { graph, tables } = context;
  const { id, kind } = graph.names;
  const source = { rows: { id, kind }, starts: graph.starts };
  const { values, positions } = distinct(grouping.labels);
  const labels = await spreadRows.lookUp(exchange, 'labels', source, values);
  for (const [index, rows] of rowsOfKinds(graph).entries()) {
    const inner = exchange.within(`members-${index}`);
    const members = await spreadRows.spread(inner, 'count', { row: rows });
    await tables.write(inner, 'components', members, ({ row }) => {
      const own = takeRows(graph.names, row);
      const label = takeRows(labels, take(positions, row));
      return [
        { name: 'id', type: 'text', values: own.id },
        { name: 'component', type: 'text', values: label.id },
        ...thresholdColumns(grouping, row.length),
        ...detailColumns(graph, own),
        ...detailColumns(graph, label, 'component_'),
      ];
    });
  }
}

async function writeSizes(
  exchange: Exchange,
  { spec, graph, tables }: PublishContext,
  grouping: Grouping,
): Promise<{ count: number; top: Top; bins: Bin[] }> {
  const sizes = await measure(exchange, graph, grouping.labels);
  const sorted = await spreadRows.sortFalling(exchange, sizes);
  const kept = spreadRows.firstRows(exchange, sorted, spec.output.limit);
  await tables.write(exchange, 'component_sizes', kept, (rows) => [
    { name: 'component', type: 'text', values: rows.component },
    { name: 'size', type: 'integer', values: rows.value },
    { name: 'leader', type: 'text', values: rows.id },
    ...thresholdColumns(grouping, rows.value.length),
    ...detailColumns(graph, { id: rows.component, kind: rows.componentKind }, 'component_'),
    ...detailColumns(graph, rows, 'leader_'),
  ]);
  const ownTop = spreadRows.firstRows(exchange, sorted, spec.output.top).rows;
  const largest = concatRows(await exchange.share('top', ownTop));
  const top = Array.from(largest.value, (size, row) => {
    const { id: leader, kind: leaderKind, label: leaderLabel } = describeNode(graph, largest, row);
    return { component: textAt(largest.component, row), size, leader, leaderKind, leaderLabel };
  });
  const bins = spec.output.report ? await shareBins(exchange, 'bins', sizes.value) : [];
  return { count: sorted.starts[exchange.partitions], top, bins };
}

export async function publishComponents(
  exchange: Exchange,
  context: PublishContext,
): Promise<Findings> {
  const results = [];
  for (const [index, grouping] of (context.computed.components ?? []).entries()) {
    const inner = exchange.within(`grouping-${index}`);
    await writeMembers(inner, context, grouping);
    results.push({ ...grouping, ...(await writeSizes(inner, context, grouping)) });
  }
  const thresholds = results.flatMap(({ threshold, count, top }) =>
    threshold === undefined ? [] : [{ threshold, count, top }],
  );
  const components = {
    count: results[0].count,
    top: results[0].top,
    rounds: results.reduce((total, { rounds }) => total + rounds, 0),
    thresholds: thresholds.length > 0 ? thresholds : undefined,
  };
  const componentSizes = results.map(({ threshold, bins }) => ({ threshold, bins }));
  return { summary: { components }, report: { componentSizes } };
}
