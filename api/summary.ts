import { z } from 'zod';
import { sectionSchemas } from './analyses/sections.ts';
import { comparisonSchema } from './previous.ts';

const count = z.int().min(0);

export const graphSummarySchema = z.object({
  nodes: count,
  edges: count.describe('After repeats are merged. An undirected edge counts once.'),
  directed: z.boolean(),
  weighted: z.boolean(),
  selfLoops: count,
  kinds: z.array(z.object({ kind: z.string(), nodes: count })).optional(),
});

const sourceSummarySchema = z.object({
  files: count,
  bytes: count,
  rows: count.describe('Good rows read.'),
  filtered: count.optional().describe('Rows that failed `where`.'),
  detected: z.record(z.string(), z.union([z.string(), z.number(), z.boolean()])),
  skipped: count,
  badRows: z.array(
    z.object({ file: z.string(), line: count, text: z.string(), reason: z.string() }),
  ),
  bigquery: z.object({ jobId: z.string(), bytesBilled: z.string() }).optional(),
});

const readAsSchema = z.object({
  source: z.string(),
  target: z.string(),
  weight: z.string().optional(),
  sample: z
    .object({ source: z.string(), target: z.string(), weight: z.number().optional() })
    .describe('The first edge of the input. A long id is cut.'),
});

const tableSummarySchema = z.object({
  rows: count,
  columns: z.array(z.object({ name: z.string(), type: z.enum(['text', 'integer', 'float']) })),
});

const checksumSchema = z.object({ bytes: count, crc32: z.string() });

export const summarySchema = z.object({
  formatVersion: z.literal(1),
  name: z.string(),
  runId: z.string(),
  startTime: z.string(),
  completionTime: z.string(),
  executors: count,
  graph: graphSummarySchema,
  input: z.object({
    edges: sourceSummarySchema.extend({
      readAs: readAsSchema.optional().describe('The columns that were read as an edge.'),
      merged: count.describe('Rows that repeated an earlier edge.'),
      belowMinWeight: count.optional(),
    }),
    nodes: sourceSummarySchema.optional(),
  }),
  ...sectionSchemas,
  previous: comparisonSchema.optional(),
  warnings: z.array(z.string()),
  seconds: z.record(z.string(), z.number()).describe('Per stage, in the slowest executor.'),
  waitingSeconds: z
    .record(z.string(), z.number())
    .describe('The part of each stage spent on the store and on other executors, averaged.'),
  peakMemoryBytes: z.array(count).describe('Of the process that ran each partition.'),
  store: z.object({
    reads: count,
    writes: count,
    lists: count,
    deletes: count,
    bytesRead: count,
    bytesWritten: count,
  }),
  output: z.object({
    uri: z.string(),
    format: z.enum(['csv', 'parquet', 'jsonl']),
    escapedFormulas: count,
    bigquery: z.array(z.string()).optional().describe('The BigQuery tables loaded.'),
  }),
  tables: z.record(z.string(), tableSummarySchema),
  files: z.array(z.string()).describe('Every file of the result, relative to `output.uri`.'),
  checksums: z
    .record(z.string(), checksumSchema)
    .optional()
    .describe('The size and CRC-32 of each of `files`.'),
  supersedes: z
    .array(z.string())
    .optional()
    .describe('The last runs that had this output before. None of them may replace this result.'),
});

export type Summary = z.output<typeof summarySchema>;
export type Checksum = z.output<typeof checksumSchema>;
export type SourceSummary = z.output<typeof sourceSummarySchema>;
export type ReadAs = z.output<typeof readAsSchema>;
export type TableSummary = z.output<typeof tableSummarySchema>;
