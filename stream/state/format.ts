import { Readable } from 'node:stream';
import { createGzip, gunzipSync } from 'node:zlib';
import { z } from 'zod';
import { InputError } from '../../api/errors.ts';
import { closedWindowSchema, languageStatsSchema } from '../../api/stream-status.ts';
import type { Row } from './tally.ts';

export const FORMAT_VERSION = 1;

const ROWS_PER_LINE = 1000;

const windowStatsSchema = languageStatsSchema.extend({
  mostStarred: z.array(z.object({ name: z.string(), stars: z.int(), description: z.string() })),
});

const pointSchema = z.object({
  ...closedWindowSchema.pick({ start: true, end: true }).shape,
  ...languageStatsSchema.pick({ pushedInWindow: true, coverage: true, matchedInWindow: true })
    .shape,
});

const head = {
  formatVersion: z.literal(FORMAT_VERSION),
  name: z.string(),
  window: closedWindowSchema,
};

/** One closed window. Its rows are the repositories seen since the window before. */
export const entrySchema = z.object({
  ...head,
  maxRepositories: z.int().min(1),
  languages: z.array(z.object({ key: z.string(), stats: windowStatsSchema })),
});

/** Everything up to and including a window. Its rows are the repositories remembered. */
export const snapshotSchema = z.object({
  ...head,
  languages: z.array(
    z.object({
      key: z.string(),
      stats: windowStatsSchema,
      level: z.int().min(0),
      history: z.array(pointSchema).min(1),
    }),
  ),
});

const rowsSchema = z.object({
  key: z.string(),
  rows: z.array(z.tuple([z.int(), z.int().nullable(), z.string()])),
});

export type WindowStats = z.output<typeof windowStatsSchema>;
export type Point = z.output<typeof pointSchema>;
export type EntryHead = z.output<typeof entrySchema>;
export type SnapshotHead = z.output<typeof snapshotSchema>;

export interface StateFile<Head> {
  head: Head;
  /** By language key. A language may come several times. */
  batches: Iterable<{ key: string; rows: Iterable<Row> }>;
}

/** Gzipped JSON Lines: the head, then rows in batches, so that no string grows with the state. */
export function encodeStateFile(file: StateFile<object>): Promise<Uint8Array[]> {
  return Readable.from(linesOf(file)).pipe(createGzip()).toArray();
}

function* linesOf({ head, batches }: StateFile<object>): Generator<string> {
  yield `${JSON.stringify(head)}\n`;
  for (const { key, rows } of batches) {
    const batch: Row[] = [];
    const line = (): string => `${JSON.stringify({ key, rows: batch.splice(0) })}\n`;
    for (const row of rows) if (batch.push(row) === ROWS_PER_LINE) yield line();
    if (batch.length > 0) yield line();
  }
}

export function decodeStateFile<Head>(
  bytes: Uint8Array,
  schema: z.ZodType<Head>,
  uri: string,
): StateFile<Head> {
  try {
    const lines = parseLines(gunzipSync(bytes));
    const first: unknown = lines.next().value;
    const { formatVersion } = z.object({ formatVersion: z.int() }).parse(first);
    if (formatVersion > FORMAT_VERSION) {
      throw new InputError(
        `${uri} has format version ${formatVersion}, and this release reads up to ${FORMAT_VERSION}. Upgrade GraphJob, or choose another output.uri.`,
      );
    }
    return {
      head: schema.parse(first),
      batches: Array.from(lines, (line) => rowsSchema.parse(line)),
    };
  } catch (error) {
    throw error instanceof InputError ? error : damaged(`${uri} is damaged`, error);
  }
}

export function damaged(fault: string, cause?: unknown): InputError {
  return new InputError(
    `${fault}, so the stream cannot resume. Restore the file, or delete the state folder to count anew; the closed windows stay.`,
    { cause },
  );
}

function* parseLines(text: Buffer): Generator<unknown> {
  for (let start = 0; start < text.length;) {
    const end = text.indexOf('\n', start) + 1 || text.length;
    yield JSON.parse(text.toString('utf8', start, end));
    start = end;
  }
}
