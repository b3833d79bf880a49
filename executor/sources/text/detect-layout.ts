import { InputError } from '../../../api/errors.ts';
import type { SourceRequest } from '../request.ts';
import {
  ABSENT,
  positionsHolding,
  positionsNamed,
  resolveColumns,
  wantedColumns,
} from '../tables/columns.ts';
import { decimalMarkOf, isNumber, type DecimalMark } from '../tables/numbers.ts';
import { quoted } from '../wording.ts';
import {
  IMPLIED_NAMES,
  isMatrixMarket,
  readComments,
  readGephiTypes,
  readMatrixMarket,
} from './conventions.ts';
import type { Dialect } from './delimited-parser.ts';
import { detectDelimiter, readRows, readSepLine } from './detect-dialect.ts';
import { detectHeader, hasExpectedNames, hasRowNumbers } from './detect-header.ts';
import { isJson, jsonLayout } from './detect-json.ts';
import type { Declared, TextLayout } from './layout.ts';
import {
  commentCells,
  commonest,
  lineBytesAt,
  readRecords,
  widthOf,
  type Position,
  type SampleRecord,
} from './sample-records.ts';
import type { Sample } from './text-file.ts';

const START: Position = { offset: 0, lines: 0 };

/** A table of delimited text, before its columns are chosen. */
interface Table {
  dialect: Dialect;
  body: SampleRecord[];
  header?: SampleRecord;
  names?: string[];
  titles: SampleRecord[];
  /** Where the scan starts. */
  start: Position;
  declared: Declared;
  warning?: string;
}

/**
 * Works out how to read a text file; undefined if it has nothing but comments and blank lines.
 * A later file of a source keeps the delimiter and columns of the `first`.
 */
export function detectLayout(
  sample: Sample,
  request: SourceRequest,
  first?: TextLayout,
): TextLayout | undefined {
  const firstLine = lineBytesAt(sample, 0).toString('latin1', 0, 256);
  let format = request.spec.format as TextLayout['format'] | undefined;
  format ??= isMatrixMarket(firstLine) ? 'mtx' : isJson(sample) ? 'jsonl' : 'csv';
  if (first && format !== first.format) {
    if (readRecords(sample, { delimiter: ' ' }, START).rows.length === 0) return undefined;
    throw unlikeFirst(sample, `is ${format} while the first file is ${first.format}`);
  }
  if (format === 'jsonl') return jsonLayout(sample, request, first);
  const table =
    format === 'mtx' ? matrixTable(sample, request, firstLine) : csvTable(sample, request, first);
  return table && { format, ...layoutOf(sample, request, table, first) };
}

function unlikeFirst({ uri }: Sample, difference: string): InputError {
  return new InputError(`${uri} ${difference}. Name only files of one kind, with a glob.`);
}

function matrixTable(sample: Sample, request: SourceRequest, banner: string): Table {
  const dialect = { delimiter: ' ' };
  const [sizeLine, ...body] = readRecords(sample, dialect, START).rows;
  const declared = readMatrixMarket(sample.uri, request, banner, sizeLine);
  const names = IMPLIED_NAMES.slice(0, /\bpattern\b/i.test(banner) ? 2 : 3);
  return { dialect, body, names, titles: [], start: sizeLine.end, declared };
}

function csvTable(sample: Sample, request: SourceRequest, first?: TextLayout): Table | undefined {
  const { uri } = sample;
  const sep = readSepLine(sample);
  const delimiter = request.spec.delimiter ?? sep.delimiter ?? first?.dialect.delimiter;
  const { rows, comments, dialect } = readRows(
    sample,
    checkedDelimiter(sample, request, delimiter),
    sep.after,
  );
  if (rows.length === 0) return undefined;
  const above = comments.filter(({ start }) => start.offset < rows[0].start.offset);
  const texts = above.map(({ text }) => text);
  let declared = request.role === 'edges' ? readComments(uri, request.spec, texts) : {};
  const commented = commentedNames(texts.at(-1), rows[0], dialect, request);
  const implied =
    declared.style === 'KONECT' ? IMPLIED_NAMES.slice(0, rows[0].cells.length) : commented;
  const found = detectHeader({ uri, request, dialect, rows, named: Boolean(implied), first });
  const names = found.header ? headerNames(found.header, found.body) : implied;
  if (request.role === 'edges' && names && !declared.style) {
    declared = readGephiTypes(request.spec, names, found.body);
  }
  const lastSkipped =
    found.header ?? found.titles.at(-1) ?? above.at(commented ? -1 : above.length);
  return { ...found, dialect, names, declared, start: lastSkipped?.end ?? sep.after };
}

function checkedDelimiter(sample: Sample, request: SourceRequest, given?: string): string {
  if (given === undefined) return detectDelimiter(sample, request);
  if (!/[^\0-\x7f]|["\r\n\0]/.test(given)) return given;
  throw new InputError(`${request.role}.delimiter must be ASCII, and no quote or line break.`);
}

/** SNAP and NumPy put the columns' names in the last comment above the rows. */
function commentedNames(
  comment: string | undefined,
  firstRow: SampleRecord,
  dialect: Dialect,
  request: SourceRequest,
): string[] | undefined {
  const cells = commentCells(comment ?? '', dialect);
  const fits = cells.length === widthOf(firstRow, dialect) && hasExpectedNames(cells, { request });
  return fits && !cells.some(isNumber) ? cells : undefined;
}

function headerNames(header: SampleRecord, body: SampleRecord[]): string[] {
  const names = header.cells.map((name) => name.trim());
  return hasRowNumbers(header, body) ? ['', ...names] : names;
}

function layoutOf(
  sample: Sample,
  request: SourceRequest,
  table: Table,
  first?: TextLayout,
): Omit<TextLayout, 'format'> {
  const { dialect, body, header, start } = table;
  const names = table.names ?? first?.names;
  const widths = body.map((row) => widthOf(row, dialect));
  const width = commonest(widths.filter((fields) => fields > 1)).value || (names?.length ?? 1);
  const positions = first
    ? positionsLikeFirst(sample, table, first)
    : choose(sample, request, table, width);
  return {
    dialect,
    names,
    positions,
    decimalMark: decimalMark(request, table, positions) ?? first?.decimalMark,
    hasHeader: header !== undefined,
    headerGuessed: table.warning !== undefined,
    headerLine: header && lineBytesAt(sample, header.start.offset).toString('latin1'),
    width,
    maxWidth: first && !header ? first.maxWidth : maxWidth(request, table, width),
    skipBytes: start.offset,
    skipLines: start.lines,
    titleLines: table.titles.map((title) => title.start.lines + 1),
    declared: first?.declared ?? table.declared,
    warnings: [table.warning, floatIdWarning(sample, request, body, positions)].filter(
      (text) => text !== undefined,
    ),
  };
}

function choose(sample: Sample, request: SourceRequest, table: Table, width: number): number[] {
  const { names, body, header } = table;
  const columns = names?.length ?? width;
  const top = header ?? body[0];
  if (request.role === 'edges' && columns < 2 && top.cells.length > 0) {
    throw new InputError(
      `${sample.uri}, line ${top.start.lines + 1}: ${quoted(top.text)} has one column, but an ` +
        'edge needs a source and a target. If something other than a comma, semicolon, pipe, ' +
        'tab or space is between them, name it with edges.delimiter.',
    );
  }
  const isMargin = (column: number): boolean =>
    names ? names[column] === '' : body.length > 1 && body.every(({ cells }) => !cells[column]);
  const needed = request.role === 'edges' ? 2 : 1;
  let margin = 0;
  while (margin + needed < columns && isMargin(margin)) margin++;
  const shape = { name: sample.uri, names, width: Math.max(columns, needed), margin };
  return resolveColumns(request, shape);
}

/** A later file may lack the header, or have its columns in another order. */
function positionsLikeFirst(sample: Sample, { header, names }: Table, first: TextLayout): number[] {
  if (!header || !first.names) return first.positions;
  return first.positions.map((position) => {
    if (position === ABSENT || names![position] === first.names![position]) return position;
    const name = first.names![position];
    const [found] = positionsNamed(names!, name);
    if (found !== undefined) return found;
    throw unlikeFirst(sample, `has no column ${quoted(name)}, which the first file has`);
  });
}

/** A field too many usually means a delimiter inside an id, or a list of neighbours. */
function maxWidth(request: SourceRequest, table: Table, width: number): number {
  if (table.header) return table.names!.length;
  const chosen = wantedColumns(request).every(({ holds, given }) => holds !== 'id' || given);
  return chosen || table.declared.style === 'KONECT' ? Number.MAX_SAFE_INTEGER : width;
}

/** pandas writes a column of integers as floats once it has a gap. */
function floatIdWarning(
  { uri }: Sample,
  request: SourceRequest,
  body: SampleRecord[],
  positions: number[],
): string | undefined {
  const column = positionsHolding('id', request, positions).find(
    (at) => body.length > 0 && body.every(({ cells }) => /^(?:\d+\.0+)?$/.test(cells[at] ?? '')),
  );
  const id = column === undefined ? undefined : body[0].cells[column];
  if (!id) return undefined;
  return `${uri} has ids such as ${quoted(id)}. Ids are text, so that is not the node ${quoted(id.split('.')[0])}.`;
}

function decimalMark(
  request: SourceRequest,
  { body, dialect }: Table,
  positions: number[],
): DecimalMark | undefined {
  const numeric = positionsHolding('number', request, positions);
  const numbers = body.flatMap(({ cells }) => numeric.map((at) => cells[at]?.trim() ?? ''));
  // Spreadsheets turn to semicolons exactly where the comma is the decimal mark.
  const customary = dialect.delimiter === ';' && numbers.some((cell) => cell.includes(','));
  return decimalMarkOf(numbers) ?? (customary ? ',' : undefined);
}
