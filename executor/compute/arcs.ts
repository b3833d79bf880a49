/**
 * The arcs into a partition's nodes, which are its *rows*. Rows are cut into blocks that fit the
 * processor's cache, and a block's arcs are sorted by their far end. A pass over them so reads the
 * far ends' values in sequence, however large the graph is, and meets each row's arcs in id order,
 * however it was partitioned.
 */
export interface Arcs {
  rowCount: number;
  blockRows: number;
  /** Where each block's arcs begin, then the total. */
  blockStarts: Uint32Array;
  /** Each arc's far end: a node number at first, and a slot once they are `Links`. */
  ends: Uint32Array;
  /** Each arc's row within its block. */
  rows: Uint16Array;
  weights?: Float64Array;
}

export interface ArcBlock extends Pick<Arcs, 'ends' | 'rows' | 'weights'> {
  firstRow: number;
  endRow: number;
  firstArc: number;
}

export function* blocksOf(arcs: Arcs): Generator<ArcBlock> {
  const { blockStarts, blockRows, rowCount } = arcs;
  for (let block = 0; block + 1 < blockStarts.length; block++) {
    const [firstArc, endArc] = [blockStarts[block], blockStarts[block + 1]];
    yield {
      firstRow: block * blockRows,
      endRow: Math.min(rowCount, (block + 1) * blockRows),
      firstArc,
      ends: arcs.ends.subarray(firstArc, endArc),
      rows: arcs.rows.subarray(firstArc, endArc),
      weights: arcs.weights?.subarray(firstArc, endArc),
    };
  }
}

/** For passes that run once. A hot loop takes `blocksOf` instead. */
export function forEachArc(
  arcs: Arcs,
  visit: (row: number, end: number, arc: number) => void,
): void {
  for (const { firstRow, firstArc, rows, ends } of blocksOf(arcs)) {
    for (let i = 0; i < ends.length; i++) visit(firstRow + rows[i], ends[i], firstArc + i);
  }
}

function countRows(rows: Uint16Array, counts: Uint32Array): void {
  for (let i = 0; i < rows.length; i++) counts[rows[i]]++;
}

export function arcsPerRow(arcs: Arcs): Uint32Array {
  const counts = new Uint32Array(arcs.rowCount);
  for (const { rows, firstRow } of blocksOf(arcs)) countRows(rows, counts.subarray(firstRow));
  return counts;
}
