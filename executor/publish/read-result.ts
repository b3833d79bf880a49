import { InputError } from '../../api/errors.ts';
import { SUMMARY } from '../../api/result-names.ts';
import { summarySchema, type Summary } from '../../api/summary.ts';
import { isStoreFault, type ObjectStore } from '../../storage/object-store.ts';
import type { Machine } from '../machine.ts';
import { decodePart, type Row } from './formats/decode-part.ts';

export type { Row };

/** A finished result. Tables are read one part at a time, so they may be of any size. */
export interface Result {
  /** Where it is now, which is not `summary.output.uri` if it has been moved. */
  uri: string;
  summary: Summary;
  /** The rows of a table in order. With `where`, only those with that text in that column. */
  rows(table: string, where?: { column: string; text: string }): AsyncIterable<Row>;
  /** The bytes of one of `summary.files`. */
  file(name: string): Promise<Uint8Array>;
}

export async function openResult(
  uri: string,
  { storage, tempDir }: Pick<Machine, 'storage' | 'tempDir'>,
): Promise<Result> {
  const store = await storage.open(uri);
  const summary = await readSummary(store);

  async function file(name: string): Promise<Uint8Array> {
    if (!summary.files.includes(name)) throw new InputError(`the result in ${uri} has no ${name}`);
    return readListed(store, name);
  }

  async function* rows(
    table: string,
    where?: { column: string; text: string },
  ): AsyncGenerator<Row> {
    if (!Object.hasOwn(summary.tables, table)) {
      const names = Object.keys(summary.tables).join(', ');
      throw new InputError(`the result in ${uri} has no table ${table}; it has ${names}`);
    }
    const layout = { ...summary.output, columns: summary.tables[table].columns, where, tempDir };
    let seen = 0;
    for (const name of summary.files.filter((each) => each.startsWith(`${table}/part-`)).sort()) {
      const bytes = await file(name);
      const part = await decodePart(bytes, layout).catch((error: Error) => {
        throw new InputError(`${store.uri(name)} is damaged: ${error.message}`, { cause: error });
      });
      seen += part.length;
      yield* part;
    }
    if (where === undefined && seen !== summary.tables[table].rows) {
      throw new InputError(
        `${store.uri(table)} has ${seen} rows, but ${summary.tables[table].rows} were written; it was changed after the run`,
      );
    }
  }

  return { uri: store.uri(''), summary, rows, file };
}

async function readListed(store: ObjectStore, name: string): Promise<Uint8Array> {
  // The list comes from a file that anyone may have written.
  if (name.split(/[/\\]/).includes('..')) throw new InputError(`${name} is outside the result`);
  try {
    return await store.read(name);
  } catch (error) {
    if (!isStoreFault(error, 'missing')) throw error;
    const remedy =
      name === SUMMARY
        ? 'give the output folder of a run that has finished'
        : 'run the job again with overwrite';
    throw new InputError(`${store.uri(name)} does not exist; ${remedy}`, { cause: error });
  }
}

async function readSummary(store: ObjectStore): Promise<Summary> {
  const text = new TextDecoder().decode(await readListed(store, SUMMARY));
  const refuse = (why: string): InputError => new InputError(`${store.uri(SUMMARY)} ${why}`);
  let json: { formatVersion?: unknown } | null;
  try {
    json = JSON.parse(text);
  } catch (error) {
    throw refuse(`is not JSON: ${(error as Error).message}`);
  }
  if (Number(json?.formatVersion) > 1) throw refuse('was written by a newer graphjob; upgrade');
  const { error } = summarySchema.safeParse(json);
  if (error === undefined) return json as Summary;
  const [{ path, message }] = error.issues;
  throw refuse(`is not a GraphJob summary (${path.join('.')}: ${message})`);
}
