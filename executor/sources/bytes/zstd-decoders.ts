import { pipeline } from 'node:stream/promises';
import zlib from 'node:zlib';
import { awaitedLater, type StoredFile } from './stored-file.ts';

/** One frame, whose structure has been checked as far as it has been read. */
export interface Frame {
  file: StoredFile;
  /** Its bytes, a block at a time. The last block ends in the checksum, if there is one. */
  blocks: AsyncIterable<{ bytes: Buffer; last: boolean }>;
  hasChecksum: boolean;
}

export type FrameDecoder = (frame: Frame) => AsyncIterable<Uint8Array>;

const CHUNK_BYTES = 2 ** 20;

/** Node has zstd from release 22.15. */
export function bestDecoder(): Promise<FrameDecoder> {
  return 'createZstdDecompress' in zlib ? Promise.resolve(nativeDecoder) : portableDecoder();
}

async function* nativeDecoder({ file, blocks }: Frame): AsyncGenerator<Uint8Array> {
  const decoder = zlib.createZstdDecompress({
    chunkSize: Math.min(CHUNK_BYTES, 1024 + file.size * 8),
  });
  async function* input(): AsyncGenerator<Buffer> {
    for await (const { bytes } of blocks) yield bytes;
  }
  void awaitedLater(pipeline(input, decoder));
  try {
    yield* decoder;
  } catch (error) {
    const { code, message } = error as NodeJS.ErrnoException;
    throw code?.startsWith('ZSTD_') ? file.damaged(`zstd: ${message}`) : error;
  }
}

/** A decoder in JavaScript, which leaves the checksum to its caller. */
export async function portableDecoder(): Promise<FrameDecoder> {
  const [{ Decompress }, { default: xxhash }] = await Promise.all([
    import('fzstd'),
    import('xxhash-wasm'),
  ]);
  const hashes = await xxhash();
  return async function* ({ file, blocks, hasChecksum }) {
    const hash = hashes.create64();
    const unpacked: Uint8Array[] = [];
    const decoder = new Decompress((chunk) => unpacked.push(chunk));
    for await (const { bytes, last } of blocks) {
      try {
        decoder.push(bytes, last);
      } catch (error) {
        throw file.damaged(`zstd: ${(error as Error).message}`);
      }
      for (const chunk of unpacked) hash.update(chunk);
      if (
        last &&
        hasChecksum &&
        bytes.readUInt32LE(bytes.length - 4) !== Number(hash.digest() % 2n ** 32n)
      ) {
        throw file.damaged('zstd: its checksum is wrong');
      }
      yield* unpacked.splice(0);
    }
  };
}
