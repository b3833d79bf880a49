import { pipeline } from 'node:stream/promises';
import { createGunzip, type ZlibOptions } from 'node:zlib';
import { InputError } from '../../../api/errors.ts';
import { LIMITS } from '../../../api/limits.ts';
import { mebibytes } from '../wording.ts';
import type { Compression } from './signatures.ts';
import { awaitedLater, type StoredFile } from './stored-file.ts';
import type { Consumed } from './stored-file.ts';

const CHUNK_BYTES = 4 * 2 ** 20;
/** Tape-era tools pad their output with zeros, to a block of 10 KiB. */
const PADDING_BYTES = 64 * 1024;

export async function* decompress(
  file: StoredFile,
  compression: Compression,
  consumed: Consumed,
): AsyncGenerator<Uint8Array> {
  const unpack = compression === 'gzip' ? gunzip : (await import('./zstd.ts')).unzstd;
  let unpacked = 0;
  for await (const chunk of unpack(file, consumed)) {
    unpacked += chunk.length;
    if (unpacked > Math.max(LIMITS.uncheckedUnpackedBytes, consumed.bytes * LIMITS.expansion)) {
      throw new InputError(
        `${file.uri} unpacks to more than ${mebibytes(LIMITS.uncheckedUnpackedBytes)} and more ` +
          `than ${LIMITS.expansion} times its size, which is the limit. If it is real data, ` +
          'unpack it first.',
      );
    }
    yield chunk;
  }
}

/** Inflates in the thread pool, a chunk ahead of the reader. */
async function* gunzip(file: StoredFile, consumed: Consumed): AsyncGenerator<Uint8Array> {
  const chunkSize = Math.min(CHUNK_BYTES, 16 * 1024 + file.size * 8);
  const inflater = createGunzip({ chunkSize, readableHighWaterMark: chunkSize } as ZlibOptions);
  // A failure to read destroys the inflater, and so reaches the loop below.
  void awaitedLater(pipeline(copies(file.blocks(0)), inflater));
  try {
    for await (const chunk of inflater) {
      consumed.bytes = inflater.bytesWritten;
      yield chunk;
    }
  } catch (error) {
    const { code, message } = error as NodeJS.ErrnoException;
    throw code?.startsWith('Z_') ? file.damaged(`gzip: ${message}`) : error;
  }
  // zlib stops without a word at a zero byte between members.
  const rest = file.size - inflater.bytesWritten;
  if (
    rest > PADDING_BYTES ||
    (rest > 0 && (await file.read(file.size - rest, rest)).some(Boolean))
  ) {
    throw file.damaged('gzip: zeros in place of data');
  }
}

async function* copies(blocks: AsyncIterable<Buffer>): AsyncGenerator<Buffer> {
  for await (const block of blocks) yield Buffer.from(block);
}
