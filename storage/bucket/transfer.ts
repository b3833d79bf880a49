import { createHash } from 'node:crypto';
import { extname } from 'node:path/posix';
import { addAbortSignal, Readable } from 'node:stream';
import { bufferFor } from '../body.ts';
import type { Attempt } from '../timers.ts';
import type { Download } from './bucket-api.ts';

const CHUNK_BYTES = 256 * 1024;

const CONTENT_TYPES: Record<string, string> = {
  '.csv': 'text/csv; charset=utf-8',
  '.html': 'text/html; charset=utf-8',
  '.json': 'application/json',
  '.jsonl': 'application/x-ndjson',
};

/** So that a report opens in a browser straight from the bucket. */
export function contentTypeOf(name: string): string {
  return CONTENT_TYPES[extname(name)] ?? 'application/octet-stream';
}

/** Sent with an upload, so the server refuses damaged bytes before the object exists. */
export function md5Of(body: readonly Uint8Array[]): string {
  const hash = createHash('md5');
  for (const chunk of chunksOf(body)) hash.update(chunk);
  return hash.digest('base64');
}

/** The body as a stream that reports progress as the socket takes it. */
export function uploadStream(body: readonly Uint8Array[], attempt: Attempt): Readable {
  const chunks = chunksOf(body);
  return new Readable({
    read() {
      attempt.progress();
      this.push(chunks.next().value ?? null);
    },
  });
}

/** Throws unless every byte that the server announced arrives. */
export async function receive(
  { body, length }: Download,
  attempt: Attempt,
  into?: Uint8Array,
): Promise<Uint8Array> {
  const chunks: AsyncIterable<Buffer> = addAbortSignal(attempt.signal, body);
  let target = bufferFor(length ?? CHUNK_BYTES, into);
  let filled = 0;
  for await (const chunk of chunks) {
    attempt.signal.throwIfAborted();
    attempt.progress();
    if (filled + chunk.length > target.length) {
      const larger = bufferFor(2 * (filled + chunk.length));
      larger.set(target.subarray(0, filled));
      target = larger;
    }
    target.set(chunk, filled);
    filled += chunk.length;
  }
  if (length !== undefined && filled !== length) {
    throw new Error(`the reply had ${filled} of its ${length} bytes`);
  }
  return target.subarray(0, filled);
}

function* chunksOf(body: readonly Uint8Array[]): Generator<Uint8Array, undefined> {
  for (const piece of body) {
    for (let at = 0; at < piece.length; at += CHUNK_BYTES) {
      yield piece.subarray(at, at + CHUNK_BYTES);
    }
  }
}
