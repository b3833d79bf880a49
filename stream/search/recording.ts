import { gunzipSync } from 'node:zlib';
import { InputError } from '../../api/errors.ts';
import { LIMITS } from '../../api/limits.ts';
import type { ObjectInfo, ObjectStore } from '../../storage/object-store.ts';
import { readSearchReply } from './reply.ts';
import type { SearchPage } from './source.ts';

const RECORDED_FILE = /(^|\/)[^./][^/]*\.(json|jsonl|ndjson)(\.gz)?$/i;

/** Every response in a file or folder. All are read at once, so a bad one stops the start. */
export async function readRecording(store: ObjectStore): Promise<SearchPage[]> {
  const pages: SearchPage[] = [];
  let bytesLeft = LIMITS.replayBytes;
  for (const { key, size } of await recordedFiles(store)) {
    const file = store.uri(key);
    if (size > bytesLeft) throw tooLarge(file);
    const bytes = unpack(await store.read(key), file, bytesLeft);
    bytesLeft -= bytes.length;
    for (const page of parseResponses(decode(bytes, file), file)) pages.push(page);
  }
  return pages;
}

async function recordedFiles(store: ObjectStore): Promise<ObjectInfo[]> {
  const single = await store.stat('');
  if (single) return [single];
  const files = (await store.list('')).filter(({ key }) => RECORDED_FILE.test(key));
  if (files.length === 0) {
    throw new InputError(
      `spec.replay.uri: there are no .json or .jsonl files at ${store.uri('')}.`,
    );
  }
  // 2.json comes before 10.json.
  const { compare } = new Intl.Collator('en', { numeric: true });
  return files.sort((a, b) => compare(a.key, b.key));
}

function tooLarge(file: string): InputError {
  const limit = `${LIMITS.replayBytes / 2 ** 20} MiB`;
  return new InputError(`With ${file} the recording is over ${limit}. Replay a part of it.`);
}

function unpack(bytes: Uint8Array, file: string, maxOutputLength: number): Uint8Array {
  if (bytes[0] !== 0x1f || bytes[1] !== 0x8b) return bytes;
  try {
    return gunzipSync(bytes, { maxOutputLength });
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === 'ERR_BUFFER_TOO_LARGE') throw tooLarge(file);
    throw new InputError(`${file} is a cut or damaged gzip file. Copy it again.`, { cause: error });
  }
}

/** PowerShell's `>` writes UTF-16. JSON starts with an ASCII character, which shows the order. */
function decode(bytes: Uint8Array, file: string): string {
  let encoding = 'utf-8';
  if (bytes[0] === 0xff || bytes[1] === 0) encoding = 'utf-16le';
  if (bytes[0] === 0xfe || bytes[0] === 0) encoding = 'utf-16be';
  try {
    return new TextDecoder(encoding, { fatal: true }).decode(bytes);
  } catch (error) {
    throw new InputError(`${file} is not UTF-8 or UTF-16 text. Save it as UTF-8.`, {
      cause: error,
    });
  }
}

/** One response, a list of them as `gh api --slurp` writes, or one on each line. */
function parseResponses(text: string, file: string): SearchPage[] {
  const lines = text.split(/\r\n?|\n/);
  const oneOnEachLine = /^\s*\{[^\r\n]*\}[ \t]*[\r\n]\s*\{/.test(text);
  const parts = oneOnEachLine
    ? lines.flatMap((line, at) => (line.trim() ? [[line, `${file}, line ${at + 1},`]] : []))
    : [[text, file]];
  return parts.flatMap(([json, place]) =>
    [parseJson(json, place)].flat().map((body) => toPage(body, place)),
  );
}

function parseJson(json: string, place: string): unknown {
  try {
    return JSON.parse(json);
  } catch (error) {
    const reason = (error as Error).message.replace(/\s+/g, ' ');
    throw new InputError(`${place} is not JSON: ${reason}. Record it again, or remove it.`);
  }
}

function toPage(body: unknown, place: string): SearchPage {
  const page = readSearchReply(body);
  if (page && page.repositories.length === (body as { items: unknown[] }).items.length) {
    return { ...page, hasNext: false };
  }
  const fault = page ? 'one of its items has no numeric "id"' : 'it has no list of "items"';
  throw new InputError(
    `${place} is not a response of /search/repositories: ${fault}. Record it again, or remove it.`,
  );
}
