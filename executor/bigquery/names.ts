import { InputError } from '../../api/errors.ts';

// A project may carry an old-style domain, as in `example.com:project`.
const PROJECT = String.raw`(?:[a-z0-9.-]+\.[a-z]+:)?[a-z0-9][a-z0-9-]*`;
const DATASET = new RegExp(String.raw`^(${PROJECT})[.:](\w+)$`);
const TABLE = new RegExp(
  String.raw`^(?:(${PROJECT})[.:])?(\w+)\.([\p{L}\p{M}\p{N}\p{Pc}\p{Pd} ]+\*?|\*)$`,
  'u',
);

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
