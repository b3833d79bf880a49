import { z } from 'zod';
import { LIMITS } from './limits.ts';
import { uriSchema } from './sources.ts';

const bigQueryOutput = z.strictObject({
  dataset: z.string().min(1).describe('`project.dataset`. Each table is loaded under its name.'),
});

export const outputSchema = z.strictObject({
  uri: uriSchema.describe('The folder for the results: a path, `file://`, `gs://` or `s3://`.'),
  format: z.enum(['csv', 'parquet', 'jsonl']).default('csv').describe('The format of the tables.'),
  top: z
    .int()
    .min(1)
    .max(LIMITS.statusRows)
    .default(10)
    .describe('Rows that a ranking shows in the summary and status.'),
  limit: z
    .int()
    .min(1)
    .optional()
    .describe('Rows kept in ranked tables, for each kind or threshold. Default: all.'),
  overwrite: z
    .boolean()
    .default(false)
    .describe('Replace an earlier result there. Other files are never touched.'),
  escapeFormulas: z
    .boolean()
    .default(true)
    .describe('In CSV, put an apostrophe before text that a spreadsheet would run.'),
  nodeTable: z
    .boolean()
    .optional()
    .describe('Also write `nodes`: a row for each node, and a column for each measure.'),
  report: z.boolean().default(true).describe('Write `report.html` and the `map` table.'),
  mapNodes: z
    .int()
    .min(1)
    .max(LIMITS.mapNodes)
    .default(2000)
    .describe("How many top-ranked nodes the report's map shows."),
  bigquery: bigQueryOutput.optional().describe('Also load each table into BigQuery.'),
});

export type OutputSpec = z.output<typeof outputSchema>;
