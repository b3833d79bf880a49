import { InputError } from '../../api/errors.ts';

// A project may carry an old-style domain, as in `example.com:project`.
const PROJECT = String.raw`(?:[a-z0-9.-]+\.[a-z]+:)?[a-z0-9][a-z0-9-]*`;
const DATASET = new RegExp(String.raw`^(${PROJECT})[.:](\w+)$`);
const TABLE = new RegExp(
  String.raw`^(?:(${PROJECT})[.:])?(\w+)\.([\p{L}\p{M}\p{N}\p{Pc}\p{Pd} ]+\*?|\*)$`,
  'u',
);
const NOT_IN_COLUMN = /[^\p{L}\p{M}\p{N}\p{Pc}\p{Pd}\s&%=+:'<>#|]/u;
const RESERVED_COLUMN =
  /^_(?:TABLE_|FILE_|PARTITION|ROW_TIMESTAMP|_ROOT__|COLIDENTIFIER|CHANGE_(?:SEQUENCE_NUMBER|TYPE|TIMESTAMP))/i;

export function parseDataset(name: string): { projectId: string; datasetId: string } {
  const [, projectId, datasetId] = DATASET.exec(name) ?? [];
  if (datasetId) return { projectId, datasetId };
  throw new InputError(`output.bigquery.dataset is ${JSON.stringify(name)}. Give project.dataset.`);
}

/** The table as a quoted name. No character that could end the quotes gets through. */
export function quoteTable(name: string): string {
  const [, ...parts] = TABLE.exec(name) ?? [];
  if (parts.length > 0) return `\`${parts.filter(Boolean).join('.')}\``;
  throw new InputError(`bigquery.table is ${JSON.stringify(name)}. Give project.dataset.table.`);
}

export function quoteColumn(name: string): string {
  return `\`${name.replace(/[\\`]/g, '\\$&').replaceAll('\n', '\\n').replaceAll('\r', '\\r')}\``;
}

/** Refuses a carried column that no table can have. Columns are found whatever their punctuation. */
export function checkColumnName(name: string): void {
  if (!NOT_IN_COLUMN.test(name) && !RESERVED_COLUMN.test(name)) return;
  const plain = name.match(/[\p{L}\p{M}\p{N}]+/gu)?.join('_');
  const remedy = plain
    ? `Write it as ${JSON.stringify(plain)}, which finds the same column of the input.`
    : 'Rename it in the input.';
  throw new InputError(
    `nodes.columns: BigQuery allows no column named ${JSON.stringify(name)}. ${remedy}`,
  );
}
