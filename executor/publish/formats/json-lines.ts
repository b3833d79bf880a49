import { sum } from '../../columns/rows.ts';
import type { TextColumn } from '../../columns/text-column.ts';
import type { TablePart } from '../table-part.ts';
import { encodeCsv } from './csv.ts';

const LF = 0x0a;
const QUOTE = 0x22;
const NULL = Buffer.from('null');
const ROW_END = Buffer.from('}\n');
/** What stands in a JSON string for each byte that may not. */
const ESCAPES = Array.from({ length: 256 }, (_, byte) => {
  const text = JSON.stringify(String.fromCharCode(byte)).slice(1, -1);
  return text.length > 1 ? Buffer.from(text) : undefined;
});

/** A column as JSON, in at most `room` bytes. Each call of `write` returns its next cell's end. */
interface Cells {
  room: number;
  write(out: Uint8Array, at: number): number;
}

/** One JSON object a line. Ids are strings, so that no reader rounds them. */
export function encodeJsonLines(part: TablePart): Uint8Array {
  const { rows, columns } = part;
  const keys = columns.map(({ name }, index) =>
    Buffer.from(`${index === 0 ? '{' : ','}${JSON.stringify(name)}:`),
  );
  const cells = columns.map((column) =>
    column.type === 'text' ? strings(column.values, rows) : numbers({ ...part, columns: [column] }),
  );
  const frame = sum(keys.map((key) => key.length)) + ROW_END.length;
  const out = Buffer.allocUnsafe(rows * frame + sum(cells.map(({ room }) => room)));
  let at = 0;
  for (let row = 0; row < rows; row++) {
    for (let index = 0; index < keys.length; index++) {
      at = cells[index].write(out, put(out, at, keys[index]));
    }
    at = put(out, at, ROW_END);
  }
  return out.subarray(0, at);
}

/** CSV spells numbers as JSON does, so its kernel prints them, one to a line. */
function numbers(column: TablePart): Cells {
  const lines = Buffer.concat(encodeCsv(column, false, false).body);
  let from = 0;
  return {
    room: lines.length + column.rows * NULL.length,
    write(out, start) {
      let at = start;
      for (let byte; (byte = lines[from++]) !== LF;) out[at++] = byte;
      return at > start ? at : put(out, at, NULL);
    },
  };
}

function strings({ bytes, offsets }: TextColumn, rows: number): Cells {
  let room = 2 * rows;
  for (let at = offsets[0]; at < offsets[rows]; at++) room += ESCAPES[bytes[at]]?.length ?? 1;
  let row = 0;
  return {
    room,
    write(out, at) {
      out[at++] = QUOTE;
      for (let from = offsets[row], end = offsets[++row]; from < end; from++) {
        const escape = ESCAPES[bytes[from]];
        if (escape) at = put(out, at, escape);
        else out[at++] = bytes[from];
      }
      out[at++] = QUOTE;
      return at;
    },
  };
}

/** Pieces are short, so a loop beats `set`. */
function put(out: Uint8Array, at: number, piece: Uint8Array): number {
  for (let from = 0; from < piece.length; from++) out[at++] = piece[from];
  return at;
}
