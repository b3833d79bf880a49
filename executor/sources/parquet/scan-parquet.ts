import type { Machine } from '../../machine.ts';
import type { StoredFile } from '../bytes/stored-file.ts';
import { noteBadRow } from '../outcome.ts';
import { holdsMiddle } from '../plan.ts';
import type { PieceReader, PieceScan } from '../piece-scan.ts';
import { excerpt } from '../wording.ts';
import { ParquetFiles, type ParquetFile, type RowGroup } from './parquet-files.ts';
import { BATCH_ROWS, edgeCopier, nodeCopier, type Refuse, type RowCopier } from './row-copiers.ts';
import { columnsOf, select } from './select.ts';

export async function openParquetReader(machine: Machine): Promise<PieceReader> {
  const files = await ParquetFiles.start(machine);
  return { scan: (scan, stored) => scanPiece(scan, stored, files), close: () => files.close() };
}

/** Reads the row groups whose middle lies in the piece. */
async function scanPiece(scan: PieceScan, stored: StoredFile, files: ParquetFiles): Promise<void> {
  const file = await files.open(stored);
  const groups = groupsOf(scan, file);
  if (groups.length === 0) return;
  const columns = columnsOf(scan.plan, file);
  const { target } = scan;
  const copier =
    target.role === 'edges'
      ? edgeCopier(columns, target.sink)
      : nodeCopier(columns, target.sink, target.request);
  const from = groups.reduce((least, group) => Math.min(least, group.from), stored.size);
  const to = groups.reduce((most, group) => Math.max(most, group.to), 0);
  if (to > stored.head.length) await files.fetch(stored, Math.max(from, stored.head.length), to);
  await copyRows(scan, files, file, groups, copier);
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

async function copyRows(
  scan: PieceScan,
  files: ParquetFiles,
  file: ParquetFile,
  groups: RowGroup[],
  copier: RowCopier,
): Promise<void> {
  const { outcome, piece, plan } = scan;
  const { firstRow } = groups[0];
  const rows = groups.reduce((sum, group) => sum + group.rows, 0);
  const skippedBefore = outcome.skipped;
  let done = 0;
  const refuse: Refuse = (row, reason, cells) => {
    const line = firstRow + done + row + 1;
    noteBadRow(outcome, () => ({ file: piece.file, line, reason, text: rowText(cells()) }));
    return plan.request.spec.onBadRow === 'skip';
  };
  for await (const chunk of files.chunks(file.stored, select(file, copier.items, firstRow, rows))) {
    const size = chunk.rowCount;
    copier.load(chunk);
    for (let from = 0, to; from < size; from = to) {
      to = Math.min(size, from + BATCH_ROWS - ((done + from) % BATCH_ROWS));
      if (!copier.copy(from, to, refuse)) return;
      if ((done + to) % BATCH_ROWS !== 0 && done + to !== rows) continue;
      copier.flush?.();
      await scan.target.drain();
      scan.onProgress((done + to) / rows);
    }
    done += size;
  }
  // DuckDB's client ends a stream quietly when a later chunk cannot be read.
  if (done !== rows) throw file.stored.damaged('some of its rows cannot be read');
  outcome.rows += rows - (outcome.skipped - skippedBefore);
}

function rowText(cells: unknown[]): string {
  return excerpt(cells.map((cell) => String(cell ?? '')).join(','));
}
