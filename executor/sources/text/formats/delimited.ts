// Delimited text: CSV, TSV and columns parted by spaces, with what SNAP, KONECT and Gephi add.
import { InputError } from '../../../../api/errors.ts';
import type { SourceRequest } from '../../request.ts';
import {
  ABSENT,
  positionsHolding,
  positionsNamed,
  resolveColumns,
  wantedColumns,
  type Resolved,
} from '../../tables/columns.ts';
import { isColumnWord, pairing } from '../../tables/column-names.ts';
import { decimalMarkOf, isNumber, type DecimalMark } from '../../tables/numbers.ts';
import { quoted } from '../../wording.ts';
import { IMPLIED_NAMES, readComments, readGephiTypes } from '../conventions.ts';
import type { Dialect } from '../delimited-parser.ts';
import { detectDelimiter, readRows, readSepLine } from '../detect-dialect.ts';
import {
  detectHeader,
  hasExpectedNames,
  hasRowNumbers,
  isIndexName,
  startsWithRow,
} from '../detect-header.ts';
import type { Declared, TextLayout } from '../layout.ts';
import { refuseMatrix } from '../other-shapes.ts';
import {
  commentCells,
  commonest,
  lineBytesAt,
  widthOf,
  type Position,
  type SampleRecord,
} from '../sample-records.ts';
import { namesNoColumn, withDoubts } from '../table-doubts.ts';
import type { Sample } from '../text-file.ts';
import type { TextFormat } from './format.ts';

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

export const delimited: TextFormat = {
  title: 'delimited text',
  table: true,
  plain: true,
  recognises: () => true,
  layout(sample, request, first) {
    const table = csvTable(sample, request, first);
    if (!table) return undefined;
    const layout = layoutOf(sample, request, table, first);
    return first ? layout : withDoubts(sample, request, table.body, layout);
  },
};

export function unlikeFirst({ uri }: Sample, difference: string): InputError {
  return new InputError(`${uri} ${difference}. Name only files of one kind, with a glob.`);
}

function csvTable(sample: Sample, request: SourceRequest, first?: TextLayout): Table | undefined {
  const sep = readSepLine(sample);
  const delimiter = request.spec.delimiter ?? sep.delimiter ?? first?.dialect.delimiter;
  const quote = first?.dialect.literalQuotes ? 'none' : request.spec.quote;
  const records = readRows(sample, checkedDelimiter(sample, request, delimiter), sep.after, quote);
  const { rows } = records;
  if (rows.length === 0) return undefined;
  if (!first && namesNoColumn(request) && !hasExpectedNames(rows[0].cells, { request })) {
    refuseMatrix(
      sample.uri,
      rows.map(({ cells }) => cells),
      sample.last,
    );
  }
  const table = tableOf(sample.uri, request, records, first);
  return { ...table, start: table.start ?? sep.after };
}

function tableOf(
  uri: string,
  request: SourceRequest,
  { rows, comments, dialect }: ReturnType<typeof readRows>,
  first?: TextLayout,
): Omit<Table, 'start'> & { start?: Position } {
  const above = comments.filter(({ start }) => start.offset < rows[0].start.offset);
  const texts = above.map(({ text }) => text);
  let declared = request.role === 'edges' ? readComments(uri, request.spec, texts) : {};
  const commented = commentedNames(texts.at(-1), rows, dialect, request);
  const written = commented ?? request.headerFile?.names;
  const apart =
    declared.style === 'KONECT' ? IMPLIED_NAMES.slice(0, rows[0].cells.length) : written;
  const asked = written ? withHeaderMet(request, rows) : request;
  const found = detectHeader({ uri, request: asked, dialect, rows, named: Boolean(apart), first });
  const names = found.header ? headerNames(found.header, found.body) : apart;
  if (request.role === 'edges' && names && !declared.style) {
    declared = readGephiTypes(request.spec, names, found.body);
  }
  const lastSkipped =
    found.header ?? found.titles.at(-1) ?? above.at(commented ? -1 : above.length);
  return { ...found, dialect, names, declared, start: lastSkipped?.end };
}

/** `header: true` is met by names in a comment or a file of their own, and must not cost a row. */
function withHeaderMet(request: SourceRequest, rows: SampleRecord[]): SourceRequest {
  if (!request.spec.header || !startsWithRow(request, rows)) return request;
  return { ...request, spec: { ...request.spec, header: false } } as SourceRequest;
}

function checkedDelimiter(sample: Sample, request: SourceRequest, given?: string): string {
  if (given === undefined) return detectDelimiter(sample, request);
  if (/^(?:[ \t]|(\S)\1?)$/.test(given) && !/[^\0-\x7f]|["\0]/.test(given)) return given;
  throw new InputError(
    `${request.role}.delimiter must be one ASCII character or one doubled, and no quote or line break.`,
  );
}

/** SNAP, NumPy and STRING put the columns' names in the last comment above the rows. */
function commentedNames(
  comment: string | undefined,
  rows: SampleRecord[],
  dialect: Dialect,
  request: SourceRequest,
): string[] | undefined {
  const cells = commentCells(comment ?? '', dialect);
  if (cells.length !== widthOf(rows[0], dialect) || cells.some(isNumber)) return undefined;
  if (hasExpectedNames(cells, { request })) return cells;
  // An edge may be commented out.
  const ids = new Set(rows.flatMap((row) => row.cells));
  if (cells.length < 2 || cells.some((cell) => ids.has(cell))) return undefined;
  const asked = request.spec.header === true;
  const likeNames = mayBeProse(comment ?? '', cells, dialect)
    ? asked && pairing(cells[0], cells[1]) !== undefined
    : asked || rows[0].cells.some(isNumber);
  return (likeNames || cells.slice(0, 2).every(isColumnWord)) && startsWithRow(request, rows)
    ? cells
    : undefined;
}

/** A remark splits at its spaces and commas too. */
function mayBeProse(comment: string, cells: string[], { delimiter }: Dialect): boolean {
  return (
    delimiter === ' ' || (comment.includes(', ') && cells.some((cell) => cell.trim().includes(' ')))
  );
}

function headerNames(header: SampleRecord, body: SampleRecord[]): string[] | undefined {
  // A line of counts names nothing.
  if (header.cells.every(isNumber) && header.cells.length < (body[0]?.cells.length ?? 0))
    return undefined;
  const names = header.cells.map((name) => name.trim());
  return hasRowNumbers(header, body) ? ['', ...names] : names;
}

export function layoutOf(
  sample: Sample,
  request: SourceRequest,
  table: Table,
  first?: TextLayout,
): TextLayout {
  const { dialect, body, header, start } = table;
  const names = table.names ?? first?.names;
  const widths = body.map((row) => widthOf(row, dialect));
  const width = commonest(widths.filter((fields) => fields > 1)).value || (names?.length ?? 1);
  const { positions, doubt }: Resolved = first
    ? { positions: positionsLikeFirst(sample, table, first) }
    : choose(sample, request, table, width);
  return {
    format: 'csv',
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
    warnings: [table.warning, doubt].filter((text) => text !== undefined),
  };
}

function choose(sample: Sample, request: SourceRequest, table: Table, width: number): Resolved {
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
    names
      ? isIndexName(names[column])
      : body.length > 1 && body.every(({ cells }) => !cells[column]);
  const needed = request.role === 'edges' ? 2 : 1;
  let margin = 0;
  while (margin + needed < columns && isMargin(margin)) margin++;
  const rows = (): string[][] => body.map(({ cells }) => cells).filter((cells) => cells.length > 1);
  const shape = { name: sample.uri, names, width: Math.max(columns, needed), margin, rows };
  return resolveColumns(request, shape);
}

/** A later file may lack the header, or have its columns in another order. */
function positionsLikeFirst(sample: Sample, { header, names }: Table, first: TextLayout): number[] {
  if (!header || !names || !first.names) return first.positions;
  return first.positions.map((position) => {
    if (position === ABSENT || names[position] === first.names![position]) return position;
    const name = first.names![position];
    const [found] = positionsNamed(names, name);
    if (found !== undefined) return found;
    throw unlikeFirst(sample, `has no column ${quoted(name)}, which the first file has`);
  });
}

/** A field too many usually means a delimiter inside an id, or a list of neighbours. */
function maxWidth(request: SourceRequest, table: Table, width: number): number {
  if (table.header && table.names) return table.names.length;
  const chosen = wantedColumns(request).every(({ holds, given }) => holds !== 'id' || given);
  return chosen || table.declared.style === 'KONECT' ? Number.MAX_SAFE_INTEGER : width;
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
