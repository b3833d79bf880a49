import { InputError } from '../../../api/errors.ts';
import type { SourceRequest } from '../request.ts';
import { findEnds, findId, isColumnWord, pairing } from '../tables/column-names.ts';
import { givenNames, positionsNamed } from '../tables/columns.ts';
import { isMissing, isNumber } from '../tables/numbers.ts';
import { quoted } from '../wording.ts';
import type { Dialect } from './delimited-parser.ts';
import type { TextLayout } from './layout.ts';
import { commonest, widthOf, type SampleRecord } from './sample-records.ts';

const MAX_TITLE_ROWS = 30;

export interface HeaderQuestion {
  uri: string;
  request: SourceRequest;
  dialect: Dialect;
  rows: SampleRecord[];
  /** The columns already have names, from a comment. */
  named: boolean;
  /** The layout of the source's first file, if this is another. */
  first?: TextLayout;
}

export interface HeaderAnswer {
  titles: SampleRecord[];
  header?: SampleRecord;
  body: SampleRecord[];
  /** Set when the evidence was thin. */
  warning?: string;
}

type Verdict = 'header' | 'likelyHeader' | 'likelyRow' | 'row';

/** Divides the first rows of a file into titles, a header and the body. */
export function detectHeader(question: HeaderQuestion): HeaderAnswer {
  const { uri, request, rows } = question;
  const titles = rows.slice(0, countTitles(question));
  const [top, ...rest] = rows.slice(titles.length);
  const verdict = judge(question, top, rest);
  const header = isHeader(verdict);
  const { role } = request;
  const row = role === 'edges' ? 'an edge' : 'a node';
  const [readAs, other] = header ? ['a header', row] : [row, 'a header'];
  const warning = verdict.startsWith('likely')
    ? `${uri}, line ${top.start.lines + 1}: read ${quoted(top.text)} as ${readAs}. ` +
      `If it is ${other}, set ${role}.header: ${!header}.`
    : undefined;
  return header
    ? { titles, header: top, body: rest, warning }
    : { titles, body: [top, ...rest], warning };
}

/** Whether the cells hold the names that the manifest, the first file or custom lead one to expect. */
export function hasExpectedNames(
  cells: string[],
  { request, first }: Pick<HeaderQuestion, 'request' | 'first'>,
): boolean {
  const has = (name: string): boolean => positionsNamed(cells, name).length > 0;
  const given = givenNames(request);
  if (given.length > 0 && given.every(has)) return true;
  const known = first?.hasHeader ? first.positions.flatMap((at) => first.names?.[at] || []) : [];
  if (known.length > 0 && known.every(has)) return true;
  if (cells.slice(0, 2).some(isNumber)) return false;
  return (request.role === 'edges' ? findEnds(cells) : findId(cells)) !== undefined;
}

function hasPairedNames(cells: string[]): boolean {
  const some = cells.slice(0, 64);
  return some.some((source) => some.some((target) => pairing(source, target)));
}

function filled({ cells }: SampleRecord): string[] {
  return cells.filter(Boolean);
}

/** R numbers its rows in quotes, and gives that column no place in the header. */
export function hasRowNumbers(top: SampleRecord, body: SampleRecord[]): boolean {
  const isNumbered = ({ cells, text }: SampleRecord): boolean =>
    cells.length === top.cells.length + 1 && /^"\d+"/.test(text);
  return top.text.startsWith('"') && body.length > 0 && body.every(isNumbered);
}

/** pandas and R write their row numbers under an empty name, and pandas reads that back as this. */
export function isIndexName(name: string): boolean {
  return /^(?:|Unnamed: \d+(?:\.\d+)?)$/.test(name);
}

function hasIndexColumn({ cells }: SampleRecord, body: SampleRecord[]): boolean {
  const numbers = body.map((row) => row.cells[0]);
  const isIndex =
    numbers.every((cell) => /^\d+$/.test(cell)) && new Set(numbers).size === body.length;
  // pandas numbers the columns of a frame that has no names.
  const named = cells
    .slice(1)
    .every((cell, at) => cell !== '' && (!isNumber(cell) || cell === String(at)));
  return cells.length > 2 && isIndexName(cells[0]) && named && body.length > 0 && isIndex;
}

/** Whether the first row is data, by the evidence of the rows alone. */
export function startsWithRow(request: SourceRequest, [top, ...body]: SampleRecord[]): boolean {
  return !hasExpectedNames(top.cells, { request }) && weigh(request, top, body) === 'row';
}

function hasWords(row: SampleRecord): boolean {
  return !filled(row).every(isNumber);
}

function countTitles(question: HeaderQuestion): number {
  const { rows, dialect } = question;
  if (hasRowNumbers(rows[0], rows.slice(1))) return 0;
  const width = commonest(rows.map((row) => widthOf(row, dialect)).reverse()).value;
  const isShort = (row: SampleRecord): boolean =>
    filled(row).length < Math.min(width, 2) || widthOf(row, dialect) !== width;
  return titlesAboveNames(question, isShort) ?? titlesByLook(question, isShort);
}

/** Undefined unless there is a row of expected names, with nothing like data above it. */
function titlesAboveNames(
  question: HeaderQuestion,
  isShort: (row: SampleRecord) => boolean,
): number | undefined {
  const { rows, request } = question;
  const count = rows
    .slice(0, MAX_TITLE_ROWS + 1)
    .findIndex(
      (row, index) =>
        hasExpectedNames(row.cells, question) &&
        (!isShort(row) || row.cells.length === rows[index + 1]?.cells.length),
    );
  if (count < 0 || request.spec.header === false) return undefined;
  if (count === 0) return 0;
  const numeric = numericColumns(rows.slice(count + 1));
  const breaksPattern = ({ cells }: SampleRecord): boolean =>
    numeric.some((column) => !isNumber(cells[column] ?? ''));
  const isTitle = (row: SampleRecord): boolean =>
    hasWords(row) &&
    (rows[count].afterBlank || breaksPattern(row) || isShort(row) || row.cells[0].endsWith(':'));
  return rows.slice(0, count).every(isTitle) ? count : undefined;
}

/** Short rows are titles above a header. Above data only prose is, as the rest may be bad rows. */
function titlesByLook(
  { rows, dialect, request }: HeaderQuestion,
  isShort: (row: SampleRecord) => boolean,
): number {
  const count = rows
    .slice(0, MAX_TITLE_ROWS + 1)
    .findIndex((row) => !isShort(row) || !hasWords(row));
  if (count <= 0) return 0;
  const [titles, top] = [rows.slice(0, count), rows[count]];
  if (request.spec.header ?? isHeader(weigh(request, top, rows.slice(count + 1)))) {
    const isHeaderItself = (row: SampleRecord): boolean =>
      dialect.delimiter !== ' ' && filled(row).length > 1 && !top.afterBlank;
    if (!titles.some(isHeaderItself)) return count;
  }
  const bySpaces = dialect.delimiter === ' ';
  const isProse = (row: SampleRecord): boolean =>
    (bySpaces || filled(row).length === 1) && row.text.trim().includes(' ');
  const standsOut =
    top.afterBlank ||
    numericColumns(rows.slice(count)).includes(0) ||
    (request.role === 'edges' && !bySpaces);
  const startsLikeRow = titles.some(({ cells }) => isNumber(cells[0]));
  return standsOut && !startsLikeRow && titles.every(isProse) ? count : 0;
}

function isHeader(verdict: Verdict): boolean {
  return verdict === 'header' || verdict === 'likelyHeader';
}

function judge(question: HeaderQuestion, top: SampleRecord, body: SampleRecord[]): Verdict {
  const { uri, request, first } = question;
  const { role, spec } = request;
  if (spec.header !== undefined) return spec.header ? 'header' : 'row';
  if (hasRowNumbers(top, body) || hasIndexColumn(top, body)) return 'header';
  const named = givenNames(request).length > 0;
  if (hasExpectedNames(top.cells, question)) {
    if (named || first?.hasHeader || !recurs(top, body, role)) return 'header';
    throw new InputError(
      `${uri}, line ${top.start.lines + 1}: ${quoted(top.text)} looks like a header, but its ` +
        `words are also ids further down. Say which it is with ${role}.header: true or false.`,
    );
  }
  const verdict = weigh(request, top, body);
  if (first ?? question.named) return verdict === 'likelyRow' ? 'row' : verdict;
  // A name in the manifest implies a header, and a misspelling is best shown beside it.
  if (named && verdict !== 'row') return 'header';
  return verdict;
}

/** Judges a row that has no expected name by how it differs from the rows below. */
function weigh(request: SourceRequest, top: SampleRecord, body: SampleRecord[]): Verdict {
  const verdict = byContrast(request, top, body);
  return verdict === 'likelyHeader' && hasPairedNames(top.cells) ? 'header' : verdict;
}

function byContrast({ role }: SourceRequest, top: SampleRecord, body: SampleRecord[]): Verdict {
  const cells = filled(top);
  const ids = cells.slice(0, role === 'edges' ? 2 : 1);
  if (ids.length === 0 || ids.some(isNumber)) return 'row';
  const words = cells.map((cell) => !isMissing(cell) && !isNumber(cell));
  const overNumbers = numericColumns(body).filter((column) => {
    const cell = top.cells[column] ?? '';
    return !isMissing(cell) && !isNumber(cell);
  });
  if (ids.some(isMissing) || (overNumbers.length === 0 && cells.some(isNumber))) return 'row';
  const columnWords = ids.every(isColumnWord);
  if (overNumbers.some((column) => isColumnWord(top.cells[column]))) return 'header';
  if (recurs(top, body, role)) return columnWords ? 'likelyRow' : 'row';
  if (overNumbers.length > 0) return words.every(Boolean) ? 'likelyHeader' : 'likelyRow';
  const likeBody = body.some((row) => filled(row).slice(0, ids.length).every(isColumnWord));
  return columnWords && !likeBody ? 'likelyHeader' : byShape(ids, body);
}

/** Ids such as `u17` or `a@b.org` share a shape, which their column's name lacks. */
function byShape(ids: string[], body: SampleRecord[]): Verdict {
  const isCoded = (cell: string): boolean => /[\d@/:]/.test(cell);
  const coded = ids.map((_, column) => body.every((row) => isCoded(filled(row)[column] ?? '')));
  if (ids.some((id, column) => coded[column] && isCoded(id))) return 'row';
  return body.length >= 5 && coded.includes(true) ? 'likelyHeader' : 'likelyRow';
}

/** The columns in which nearly all cells are numbers. */
function numericColumns(rows: SampleRecord[]): number[] {
  const some = rows.slice(0, 100);
  return [...(some[0]?.cells.keys() ?? [])].filter((column) => {
    const cells = some.map((row) => row.cells[column] ?? '').filter((cell) => !isMissing(cell));
    return cells.length > 0 && cells.filter(isNumber).length >= cells.length * 0.75;
  });
}

/** Whether a first cell of the row is an id in the body, other than in a repeat of the row. */
function recurs(top: SampleRecord, body: SampleRecord[], role: SourceRequest['role']): boolean {
  if (role === 'nodes') return false;
  const idsOf = (row: SampleRecord): string[] => filled(row).slice(0, 2);
  const ids = idsOf(top);
  return body.some((row) => idsOf(row).some((id) => ids.includes(id)) && row.text !== top.text);
}
