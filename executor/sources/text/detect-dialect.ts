import { InputError } from '../../../api/errors.ts';
import type { SourceRequest } from '../request.ts';
import { findId } from '../tables/column-names.ts';
import { wantedColumns } from '../tables/columns.ts';
import { isNumber } from '../tables/numbers.ts';
import { quoted } from '../wording.ts';
import type { Dialect } from './delimited-parser.ts';
import {
  commonest,
  readRecords,
  START,
  widthOf,
  type Position,
  type SampleRecord,
  type SampleRecords,
} from './sample-records.ts';
import type { Sample } from './text-file.ts';

const DELIMITERS = ['\t', ';', '|', '\x01', ','];
const DELIMITER_NAMES: Record<string, string> = {
  '\t': 'tab',
  ';': 'semicolon',
  '|': 'pipe',
  ',': 'comma',
  ' ': 'spaces',
  '::': 'double colon',
};

/** How well a delimiter splits a sample. */
interface Fit {
  delimiter: string;
  /** The commonest number of fields above one, the rows that have it, and their share of all. */
  width: number;
  rows: SampleRecord[];
  score: number;
}

export function delimiterName(delimiter: string): string {
  return DELIMITER_NAMES[delimiter] ?? quoted(delimiter);
}

/** Excel's `sep=;` line, which names the delimiter. */
export function readSepLine({ bytes }: Sample): { delimiter?: string; after: Position } {
  const start = bytes.toString('latin1', 0, 256);
  const line = /^(?:\xef\xbb\xbf)?("?)sep=([ -~\t])\1[,;\t ]*(?:\r\n|\r|\n|$)/i.exec(start);
  return { delimiter: line?.[2], after: { offset: line?.[0].length ?? 0, lines: line ? 1 : 0 } };
}

/** The delimiter that gives most rows the same number of fields. */
export function detectDelimiter(sample: Sample, request: SourceRequest): string {
  const fits = DELIMITERS.filter((delimiter) => sample.bytes.includes(delimiter))
    .map((delimiter) => fitOf(sample, request, delimiter))
    .filter(({ score }) => score > 0)
    .sort((a, b) => b.score - a.score);
  const spaces = fitOf(sample, request, ' ');
  const best = fits.at(0);
  if (
    sample.bytes.includes('::') &&
    ![spaces, ...fits].some(keepsColonsInIds) &&
    fitOf(sample, request, '::').score > 0.9
  )
    return '::';
  if (best && !spacesWin(spaces, best)) {
    const tied = fits.filter(({ score }) => score === best.score);
    if (request.role === 'edges' || best.score >= 0.5) return breakTie(sample, request, tied);
  }
  return request.role === 'edges' ? ' ' : nodeDelimiter(sample, request, spaces);
}

function fitOf(sample: Sample, request: SourceRequest, delimiter: string): Fit {
  const dialect = { delimiter };
  const { rows: all } = readRows(sample, delimiter, START, request.spec.quote);
  const widths = all.map((row) => widthOf(row, dialect));
  const { value: width, count } = commonest(widths.filter((fields) => fields > 1));
  const rows = all.filter((_, index) => widths[index] === width);
  return { delimiter, width, rows, score: count / Math.max(all.length, 1) };
}

/** Ids hold `::` too, as in C++ and IPv6, so it yields to a delimiter that is plausible at all. */
function keepsColonsInIds({ score, rows }: Fit): boolean {
  const inBoth = rows.every(({ cells }) => cells[0].includes('::') && cells[1].includes('::'));
  return score >= (inBoth ? 0.5 : 0.9);
}

function spacesWin(spaces: Fit, other: Fit): boolean {
  if (spaces.score < other.score) return false;
  if (other.score < 0.5) return spaces.score > other.score;
  if (other.delimiter === '\t') {
    // Tabs mixed with spaces, or doubled to line the columns up.
    const lineUp = other.rows.every(({ cells }) => cells[0] !== '' && cells[1] === '');
    return lineUp || (spaces.score > other.score && spaces.width === other.width);
  }
  // The other delimiter is only inside a decimal or a list of attributes that follows the ids.
  return spaces.rows.every(({ cells }) => {
    const inIds = cells.slice(0, 2).some((cell) => cell.includes(other.delimiter));
    return !inIds && cells.length > 2 && (cells.slice(2).every(isNumber) || cells[2][0] === '{');
  });
}

function breakTie(sample: Sample, request: SourceRequest, tied: Fit[]): string {
  // A comma is often part of a field, as in `0,5` and `Smith, Jo`; a tab hardly ever is.
  const commaInField = tied.some(
    ({ delimiter, width, rows }) =>
      delimiter !== ',' &&
      rows.every(({ cells }) =>
        cells.every((cell) => !/,(?! )/.test(cell) || (width > 2 && isNumber(cell))),
      ),
  );
  const [first, second] = tied
    .filter(({ delimiter }) => delimiter !== ',' || !commaInField)
    .sort(
      (a, b) => Number(b.delimiter === '\t') - Number(a.delimiter === '\t') || b.width - a.width,
    );
  if (!second || first.delimiter === '\t' || first.width > second.width) return first.delimiter;
  const names = [first, second].map(({ delimiter }) => delimiterName(delimiter));
  throw new InputError(
    `${sample.uri} splits as well at each ${names.join(' as at each ')}, as in ` +
      `${quoted(first.rows[0].text)}. Say which with ${request.role}.delimiter.`,
  );
}

/** A table of nodes can have a single column, whose ids may hold spaces. */
function nodeDelimiter(sample: Sample, request: SourceRequest, spaces: Fit): string {
  if (wantedColumns(request).some(({ given }, index) => index > 0 && given)) return ' ';
  if (spaces.score < 1) return '\t';
  const firstCells = spaces.rows.map(({ cells }) => cells[0]);
  if (findId([firstCells[0]]) === 0 || firstCells.every(isNumber)) return ' ';
  throw new InputError(
    `${sample.uri} may have one column or several, as in ${quoted(spaces.rows[0].text)}. ` +
      'Set nodes.delimiter to " " to split at spaces, or to "," to keep them in the ids.',
  );
}

/** Reads a sample with the style of escapes and comments that suits it. */
export function readRows(
  sample: Sample,
  delimiter: string,
  from: Position,
  quote?: 'double' | 'none',
): SampleRecords & { dialect: Dialect } {
  const read = (dialect: Dialect): SampleRecords & { dialect: Dialect } => ({
    ...readRecords(sample, dialect, from),
    dialect,
  });
  let best = read(quote === 'none' ? { delimiter, literalQuotes: true } : { delimiter });
  if (best.oddQuotes > 0 && sample.bytes.includes('\\"')) {
    const other = read({ delimiter, backslashes: true });
    if (other.oddQuotes < best.oddQuotes) best = other;
  }
  if (quote === undefined && delimiter === '\t' && quotesMisfit(best)) {
    const other = read({ delimiter, literalQuotes: true });
    if (quotesAreText(other.rows)) best = other;
  }
  if (best.comments.some(({ text }) => /^#[^\s#]/.test(text)) || best.rows.some(hasHashTarget)) {
    const other = read({ ...best.dialect, hashIds: true });
    if (idsAreHashtags(other.rows, other.dialect)) best = other;
  }
  return best;
}

function quotesMisfit({ rows, oddQuotes }: SampleRecords): boolean {
  return (
    oddQuotes > 0 ||
    rows.some(({ cells }) => cells.some((cell) => cell.includes('\n') && cell.includes('\t')))
  );
}

/** Most TSV has no quoting. Read so, its rows line up, and no writer seems to have put the quotes. */
function quotesAreText(rows: SampleRecord[]): boolean {
  const wrapped = rows.filter(({ cells }) => cells.some((cell) => /^".*"$/.test(cell)));
  const lineUp = rows.every(({ cells }) => cells.length === rows[0].cells.length);
  return (
    lineUp &&
    wrapped.length * 2 < rows.length &&
    !wrapped.some(({ text }) => /[^\t]""|""[^\t]/.test(text))
  );
}

function hasHashTarget({ cells, text }: SampleRecord): boolean {
  return /^#[^\s#]/.test(cells[1] ?? '') && !text.includes(`"${cells[1]}`);
}

function idsAreHashtags(rows: SampleRecord[], dialect: Dialect): boolean {
  if (rows.some(hasHashTarget)) return true;
  const { value: width } = commonest(rows.map((row) => widthOf(row, dialect)));
  const body = rows.slice(1);
  return (
    body.length > 0 && body.every((row) => /^#\p{L}/u.test(row.text) && row.cells.length === width)
  );
}
