// From the fields of a line to the sink, with the columns that the file's folders add.
import { partitionValue } from '../partitions.ts';
import type { PieceScan } from '../piece-scan.ts';
import type { EdgesRequest } from '../request.ts';
import { ABSENT, columnName, keptColumns, PARTITION } from '../tables/columns.ts';
import { Fields } from '../tables/fields.ts';
import { edgeReader, nodeReader, type Cells, type RowReader } from '../tables/row-readers.ts';
import { FORMATS } from './formats/catalogue.ts';
import type { TextLayout } from './layout.ts';
import type { LineScannerOptions } from './line-scanner.ts';

export function rowReaders(
  { plan: { request }, target, outcome }: PieceScan,
  uri: string,
  layout: TextLayout,
): Pick<LineScannerOptions, 'readRow' | 'testedCells' | 'fast'> {
  const cellsAt = (positions: number[]): ((fields: Fields) => string[]) => {
    const fixed = positions.map((at) =>
      at < PARTITION ? undefined : partitionValue(uri, columnName(request, at)!),
    );
    return (fields) => positions.map((at, column) => fixed[column] ?? fields.text(at));
  };
  const kept = layout.positions.slice(0, keptColumns(request).length);
  const testedCells = cellsAt(layout.positions.slice(kept.length));
  const readerOf = (cells: Cells): RowReader =>
    target.role === 'edges'
      ? edgeReader(target.sink, request as EdgesRequest, cells)
      : nodeReader(target.sink, target.request, cells);
  const { listReader, plain } = FORMATS[layout.format];
  if (listReader && target.role === 'edges') {
    const count = (): void => void outcome.rows++;
    return {
      testedCells,
      readRow: listReader({ sink: target.sink, request: request as EdgesRequest, layout, count }),
    };
  }
  if (kept.every((position) => position < PARTITION)) {
    const { where, nullValues } = request.spec;
    const isPlain = plain && where === undefined && !nullValues?.length;
    return {
      testedCells,
      readRow: readerOf(layout),
      fast: isPlain && target.role === 'edges' ? target.sink : undefined,
    };
  }
  const [keptCells, row] = [cellsAt(kept), new Fields(kept.length)];
  const positions = kept.map((position, column) => (position === ABSENT ? ABSENT : column));
  const read = readerOf({ positions, decimalMark: layout.decimalMark });
  return {
    testedCells,
    readRow(fields) {
      row.assign(keptCells(fields));
      return read(row);
    },
  };
}
