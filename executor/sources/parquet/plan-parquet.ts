import type { Machine } from '../../machine.ts';
import type { StoredFile } from '../bytes/stored-file.ts';
import type { SourceFacts, SourceFile } from '../plan.ts';
import type { SourceRequest } from '../request.ts';
import { describeColumns, resolveColumns } from '../tables/columns.ts';
import { ParquetFiles } from './parquet-files.ts';

/** What an edge of two integers takes, for when the first file is too small to tell. */
const TYPICAL_ROW_BYTES = 8;

/** Chooses the columns from the first file's footer. */
export async function planParquet(
  request: SourceRequest,
  files: SourceFile[],
  first: StoredFile,
  machine: Machine,
): Promise<SourceFacts> {
  const parquet = await ParquetFiles.start(machine);
  const { columns, rowGroups } = await parquet.open(first).finally(() => parquet.close());
  const names = columns.map(({ name }) => name);
  const positions = resolveColumns(request, { name: first.uri, names, width: names.length });
  const rows = rowGroups.reduce((sum, group) => sum + group.rows, 0);
  const otherBytes = files.reduce((sum, { size }) => sum + size, -first.size);
  const rowBytes = rows > 1000 ? first.size / rows : TYPICAL_ROW_BYTES;
  return {
    estimatedRows: rows + Math.ceil(otherBytes / rowBytes),
    detected: { format: 'parquet', ...describeColumns(request, positions, names) },
    warnings: [],
    symmetric: false,
    parquetColumns: positions.map((position) => names[position] ?? null),
  };
}
