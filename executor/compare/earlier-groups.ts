// Reads an earlier table of groups. Its labels may be nodes that are gone, so the groups are
// numbered on their own, in the way that loading numbers nodes.
import { STABLE_ID } from '../../api/group-changes.ts';
import { concatRows, rowCount, take, takeRows } from '../columns/frame.ts';
import { IdIndex, type Ids } from '../columns/id-index.ts';
import { allPlainIntegers } from '../columns/id-order.ts';
import { sortIds } from '../columns/id-sorter.ts';
import { rangeOf, rowsWhere, sequence, startsOf } from '../columns/rows.ts';
import { textColumn } from '../columns/text-column.ts';
import { NO_NODE } from '../compute/graph.ts';
import type { Exchange } from '../exchange/exchange.ts';
import { lookUp, routeRows, sortFalling, spread } from '../exchange/spread-rows.ts';
import { IdRanges, IdSampler } from '../load/id-ranges.ts';
import type { EarlierGrouping } from '../publish/earlier.ts';
import type { Joiner } from './join.ts';
import type { Part } from './part-reader.ts';
import type { ComparisonPlan } from './plan-comparison.ts';

type Groups = EarlierGrouping['groups'];
/** Groups as one part shows them. Without a column of stable ids, those are 0. */
type Tallies = Groups['rows'];

/** The distinct labels of a part, and which of them each row has. */
function tally(labels: Ids, stableIds?: Float64Array): { tallies: Tallies; places: Uint32Array } {
  const places = new IdIndex(labels).find(labels);
  const [firsts, sizes] = [new Uint32Array(places.length), new Uint32Array(places.length)];
  let count = 0;
  for (let row = 0; row < places.length; row++) {
    if (places[row] === row) firsts[(places[row] = count++)] = row;
    else places[row] = places[places[row]];
    sizes[places[row]]++;
  }
  const rows = firsts.subarray(0, count);
  const stableId = stableIds ? take(stableIds, rows) : new Float64Array(count);
  return { tallies: { ...takeRows(labels, rows), size: sizes.slice(0, count), stableId }, places };
}

/** Adds up all partitions' tallies, in label order. `numbers` has the group of each own tally. */
async function numberGroups(
  exchange: Exchange,
  tallies: Tallies,
  allIntegers: boolean,
): Promise<{ groups: Groups; numbers: Uint32Array }> {
  const sampler = new IdSampler(exchange.partitions, false);
  sampler.addIds(tallies.id);
  const notes = await exchange.share('samples', { sample: sampler.finish(), allIntegers });
  const numeric = notes.every((note) => note.allIntegers);
  const ranges = IdRanges.from(
    notes.map(({ sample }) => sample),
    numeric,
  );
  const owned = ranges.split(tallies.id);
  const mail = owned.map((rows) => takeRows(tallies, rows));
  const received = await exchange.send('tallies', mail);
  const all = concatRows(received);
  const { distinct, positions: rows } = sortIds({ ids: all.id, kinds: all.kind }, numeric);
  const names = { id: distinct.ids, kind: distinct.kinds };
  const [size, stableId] = [new Uint32Array(rowCount(names)), new Float64Array(rowCount(names))];
  for (let row = 0; row < rows.length; row++) {
    size[rows[row]] += all.size[row];
    stableId[rows[row]] = all.stableId[row];
  }

  const cuts = startsOf(received.map(rowCount));
  const replies = await exchange.swap('numbers', {
    note: size.length,
    mail: exchange.each((sender) => rows.subarray(cuts[sender], cuts[sender + 1])),
  });
  const starts = startsOf(replies.notes);
  const numbers = new Uint32Array(rowCount(tallies));
  for (const [owner, sent] of owned.entries()) {
    for (let i = 0; i < sent.length; i++) numbers[sent[i]] = starts[owner] + replies.mail[owner][i];
  }
  return { groups: { rows: { ...names, size, stableId }, starts }, numbers };
}

/** Gives out stable ids from 1, by falling size and then label. */
async function numberBySize(exchange: Exchange, { rows, starts }: Groups): Promise<void> {
  const first = starts[exchange.partition];
  const own = { value: rows.size, group: sequence(rows.size.length, first) };
  const sorted = await sortFalling(exchange, own);
  const { group } = sorted.rows;
  const placed = { group, id: sequence(group.length, sorted.starts[exchange.partition] + 1) };
  const back = await routeRows(exchange, 'ids', placed, (row) => rangeOf(starts, group[row]));
  for (let row = 0; row < back.id.length; row++)
    rows.stableId[back.group[row] - first] = back.id[row];
}

export async function readGrouping(
  exchange: Exchange,
  joiner: Joiner,
  table: ComparisonPlan['groupings'][string],
  hasKinds: boolean,
): Promise<EarlierGrouping> {
  const { partition, partitions } = exchange;
  const hasStableIds = table.columns.some(({ name }) => name === STABLE_ID);
  const labelKind = `${table.label}_kind`;
  const kind = hasKinds ? new Uint8Array() : undefined;
  const parts = [tally({ id: textColumn([]), kind }).tallies];
  let [count, allIntegers] = [0, true];

  // Until the groups have numbers, a node's group is known by who read it, and as which tally.
  function valuesOf(part: Part, ids: Ids): { ticket: Float64Array } {
    const stableIds = hasStableIds ? part.numbers(STABLE_ID, 1) : undefined;
    const { tallies, places } = tally(part.ids(table.label, labelKind), stableIds);
    const ticket = new Float64Array(places.length);
    for (let i = 0; i < places.length; i++)
      ticket[i] = (count + places[i]) * partitions + partition;
    parts.push(tallies);
    count += rowCount(tallies);
    allIntegers &&= allPlainIntegers(ids.id);
    return { ticket };
  }
  const columns = [table.label, labelKind, STABLE_ID];
  const { ticket } = await joiner.join(exchange, { table, columns, names: ['ticket'], valuesOf });

  const inner = exchange.within('groups');
  const { groups, numbers } = await numberGroups(inner, concatRows(parts.splice(0)), allIntegers);
  if (!hasStableIds) await numberBySize(exchange.within('by-size'), groups);
  const tallied = await spread(exchange, 'tallied', { numbers });
  const known = rowsWhere(ticket.length, (local) => ticket[local] >= 0);
  const wanted = known.map((local) => {
    const reader = ticket[local] % partitions;
    return tallied.starts[reader] + (ticket[local] - reader) / partitions;
  });
  const found = await lookUp(exchange, 'numbers', tallied, wanted);
  const groupOf = new Uint32Array(ticket.length).fill(NO_NODE);
  for (let i = 0; i < known.length; i++) groupOf[known[i]] = found.numbers[i];
  return { groups, groupOf };
}
