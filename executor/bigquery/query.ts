import type { BigQuerySource } from '../../api/sources.ts';
import { quoteColumn, quoteTable } from './names.ts';

const TOKEN = new RegExp(
  [
    String.raw`(?<comment>(?:--|#)[^\n]*|/\*.*?\*/)`,
    String.raw`(?<quote>"""|'''|["'\x60])(?:\\.|[^\\])*?\k<quote>`,
    String.raw`@*\w+|\S`,
  ].join('|'),
  'gs',
);

export interface Statement {
  /** What comes before the last statement: the definitions of temporary functions. */
  functions: string;
  /** With nothing after it, so that another statement can be put around it. */
  select: string;
}

/** Of a table, the given columns or else all. */
export function statementOf({ query, table = '' }: BigQuerySource, columns?: string[]): Statement {
  if (query === undefined) {
    // Without the alias, a column named like its table would stand for the whole row.
    const select = columns
      ? `SELECT ${columns.map(quoteColumn).join(', ')} FROM ${quoteTable(table)} AS graphjob_row`
      : `SELECT * FROM ${quoteTable(table)}`;
    return { functions: '', select };
  }
  const tokens = tokensOf(query);
  const last = tokens.findLast(([token]) => token !== ';');
  const end = last ? last.index + last[0].length : query.length;
  const start =
    (tokens.findLast(({ 0: token, index }) => token === ';' && index < end)?.index ?? -1) + 1;
  return { functions: query.slice(0, start), select: query.slice(start, end) };
}

/** Whether it is a query with nothing before it but temporary functions. */
export function onlyDefinesFunctions({ functions, select }: Statement): boolean {
  const words = (sql: string): string =>
    tokensOf(sql)
      .map(([token]) => (/^[\w;(]+$/.test(token) ? token : '?'))
      .join(' ');
  const definitions = words(functions).split(';').slice(0, -1);
  return (
    definitions.length > 0 &&
    definitions.every((one) =>
      /^ ?CREATE (?:OR REPLACE )?TEMP(?:ORARY)? (?:AGGREGATE )?FUNCTION /i.test(one),
    ) &&
    /^(?:SELECT|WITH|FROM|\() /i.test(words(select))
  );
}

/** Whether it reads wildcard tables or INFORMATION_SCHEMA, which EXPORT DATA cannot. */
export function readsMetaTables(select: string): boolean {
  return tokensOf(select).some(([token]) =>
    /^`.*\*`$|^(?:`.*)?\b(?:_TABLE_SUFFIX|INFORMATION_SCHEMA)\b/i.test(token),
  );
}

/** Writes the result as Parquet files into a gs:// folder. */
export function exportStatement(
  { functions, select }: Statement,
  folder: string,
  viaTable: boolean,
): string {
  const uri = JSON.stringify(`${folder}/part-*.parquet`);
  const options = `uri = ${uri}, format = 'PARQUET', compression = 'SNAPPY', overwrite = true`;
  const before = functions && `${functions}\n`;
  if (!viaTable) return `${before}EXPORT DATA OPTIONS (${options}) AS\n${select}`;
  return [
    `${before}CREATE TEMP TABLE graphjob_result AS\n${select};`,
    `EXPORT DATA OPTIONS (${options}) AS SELECT * FROM graphjob_result;`,
    'DROP TABLE graphjob_result;',
  ].join('\n');
}

/** The `query` part of a job's configuration. Parameters that the text never names are left out. */
export function queryConfiguration(source: BigQuerySource, query: string): object {
  const named = new Set(tokensOf(query).map(([token]) => token.toLowerCase()));
  const queryParameters = Object.entries(source.parameters ?? {})
    .filter(([name]) => named.has(`@${name.toLowerCase()}`) || query.includes(`@\`${name}\``))
    .map(([name, value]) => ({
      name,
      parameterType: { type: typeOf(value) },
      parameterValue: { value: String(value) },
    }));
  return {
    query,
    useLegacySql: false,
    maximumBytesBilled: source.maximumBytesBilled,
    ...(queryParameters.length > 0 && { parameterMode: 'NAMED', queryParameters }),
  };
}

function typeOf(value: string | number | boolean): string {
  if (typeof value === 'string') return 'STRING';
  if (typeof value === 'boolean') return 'BOOL';
  return Number.isSafeInteger(value) ? 'INT64' : 'FLOAT64';
}

function tokensOf(sql: string): RegExpExecArray[] {
  return [...sql.matchAll(TOKEN)].filter(({ groups }) => groups?.comment === undefined);
}
