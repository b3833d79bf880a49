import type { DuckDBDataChunk } from '@duckdb/node-api';
import type { Machine } from '../../machine.ts';
import type { StoredFile } from '../bytes/stored-file.ts';
import { noteBadRow } from '../outcome.ts';
import { holdsMiddle } from '../plan.ts';
import type { PieceReader, PieceScan } from '../piece-scan.ts';
import { keptColumns } from '../tables/columns.ts';
import { undecided } from '../where/cell-types.ts';
import { excerpt } from '../wording.ts';
import { ParquetFiles, type ParquetFile, type RowGroup } from './parquet-files.ts';
import { BATCH_ROWS, edgeCopier, nodeCopier, type Refuse, type RowCopier } from './row-copiers.ts';
import { columnsOf, select, type Column } from './select.ts';
import { vectorBytes } from './vectors.ts';

export async function openParquetReader(machine: Machine, filtered: boolean): Promise<PieceReader> {
  const files = await ParquetFiles.start(machine, filtered);
  return { scan: (scan, stored) => scanPiece(scan, stored, files), close: () => files.close() };
}

/** Reads the row groups whose middle lies in the piece. */
async function scanPiece(scan: PieceScan, stored: StoredFile, files: ParquetFiles): Promise<void> {
  const file = await files.open(stored);
  const groups = groupsOf(scan, file);
  if (groups.length === 0) return;
  const columns = columnsOf(scan.plan, file);
  const { target, plan } = scan;
  const tested = columns.splice(keptColumns(plan.request).length) as Column[];
  const copier =
    target.role === 'edges'
      ? edgeCopier(
          columns,
          target.sink,
          plan.request.role === 'edges' && plan.request.signed === true,
        )
      : nodeCopier(columns, target.sink, target.request);
  const where = plan.condition && { condition: plan.condition, columns: tested };
  const runs = files.runsOf(groups);
  for (const [index, run] of runs.entries()) {
    await files.fetch(stored, run);
    const range = { firstRow: run[0].firstRow, rows: run.reduce((sum, { rows }) => sum + rows, 0) };
    const chunks = files.chunks(stored, select(file, copier.items, range, where));
    const onProgress = (share: number): void => scan.onProgress((index + share) / runs.length);
    const copying = where ? filtering(copier, scan) : copier;
    if (!(await copyRows({ ...scan, onProgress }, stored, { ...range, chunks }, copying))) break;
  }
  await stored.checkUnchanged();
}

/** A run of groups without a gap, even if the file does not store them in order. */
function groupsOf({ piece }: PieceScan, { rowGroups }: ParquetFile): RowGroup[] {
  let furthest = 0;
  return rowGroups.filter(({ from, to }) => {
    furthest = Math.max(furthest, from + Math.floor((to - from - 1) / 2));
    return holdsMiddle(piece, furthest, 0);
  });
}

/** Copies only the runs of rows that meet the condition. */
function filtering(copier: RowCopier, { outcome, plan }: PieceScan): RowCopier {
  let loaded: DuckDBDataChunk;
  let verdicts: Uint8Array;
  return {
    ...copier,
    load(chunk) {
      copier.load((loaded = chunk));
      verdicts = vectorBytes(chunk, copier.items.length, 1);
    },
    copy(from, to, refuse) {
      for (let row = from; row < to; row++) {
        if (verdicts[row] === 1) continue;
        if (from < row && !copier.copy(from, row, refuse)) return false;
        from = row + 1;
        if (verdicts[row] === 0) outcome.filtered++;
        else if (
          !refuse(row, undecided(plan.request.role), () =>
            loaded.getRowValues(row).slice(copier.items.length + 1),
          )
        )
          return false;
      }
      return copier.copy(from, to, refuse);
    },
  };
}

/** False if a bad row stopped it. */
async function copyRows(
  scan: PieceScan,
  stored: StoredFile,
  {
    firstRow,
    rows,
    chunks,
  }: { firstRow: number; rows: number; chunks: AsyncIterable<DuckDBDataChunk> },
  copier: RowCopier,
): Promise<boolean> {
  const { outcome, piece, plan } = scan;
  const leftOutBefore = outcome.skipped + outcome.filtered;
  let done = 0;
  const refuse: Refuse = (row, reason, cells) => {
    const line = firstRow + done + row + 1;
    noteBadRow(outcome, () => ({ file: piece.file, line, reason, text: rowText(cells()) }));
    return plan.request.spec.onBadRow === 'skip';
  };
  for await (const chunk of chunks) {
    const size = chunk.rowCount;
    copier.load(chunk);
    for (let from = 0, to; from < size; from = to) {
      to = Math.min(size, from + BATCH_ROWS - ((done + from) % BATCH_ROWS));
      if (!copier.copy(from, to, refuse)) return false;
      if ((done + to) % BATCH_ROWS !== 0 && done + to !== rows) continue;
      copier.flush?.();
      await scan.target.drain();
      scan.onProgress((done + to) / rows);
    }
    done += size;
  }
  // DuckDB's client ends a stream quietly when a later chunk cannot be read.
  if (done !== rows) throw stored.damaged('some of its rows cannot be read');
  outcome.rows += rows - (outcome.skipped + outcome.filtered - leftOutBefore);
  return true;
}

function rowText(cells: unknown[]): string {
  return excerpt(cells.map((cell) => String(cell ?? '')).join(','));
}
