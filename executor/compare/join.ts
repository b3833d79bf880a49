// Joins an earlier table to the graph's nodes. Each partition reads a run of its parts, and sends
// every row to the partition whose range of ids holds it, which looks it up by hash. Only this
// run's order of ids is used, so the earlier one may be another.
import { formatCount } from '../../api/wording.ts';
import { concatRows, lengthOf, rowCount, sliceRows, takeRows } from '../columns/frame.ts';
import { IdIndex, NOT_FOUND, type Ids } from '../columns/id-index.ts';
import { countBefore, idComparison } from '../columns/id-order.ts';
import { groupRows, sum } from '../columns/rows.ts';
import { textAt, type TextColumn } from '../columns/text-column.ts';
import { allIds } from '../compute/id-pages.ts';
import type { Nodes } from '../compute/partition.ts';
import type { Exchange } from '../exchange/exchange.ts';
import { isFormula } from '../publish/formats/formulas.ts';
import { speltAlike } from './apostrophes.ts';
import { damaged } from './find-result.ts';
import { readPart, type Part, type Source } from './part-reader.ts';
import type { EarlierTable } from './plan-comparison.ts';

/** What a row takes on its way, for each byte of a Parquet file and of text. */
const EXPANSION = { parquet: 16, csv: 6, jsonl: 4 };

type Values<Name extends string> = Record<Name, Float64Array>;
type Rows<Name extends string> = Ids & Values<Name>;

export interface Reading<Name extends string> {
  table: EarlierTable;
  /** Those to decode, beside `id` and `kind`. */
  columns: string[];
  names: Name[];
  valuesOf(part: Part, ids: Ids): Values<Name>;
}

export class Joiner {
  readonly #source: Source;
  readonly #nodes: Nodes;
  readonly #index: IdIndex;
  /** The last id of each partition that has nodes, and which partitions those are. */
  readonly #lastIds: TextColumn;
  readonly #owners: number[];
  readonly #spareBytes: number;
  /** How many nodes are in both graphs, once a table of all the earlier ones has been joined. */
  common?: number;

  private constructor(
    source: Source,
    nodes: Nodes,
    { own, lasts }: { own: Ids; lasts: Ids[] },
    spareBytes: number,
  ) {
    this.#source = source;
    this.#nodes = nodes;
    this.#index = new IdIndex(own);
    this.#lastIds = concatRows(lasts).id;
    this.#owners = lasts.flatMap((last, owner) => (rowCount(last) > 0 ? [owner] : []));
    this.#spareBytes = spareBytes;
  }

  static async open(
    exchange: Exchange,
    source: Source,
    nodes: Nodes,
    spareBytes: number,
  ): Promise<Joiner> {
    const id = await allIds(exchange, nodes.names.id);
    const last = sliceRows({ id }, lengthOf(id) - 1, lengthOf(id));
    const lasts = await exchange.share('last-ids', last);
    return new Joiner(source, nodes, { own: { id, kind: nodes.names.kind }, lasts }, spareBytes);
  }

  /** The values for each own node, which are NaN where it has no row. */
  async join<Name extends string>(
    exchange: Exchange,
    reading: Reading<Name>,
  ): Promise<Values<Name>> {
    const { table, names } = reading;
    const seen = new Uint8Array(this.#nodes.inDegree.length);
    const columns = names.map((name) => [name, new Float64Array(seen.length).fill(NaN)]);
    const joined = Object.fromEntries(columns) as Values<Name>;
    let read = 0;
    for (const [wave, parts] of this.#waves(exchange, table).entries()) {
      const mail = exchange.each((): Rows<Name>[] => []);
      for (const part of parts) {
        const rows = await this.#read(reading, part);
        read += rowCount(rows);
        this.#split(rows, mail);
        await exchange.yield();
      }
      for (const rows of (await exchange.send(`wave-${wave}`, mail)).flat()) {
        const locals = this.#match(table, rows, seen);
        for (const name of names) scatter(rows[name], locals, joined[name]);
        await exchange.yield();
      }
    }
    const counts = await exchange.share('counts', { read, matched: sum(seen) });
    const rows = sum(counts.map((count) => count.read));
    if (rows !== table.rows) {
      const problem = `has ${formatCount(rows)} rows, but ${formatCount(table.rows)} were written`;
      throw damaged(this.#source.store.uri(table.name), problem);
    }
    if (rows === this.#source.result.nodes) this.common = sum(counts.map(({ matched }) => matched));
    return joined;
  }

  /** This partition's parts, as many at a time as fit. All partitions have as many waves. */
  #waves({ partition, partitions }: Exchange, { parts }: EarlierTable): EarlierTable['parts'][] {
    const largest = parts.reduce((most, { size }) => Math.max(most, size), 1);
    const room = largest * EXPANSION[this.#source.result.output.format];
    const each = Math.max(1, Math.floor(this.#spareBytes / room));
    const cut = (at: number): number => Math.ceil((at * parts.length) / partitions);
    const own = parts.slice(cut(partition), cut(partition + 1));
    return Array.from({ length: Math.ceil(cut(1) / each) }, (_, wave) =>
      own.slice(wave * each, (wave + 1) * each),
    );
  }

  async #read<Name extends string>(
    { table, columns, valuesOf }: Reading<Name>,
    file: EarlierTable['parts'][0],
  ): Promise<Rows<Name>> {
    const wanted = ['id', ...(this.#source.kinds ? ['kind'] : []), ...columns];
    const part = await readPart(this.#source, table, file, wanted);
    const ids = part.ids('id', 'kind');
    return { ...ids, ...valuesOf(part, ids) };
  }

  #split<Name extends string>(rows: Rows<Name>, mail: Rows<Name>[][]): void {
    const [owners, lastIds] = [this.#owners, this.#lastIds];
    const compare = idComparison(this.#nodes.numericIds);
    // One more group has the ids beyond the last, which are gone.
    const groups = groupRows(rowCount(rows), owners.length + 1, (row) =>
      countBefore(lastIds, rows.id, row, compare),
    );
    for (const [at, owner] of owners.entries()) {
      const { length } = groups[at];
      if (length > 0)
        mail[owner].push(length === rowCount(rows) ? rows : takeRows(rows, groups[at]));
    }
  }

  #match(table: EarlierTable, rows: Ids, seen: Uint8Array): Uint32Array {
    const locals = this.#index.find(rows);
    for (let row = 0; row < locals.length; row++) {
      if (locals[row] !== NOT_FOUND && seen[locals[row]]++ > 0) {
        throw this.#twice(table, textAt(rows.id, row));
      }
    }
    return locals;
  }

  #twice({ name }: EarlierTable, id: string): Error {
    const formula = id.replace(/^'/, '');
    if (this.#source.unescape !== undefined && isFormula(formula)) return speltAlike(formula);
    return damaged(this.#source.store.uri(name), `lists ${JSON.stringify(id)} twice`);
  }
}

function scatter(values: Float64Array, locals: Uint32Array, into: Float64Array): void {
  for (let row = 0; row < locals.length; row++) {
    if (locals[row] !== NOT_FOUND) into[locals[row]] = values[row];
  }
}
