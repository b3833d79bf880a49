import type { TextColumn } from '../../columns/text-column.ts';
import type { TablePart } from '../table-part.ts';
import { RowBuffer } from './row-buffer.ts';

const SPACE = 0x20;
const QUOTE = 0x22;
const BACKSLASH = 0x5c;

/** One JSON object a line. Ids are strings, so that no reader rounds them. */
export function encodeJsonLines({ rows, columns }: TablePart): Uint8Array {
  const keys = columns.map(({ name }, index) =>
    Buffer.from(`${index === 0 ? '{' : ','}${JSON.stringify(name)}:`),
  );
  const out = new RowBuffer(rows * keys.reduce((bytes, key) => bytes + key.length + 16, 0));
  for (let row = 0; row < rows; row++) {
    for (let index = 0; index < columns.length; index++) {
      const column = columns[index];
      out.reserve(keys[index].length);
      out.copy(keys[index], 0, keys[index].length);
      if (column.type === 'text') writeString(out, column.values, row);
      else if (Number.isFinite(column.values[row])) out.number(column.values[row]);
      else out.ascii('null');
    }
    out.ascii('}\n');
  }
  return out.finish();
}

function writeString(out: RowBuffer, { bytes, offsets }: TextColumn, row: number): void {
  const end = offsets[row + 1];
  out.reserve('\\u0000'.length * (end - offsets[row]) + 2);
  out.byte(QUOTE);
  for (let at = offsets[row]; at < end; at++) {
    const byte = bytes[at];
    if (byte >= SPACE && byte !== QUOTE && byte !== BACKSLASH) out.byte(byte);
    else out.ascii(JSON.stringify(String.fromCharCode(byte)).slice(1, -1));
  }
  out.byte(QUOTE);
}
