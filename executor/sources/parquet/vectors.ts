import type { DuckDBDataChunk } from '@duckdb/node-api';
import duckdb from '@duckdb/node-bindings';

/** DuckDB's string: a length, then either 12 bytes of text or 4 bytes and an address. */
const STRING_BYTES = 16;
const INLINE_BYTES = 12;
const ADDRESS_AT = 8;
/** Bytes between two valid addresses this close lie on the page of one of them. */
const MAX_GAP_BYTES = 64;

/** A column's values. The bytes belong to the chunk. */
export function vectorBytes(
  chunk: DuckDBDataChunk,
  column: number,
  valueBytes: number,
): Uint8Array {
  const vector = duckdb.data_chunk_get_vector(chunk.chunk, column);
  return duckdb.vector_get_data(vector, chunk.rowCount * valueBytes);
}

/** The rows in which a column is null. */
export function nullRows(chunk: DuckDBDataChunk, column: number): number[] {
  const rows = chunk.rowCount;
  const vector = duckdb.data_chunk_get_vector(chunk.chunk, column);
  const valid = duckdb.vector_get_validity(vector, Math.ceil(rows / 64) * 8);
  const nulls: number[] = [];
  if (!valid) return nulls;
  for (let row = 0; row < rows; row++) if (!(valid[row >> 3] & (1 << (row & 7)))) nulls.push(row);
  return nulls;
}

/** Copies the texts of a column without nulls into one buffer, with no object for each. */
export class TextVector {
  bytes = Buffer.alloc(0);
  starts = new Int32Array(0);
  ends = new Int32Array(0);
  #used = 0;

  load(chunk: DuckDBDataChunk, column: number): void {
    const rows = chunk.rowCount;
    // The copy is aligned, and holds the short texts where they are.
    const strings = new Uint8Array(vectorBytes(chunk, column, STRING_BYTES));
    const words = new Uint32Array(strings.buffer);
    if (rows > this.starts.length)
      [this.starts, this.ends] = [new Int32Array(rows), new Int32Array(rows)];
    this.#used = 0;
    this.#append(strings);
    // Long texts mostly lie one after another, and each such run is fetched in one call.
    let [first, address, length] = [0, 0, 0];
    const fetchRun = (): void => {
      const pointer = first * STRING_BYTES + ADDRESS_AT;
      if (length > 0) this.#append(duckdb.get_data_from_pointer(strings.buffer, pointer, length));
    };
    for (let row = 0; row < rows; row++) {
      const size = words[row * 4];
      let start = row * STRING_BYTES + 4;
      if (size > INLINE_BYTES) {
        const at = words[row * 4 + 2] + words[row * 4 + 3] * 2 ** 32;
        const gap = at - address - length;
        if (length === 0 || !(gap >= 0 && gap <= MAX_GAP_BYTES) || at > Number.MAX_SAFE_INTEGER) {
          fetchRun();
          [first, address] = [row, at];
        }
        length = at - address + size;
        start = this.#used + at - address;
      }
      this.starts[row] = start;
      this.ends[row] = start + size;
    }
    fetchRun();
  }

  #append(bytes: Uint8Array): void {
    const needed = this.#used + bytes.length;
    if (needed > this.bytes.length) this.bytes = Buffer.concat([this.bytes], needed * 2);
    this.bytes.set(bytes, this.#used);
    this.#used = needed;
  }
}
