// Publishes groups: each node's label and, if the declaration names a table for them, their sizes.
import type { Groups } from '../../api/analyses/declaration.ts';
import type { GroupsSection } from '../../api/analyses/sections.ts';
import { kindSizeColumns } from '../../api/result-names.ts';
import type { Bin } from '../../report/report-data.ts';
import type { Grouping, GroupsAnswer } from '../analyses/algorithm.ts';
import { concatRows, take } from '../columns/frame.ts';
import { pickRows } from '../columns/paged-rows.ts';
import { sequence, shifted } from '../columns/rows.ts';
import { textAt } from '../columns/text-column.ts';
import type { Nodes } from '../compute/partition.ts';
import type { Exchange } from '../exchange/exchange.ts';
import { firstRows, sortFalling } from '../exchange/spread-rows.ts';
import { wideningBins } from './bins.ts';
import { writeById } from './by-id.ts';
import { stableIdColumns, type Follow } from './group-changes.ts';
import { groupSizes, type GroupSizes } from './group-sizes.ts';
import { nameNodes } from './naming.ts';
import { describeNode, detailColumns } from './node-columns.ts';
import type { Published, PublishContext } from './publisher.ts';

type Sizes = Omit<GroupSizes, 'size'> & {
  value: Uint32Array;
  stableId?: Float64Array;
  [measure: `measure-${string}`]: Float64Array;
};
type Sized = Pick<GroupsSection, 'count' | 'top'> & { bins: Bin[] };
type Followed = Grouping & { stableId?: Float64Array };

/** The groups whose label this partition owns. */
async function measure(
  exchange: Exchange,
  { nodes, spareBytes }: PublishContext,
  { labels, measures = {}, stableId }: Followed,
): Promise<Sizes> {
  const { size, ...groups } = await groupSizes(exchange, { nodes, spareBytes }, labels);
  const sizes: Sizes = { ...groups, value: size, stableId };
  for (const [key, values] of Object.entries(measures)) {
    sizes[`measure-${key}`] = take(
      values,
      shifted(groups.label, -nodes.starts[exchange.partition]),
    );
  }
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
  if (kinds === undefined || targets === undefined || !output.sizesByKind) return [];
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
  context: PublishContext,
  output: Groups,
  grouping: Followed,
): Promise<Sized> {
  const { spec, nodes, tables } = context;
  const { column, sizesTable } = output;
  const sorted = await sortFalling(exchange, await measure(exchange, context, grouping));
  const limit = sizesTable === undefined ? 0 : (spec.output.limit ?? Infinity);
  const { label, leader } = firstRows(exchange, sorted, Math.max(spec.output.top, limit)).rows;
  const [groupsOf, leadersOf] = await nameNodes(exchange, context, [label, leader]);
  const best = firstRows(exchange, sorted, spec.output.top).rows;
  const first = sequence(best.value.length);
  const ownTop = { sizes: best, groups: await groupsOf(first), leaders: await leadersOf(first) };
  if (sizesTable !== undefined) {
    const { starts } = firstRows(exchange, sorted, limit);
    await tables.write(exchange, sizesTable, starts, async (some) => {
      const rows = pickRows(sorted.rows, some);
      const [groups, leaders] = [await groupsOf(some), await leadersOf(some)];
      return [
        { name: column, type: 'text', values: groups.id },
        { name: 'size', type: 'integer', values: rows.value },
        { name: 'leader', type: 'text', values: leaders.id },
        ...measuresOf(output, rows),
        ...sizesByKind(nodes, output, rows),
        ...thresholdColumns(grouping, rows.value.length),
        ...stableIdColumns(rows.stableId),
        ...detailColumns(nodes, { ...groups, label: undefined }, `${column}_`),
        ...detailColumns(nodes, leaders, 'leader_'),
      ];
    });
  }
  // Only now, or the others would wait while the first partition opens its names.
  const tops = await exchange.share('top', ownTop);
  const largest = concatRows(tops.map(({ sizes }) => sizes));
  const groups = concatRows(tops.map((own) => own.groups));
  const leaders = concatRows(tops.map((own) => own.leaders));
  const [measures, kinds] = [measuresOf(output, largest), sizesByKind(nodes, output, largest)];
  const top = Array.from(largest.value, (size, row) => {
    const { id: leader, kind: leaderKind, label: leaderLabel } = describeNode(nodes, leaders, row);
    return {
      [column]: textAt(groups.id, row),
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
  const bins = spec.output.report ? await wideningBins(exchange, sorted.rows.value) : [];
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
