import { InputError } from '../../../../api/errors.ts';
import { LIMITS } from '../../../../api/limits.ts';
import { parseJson } from '../../../../api/parse-json.ts';
import type { SourceRequest } from '../../request.ts';
import {
  PARTITION,
  positionsHolding,
  positionsNamed,
  resolveColumns,
  wantedColumns,
} from '../../tables/columns.ts';
import { JsonParser } from '../json-parser.ts';
import { fixedLayout, type TextLayout } from '../layout.ts';
import { refuseMatrix } from '../other-shapes.ts';
import { decodeSample } from '../sample-records.ts';
import { namesNoColumn } from '../table-doubts.ts';
import type { Sample } from '../text-file.ts';
import type { TextFormat } from './format.ts';

const SAMPLE_ROWS = 1000;

const MAX_PATH_DEPTH = 8;

export const jsonLines: TextFormat = {
  title: 'JSON Lines',
  table: true,
  marked: true,
  recognises: isJson,
  layout: jsonLayout,
  parser: (layout, request) =>
    new JsonParser(
      pathsOfNames(layout),
      inRow(layout.positions),
      positionsHolding('id', request, layout.positions),
    ),
  peeker: (layout, request) =>
    new JsonParser(
      pathsOfNames(layout),
      inRow(positionsHolding('anything', request, layout.positions)),
      [],
      true,
    ),
};

function pathsOfNames({ names = [], firstPath = names.length }: TextLayout): string[][] {
  return names.map((name, position) => (position < firstPath ? [name] : name.split('.')));
}

function inRow(positions: number[]): number[] {
  return positions.filter((position) => position < PARTITION);
}

function isJson({ bytes }: Sample): boolean {
  const start = bytes.toString('utf8', 0, 4096).trimStart();
  if (/^(?:\{\s*["}]|\[\s*[[{\]]|[[{]\s*$)/.test(start)) return true;
  // A stray line at the top must not make the rest pass for comma-separated ids.
  const lines = start.split(/[\r\n]+/, 4);
  return (
    (start.startsWith('[') && Array.isArray(parseJson(lines[0]))) ||
    lines.some((line) => line.startsWith('{"') && parseRow(line))
  );
}

function jsonLayout(
  sample: Sample,
  request: SourceRequest,
  first?: TextLayout,
): TextLayout | undefined {
  const lines = firstLines(sample);
  if (lines.length === 0) return undefined;
  const rows = lines.map(parseRow).filter((row) => row !== undefined);
  if (rows.length === 0 || (!sample.document && isOneDocument(lines, rows))) {
    const remedy =
      request.spec.format === 'jsonl'
        ? `set ${request.role}.format: json`
        : "take out its list of rows, for example with: jq -c '.NAME[]'";
    throw new InputError(
      `${sample.uri} is not JSON Lines, which has one whole row on each line. If it is one JSON document, ${remedy}`,
    );
  }
  if (first) return { ...first, names: namesLikeFirst(keysOf(rows), first) };
  const keys = Array.isArray(rows[0]) ? undefined : withOmitted(keysOf(rows), request);
  const width = keys?.length ?? Math.min((rows[0] as unknown[]).length, LIMITS.columns);
  const all = keys && [...keys, ...pathsOf(rows, keys, request)];
  const cells = (): string[][] =>
    rows.map((row) => (all ?? Object.keys(rows[0])).slice(0, 64).map((name) => cellOf(row, name)));
  if (!keys && namesNoColumn(request)) {
    const arrays = rows.map((row) => Object.values(row).map(String));
    refuseMatrix(sample.uri, arrays, sample.last && lines.length < SAMPLE_ROWS);
  }
  const { positions, doubt } = resolveColumns(request, {
    name: sample.uri,
    names: all,
    width,
    rows: cells,
  });
  const names = all?.slice(
    0,
    Math.max(width, ...positions.filter((at) => at < PARTITION).map((at) => at + 1)),
  );
  const dialect = { delimiter: ',' };
  return fixedLayout({
    format: 'jsonl',
    dialect,
    names,
    firstPath: width,
    positions,
    width,
    warnings: doubt ? [doubt] : [],
  });
}

function isRecord(value: unknown): value is Record<string, unknown> {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

/** The dotted paths into the rows' records, nearest the top first. */
function pathsOf(rows: object[], keys: string[], request: SourceRequest): string[] {
  const paths = new Set<string>();
  let records = rows
    .flatMap((row) => Object.entries(row))
    .filter(([key, value]) => isRecord(value) && !key.includes('.'));
  const roots = new Set(records.map(([key]) => key));
  for (let depth = 1; depth < MAX_PATH_DEPTH && records.length > 0; depth++) {
    const fields = records.flatMap(([path, record]) =>
      Object.entries(record).flatMap(([key, value]): [string, unknown][] =>
        key.includes('.') ? [] : [[`${path}.${key}`, value]],
      ),
    );
    for (const [path] of fields) if (paths.size < LIMITS.columns / 2) paths.add(path);
    records = fields.filter(([, value]) => isRecord(value));
  }
  // The rows that `where` picks may have fields that none of the first rows has.
  const given =
    request.spec.where === undefined ? [] : wantedColumns(request).map((column) => column.given);
  for (const name of given) {
    const isUnseen =
      typeof name === 'string' && positionsNamed([...keys, ...paths], name).length === 0;
    if (isUnseen && roots.has(name.split('.')[0])) paths.add(name);
  }
  return [...paths].filter((path) => !keys.includes(path));
}

function cellOf(row: object, name: string): string {
  const path = name in row ? [name] : name.split('.');
  const value =
    path.reduce<unknown>((within, key) => (within as Record<string, unknown>)?.[key], row) ?? '';
  return typeof value === 'object' ? '{}' : String(value as string);
}

function firstLines(sample: Sample): string[] {
  const lines: string[] = [];
  for (const [line] of decodeSample(sample, sample.bytes).matchAll(/\S[^\r\n]*/g)) {
    if (lines.push(line) === SAMPLE_ROWS) break;
  }
  return lines;
}

function parseRow(line: string): object | undefined {
  const row = parseJson(line) ?? parseJson(line.replace(/-?Infinity|NaN/g, 'null'));
  return typeof row === 'object' && row !== null ? row : undefined;
}

function isOneDocument(lines: string[], rows: object[]): boolean {
  if (/^\[\s*(?:$|[[{])|^\{\s*$/.test(lines[0].slice(0, 256))) return true;
  const isTable = (value: unknown): boolean => Array.isArray(value) && typeof value[0] === 'object';
  const values = Object.values(rows[0]);
  return lines.length === 1 && values.some(isTable) && !values.some(isRecord);
}

/** Writers leave out a null, so the fullest row gives the order and the others add to it. */
function keysOf(rows: object[]): string[] {
  const lists = rows.filter((row) => !Array.isArray(row)).map((row) => Object.keys(row));
  const keys = new Set(lists.sort((a, b) => b.length - a.length).flat());
  return [...keys].slice(0, LIMITS.columns);
}

/** A BigQuery export has no key for a column that is null in all of the sampled rows. */
function withOmitted(keys: string[], request: SourceRequest): string[] {
  if (request.role === 'edges' || !request.exported) return keys;
  const omitted = wantedColumns(request)
    .filter(({ holds, given }) => holds !== 'id' && typeof given === 'string')
    .map(({ given }) => given as string)
    .filter((name) => positionsNamed(keys, name).length === 0);
  return [...keys, ...new Set(omitted)];
}

function namesLikeFirst(
  keys: string[],
  { names, positions, width }: TextLayout,
): string[] | undefined {
  return names?.map((name, position) =>
    position < width && positions.includes(position)
      ? (keys[positionsNamed(keys, name)[0]] ?? name)
      : name,
  );
}
