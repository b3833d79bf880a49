import { z } from 'zod';
import { LIMITS } from './limits.ts';
import { withRules, type Rule } from './rules.ts';

// Written so that JavaScript and the API server's RE2 read them alike.
const ANY_SCHEME = '^[A-Za-z][A-Za-z0-9+.-]+://';
const KNOWN_SCHEME = '^(file://(localhost)?/|(gs|s3)://[A-Za-z0-9][A-Za-z0-9_.-]*(/|$))';

export const uriSchema = withRules(z.string().min(1).max(2048), [
  {
    message: 'give a path, file:///absolute/path, gs://bucket/path or s3://bucket/path',
    holds: (uri) => !new RegExp(ANY_SCHEME).test(uri) || new RegExp(KNOWN_SCHEME).test(uri),
    cel: `!self.matches('${ANY_SCHEME}') || self.matches('${KNOWN_SCHEME}')`,
  },
]);

export const columnNameSchema = z.string().min(1).max(256);

const column = z.union([columnNameSchema, z.int().min(1)]);

const bigQuerySource = withRules(
  z.strictObject({
    query: z.string().min(1).optional().describe('GoogleSQL text. It runs once per job.'),
    table: z
      .string()
      .min(1)
      .optional()
      .describe('`project.dataset.table`. Only the columns in use are read.'),
    parameters: z
      .record(z.string(), z.union([z.string(), z.number(), z.boolean()]))
      .optional()
      .describe("Values for the query's named parameters, such as `@since`."),
    project: z.string().min(1).optional().describe('The project that runs and pays for the query.'),
    location: z.string().min(1).optional().describe('Where the data is, such as `US`.'),
    maximumBytesBilled: z
      .string()
      .regex(/^[0-9]{1,18}$/)
      .optional()
      .describe('The query fails free of charge if it would scan more bytes than this.'),
  }),
  [
    {
      field: 'query',
      message: 'give either query or table',
      holds: ({ query, table }) => (query === undefined) !== (table === undefined),
      cel: 'has(self.query) != has(self.table)',
    },
  ],
);

const sourceFields = {
  uri: uriSchema
    .optional()
    .describe('A file, folder or glob: a path, `file://`, `gs://` or `s3://`.'),
  bigquery: bigQuerySource.optional().describe('A BigQuery query or table, in place of `uri`.'),
  format: z
    .enum([
      'csv',
      'parquet',
      'jsonl',
      'json',
      'mtx',
      'adjlist',
      'metis',
      'dimacs',
      'sif',
      'networkx',
    ])
    .optional()
    .describe(
      'Detected unless given. `csv` is any delimited text; `json` an array of rows or a node-link document; `mtx` Matrix Market; `adjlist` a node and its neighbours on each line.',
    ),
  delimiter: z
    .string()
    .min(1)
    .max(2)
    .optional()
    .describe(
      'Detected unless given: one character, or one doubled as in `::`. A space means any run of spaces and tabs.',
    ),
  header: z
    .boolean()
    .optional()
    .describe('Whether a row names the columns. Detected unless given.'),
  encoding: z
    .string()
    .min(1)
    .max(32)
    .optional()
    .describe('Detected unless given. Any name that `TextDecoder` knows, such as `shift_jis`.'),
  quote: z
    .enum(['double', 'none'])
    .optional()
    .describe('With `none`, quotes are ordinary characters. Detected unless given.'),
  where: z
    .string()
    .min(1)
    .max(LIMITS.whereLength)
    .optional()
    .describe("A DuckDB SQL condition on a row's columns. Rows that fail it are only counted."),
  nullValues: z
    .array(z.string().min(1).max(64))
    .max(LIMITS.nullValues)
    .optional()
    .describe('Ids spelt so are missing, such as `\\N`.'),
  normalizeIds: z
    .array(z.enum(['case', 'unicode', 'number']))
    .max(3)
    .optional()
    .describe('Lower-cases ids, puts them in NFKC, or reads `12.0` as `12`. Nodes follow edges.'),
  onBadRow: z
    .enum(['fail', 'skip'])
    .default('fail')
    .describe('`skip` counts bad rows and lists the first few in the summary.'),
};

const oneOrigin: Rule<{ uri?: string; bigquery?: unknown }> = {
  field: 'uri',
  message: 'give either uri or bigquery',
  holds: ({ uri, bigquery }) => (uri === undefined) !== (bigquery === undefined),
  cel: 'has(self.uri) != has(self.bigquery)',
};

const filesOnly: Rule<{ where?: string; bigquery?: unknown }> = {
  field: 'where',
  message: 'where filters files; for BigQuery, put the condition in bigquery.query',
  holds: ({ where, bigquery }) => where === undefined || bigquery === undefined,
  cel: '!has(self.where) || !has(self.bigquery)',
};

const kindName = z.string().min(1).max(63);

const bipartite = withRules(
  z.strictObject({
    source: kindName.describe('What the sources are, such as `user`.'),
    target: kindName.describe('What the targets are, such as `repo`.'),
  }),
  [
    {
      field: 'target',
      message: 'the two kinds need different names',
      holds: ({ source, target }) => source !== target,
      cel: 'self.source != self.target',
    },
  ],
);

export const edgesSchema = withRules(
  z.strictObject({
    ...sourceFields,
    source: column
      .optional()
      .describe(
        'Column name, dotted path or position from 1. Default: detected, else the first column.',
      ),
    target: column
      .optional()
      .describe(
        'Column name, dotted path or position from 1. Default: detected, else the second column.',
      ),
    weight: column.optional().describe('Column of edge weights. Unweighted unless named.'),
    minWeight: z
      .number()
      .min(0)
      .optional()
      .describe('Keeps edges whose merged weight is at least this, and only their nodes.'),
    directed: z
      .boolean()
      .optional()
      .describe('Default: true, unless the file declares itself symmetric.'),
    duplicates: z
      .enum(['merge', 'count', 'min', 'max'])
      .default('merge')
      .describe(
        '`merge`: repeats are one edge, and named weights add. `count`: each adds 1. `min`, `max`: the least or greatest weight counts.',
      ),
    bipartite: bipartite
      .optional()
      .describe('Sources and targets are two kinds with separate ids. Edges run both ways.'),
  }),
  [
    oneOrigin,
    filesOnly,
    {
      field: 'duplicates',
      message: 'duplicates: count makes the weights itself; remove it or remove weight',
      holds: ({ duplicates, weight }) => duplicates !== 'count' || weight === undefined,
      cel: "self.duplicates != 'count' || !has(self.weight)",
    },
    {
      field: 'duplicates',
      message: 'duplicates: min and max choose among weights; name a weight column',
      holds: ({ duplicates, weight }) =>
        !['min', 'max'].includes(duplicates) || weight !== undefined,
      cel: "!(self.duplicates in ['min', 'max']) || has(self.weight)",
    },
    {
      field: 'minWeight',
      message: 'minWeight needs weights; name a weight column or set duplicates: count',
      holds: ({ minWeight, weight, duplicates }) =>
        minWeight === undefined || weight !== undefined || duplicates === 'count',
      cel: "!has(self.minWeight) || has(self.weight) || self.duplicates == 'count'",
    },
  ],
);

export const nodesSchema = withRules(
  z.strictObject({
    ...sourceFields,
    id: column.optional().describe('Column of node ids. Default: detected, else the first column.'),
    label: column.optional().describe('Column of display names.'),
    kind: column
      .optional()
      .describe("In a two-kind graph, the column of each row's kind. Without it a row fits both."),
    columns: z
      .array(columnNameSchema)
      .max(LIMITS.nodeColumns)
      .optional()
      .describe('Columns to carry into the rankings.'),
    includeIsolated: z
      .boolean()
      .default(true)
      .describe('Rows in no edge are nodes too. `false` uses the table as a look-up only.'),
  }),
  [oneOrigin, filesOnly],
);

export type EdgesSpec = z.output<typeof edgesSchema>;
export type NodesSpec = z.output<typeof nodesSchema>;
export type BigQuerySource = z.output<typeof bigQuerySource>;
