// Stable ids. A group inherits the id of the earlier group with which it shares the most members,
// provided that no other group has more of that one's members. A tie between earlier groups goes
// to the smaller stable id, and one between heirs to the smaller label.
import { take, takeRows } from '../columns/frame.ts';
import { risingOrder } from '../columns/orders.ts';
import { rangeOf, rowsWhere, sequence, shifted } from '../columns/rows.ts';
import { NO_NODE } from '../compute/graph.ts';
import type { Exchange } from '../exchange/exchange.ts';
import { lookUp, routeRows, sortFalling } from '../exchange/spread-rows.ts';
import type { EarlierGrouping } from './earlier.ts';

/** How many members a group and an earlier one share. New nodes have `NO_NODE` as the earlier. */
type Overlaps = { label: Uint32Array; earlier: Uint32Array; shared: Uint32Array };

/** By the local index of a group's label. A node that labels no group has size 0. */
export interface Present {
  size: Uint32Array;
  stableId: Float64Array;
  /** The earlier group that it shares the most with, or `NO_NODE`; how many, and that one's id. */
  source: Uint32Array;
  shared: Uint32Array;
  sourceId: Float64Array;
}

/** For each earlier group that this partition holds. */
export interface Fates {
  /** The label of its heir, or else of the group with the most of its members, or `NO_NODE`. */
  label: Uint32Array;
  hasHeir: Uint8Array;
  /** That group's size, and how many members they share. */
  size: Uint32Array;
  shared: Uint32Array;
}

export interface Succession {
  present: Present;
  fates?: Fates;
  /** The highest id given out so far. */
  lastId: number;
}

/** One row for each pair, by label and then earlier group. */
function addUp(rows: Overlaps): Overlaps {
  const byEarlier = risingOrder(rows.earlier);
  const order = take(byEarlier, risingOrder(take(rows.label, byEarlier)));
  const { label, earlier, shared } = takeRows(rows, order);
  let last = -1;
  for (let row = 0; row < order.length; row++) {
    if (last >= 0 && label[row] === label[last] && earlier[row] === earlier[last]) {
      shared[last] += shared[row];
    } else {
      label[++last] = label[row];
      earlier[last] = earlier[row];
      shared[last] = shared[row];
    }
  }
  return takeRows({ label, earlier, shared }, sequence(last + 1));
}

function chooseSources(
  { label, earlier, shared }: Overlaps,
  ids: Float64Array,
  first: number,
  present: Present,
): void {
  for (let row = 0; row < label.length; row++) {
    const at = label[row] - first;
    const lead = shared[row] - present.shared[at] || present.sourceId[at] - ids[row];
    if (lead <= 0) continue;
    present.source[at] = earlier[row];
    present.shared[at] = shared[row];
    present.sourceId[at] = ids[row];
  }
}

/** Claims come in label order. `isSource` marks each group's claim on its own source. */
function settle(
  claims: Overlaps & { size: Uint32Array; isSource: Uint8Array },
  first: number,
  count: number,
): Fates {
  const label = new Uint32Array(count).fill(NO_NODE);
  const [size, shared] = [new Uint32Array(count), new Uint32Array(count)];
  const hasHeir = new Uint8Array(count);
  for (let row = 0; row < claims.label.length; row++) {
    const at = claims.earlier[row] - first;
    if ((claims.shared[row] - shared[at] || claims.isSource[row] - hasHeir[at]) <= 0) continue;
    label[at] = claims.label[row];
    hasHeir[at] = claims.isSource[row];
    size[at] = claims.size[row];
    shared[at] = claims.shared[row];
  }
  return { label, hasHeir, size, shared };
}

/** Fills in the sources, and the stable ids of the heirs. */
async function inherit(
  exchange: Exchange,
  starts: number[],
  { known, present }: { known: Overlaps; present: Present },
  groups: EarlierGrouping['groups'],
): Promise<Fates> {
  const first = starts[exchange.partition];
  const ids = { ...groups, rows: { stableId: groups.rows.stableId } };
  const { stableId } = await lookUp(exchange, 'sources', ids, known.earlier);
  chooseSources(known, stableId, first, present);

  const locals = shifted(known.label, -first);
  const isSource = new Uint8Array(locals.length).map((_, row) =>
    Number(present.source[locals[row]] === known.earlier[row]),
  );
  const own = { ...known, size: take(present.size, locals), isSource };
  const claims = await routeRows(exchange, 'claims', own, (row) =>
    rangeOf(groups.starts, known.earlier[row]),
  );
  const fates = settle(claims, groups.starts[exchange.partition], groups.rows.size.length);

  const label = fates.label.filter((_, at) => fates.hasHeir[at] === 1);
  const heirs = await routeRows(exchange, 'heirs', { label }, (row) => rangeOf(starts, label[row]));
  for (const heir of heirs.label) present.stableId[heir - first] = present.sourceId[heir - first];
  return fates;
}

/** Numbers the groups that have no id yet, by falling size and then label. Returns the last id. */
async function numberTheRest(
  exchange: Exchange,
  starts: number[],
  { size, stableId }: Present,
  lastId: number,
): Promise<number> {
  const first = starts[exchange.partition];
  const rest = rowsWhere(size.length, (at) => size[at] > 0 && stableId[at] === 0);
  const sorted = await sortFalling(exchange, {
    value: take(size, rest),
    label: shifted(rest, first),
  });
  const { label } = sorted.rows;
  const placed = { label, place: sequence(label.length, sorted.starts[exchange.partition] + 1) };
  const own = await routeRows(exchange, 'places', placed, (row) => rangeOf(starts, label[row]));
  for (let i = 0; i < own.label.length; i++) stableId[own.label[i] - first] = lastId + own.place[i];
  return lastId + sorted.starts[exchange.partitions];
}

/** `starts` are the partitions' first nodes. Without `earlier`, every group gets a new id. */
export async function succeed(
  exchange: Exchange,
  { starts, labels }: { starts: number[]; labels: Uint32Array },
  earlier: EarlierGrouping | undefined,
  lastId: number,
): Promise<Succession> {
  const [first, count] = [starts[exchange.partition], labels.length];
  const none = new Uint32Array(count).fill(NO_NODE);
  const shared = new Uint32Array(count).fill(1);
  const local = addUp({ label: labels, earlier: earlier?.groupOf ?? none, shared });
  const overlaps = addUp(
    await routeRows(exchange, 'overlaps', local, (row) => rangeOf(starts, local.label[row])),
  );
  const present: Present = {
    size: new Uint32Array(count),
    stableId: new Float64Array(count),
    source: none,
    shared: shared.fill(0),
    sourceId: new Float64Array(count),
  };
  overlaps.label.forEach((label, row) => (present.size[label - first] += overlaps.shared[row]));
  const known = takeRows(
    overlaps,
    rowsWhere(overlaps.label.length, (row) => overlaps.earlier[row] !== NO_NODE),
  );
  const fates = earlier && (await inherit(exchange, starts, { known, present }, earlier.groups));
  return { present, fates, lastId: await numberTheRest(exchange, starts, present, lastId) };
}
