// Counts each group's members and finds its leader, at the partition that owns its label.
import { sliceRows } from '../columns/frame.ts';
import { rangeOf } from '../columns/rows.ts';
import type { Nodes } from '../compute/partition.ts';
import type { Exchange } from '../exchange/exchange.ts';
import { routeRows } from '../exchange/spread-rows.ts';

/** By rising `label`. `targets` counts the members of the second kind, where there are two. */
export type GroupSizes = Record<'label' | 'size' | 'leader', Uint32Array> & {
  targets?: Uint32Array;
};

/** Parts of groups. `followers` is the in-degree of the leader. */
type Tally = GroupSizes & { followers: Uint32Array };

/** The totals of a group lie together, so that adding to them misses the cache once. */
const [SIZE, LEADER, FOLLOWERS, TARGETS] = [0, 1, 2, 3];
const RECENT_LABELS = 2 ** 12;
const BATCH = 512;
const MOST_WINDOWS = 32;
/** What a row takes, with its copies on the way to its owner. */
const ROW_BYTES = 64;

/** Some own nodes, in which those of a label that was met lately are one row. */
function tallyOf(
  { inDegree, names: { kind } }: Nodes,
  labels: Uint32Array,
  from: number,
  first: number,
): Tally {
  const [label, size, leader, followers] = [0, 0, 0, 0].map(() => new Uint32Array(labels.length));
  const targets = kind && new Uint32Array(labels.length);
  const recent = new Uint32Array(RECENT_LABELS);
  let rows = 0;
  for (let i = 0; i < labels.length; i++) {
    const slot = labels[i] & (RECENT_LABELS - 1);
    if (rows === 0 || label[recent[slot]] !== labels[i]) label[(recent[slot] = rows++)] = labels[i];
    const row = recent[slot];
    if (size[row]++ === 0 || inDegree[from + i] > followers[row]) {
      leader[row] = first + from + i;
      followers[row] = inDegree[from + i];
    }
    if (targets) targets[row] += kind[from + i];
  }
  return sliceRows({ label, size, leader, followers, targets }, 0, rows);
}

/** For each own node, the totals of the group that it labels. */
class Totals {
  readonly #first: number;
  readonly #width: number;
  readonly #cells: Uint32Array;
  readonly #fetched = new Uint32Array(BATCH);
  #groups = 0;

  constructor({ inDegree, names }: Nodes, first: number) {
    this.#first = first;
    this.#width = names.kind ? TARGETS + 1 : TARGETS;
    this.#cells = new Uint32Array(this.#width * inDegree.length);
  }

  add({ label, size, leader, followers, targets }: Tally): void {
    const cells = this.#cells;
    for (let row = 0; row < label.length; row++) {
      if (row % BATCH === 0) this.#prefetch(label.subarray(row, row + BATCH));
      const at = (label[row] - this.#first) * this.#width;
      const isNew = cells[at + SIZE] === 0;
      const lead = followers[row] - cells[at + FOLLOWERS] || cells[at + LEADER] - leader[row];
      if (isNew) this.#groups++;
      if (isNew || lead > 0) {
        cells[at + LEADER] = leader[row];
        cells[at + FOLLOWERS] = followers[row];
      }
      cells[at + SIZE] += size[row];
      if (targets) cells[at + TARGETS] += targets[row];
    }
  }

  finish(): GroupSizes {
    const [cells, width] = [this.#cells, this.#width];
    const [label, size, leader] = [0, 0, 0].map(() => new Uint32Array(this.#groups));
    const targets = width > TARGETS ? new Uint32Array(this.#groups) : undefined;
    for (let at = 0, node = this.#first, row = 0; row < label.length; at += width, node++) {
      label[row] = node;
      size[row] = cells[at + SIZE];
      leader[row] = cells[at + LEADER];
      if (targets) targets[row] = cells[at + TARGETS];
      // Arithmetic in place of a branch, which scattered labels would defeat.
      row += Number(cells[at + SIZE] > 0);
    }
    return { label, size, leader, targets };
  }

  /** A loop without branches overlaps its cache misses. */
  #prefetch(labels: Uint32Array): void {
    const [cells, fetched, first, width] = [this.#cells, this.#fetched, this.#first, this.#width];
    for (let i = 0; i < labels.length; i++) fetched[i] = cells[(labels[i] - first) * width];
  }
}

/** The groups whose label is an own node. A tie for the lead goes to the smaller id. */
export async function groupSizes(
  exchange: Exchange,
  { nodes, spareBytes }: { nodes: Nodes; spareBytes: number },
  labels: Uint32Array,
): Promise<GroupSizes> {
  const { starts } = nodes;
  const first = starts[exchange.partition];
  const most = Math.max(...exchange.each((owner) => starts[owner + 1] - starts[owner]));
  const window = Math.ceil(Math.max(most / MOST_WINDOWS, spareBytes / 8 / ROW_BYTES));
  const totals = new Totals(nodes, first);
  for (let from = 0; from < most; from += window) {
    const tally = tallyOf(nodes, labels.subarray(from, from + window), from, first);
    const ownerOf = (row: number): number => rangeOf(starts, tally.label[row]);
    totals.add(await routeRows(exchange, `tallies-${from}`, tally, ownerOf));
  }
  return totals.finish();
}
