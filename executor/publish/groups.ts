// Publishes groups: each node's label and, if the declaration names a table for them, their sizes.
import type { Groups } from '../../api/analyses/declaration.ts';
import type { GroupsSection } from '../../api/analyses/sections.ts';
import { kindSizeColumns } from '../../api/result-names.ts';
import type { Bin } from '../../report/report-data.ts';
import type { Grouping, GroupsAnswer } from '../analyses/algorithm.ts';
import { concatRows, take } from '../columns/frame.ts';
import { distinct } from '../columns/orders.ts';
import { rangeOf, sequence } from '../columns/rows.ts';
import { textAt, type TextColumn } from '../columns/text-column.ts';
import type { NodeNames, Nodes } from '../compute/partition.ts';
import type { Exchange } from '../exchange/exchange.ts';
import * as spreadRows from '../exchange/spread-rows.ts';
import { wideningBins } from './bins.ts';
import { writeById } from './by-id.ts';
import { stableIdColumns, type Follow } from './group-changes.ts';
import { describeNode, detailColumns } from './node-columns.ts';
import type { Published, PublishContext } from './publisher.ts';

/** `targets` counts the members of the second kind. */
type Tally = Record<'label' | 'size' | 'targets' | 'leader' | 'followers', Uint32Array>;
type Sizes = NodeNames & {
  value: Uint32Array;
  group: TextColumn;
  groupKind?: Uint8Array;
  targets: Uint32Array;
  [measure: `measure-${string}`]: Float64Array;
};
type Sized = Pick<GroupsSection, 'count' | 'top'> & { bins: Bin[] };

/** One row for each label. Rows must come in node order, so that a tie goes to the smaller id. */
function addUp(rows: Tally): Tally {
  const { values: label, positions } = distinct(rows.label);
  const [size, targets, leader, followers] = [0, 0, 0, 0].map(() => new Uint32Array(label.length));
  for (let row = 0; row < positions.length; row++) {
    const at = positions[row];
    if (size[at] === 0 || rows.followers[row] > followers[at]) {
      leader[at] = rows.leader[row];
      followers[at] = rows.followers[row];
    }
    size[at] += rows.size[row];
    targets[at] += rows.targets[row];
  }
  return { label, size, targets, leader, followers };
}

/** The groups whose label this partition owns, with their leaders' names. */
async function measure(
  exchange: Exchange,
  nodes: Nodes,
  { labels, measures = {} }: Grouping,
): Promise<Sizes> {
  const { starts, names, inDegree } = nodes;
  const first = starts[exchange.partition];
  const size = new Uint32Array(labels.length).fill(1);
  const local = addUp({
    label: labels,
    size,
    targets: names.kind ? new Uint32Array(names.kind) : new Uint32Array(size.length),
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
  const groupKind = names.kind && take(names.kind, rows);
  const sizes: Sizes = {
    ...leaders,
    value: total.size,
    targets: total.targets,
    group: take(names.id, rows),
    groupKind,
  };
  for (const [key, values] of Object.entries(measures))
    sizes[`measure-${key}`] = take(values, rows);
  return sizes;
}

type Figures = { name: string; type: 'integer' | 'float'; values: Float64Array | Uint32Array };

function measuresOf({ measures = {} }: Groups, rows: Sizes): (Figures & { key: string })[] {
  return Object.entries(measures).flatMap(([key, { column: name, type }]) => {
    const values = rows[`measure-${key}`];
    return values ? [{ key, name, type, values }] : [];
  });
}

function sizesByKind(
  { summary: { kinds } }: Nodes,
  output: Groups,
  { value, targets }: Sizes,
): (Figures & { kind: string })[] {
  if (kinds === undefined || !output.sizesByKind) return [];
  const sizes = [value.map((size, row) => size - targets[row]), targets];
  const names = kindSizeColumns(kinds);
  return kinds.map(({ kind }, i) => ({
    kind,
    name: names[i],
    type: 'integer' as const,
    values: sizes[i],
  }));
}

function thresholdColumns(
  { threshold }: Grouping,
  rows: number,
): { name: string; type: 'float'; values: Float64Array }[] {
  if (threshold === undefined) return [];
  return [{ name: 'threshold', type: 'float', values: new Float64Array(rows).fill(threshold) }];
}

async function writeSizes(
  exchange: Exchange,
  { spec, nodes, tables }: PublishContext,
  output: Groups,
  grouping: Grouping & { stableId?: Float64Array },
): Promise<Sized> {
  const { column, sizesTable } = output;
  const sizes = await measure(exchange, nodes, grouping);
  const sorted = await spreadRows.sortFalling(exchange, { ...sizes, stableId: grouping.stableId });
  if (sizesTable !== undefined) {
    const kept = spreadRows.firstRows(exchange, sorted, spec.output.limit);
    await tables.write(exchange, sizesTable, kept, (rows) => [
      { name: column, type: 'text', values: rows.group },
      { name: 'size', type: 'integer', values: rows.value },
      { name: 'leader', type: 'text', values: rows.id },
      ...measuresOf(output, rows),
      ...sizesByKind(nodes, output, rows),
      ...thresholdColumns(grouping, rows.value.length),
      ...stableIdColumns(rows.stableId),
      ...detailColumns(nodes, { id: rows.group, kind: rows.groupKind }, `${column}_`),
      ...detailColumns(nodes, rows, 'leader_'),
    ]);
  }
  const ownTop = spreadRows.firstRows(exchange, sorted, spec.output.top).rows;
  const largest = concatRows(await exchange.share('top', ownTop));
  const [measures, kinds] = [measuresOf(output, largest), sizesByKind(nodes, output, largest)];
  const top = Array.from(largest.value, (size, row) => {
    const { id: leader, kind: leaderKind, label: leaderLabel } = describeNode(nodes, largest, row);
    return {
      [column]: textAt(largest.group, row),
      size,
      leader,
      leaderKind,
      leaderLabel,
      ...Object.fromEntries(
        measures.map(({ key, values }) => [
          key,
          Number.isFinite(values[row]) ? values[row] : undefined,
        ]),
      ),
      ...(kinds.length > 0 && {
        kinds: kinds.map(({ kind, values }) => ({ kind, size: values[row] })),
      }),
    };
  });
  const bins = spec.output.report ? await wideningBins(exchange, sizes.value) : [];
  return { count: sorted.starts[exchange.partitions], top, bins };
}

export async function publishGroups(
  exchange: Exchange,
  context: PublishContext & { follow?: Follow },
  output: Groups,
  { groupings }: GroupsAnswer,
): Promise<Published> {
  const results = [];
  for (const [index, grouping] of groupings.entries()) {
    const inner = exchange.within(`grouping-${index}`);
    const { threshold, labels } = grouping;
    const stable = await context.follow?.(inner.within('changes'), grouping);
    await writeById(inner.within('members'), context, {
      table: output.table,
      columns: [
        { name: output.column, type: 'node', values: labels },
        ...thresholdColumns(grouping, labels.length),
        ...stableIdColumns(stable?.ofMember),
      ],
      bare: true,
    });
    const followed = { ...grouping, stableId: stable?.ofGroup };
    results.push({ threshold, ...(await writeSizes(inner, context, output, followed)) });
  }
  const thresholds = results.flatMap(({ threshold, count, top }) =>
    threshold === undefined ? [] : [{ threshold, count, top }],
  );
  const [{ count, top }] = results;
  return {
    section: { count, top, thresholds: thresholds.length > 0 ? thresholds : undefined },
    distributions: results.map(({ threshold, bins }) => ({ threshold, bins })),
  };
}
