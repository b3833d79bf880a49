import type { BigQuerySource } from '../../api/sources.ts';
import { quoteTable } from './names.ts';

const TOKEN = new RegExp(
  [
    String.raw`(?<comment>(?:--|#)[^\n]*|/\*.*?\*/)`,
    String.raw`(?<quote>"""|'''|["'\x60])(?:\\.|[^\\])*?\k<quote>`,
    String.raw`@*\w+|\S`,
  ].join('|'),
  'gs',
);

/** The source as one statement, with nothing after it, so that another can be put around it. */
export function selectOf({ query, table = '' }: BigQuerySource): string {
  if (query === undefined) return `SELECT * FROM ${quoteTable(table)}`;
  const last = tokensOf(query).findLast(([token]) => token !== ';');
  return last ? query.slice(0, last.index + last[0].length) : query;
}

/** Whether it reads wildcard tables or INFORMATION_SCHEMA, which EXPORT DATA cannot. */
export function readsMetaTables(select: string): boolean {
  return tokensOf(select).some(([token]) =>
    /^`.*\*`$|^(?:`.*)?\b(?:_TABLE_SUFFIX|INFORMATION_SCHEMA)\b/i.test(token),
  );
}

/** Writes the result as Parquet files into a gs:// folder. */
export function exportStatement(select: string, folder: string, viaTable: boolean): string {
  const uri = JSON.stringify(`${folder}/part-*.parquet`);
  const options = `uri = ${uri}, format = 'PARQUET', compression = 'SNAPPY', overwrite = true`;
  if (!viaTable) return `EXPORT DATA OPTIONS (${options}) AS\n${select}`;
  return [
    `CREATE TEMP TABLE graphjob_result AS\n${select};`,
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
