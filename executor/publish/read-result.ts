import { InputError } from '../../api/errors.ts';
import { SUMMARY } from '../../api/result-names.ts';
import { summarySchema, type Summary } from '../../api/summary.ts';
import type { ObjectStore } from '../../storage/object-store.ts';
import type { Machine } from '../machine.ts';
import { decodePart, type Row } from './formats/decode-part.ts';
import {
  describeDamage,
  findResult,
  forReading,
  readIfThere,
  readResultFile,
  type Survey,
} from './stored-result.ts';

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
  const store = forReading(await storage.open(uri));
  const survey = await findResult(store);
  const summary = await summaryIn(store, survey);

  async function file(name: string): Promise<Uint8Array> {
    if (!summary.files.includes(name)) throw new InputError(`the result in ${uri} has no ${name}`);
    return readListed(store, survey, summary, name);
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

const REPLACE = 'run the job again with output.overwrite: true (--overwrite)';
const NOT_IN_PLACE =
  'this result is whole, but its run has not finished putting it in place or loading it; if that run has stopped, run the same job again';

function damageTo(bytes: Uint8Array, name: string, summary: Summary): string | undefined {
  const isEmptied = bytes.length === 0 && summary.tables[name.split('/')[0]]?.rows > 0;
  const damage = describeDamage(bytes, summary.checksums?.[name]);
  return damage ?? (isEmptied ? 'it is empty' : undefined);
}

async function readListed(
  store: ObjectStore,
  { pending }: Survey,
  summary: Summary,
  name: string,
): Promise<Uint8Array> {
  // The list comes from a file that anyone may have written.
  if (name.split(/[/\\]/).includes('..')) throw new InputError(`${name} is outside the result`);
  const bytes = await readResultFile(store, pending, name);
  const damage = bytes && damageTo(bytes, name, summary);
  // Without a checksum, as in older results, a newer result's file would pass for this one's.
  if (bytes && !damage && summary.checksums) return bytes;
  const { current } = await findResult(store);
  if (current !== undefined && current.runId !== summary.runId) {
    throw new InputError(
      `the result in ${store.uri('')} was replaced while it was being read; read it again`,
    );
  }
  if (bytes && !damage) return bytes;
  throw new InputError(
    `${store.uri(name)} ${bytes ? `is damaged: ${damage}` : 'does not exist'}; ${REPLACE}`,
  );
}

async function summaryIn(
  store: ObjectStore,
  { current, standing, pending }: Survey,
): Promise<Summary> {
  const refuse = (why: string): InputError => new InputError(`${store.uri(SUMMARY)} ${why}`);
  let json: { formatVersion?: unknown } | null | undefined = current;
  if (json === undefined) {
    const bytes = standing && (await readIfThere(store, SUMMARY));
    if (!bytes) throw refuse('does not exist; give the output folder of a run that has finished');
    try {
      json = JSON.parse(new TextDecoder().decode(bytes));
    } catch (error) {
      const remedy = standing === 'damaged' ? `. It is damaged; ${REPLACE}` : '';
      throw refuse(`is not JSON: ${(error as Error).message}${remedy}`);
    }
  }
  if (Number(json?.formatVersion) > 1) throw refuse('was written by a newer graphjob; upgrade');
  const { error } = summarySchema.safeParse(json);
  if (error !== undefined) {
    const [{ path, message }] = error.issues;
    throw refuse(`is not a GraphJob summary (${path.join('.')}: ${message})`);
  }
  const summary = json as Summary;
  return pending ? { ...summary, warnings: [...summary.warnings, NOT_IN_PLACE] } : summary;
}
