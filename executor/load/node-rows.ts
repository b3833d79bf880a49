// The `nodes` table: gathering its rows while scanning, and joining them to the nodes.
import type { GraphJobSpec } from '../../api/graph-job.ts';
import { normalizeId } from '../../api/normalize-ids.ts';
import { concatRows, frameBytes, lengthOf, sliceRows, takeRows } from '../columns/frame.ts';
import { pickRows } from '../columns/paged-rows.ts';
import { TextColumnBuilder, type TextColumn } from '../columns/text-column.ts';
import type { NodeRow, NodeSink } from '../sources/sinks.ts';
import type { NodeAttributes, NodeNames, OwnNames } from '../compute/partition.ts';
import { findIds, idCount } from '../compute/id-pages.ts';
import type { Exchange } from '../exchange/exchange.ts';
import type { IdRanges } from './id-ranges.ts';

export type NodeRows = NodeNames & NodeAttributes;

/** Rows are cut into pieces of this many, which bounds the JavaScript arrays behind them. */
const PIECE_ROWS = 2 ** 14;

class Piece {
  rows = 0;
  readonly #spec: GraphJobSpec;
  readonly #ids = new TextColumnBuilder();
  readonly #labels = new TextColumnBuilder();
  readonly #kinds: number[] = [];
  readonly #texts: TextColumnBuilder[];
  readonly #numbers: number[][];

  constructor(spec: GraphJobSpec) {
    this.#spec = spec;
    this.#texts = (spec.nodes?.columns ?? []).map(() => new TextColumnBuilder());
    this.#numbers = (spec.analyses.pageRank?.correlateWith ?? []).map(() => []);
  }

  add({ id, kind = 0, label, texts, numbers }: NodeRow): void {
    this.rows++;
    const { nodes, edges } = this.#spec;
    this.#ids.add(normalizeId(id, nodes?.normalizeIds ?? edges.normalizeIds));
    this.#labels.add(label);
    this.#kinds.push(kind);
    this.#texts.forEach((column, i) => column.add(texts[i] ?? ''));
    this.#numbers.forEach((column, i) => column.push(numbers[i] ?? NaN));
  }

  finish(): NodeRows {
    const { nodes } = this.#spec;
    const rows: NodeRows = { id: this.#ids.finish() };
    if (nodes?.kind !== undefined) rows.kind = Uint8Array.from(this.#kinds);
    if (nodes?.label !== undefined) rows.label = this.#labels.finish();
    this.#texts.forEach((column, i) => (rows[`text${i}`] = column.finish()));
    this.#numbers.forEach((column, i) => (rows[`number${i}`] = Float64Array.from(column)));
    return rows;
  }
}

export class NodeRowCollector implements NodeSink {
  readonly #spec: GraphJobSpec;
  readonly #finished: NodeRows[] = [];
  #piece: Piece;
  /** What the finished pieces take. */
  bytes = 0;

  constructor(spec: GraphJobSpec) {
    this.#spec = spec;
    this.#piece = new Piece(spec);
  }

  add(row: NodeRow): void {
    this.#piece.add(row);
    if (this.#piece.rows < PIECE_ROWS) return;
    const finished = this.#piece.finish();
    this.#finished.push(finished);
    this.bytes += frameBytes(finished);
    this.#piece = new Piece(this.#spec);
  }

  finish(): NodeRows {
    return concatRows([...this.#finished, this.#piece.finish()]);
  }
}

export interface Joined {
  label?: TextColumn;
  attributes: NodeAttributes;
  /** Rows for a node that an earlier row had described. */
  repeated: number;
  unmatched: number;
}

/** The rows whose ids are in this partition's range, in file order, and then a blank one. */
async function ownRows(
  exchange: Exchange,
  spec: GraphJobSpec,
  ranges: IdRanges,
  scanned: NodeRows,
): Promise<NodeRows> {
  const mail = ranges.split(scanned.id).map((group) => pickRows(scanned, group));
  const received = await exchange.send('node-rows', mail.splice(0));
  await exchange.yield();
  const blank = new Piece(spec);
  blank.add({ id: '', label: '', texts: [], numbers: [] });
  return concatRows([...received, blank.finish()]);
}

/** Gives each node its first row, or blanks. A row without a kind fits both kinds. */
export async function joinNodeRows(
  exchange: Exchange,
  spec: GraphJobSpec,
  { names, ranges }: { names: OwnNames; ranges: IdRanges },
  scanned: NodeRows,
): Promise<Joined> {
  const { id, kind, ...details } = await ownRows(exchange, spec, ranges, scanned);
  const blank = lengthOf(id) - 1;
  const { first, count } = await findIds(
    exchange,
    names.id,
    sliceRows({ id }, 0, blank).id,
    ranges.numeric,
  );
  const chosen = new Uint32Array(idCount(names.id)).fill(blank);
  let [repeated, unmatched] = [0, 0];
  for (let row = 0; row < blank; row++) {
    let [matches, claims] = [0, 0];
    for (let node = first[row]; node < first[row] + count[row]; node++) {
      if (kind !== undefined && kind[row] !== names.kind?.[node]) continue;
      matches++;
      if (chosen[node] !== blank) continue;
      chosen[node] = row;
      claims++;
    }
    if (matches === 0) unmatched++;
    else if (claims === 0) repeated++;
  }
  await exchange.yield();
  const { label, ...attributes } = takeRows(details, chosen);
  return { label, attributes, repeated, unmatched };
}
