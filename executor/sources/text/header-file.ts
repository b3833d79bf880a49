// Neo4j's exports, and some of Hadoop's, put the header in a file of its own.
import type { Storage } from '../../../storage/object-store.ts';
import { StoredFile } from '../bytes/stored-file.ts';
import type { SourceFile } from '../plan.ts';
import type { SourceRequest } from '../request.ts';
import { isNumber } from '../tables/numbers.ts';
import { hasExpectedNames } from './detect-header.ts';
import { detectDelimiter } from './detect-dialect.ts';
import { readRecords, START } from './sample-records.ts';
import { openText } from './text-file.ts';

const MAX_BYTES = 4096;

/** Looks at a small file that is called a header, or else at the first, last and smallest of them. */
export async function findHeaderFile(
  request: SourceRequest,
  files: SourceFile[],
  storage: Storage,
): Promise<SourceRequest['headerFile']> {
  const { format = 'csv', header } = request.spec;
  if (files.length < 2 || format !== 'csv' || header === false) return undefined;
  const small = files.filter(({ size }) => size > 0 && size <= MAX_BYTES);
  const called = small.find(({ uri }) => /header[^/\\]*$/i.test(uri));
  const [smallest] = small.toSorted((a, b) => a.size - b.size);
  for (const file of new Set(called ? [called] : [small.at(0), small.at(-1), smallest])) {
    const names = file && (await onlyRow(file, request, storage));
    if (!names || names.length < 2) continue;
    if (hasExpectedNames(names, { request }) || (called && !names.some(isNumber)))
      return { uri: file.uri, names };
  }
  return undefined;
}

async function onlyRow(
  file: SourceFile,
  request: SourceRequest,
  storage: Storage,
): Promise<string[] | undefined> {
  const { window, sample } = await openText(await StoredFile.open(file, storage), request, 0);
  await window.close();
  if (!/^[^[{\r\n][^\r\n]*\s*$/.test(sample.bytes.toString())) return undefined;
  const dialect = { delimiter: request.spec.delimiter ?? detectDelimiter(sample, request) };
  return readRecords(sample, dialect, START).rows.at(0)?.cells;
}
