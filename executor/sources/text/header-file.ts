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

/** Looks at one file: a small one that is called a header, or else the smallest. */
export async function findHeaderFile(request: SourceRequest, files: SourceFile[], storage: Storage): Promise<SourceRequest['headerFile']> {
  const { format = 'csv', header, delimiter } = request.spec;
  if (files.length < 2 || format !== 'csv' || header === false) return undefined;
  const small = files.filter(({ size }) => size > 0 && size <= MAX_BYTES).sort((a, b) => a.size - b.size);
  const called = small.find(({ uri }) => /header[^/\\]*$/i.test(uri));
  const file = called ?? small.at(0);
  if (!file) return undefined;
  const { window, sample } = await openText(await StoredFile.open(file, storage), request, 0);
  await window.close();
  if (!/^[^[{\r\n][^\r\n]*\s*$/.test(sample.bytes.toString())) return undefined;
  const dialect = { delimiter: delimiter ?? detectDelimiter(sample, request) };
  const names = readRecords(sample, dialect, START).rows.at(0)?.cells ?? [];
  const areNames = hasExpectedNames(names, { request }) || (called && !names.some(isNumber));
  return names.length > 1 && areNames ? { uri: file.uri, names } : undefined;
}
