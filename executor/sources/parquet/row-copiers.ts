import type { DuckDBDataChunk } from '@duckdb/node-api';
import type { NodesRequest } from '../request.ts';
import type { EdgeSink, NodeSink } from '../sinks.ts';
import { ABSENT, keptColumns } from '../tables/columns.ts';
import { Fields } from '../tables/fields.ts';
import { idProblem, nodeReader, weightProblem } from '../tables/row-readers.ts';
import { asNumber, asText, isInteger, type Column } from './select.ts';
import { nullRows, TextVector, vectorBytes } from './vectors.ts';

/** A scan drains its sink after this many rows, wherever DuckDB's chunks happen to end. */
export const BATCH_ROWS = 2 ** 16;
const NUL_IN_ID = 'an id has a NUL byte';

/** Takes a bad row by its place in the chunk, and says whether to go on. */
export type Refuse = (row: number, reason: string, cells: () => unknown[]) => boolean;

/** Moves the rows of a query's chunks to a sink. */
export interface RowCopier {
  /** What to select. */
  items: string[];
  load(chunk: DuckDBDataChunk): void;
  /** Copies these rows of the loaded chunk, which come after any copied before. False if it was told to stop at a bad one. */
  copy(from: number, to: number, refuse: Refuse): boolean;
  flush?(): void;
}

type EdgeColumns = [source: Column, target: Column, weight: Column | undefined];

export function edgeCopier(
  columns: (Column | undefined)[],
  sink: EdgeSink,
  signed: boolean,
): RowCopier {
  const [source, target, weight] = columns as EdgeColumns;
  const copier = isInteger(source) && isInteger(target) ? integerCopier : textCopier;
  return copier([source, target, weight], sink, signed);
}

function weightItems(weight: Column | undefined): string[] {
  // Adding zero turns -0 into 0.
  return weight ? [`coalesce(${asNumber(weight)} + 0, 'NaN')`] : [];
}

function weightsOf(chunk: DuckDBDataChunk, column: number): Float64Array {
  const { buffer, byteOffset } = vectorBytes(chunk, column, 8);
  return new Float64Array(buffer, byteOffset, chunk.rowCount);
}

function integerCopier(
  [source, target, weight]: EdgeColumns,
  sink: EdgeSink,
  signed: boolean,
): RowCopier {
  const batch = {
    ends: [new BigInt64Array(BATCH_ROWS), new BigInt64Array(BATCH_ROWS)],
    weights: weight && new Float64Array(BATCH_ROWS),
    rows: 0,
  };
  let loaded: DuckDBDataChunk;
  let ends: BigInt64Array[];
  let weights: Float64Array | undefined;
  let problems: [row: number, reason: string][];
  let next = 0;
  const append = (from: number, to: number): void => {
    for (const end of [0, 1]) batch.ends[end].set(ends[end].subarray(from, to), batch.rows);
    batch.weights?.set(weights!.subarray(from, to), batch.rows);
    batch.rows += to - from;
  };
  return {
    items: [`${source.sql}::BIGINT`, `${target.sql}::BIGINT`, ...weightItems(weight)],
    load(chunk) {
      loaded = chunk;
      ends = [0, 1].map((column) => {
        const { buffer, byteOffset } = vectorBytes(chunk, column, 8);
        return new BigInt64Array(buffer, byteOffset, chunk.rowCount);
      });
      weights = weight && weightsOf(chunk, 2);
      problems = integerProblems(chunk, signed, weights);
      next = 0;
    },
    copy(from, to, refuse) {
      for (; next < problems.length && problems[next][0] < to; next++) {
        const [row, reason] = problems[next];
        if (row < from) continue;
        append(from, row);
        if (!refuse(row, reason, () => loaded.getRowValues(row).slice(0, weight ? 3 : 2)))
          return false;
        from = row + 1;
      }
      append(from, to);
      return true;
    },
    flush() {
      const [sources, targets] = batch.ends.map((ids) => ids.subarray(0, batch.rows));
      sink.addIntegers(sources, targets, batch.weights?.subarray(0, batch.rows));
      batch.rows = 0;
    },
  };
}

function integerProblems(
  chunk: DuckDBDataChunk,
  signed: boolean,
  weights?: Float64Array,
): [number, string][] {
  const problems = new Map<number, string>();
  for (let row = 0; weights && row < weights.length; row++) {
    const problem = weightProblem(weights[row], signed);
    if (problem) problems.set(row, problem);
  }
  for (const row of nullRows(chunk, 1)) problems.set(row, idProblem('target', 0)!);
  for (const row of nullRows(chunk, 0)) problems.set(row, idProblem('source', 0)!);
  return [...problems].sort(([a], [b]) => a - b);
}

/** Both ids come as one text, which DuckDB lays out row after row, and the length of the first. */
function textCopier(
  [source, target, weight]: EdgeColumns,
  sink: EdgeSink,
  signed: boolean,
): RowCopier {
  const pairs = new TextVector();
  const both = `concat(${asText(source)}, ${asText(target)})`;
  let sourceSizes: Int32Array;
  let weights: Float64Array | undefined;
  return {
    items: [both, `coalesce(strlen(${asText(source)}), 0)::INTEGER`, ...weightItems(weight)],
    load(chunk) {
      pairs.load(chunk, 0);
      const { buffer, byteOffset } = vectorBytes(chunk, 1, 4);
      sourceSizes = new Int32Array(buffer, byteOffset, chunk.rowCount);
      weights = weight && weightsOf(chunk, 2);
    },
    copy(from, to, refuse) {
      const { bytes, starts, ends } = pairs;
      for (let row = from; row < to; row++) {
        const start = starts[row];
        const middle = start + sourceSizes[row];
        const end = ends[row];
        const edgeWeight = weights ? weights[row] : 1;
        const problem =
          idProblem('source', middle - start) ??
          idProblem('target', end - middle) ??
          (hasNul(bytes, start, end) ? NUL_IN_ID : weightProblem(edgeWeight, signed));
        if (!problem) sink.add(bytes, start, middle, middle, end, edgeWeight);
        else if (!refuse(row, problem, cellsAt.bind(null, row))) return false;
      }
      return true;
    },
  };

  function cellsAt(row: number): unknown[] {
    const middle = pairs.starts[row] + sourceSizes[row];
    const ids = [
      pairs.bytes.subarray(pairs.starts[row], middle),
      pairs.bytes.subarray(middle, pairs.ends[row]),
    ];
    return weights ? [...ids, weights[row]] : ids;
  }
}

function hasNul(bytes: Uint8Array, start: number, end: number): boolean {
  for (let at = start; at < end; at++) if (bytes[at] === 0) return true;
  return false;
}

export function nodeCopier(
  columns: (Column | undefined)[],
  sink: NodeSink,
  request: NodesRequest,
): RowCopier {
  const wanted = keptColumns(request);
  const vectors = columns.map(() => new TextVector());
  const fields = new Fields(columns.length);
  const positions = columns.map((column, index) => (column ? index : ABSENT));
  const readRow = nodeReader(sink, request, { positions, decimalMark: '.' });
  const itemOf = (column: Column | undefined, index: number): string => {
    if (!column) return "''";
    const isNumber = wanted[index].holds === 'number' && column.type !== 'VARCHAR';
    return `coalesce(${isNumber ? `${asNumber(column)}::VARCHAR, ` : ''}${asText(column)}, '')`;
  };
  return {
    items: columns.map(itemOf),
    load(chunk) {
      for (const [column, vector] of vectors.entries()) vector.load(chunk, column);
    },
    copy(from, to, refuse) {
      for (let row = from; row < to; row++) {
        const texts = vectors.map(({ bytes, starts, ends }) =>
          bytes.toString('utf8', starts[row], ends[row]),
        );
        fields.assign(texts);
        const problem = texts[0].includes('\0') ? NUL_IN_ID : readRow(fields);
        const cells = (): string[] => texts.filter((_, index) => columns[index]);
        if (problem && !refuse(row, problem, cells)) return false;
      }
      return true;
    },
  };
}
