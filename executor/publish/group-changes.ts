// Follows groups from the earlier result: their stable ids, and a table of what happened to them.
import type { Groups } from '../../api/analyses/declaration.ts';
import {
  changesTable,
  GROUP_CHANGES,
  seriesName,
  STABLE_ID,
  type GroupChange,
} from '../../api/group-changes.ts';
import type { GroupChanges } from '../../api/previous.ts';
import type { Grouping } from '../analyses/algorithm.ts';
import { concatRows, take, takeRows } from '../columns/frame.ts';
import { topRows } from '../columns/orders.ts';
import { rowsWhere, shifted, sum } from '../columns/rows.ts';
import { textAt, textColumn } from '../columns/text-column.ts';
import { NO_NODE } from '../compute/graph.ts';
import { heldIds } from '../compute/id-pages.ts';
import type { Exchange } from '../exchange/exchange.ts';
import { lookUp, sortFalling } from '../exchange/spread-rows.ts';
import type { EarlierGrouping } from './earlier.ts';
import { nameNodes, withoutLabels, type Namer } from './naming.ts';
import { detailColumns } from './node-columns.ts';
import type { PublishContext } from './publisher.ts';
import { succeed, type Fates, type Present } from './stable-ids.ts';
import type { TableColumn } from './table-part.ts';

/** `label` is a node and `earlier` an earlier group. Those and `otherId` may name none. */
type Changes = Record<'stableId' | 'otherId', Float64Array> &
  Record<'change' | 'size' | 'previousSize' | 'shared' | 'label' | 'earlier', Uint32Array>;

type Tally = Omit<GroupChanges, 'analysis'>;

export interface Followed {
  /** The stable id of each own node's group, and of each group that an own node labels. */
  ofMember: Float64Array;
  ofGroup: Float64Array;
  lastId: number;
  /** Absent if there was nothing to compare with. */
  tally?: Tally;
}

export type Follow = (exchange: Exchange, grouping: Grouping) => Promise<Followed>;

export function stableIdColumns(
  values?: Float64Array,
): { name: string; type: 'integer'; values: Float64Array }[] {
  return values ? [{ name: STABLE_ID, type: 'integer', values }] : [];
}

const code = (change: GroupChange): number => GROUP_CHANGES.indexOf(change);

/** The groups that inherited no id. */
function births(present: Present, rows: Uint32Array, first: number): Changes {
  const { stableId, size, source, shared, sourceId } = takeRows({ ...present }, rows);
  return {
    stableId,
    change: source.map((earlier) => code(earlier === NO_NODE ? 'new' : 'split')),
    size,
    previousSize: new Uint32Array(rows.length),
    shared,
    otherId: sourceId.map((id) => id || NaN),
    label: shifted(rows, first),
    earlier: source,
  };
}

/** The earlier groups, but for those whose heir is of the same size. */
async function sequels(
  exchange: Exchange,
  { groups }: EarlierGrouping,
  fates: Fates,
  idsOf: (labels: Uint32Array) => Promise<Float64Array>,
): Promise<Changes> {
  const before = groups.rows;
  const rows = rowsWhere(
    fates.size.length,
    (at) => fates.hasHeir[at] === 0 || fates.size[at] !== before.size[at],
  );
  const { label, hasHeir, size, shared } = takeRows({ ...fates }, rows);
  const previousSize = take(before.size, rows);
  const change = label.map((node, row) => {
    if (hasHeir[row] === 0) return code(node === NO_NODE ? 'gone' : 'merged');
    return code(size[row] > previousSize[row] ? 'grown' : 'shrunk');
  });
  const merged = rowsWhere(rows.length, (row) => change[row] === code('merged'));
  const otherId = new Float64Array(rows.length).fill(NaN);
  (await idsOf(take(label, merged))).forEach((id, i) => (otherId[merged[i]] = id));
  return {
    stableId: take(before.stableId, rows),
    change,
    size: size.map((members, row) => members * hasHeir[row]),
    previousSize,
    shared,
    otherId,
    label,
    earlier: shifted(rows, groups.starts[exchange.partition]),
  };
}

async function tallyChanges(
  exchange: Exchange,
  changes: Changes,
  [now, before]: Namer[],
  top: number,
): Promise<Tally> {
  const counts = GROUP_CHANGES.map(() => 0);
  for (const change of changes.change) counts[change]++;
  const value = changes.size.map((size, row) => Math.abs(size - changes.previousSize[row]));
  const rows = topRows(value, top);
  const named = {
    ...takeRows({ ...changes, value }, rows),
    now: (await now(rows)).id,
    was: (await before(rows)).id,
  };
  const notes = await exchange.share('tally', { counts, named });
  const all = concatRows(notes.map((note) => note.named));
  const largest = Array.from(topRows(all.value, top), (row) => ({
    stableId: all.stableId[row],
    change: GROUP_CHANGES[all.change[row]],
    size: all.size[row],
    previousSize: all.previousSize[row],
    otherId: all.otherId[row] || undefined,
    name: textAt(all.size[row] > 0 ? all.now : all.was, row),
  }));
  const totals = GROUP_CHANGES.map((name, i) => [name, sum(notes.map((note) => note.counts[i]))]);
  return { ...(Object.fromEntries(totals) as Record<GroupChange, number>), largest };
}

/** Writes them by stable id. */
async function writeChanges(
  exchange: Exchange,
  { spec, nodes, tables, spareBytes }: PublishContext,
  { output, threshold, lastId }: { output: Groups; threshold?: number; lastId: number },
  { changes, groups }: { changes: Changes; groups?: EarlierGrouping['groups'] },
): Promise<Tally> {
  const value = changes.stableId.map((id) => lastId - id);
  const { rows, starts } = await sortFalling(exchange, { ...changes, value });
  const bare = withoutLabels(nodes);
  const earlier = groups
    ? { ...groups, names: { id: heldIds(groups.rows.id), kind: groups.rows.kind } }
    : bare;
  const [now] = await nameNodes(exchange.within('now'), { nodes: bare, spareBytes }, [rows.label]);
  const [before] = await nameNodes(exchange.within('before'), { nodes: earlier, spareBytes }, [
    rows.earlier,
  ]);
  const [column, previous] = [output.column, `previous_${output.column}`];
  await tables.write(exchange, changesTable(output), starts, async (some) => {
    const [part, label, earlierLabel] = [takeRows(rows, some), await now(some), await before(some)];
    const thresholds = new Float64Array(some.length).fill(threshold ?? NaN);
    return [
      ...stableIdColumns(part.stableId),
      { name: 'change', type: 'text', values: take(textColumn(GROUP_CHANGES), part.change) },
      { name: 'size', type: 'integer', values: part.size },
      { name: 'previous_size', type: 'integer', values: part.previousSize },
      { name: 'shared', type: 'integer', values: part.shared },
      { name: 'other_id', type: 'integer', values: part.otherId },
      { name: column, type: 'text', values: label.id },
      { name: previous, type: 'text', values: earlierLabel.id },
      ...(threshold === undefined
        ? []
        : [{ name: 'threshold', type: 'float', values: thresholds }]),
      ...detailColumns(nodes, label, `${column}_`),
      ...detailColumns(nodes, earlierLabel, `${previous}_`),
    ] as TableColumn[];
  });
  return { threshold, ...(await tallyChanges(exchange, rows, [now, before], spec.output.top)) };
}

export async function followGroups(
  exchange: Exchange,
  context: PublishContext,
  output: Groups,
  { threshold, labels }: Grouping,
): Promise<Followed> {
  const { starts } = context.nodes;
  const series = seriesName(output, threshold);
  const earlier = context.earlier?.groupings[series];
  const usedIds = context.earlier?.lastStableIds[series] ?? 0;
  const inner = exchange.within('ids');
  const { present, fates, lastId } = await succeed(inner, { starts, labels }, earlier, usedIds);
  const ids = { rows: { id: present.stableId }, starts };

  // Where nothing was compared, nothing is known to have changed.
  const born = rowsWhere(earlier ? labels.length : 0, (at) => present.stableId[at] > usedIds);
  const parts = [births(present, born, starts[exchange.partition])];
  if (earlier && fates) {
    const idsOf = async (of: Uint32Array): Promise<Float64Array> =>
      (await lookUp(exchange, 'others', ids, of)).id;
    parts.push(await sequels(exchange, earlier, fates, idsOf));
  }
  const tally = await writeChanges(
    exchange.within('table'),
    context,
    { output, threshold, lastId },
    { changes: concatRows(parts), groups: earlier?.groups },
  );
  const { id: ofMember } = await lookUp(exchange, 'members', ids, labels);
  const ofGroup = present.stableId.filter((id) => id > 0);
  return { ofMember, ofGroup, lastId, tally: earlier && tally };
}
