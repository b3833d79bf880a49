// Which of a source's columns are asked for, and in what form.
import { InputError } from '../../api/errors.ts';
import type { SourceRequest } from '../sources/request.ts';
import { positionsNamed, resolveColumns, wantedColumns } from '../sources/tables/columns.ts';
import { quoted } from '../sources/wording.ts';
import type { Field } from './jobs.ts';
import { quoteColumn } from './names.ts';

/** Parquet cannot take the first three, and DuckDB rounds the last. */
const SENT_AS_TEXT = ['JSON', 'INTERVAL', 'RANGE', 'BIGNUMERIC'];
/** What BigQuery calls a column that has no name. */
const UNNAMED = /^f\d+_$/;

export interface Selection {
  fields: Field[];
  /** By name, the spec's columns that were detected or given by position, as positions change. */
  named: Record<string, string>;
  /** The names of the columns that hold ids. */
  ids: string[];
}

/** The columns that the request reads. */
export function usedColumns(request: SourceRequest, fields: Field[]): Selection {
  const wanted = wantedColumns(request);
  const names = fields.map(({ name }) => name);
  const paths = new Map<string, Field>();
  for (const { given } of wanted) {
    const [path, head] = /^([^.]+)\..*/s.exec(`${given}`) ?? [];
    const record = path && fields[positionsNamed(names, head)[0]];
    if (record && record.fields?.length) paths.set(path, record);
  }
  const columns = [...fields, ...paths.values()];
  const name = `the result of ${request.role}.bigquery`;
  const table = { name, names: [...names, ...paths.keys()], width: columns.length };
  const chosen = resolveColumns(request, table).positions.map((position) => columns[position]);
  const named = wanted.flatMap(({ field, given }, at) =>
    chosen[at] && typeof given !== 'string' ? [[field.split('.')[1], chosen[at].name]] : [],
  );
  const condition = 'where' in request.spec ? `${request.spec.where ?? ''}`.toLowerCase() : '';
  return {
    fields: fields.filter((field) => chosen.includes(field) || mentions(condition, field.name)),
    named: Object.fromEntries(named),
    ids: wanted.flatMap(({ holds }, at) => (holds === 'id' ? [chosen[at].name] : [])),
  };
}

/** It may say yes too often, which only costs a column. Patterns and positions need them all. */
function mentions(condition: string, name: string): boolean {
  const words = (text: string): string => ` ${text.replace(/[^\p{L}\p{N}_]+/gu, ' ').trim()} `;
  return /columns\s*\(|#\d/.test(condition) || words(condition).includes(words(name.toLowerCase()));
}

/** The statement with text in place of each column that Parquet would refuse or spoil. */
export function fitForParquet(select: string, fields: Field[]): string {
  const replaced = fields.flatMap((field) => {
    const text = asText(field);
    if (text === undefined) return [];
    if (UNNAMED.test(field.name)) {
      throw new InputError(
        `The ${field.type} column ${quoted(field.name)} of bigquery.query needs a name. Give it one with AS.`,
      );
    }
    return `${text} AS ${quoteColumn(field.name)}`;
  });
  if (replaced.length === 0) return select;
  return `SELECT * REPLACE (${replaced.join(', ')}) FROM (\n${select}\n)`;
}

function asText(field: Field): string | undefined {
  if (!holdsAnyOf(SENT_AS_TEXT, field)) return undefined;
  const column = quoteColumn(field.name);
  const scalar = field.mode !== 'REPEATED' && SENT_AS_TEXT.includes(field.type);
  if (scalar && field.type !== 'JSON') return `CAST(${column} AS STRING)`;
  // A record that can be exported stays one, so that a path still reaches into it.
  if (!holdsAnyOf(SENT_AS_TEXT.slice(0, -1), field)) return undefined;
  return `IF(${column} IS NULL, NULL, TO_JSON_STRING(${column}))`;
}

function holdsAnyOf(types: string[], { type, fields = [] }: Field): boolean {
  return types.includes(type) || fields.some((field) => holdsAnyOf(types, field));
}
