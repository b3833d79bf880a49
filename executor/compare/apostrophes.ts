// A CSV result spells the id `=x` as `'=x`, and so does it spell the id `'=x`. The nodes that the
// graph has now tell which is meant.
import { InputError } from '../../api/errors.ts';
import { lengthOf } from '../columns/frame.ts';
import { rowsWhere } from '../columns/rows.ts';
import { textAt, textColumn, type TextColumn } from '../columns/text-column.ts';
import { eachPage, findIds } from '../compute/id-pages.ts';
import type { Nodes } from '../compute/partition.ts';
import type { Exchange } from '../exchange/exchange.ts';
import { FORMULA_STARTS, isFormula } from '../publish/formats/formulas.ts';

const APOSTROPHE = 0x27;

function looksEscaped(texts: TextColumn, row: number): boolean {
  const start = texts.offsets[row];
  const may = texts.bytes[start] === APOSTROPHE && FORMULA_STARTS[texts.bytes[start + 1]] === 1;
  return may && isFormula(textAt(texts, row).slice(1));
}

function escapedRows(texts: TextColumn): Uint32Array {
  return rowsWhere(lengthOf(texts), (row) => looksEscaped(texts, row));
}

export function speltAlike(formula: string): InputError {
  return new InputError(
    `previous: the earlier CSV spells the ids ${JSON.stringify(formula)} and ${JSON.stringify(`'${formula}`)} alike; compare with a result in parquet or jsonl, or written with output.escapeFormulas: false`,
  );
}

function withoutFirstBytes({ offsets, bytes }: TextColumn, rows: Uint32Array): TextColumn {
  const kept = { offsets: new Uint32Array(offsets.length), bytes: new Uint8Array(bytes.length) };
  let used = 0;
  for (let row = 0, next = 0; row + 1 < offsets.length; row++) {
    let at = offsets[row];
    if (row === rows[next]) [at, next] = [at + 1, next + 1];
    while (at < offsets[row + 1]) kept.bytes[used++] = bytes[at++];
    kept.offsets[row + 1] = used;
  }
  return { ...kept, bytes: kept.bytes.subarray(0, used) };
}

/** Returns a function from the cells of an escaped CSV to the ids that they stand for. */
export async function unescaper(
  exchange: Exchange,
  { names, numericIds }: Nodes,
): Promise<(cells: TextColumn) => TextColumn> {
  const own: string[][] = [];
  for await (const { id } of eachPage(exchange, names.id)) {
    own.push(Array.from(escapedRows(id), (row) => textAt(id, row)));
  }
  const literal = new Set((await exchange.share('apostrophes', own.flat())).flat());
  const twins = textColumn([...literal].map((text) => text.slice(1)));
  const { count } = await findIds(exchange, names.id, twins, numericIds);
  const ownTwinned = [...literal].filter((_, row) => count[row] > 0);
  const twinned = new Set((await exchange.share('twins', ownTwinned)).flat());
  return (cells) => {
    const rows = escapedRows(cells).filter((row) => {
      const text = textAt(cells, row);
      if (twinned.has(text)) throw speltAlike(text.slice(1));
      return !literal.has(text);
    });
    return rows.length === 0 ? cells : withoutFirstBytes(cells, rows);
  };
}
