// The `nodes` table: gathering its rows while scanning, and joining them to the nodes.
import type { GraphJobSpec } from '../../api/graph-job.ts';
import { normalizeId } from '../../api/normalize-ids.ts';
import { concatRows, rowCount, takeRows } from '../columns/frame.ts';
import { TextColumnBuilder, type TextColumn } from '../columns/text-column.ts';
import type { NodeRow, NodeSink } from '../sources/sinks.ts';
import type { NodeAttributes, NodeNames } from '../compute/partition.ts';
import { countBefore, idComparison } from '../columns/id-order.ts';

export type NodeRows = NodeNames & NodeAttributes;

/** Rows are cut into pieces of this many, which bounds the JavaScript arrays behind them. */
const PIECE_ROWS = 2 ** 18;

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

  constructor(spec: GraphJobSpec) {
    this.#spec = spec;
    this.#piece = new Piece(spec);
  }

  add(row: NodeRow): void {
    this.#piece.add(row);
    if (this.#piece.rows < PIECE_ROWS) return;
    this.#finished.push(this.#piece.finish());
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

/** Gives each node its first row, or blanks. A row without a kind fits both kinds. */
export function joinNodeRows(
  spec: GraphJobSpec,
  names: NodeNames,
  rows: NodeRows,
  numeric: boolean,
): Joined {
  const compare = idComparison(numeric);
  const [nodes, blank] = [rowCount(names), rowCount(rows)];
  const chosen = new Uint32Array(nodes).fill(blank);
  let [repeated, unmatched] = [0, 0];
  for (let row = 0; row < blank; row++) {
    let [matches, claims] = [0, 0];
    let node = countBefore(names.id, rows.id, row, compare);
    for (; node < nodes && compare(names.id, node, rows.id, row) === 0; node++) {
      if (rows.kind !== undefined && rows.kind[row] !== names.kind?.[node]) continue;
      matches++;
      if (chosen[node] !== blank) continue;
      chosen[node] = row;
      claims++;
    }
    if (matches === 0) unmatched++;
    else if (claims === 0) repeated++;
  }
  const blanks = new Piece(spec);
  blanks.add({ id: '', label: '', texts: [], numbers: [] });
  const details = [rows, blanks.finish()].map((all) => ({
    ...all,
    id: undefined,
    kind: undefined,
  }));
  const { label, ...attributes } = takeRows(concatRows(details), chosen);
  return { label, attributes, repeated, unmatched };
}
