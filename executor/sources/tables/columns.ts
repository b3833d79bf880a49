import { closest, distance } from 'fastest-levenshtein';
import { InputError } from '../../../api/errors.ts';
import { LIMITS } from '../../../api/limits.ts';
import { counted } from '../../../api/wording.ts';
import type { SourceRequest } from '../request.ts';
import { excerpt, quoted } from '../wording.ts';
import { chooseEnds } from './choose-ends.ts';
import { findEnds, findId, normalName } from './column-names.ts';

export const EDGE = { source: 0, target: 1, weight: 2 } as const;
/** The carried columns follow these, and then the numeric ones. */
export const NODE = { id: 0, label: 1, kind: 2, carried: 3 } as const;
export const ABSENT = -1;
/** The position of the first column that a partition folder gives. No row is so wide. */
export const PARTITION = 2 * LIMITS.columns;
const LISTED_NAMES = 20;

export interface WantedColumn {
  /** The manifest's field. */
  field: string;
  /** A name, or a position from 1. */
  given?: string | number;
  holds: 'id' | 'text' | 'number' | 'anything';
}

/** What a request reads: in the order of `EDGE` or `NODE`, and then for `where`. */
export function wantedColumns(request: SourceRequest): WantedColumn[] {
  const field = `${request.role}.where`;
  const tested = (request.whereColumns ?? []).map((given) => ({
    field,
    given,
    holds: 'anything' as const,
  }));
  return [...keptColumns(request), ...tested];
}

/** The columns whose cells go to the sink. */
export function keptColumns(request: SourceRequest): WantedColumn[] {
  if (request.role === 'edges') {
    const { source, target, weight } = request.spec;
    return [
      { field: 'edges.source', given: source, holds: 'id' },
      { field: 'edges.target', given: target, holds: 'id' },
      { field: 'edges.weight', given: weight, holds: 'number' },
    ];
  }
  const { id, label, kind, columns = [] } = request.spec;
  return [
    { field: 'nodes.id', given: id, holds: 'id' },
    { field: 'nodes.label', given: label, holds: 'text' },
    { field: 'nodes.kind', given: kind, holds: 'text' },
    ...columns.map((given) => ({ field: 'nodes.columns', given, holds: 'text' as const })),
    ...request.numericColumns.map((given) => ({
      field: 'analyses.pageRank.correlateWith',
      given,
      holds: 'number' as const,
    })),
  ];
}

export function positionsHolding(
  holds: WantedColumn['holds'],
  request: SourceRequest,
  positions: number[],
): number[] {
  const wanted = wantedColumns(request);
  return positions.filter(
    (position, index) => position !== ABSENT && wanted[index].holds === holds,
  );
}

export function givenNames(request: SourceRequest): string[] {
  const folders = partitionNames(request);
  return keptColumns(request).flatMap(({ given }) =>
    typeof given === 'string' && !folders.includes(given) ? [given] : [],
  );
}

export function partitionNames({ partitions = [] }: SourceRequest): string[] {
  return partitions.map(({ name }) => name);
}

export function columnName(
  request: SourceRequest,
  position: number,
  names?: string[],
): string | undefined {
  return position >= PARTITION ? partitionNames(request)[position - PARTITION] : names?.[position];
}

/** The exact name if there is one, else every name that differs only in case and spacing. */
export function positionsNamed(names: string[], name: string): number[] {
  const where = (test: (other: string) => boolean): number[] =>
    names.flatMap((other, position) => (test(other) ? [position] : []));
  const exact = where((other) => other === name);
  if (exact.length > 0) return exact;
  const alike = where((other) => normalName(other) === normalName(name));
  // `user_id` means the column `userId` rather than the path `user.id`.
  const plain = alike.filter((at) => names[at].includes('.') === name.includes('.'));
  return plain.length > 0 ? plain : alike;
}

export interface TableShape {
  /** What messages call the table. */
  name: string;
  names?: string[];
  width: number;
  /** Leading columns that are never ids unless asked for: blank ones, or an unnamed index. */
  margin?: number;
  /** The first rows, asked for only if the ends must be told from their values. */
  rows?(): string[][];
}

export interface Resolved {
  /** From 0, for each wanted column, or `ABSENT`. */
  positions: number[];
  /** Set if the ends were a guess. */
  doubt?: string;
}

export function resolveColumns(request: SourceRequest, table: TableShape): Resolved {
  const positions = wantedColumns(request).map((column) => locate(column, table, request));
  const names = table.names ?? [];
  if (request.role === 'nodes') {
    if (positions[NODE.id] === ABSENT) positions[NODE.id] = findId(names) ?? table.margin ?? 0;
    return { positions };
  }
  const taken = (position: number): boolean =>
    positions.slice(0, EDGE.weight + 1).includes(position);
  const named = findEnds(names) ?? endsWithPartition(request, names);
  const open = positions[EDGE.source] === ABSENT && positions[EDGE.target] === ABSENT;
  const { ends, doubt } =
    named || !open
      ? { ends: named, doubt: undefined }
      : chooseEnds(table, positions[EDGE.weight], request.spec.bipartite !== undefined);
  const leading = [0, 1, 2].map((position) => position + (table.margin ?? 0));
  for (const end of [EDGE.source, EDGE.target]) {
    if (positions[end] !== ABSENT) continue;
    const choices = ends ? [ends[end], ends[1 - end], ...leading] : leading;
    positions[end] = choices.find((position) => !taken(position))!;
  }
  checkEnds(positions, table);
  return { positions, doubt };
}

/** A table that was partitioned by one end has only the other in its files. */
function endsWithPartition(
  { partitions = [] }: SourceRequest,
  names: string[],
): number[] | undefined {
  const varied = partitions.map(({ name, values }) => (values.length > 1 ? name : ''));
  return findEnds([...names, ...varied])?.map((at) =>
    at < names.length ? at : PARTITION + at - names.length,
  );
}

function checkEnds([source, target]: number[], table: TableShape): void {
  const columns = Math.max(table.width, table.names?.length ?? 0);
  if ([source, target].some((end) => end >= columns && end < PARTITION)) {
    throw new InputError(
      `${table.name} has too few columns for a source and a target. ${listColumns(table)}`,
    );
  }
  if (source === target) {
    throw new InputError(`edges.source and edges.target are the same column of ${table.name}.`);
  }
}

function locate({ field, given }: WantedColumn, table: TableShape, request: SourceRequest): number {
  if (given === undefined) return ABSENT;
  if (typeof given === 'number') {
    if (given <= table.width) return given - 1;
    throw new InputError(`${field} is column ${given} of ${table.name}. ${listColumns(table)}`);
  }
  const positions = positionsNamed(table.names ?? [], given);
  const [folder] = positionsNamed(partitionNames(request), given);
  if (positions.length === 0 && folder !== undefined) return PARTITION + folder;
  const inSql = field.endsWith('.where');
  if (!table.names) {
    // DuckDB's names for the columns of a file without a header.
    const number = inSql ? Number(/^column(\d+)$/i.exec(given)?.[1]) : NaN;
    if (number < table.width) return number;
    throw new InputError(
      `${field} names the column ${quoted(given)}, but ${table.name} has no header. ` +
        `Give the column's position, from 1${inSql ? ', as in #3' : ''}.`,
    );
  }
  if (positions.length === 1) return positions[0];
  if (positions.length > 1) {
    throw new InputError(
      `${field}: ${table.name} has ${positions.length} columns named ${quoted(given)}. ` +
        'Rename one, or give its position, from 1.',
    );
  }
  const hint = suggestion(given, table.names);
  throw new InputError(
    `${field}: ${table.name} has no column ${quoted(given)}.${hint} ${listColumns(table)}` +
      (inSql ? " In SQL, text goes in 'single quotes'." : ''),
  );
}

function suggestion(given: string, names: string[]): string {
  const nearest = closest(given, ['', ...names.map((name) => excerpt(name))]);
  return nearest && distance(given, nearest) <= 2 ? ` Did you mean ${quoted(nearest)}?` : '';
}

function listColumns({ names, width }: TableShape): string {
  if (!names) return `It has ${counted(width, 'column')}.`;
  const more = names.length > LISTED_NAMES ? ' and more' : '';
  return `Its columns are ${names.slice(0, LISTED_NAMES).map(quoted).join(', ')}${more}.`;
}

/** The chosen columns, for the summary: each by name, or else by position from 1. */
export function describeColumns(
  request: SourceRequest,
  positions: number[],
  names: string[] | undefined,
): Record<string, string | number> {
  const roles = request.role === 'edges' ? Object.keys(EDGE) : ['id', 'label', 'kind'];
  return Object.fromEntries(
    roles
      .map((role, index) => [role, positions[index]] as const)
      .filter(([, position]) => position !== ABSENT)
      .map(([role, position]) => [
        role,
        excerpt(columnName(request, position, names) ?? '') || position + 1,
      ]),
  );
}
