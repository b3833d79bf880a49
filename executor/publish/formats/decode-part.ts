import { parse } from 'csv-parse/sync';
import type { Cell, PartLayout } from '../table-part.ts';
import { unescapeFormula } from './formulas.ts';

export type Row = Record<string, Cell>;

/** Undoes `encodePart`, apostrophes before formulas included. */
export async function decodePart(bytes: Uint8Array, layout: PartLayout): Promise<Row[]> {
  const { format, columns, where } = layout;
  const named = (cells: Cell[]): Row =>
    Object.fromEntries(columns.map(({ name }, index) => [name, cells[index]]));
  if (format === 'parquet') {
    const { decodeParquet } = await import('./parquet.ts');
    return (await decodeParquet(bytes, layout)).map(named);
  }
  const text = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length).toString();
  const records = splitRecords(text, format).slice(format === 'csv' ? 1 : 0);
  const candidates = where === undefined ? records : mayHold(records, where.text, format);
  const rows: Row[] =
    format === 'csv'
      ? parseCsv(candidates, layout).map(named)
      : candidates.map((line) => JSON.parse(line));
  return where === undefined ? rows : rows.filter((row) => row[where.column] === where.text);
}

/** In CSV, a line break after an odd number of quotes is inside a cell. */
function splitRecords(text: string, format: 'csv' | 'jsonl'): string[] {
  const lines = text.split('\n');
  if (lines.pop() !== '') throw new Error('its last row is cut short');
  if (format === 'jsonl' || !text.includes('"')) return lines;
  const records: string[] = [];
  let inQuotes = false;
  for (const line of lines) {
    records.push(inQuotes ? `${records.pop()}\n${line}` : line);
    if (line.split('"').length % 2 === 0) inQuotes = !inQuotes;
  }
  return records;
}

/** A search costs far less than a parse, and rules out nearly every row. */
function mayHold(records: string[], text: string, format: 'csv' | 'jsonl'): string[] {
  const written = format === 'csv' ? text.replaceAll('"', '""') : JSON.stringify(text);
  return records.filter((record) => record.includes(written));
}

function parseCsv(records: string[], { columns, escapedFormulas }: PartLayout): Cell[][] {
  const rows = parse(records.map((record) => `${record}\n`).join(''), { record_delimiter: '\n' });
  return rows.map((cells) => {
    if (cells.length !== columns.length) throw new Error(`a row has ${cells.length} cells`);
    return cells.map((cell, index) => {
      if (columns[index].type !== 'text') return cell === '' ? null : Number(cell);
      return escapedFormulas > 0 ? unescapeFormula(cell) : cell;
    });
  });
}
