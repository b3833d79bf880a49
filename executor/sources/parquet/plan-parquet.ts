import type { Machine } from '../../machine.ts';
import type { StoredFile } from '../bytes/stored-file.ts';
import type { SourceFacts, SourceFile } from '../plan.ts';
import type { SourceRequest } from '../request.ts';
import { columnName, describeColumns, keptColumns, resolveColumns } from '../tables/columns.ts';
import { findEnds } from '../tables/column-names.ts';
import { inSandbox, refuseTypes, typeProblem, type Condition } from '../where/condition.ts';
import { ParquetFiles, type ParquetFile } from './parquet-files.ts';
import { columnsOf } from './select.ts';

/** What an edge of two integers takes, for when the first file is too small to tell. */
const TYPICAL_ROW_BYTES = 8;
const SAMPLE = { rows: 1000, columns: 64 };

/** Chooses the columns from the first file's footer and, if their names do not tell, its first rows. */
export async function planParquet(
  request: SourceRequest,
  files: SourceFile[],
  first: StoredFile,
  machine: Machine,
  condition?: Condition,
): Promise<SourceFacts> {
  const parquet = await ParquetFiles.start(machine);
  const { file, cells } = await readStart(parquet, first, request).finally(() => parquet.close());
  const { columns, width, rowGroups } = file;
  const names = columns.map(({ name }) => name);
  const { positions, doubt } = resolveColumns(request, {
    name: first.uri,
    names,
    width,
    rows: () => cells,
  });
  const parquetColumns = positions.map((position) => columnName(request, position, names) ?? null);
  if (condition) {
    const tested = columnsOf({ request, parquetColumns }, file).slice(keptColumns(request).length);
    const problem = await inSandbox((connection) =>
      typeProblem(
        connection,
        condition,
        tested.map((column) => column!.type),
      ),
    );
    if (problem) refuseTypes(condition, problem);
  }
  const rows = rowGroups.reduce((sum, group) => sum + group.rows, 0);
  const otherBytes = files.reduce((sum, { size }) => sum + size, -first.size);
  const rowBytes = rows > 1000 ? first.size / rows : TYPICAL_ROW_BYTES;
  return {
    estimatedRows: rows + Math.ceil(otherBytes / rowBytes),
    detected: { format: 'parquet', ...describeColumns(request, positions, names) },
    warnings: doubt ? [doubt] : [],
    symmetric: false,
    parquetColumns,
  };
}

async function readStart(
  parquet: ParquetFiles,
  stored: StoredFile,
  request: SourceRequest,
): Promise<{ file: ParquetFile; cells: string[][] }> {
  const file = await parquet.open(stored);
  const {
    columns,
    rowGroups: [group],
  } = file;
  const open = request.role === 'edges' && !request.spec.source && !request.spec.target;
  if (!open || !group || columns.length <= 2 || findEnds(columns.map(({ name }) => name)))
    return { file, cells: [] };
  await parquet.fetch(stored, [group]);
  const items = columns.slice(0, SAMPLE.columns).map(({ sql }) => `coalesce(${sql}::VARCHAR, '')`);
  const rows = Math.min(group.rows, SAMPLE.rows);
  const sql = `SELECT ${items.join(', ')} FROM ${file.table} WHERE file_row_number < ${rows}`;
  return { file, cells: (await parquet.rows(stored, sql)) as string[][] };
}
