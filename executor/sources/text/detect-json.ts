import { InputError } from '../../../api/errors.ts';
import { LIMITS } from '../../../api/limits.ts';
import { parseJson } from '../../../api/parse-json.ts';
import type { SourceRequest } from '../request.ts';
import { positionsNamed, resolveColumns, wantedColumns } from '../tables/columns.ts';
import type { TextLayout } from './layout.ts';
import { decodeSample } from './sample-records.ts';
import type { Sample } from './text-file.ts';

const SAMPLE_ROWS = 1000;

export function isJson({ bytes }: Sample): boolean {
  const start = bytes.toString('utf8', 0, 4096).trimStart();
  if (/^(?:\{\s*["}]|\[\s*[[{\]]|[[{]\s*$)/.test(start)) return true;
  // A stray line at the top must not make the rest pass for comma-separated ids.
  const lines = start.split(/[\r\n]+/, 4);
  return (
    (start.startsWith('[') && Array.isArray(parseJson(lines[0]))) ||
    lines.some((line) => line.startsWith('{"') && parseRow(line))
  );
}

export function jsonLayout(
  sample: Sample,
  request: SourceRequest,
  first?: TextLayout,
): TextLayout | undefined {
  const lines = firstLines(sample);
  if (lines.length === 0) return undefined;
  const rows = lines.map(parseRow).filter((row) => row !== undefined);
  if (isOneDocument(lines, rows)) {
    throw new InputError(
      `${sample.uri} is not JSON Lines, which has one whole row on each line. If it is one JSON ` +
        `document, convert its list of rows, for example with: jq -c '.[]'`,
    );
  }
  if (first) return { ...first, names: namesLikeFirst(keysOf(rows), first) };
  const names = Array.isArray(rows[0]) ? undefined : withOmitted(keysOf(rows), request);
  const width = names?.length ?? Math.min((rows[0] as unknown[]).length, LIMITS.columns);
  return {
    format: 'jsonl',
    dialect: { delimiter: ',' },
    names,
    positions: resolveColumns(request, { name: sample.uri, names, width }),
    hasHeader: false,
    width,
    maxWidth: width,
    skipBytes: 0,
    skipLines: 0,
    titleLines: [],
    declared: {},
    warnings: [],
  };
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
  if (rows.length === 0 || /^\[\s*(?:$|[[{])|^\{\s*$/.test(lines[0].slice(0, 256))) return true;
  const isTable = (value: unknown): boolean => Array.isArray(value) && typeof value[0] === 'object';
  return lines.length === 1 && Object.values(rows[0]).some(isTable);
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

function namesLikeFirst(keys: string[], { names, positions }: TextLayout): string[] | undefined {
  return names?.map((name, position) =>
    positions.includes(position) ? (keys[positionsNamed(keys, name)[0]] ?? name) : name,
  );
}
