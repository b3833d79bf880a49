// Delimited text that is no table of edges: a matrix, lists of neighbours, or edges under a count.
import { InputError } from '../../../api/errors.ts';
import { isNumber } from '../tables/numbers.ts';
import { quoted } from '../wording.ts';
import type { TextLayout } from './layout.ts';

const AS_TABLE = 'If it is a table of edges, name its ends with edges.source and edges.target.';
const AS_LISTS =
  'If each row is a node and its neighbours, set edges.format: adjlist (--input-format adjlist).';

const isInteger = (cell: string): boolean => /^\d{1,15}$/.test(cell);

/** `rows` start at the top of the file, with any header. `whole` says that they are all of it. */
export function refuseMatrix(uri: string, rows: string[][], whole: boolean): void {
  if (rows.length < 2 || rows[1].length < 3) return;
  if (isBareMatrix(rows, whole) || isLabelledMatrix(rows)) {
    throw new InputError(
      `${uri} looks like an adjacency matrix, which cannot be read here. Write a row for each ` +
        `edge, as pandas' stack() or NetworkX's write_edgelist do. ${AS_TABLE}`,
    );
  }
  const [top, bottom] = rows;
  const sources = new Set(top);
  const isTransposed =
    rows.length === 2 &&
    top.length >= 5 &&
    top.length === bottom.length &&
    rows.flat().every(isInteger);
  if (isTransposed && bottom.filter((id) => sources.has(id)).length > bottom.length * 0.6) {
    throw new InputError(
      `${uri} looks like a matrix of two rows, with an edge in each column. Transpose it. ${AS_TABLE}`,
    );
  }
}

function isSparse(cells: string[][]): boolean {
  const all = cells.flat();
  return all.filter((cell) => Number(cell) === 0).length >= all.length * 0.4;
}

function isBareMatrix(rows: string[][], whole: boolean): boolean {
  const size = rows[0].length;
  if (rows.length > size || (whole ? rows.length !== size : size < 32)) return false;
  if (!rows.every((row) => row.length === size && row.every(isNumber))) return false;
  const evenDiagonal = rows.every((row, at) => Number(row[at]) === Number(rows[0][0]));
  const symmetric = rows.every((row, i) => rows.every((other, j) => row[j] === other[i]));
  const binary = rows.flat().every((cell) => Number(cell) === 0 || Number(cell) === 1);
  return (
    binary ||
    (evenDiagonal &&
      (Number(rows[0][0]) === 0 ? size > 3 || symmetric || isSparse(rows) : symmetric)) ||
    (size > 5 && isSparse(rows))
  );
}

function isLabelledMatrix([top, ...body]: string[][]): boolean {
  const size = body[0].length - 1;
  const labels = top.slice(-size);
  if (top.length < size || !body.every((row) => row.length === size + 1)) return false;
  const cells = body.map((row) => row.slice(1));
  if (!cells.every((row) => row.every((cell) => cell === '' || isNumber(cell)))) return false;
  const corner = top.slice(0, -size).join('');
  const sameLabels =
    body.length > 1 && body.length <= size && body.every((row, at) => row[0] === labels[at]);
  if (sameLabels && !isNumber(corner || labels[0])) return true;
  if (corner || size <= 2) return false;
  return sameLabels ? size > 3 || isSparse(cells) : !isNumber(body[0][0]) && isSparse(cells);
}

/** What to say of rows without a header, if they may be something other than edges. */
export function doubtRows(
  uri: string,
  rows: string[][],
  width: number,
  weighted: boolean,
): Pick<TextLayout, 'remedy'> & { warning?: string } {
  const [top, ...rest] = rows;
  if (
    top.length === 1 &&
    isInteger(top[0]) &&
    rest.length > 0 &&
    rest.every((row) => row.length === width)
  ) {
    return {
      remedy: `If ${quoted(top[0])} is a count, remove that line or set edges.header: true.`,
    };
  }
  const nodes = new Set(rows.map(([id]) => id));
  if (weighted || nodes.size < rows.length - 1) return {};
  const odd = rows.filter((row) => row.length !== width);
  const longer = odd.some((row) => row.length > width);
  if (longer && odd.length >= rows.length * 0.1)
    return { remedy: `The rows differ in length. ${AS_LISTS} ${AS_TABLE}` };
  if (
    width < 3 ||
    rows.length < 4 ||
    nodes.size < rows.length ||
    !holdNeighbours(rows, nodes, width)
  )
    return {};
  return {
    warning: `${uri}: only the first two columns were read, but the others look like ids too. ${AS_LISTS} ${AS_TABLE}`,
  };
}

function holdNeighbours(rows: string[][], nodes: Set<string>, width: number): boolean {
  if (!rows.every((row) => new Set(row.slice(1)).size === row.length - 1)) return false;
  const columns = Array.from({ length: width - 1 }, (_, at) =>
    rows.flatMap((row) => row[at + 1] ?? []),
  );
  const spread = columns.map((cells) => new Set(cells).size);
  if (Math.min(...spread) * 2 < Math.max(...spread)) return false;
  if (columns.every((cells) => cells.filter((id) => nodes.has(id)).length >= cells.length * 0.9))
    return true;
  // In a large graph the first rows name few of their neighbours, but all columns span one range.
  const tops = columns.map((cells) => Math.max(...cells.map(Number)));
  return (
    width > 3 &&
    rows.length >= 100 &&
    columns.flat().every(isInteger) &&
    Math.min(...tops) * 2 > Math.max(...tops)
  );
}

/** `NODES EDGES`, or `NODES NODES EDGES` as in Matrix Market. Only the whole scan can confirm it. */
export function countsOf(cells: string[]): TextLayout['counts'] {
  const fits = cells.length === 2 || (cells.length === 3 && cells[0] === cells[1]);
  return fits && cells.every(isInteger)
    ? { nodes: Number(cells[0]), edges: Number(cells.at(-1)) }
    : undefined;
}
