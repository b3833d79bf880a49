import { InputError } from '../../../api/errors.ts';
import { LIMITS } from '../../../api/limits.ts';
import { ByteWindow } from '../bytes/byte-window.ts';
import { decompress } from '../bytes/decompress.ts';
import type { Consumed } from '../bytes/stored-file.ts';
import {
  encodingNamed,
  guessEncoding,
  isTranscoded,
  markedEncoding,
  toUtf8,
  type Encoding,
} from '../bytes/encodings.ts';
import { compressionOf, refuseForeignFormat, type Compression } from '../bytes/signatures.ts';
import type { StoredFile } from '../bytes/stored-file.ts';
import type { SourceRequest } from '../request.ts';
import { mebibytes } from '../wording.ts';
import { documentRows, findDocument, type JsonDocument } from './json-document.ts';
import { wholeLines } from './records.ts';

const SAMPLE_BYTES = 64 * 1024;
/** A sample grows until it has this many lines that are neither blank nor comments. */
const SAMPLE_LINES = 4;

export const LONG_ROW = `the row is longer than the limit of ${mebibytes(LIMITS.lineBytes)}. Is a line break or a closing quote missing?`;

/** The first whole lines of a file, from which its layout is detected. */
export interface Sample {
  uri: string;
  bytes: Buffer;
  /** Whether they are all of the file. */
  last: boolean;
  encoding: Encoding;
  /** Set if the lines are the rows of one JSON document. */
  document?: JsonDocument;
}

export interface TextFile {
  /** The file unpacked, with UTF-16 and the like turned into UTF-8. Whoever opened the file closes this. */
  window: ByteWindow;
  /** Valid until the window moves. */
  sample: Sample;
  compression?: Compression;
  consumed: Consumed;
}

/** Whether an offset in the stored bytes is also one in the text. */
export function canSplit(file: StoredFile, request: SourceRequest): boolean {
  return !compressionOf(file.head) && !isTranscoded(statedEncoding(file.uri, file.head, request));
}

export async function openText(
  file: StoredFile,
  request: SourceRequest,
  expectedEnd: number,
): Promise<TextFile> {
  const { uri } = file;
  const compression = compressionOf(file.head);
  const consumed = { bytes: 0 };
  let window = new ByteWindow(
    compression ? decompress(file, compression, consumed) : file.blocks(0, expectedEnd),
  );
  try {
    await window.extend(SAMPLE_BYTES);
    const stated = statedEncoding(uri, window.bytes, request);
    if (isTranscoded(stated)) {
      window = new ByteWindow(toUtf8(uri, window, stated));
      await window.extend(SAMPLE_BYTES);
    }
    refuseForeignFormat(uri, window.bytes);
    const document = findDocument(window.bytes, request.spec.format);
    if (document) {
      window = new ByteWindow(documentRows(uri, window, request.role));
      await window.extend(SAMPLE_BYTES);
    }
    const bytes = await firstLines(uri, window);
    const encoding = stated ?? guessEncoding(uri, bytes);
    return {
      window,
      sample: { uri, bytes, last: window.ended, encoding, document },
      compression,
      consumed,
    };
  } catch (error) {
    await window.close();
    throw error;
  }
}

function statedEncoding(
  uri: string,
  start: Buffer,
  { role, spec }: SourceRequest,
): Encoding | undefined {
  const given =
    spec.encoding === undefined ? undefined : encodingNamed(`${role}.encoding`, spec.encoding);
  return markedEncoding(uri, start) ?? given;
}

async function firstLines(uri: string, window: ByteWindow): Promise<Buffer> {
  for (;;) {
    const lines = window.bytes.subarray(0, wholeLines(window.bytes, window.ended));
    if (window.ended) return lines;
    const found = countContentLines(lines);
    if (found === SAMPLE_LINES) return lines;
    const room = LIMITS.lineBytes + 1 - window.bytes.length;
    if (room > 0) await window.extend(Math.min(window.bytes.length * 3, room));
    else if (found > 0) return lines;
    else if (lines.length === 0) throw new InputError(`${uri}, line 1: ${LONG_ROW}`);
    else throw new InputError(`${uri} has no row in its first ${mebibytes(LIMITS.lineBytes)}.`);
  }
}

function countContentLines(lines: Buffer): number {
  const content = /^[ \t]*[^\s#%]/gm;
  const text = lines.toString('latin1');
  let found = 0;
  while (found < SAMPLE_LINES && content.test(text)) found++;
  return found;
}
