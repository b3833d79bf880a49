import { InputError } from '../../../api/errors.ts';
import { LIMITS } from '../../../api/limits.ts';
import { mebibytes } from '../wording.ts';
import { ByteWindow } from './byte-window.ts';
import type { Consumed } from './stored-file.ts';
import type { StoredFile } from './stored-file.ts';
import { bestDecoder, type Frame, type FrameDecoder } from './zstd-decoders.ts';

const FRAME_MAGIC = 0xfd2fb528;
const SKIPPABLE_MAGIC = 0x184d2a50;
const RUN_LENGTH_BLOCK = 1;
const MAX_EMPTY_BLOCKS = 16;
const MAX_BLOCK_BYTES = 128 * 1024;

interface FrameHeader {
  bytes: Buffer;
  hasChecksum: boolean;
}

/**
 * Frames and blocks (RFC 8878) are told apart here, because decoders variously stop after the
 * first frame, accept a cut one, or unpack all that they are given at once.
 */
export async function* unzstd(
  file: StoredFile,
  consumed: Consumed,
  decoder?: FrameDecoder,
): AsyncGenerator<Uint8Array> {
  const decode = decoder ?? (await bestDecoder());
  const reader = new FrameReader(file, consumed);
  while (consumed.bytes < file.size) {
    const header = await reader.header();
    if (header)
      yield* decode({ file, blocks: reader.blocks(header), hasChecksum: header.hasChecksum });
  }
}

class FrameReader {
  readonly #file: StoredFile;
  readonly #window: ByteWindow;
  readonly #consumed: Consumed;

  constructor(file: StoredFile, consumed: Consumed) {
    this.#file = file;
    this.#window = new ByteWindow(file.blocks(0));
    this.#consumed = consumed;
  }

  async *blocks(header: FrameHeader): Frame['blocks'] {
    for (let last = false, empty = 0, before = [header.bytes]; !last; before = []) {
      const blockHeader = await this.#take(3);
      const word = blockHeader.readUIntLE(0, 3);
      last = (word & 1) === 1;
      if (word >> 3 > MAX_BLOCK_BYTES) throw this.#damaged('a block is too large');
      // Zeros read as one empty block after another.
      empty = word === 0 ? empty + 1 : 0;
      if (empty > MAX_EMPTY_BLOCKS) throw this.#damaged('zeros in place of data');
      const block = await this.#take(((word >> 1) & 3) === RUN_LENGTH_BLOCK ? 1 : word >> 3);
      const checksum = await this.#take(last && header.hasChecksum ? 4 : 0);
      yield { bytes: Buffer.concat([...before, blockHeader, block, checksum]), last };
    }
  }

  /** Undefined for a frame that holds no data. */
  async header(): Promise<FrameHeader | undefined> {
    const magic = await this.#take(4);
    if (magic.readUInt32LE() >>> 4 === SKIPPABLE_MAGIC >>> 4) {
      for (let left = (await this.#take(4)).readUInt32LE(); left > 0; left -= MAX_BLOCK_BYTES) {
        await this.#take(Math.min(left, MAX_BLOCK_BYTES));
      }
      return undefined;
    }
    if (magic.readUInt32LE() !== FRAME_MAGIC) throw this.#damaged('other bytes follow a frame');
    const flags = await this.#take(1);
    if (flags[0] & 0x03) throw this.#damaged('it needs a dictionary');
    const oneSegment = (flags[0] & 0x20) !== 0;
    const descriptor = await this.#take(oneSegment ? 0 : 1);
    const size = await this.#take([Number(oneSegment), 2, 4, 8][flags[0] >> 6]);
    const windowBytes = oneSegment
      ? Buffer.concat([size], 8).readBigUInt64LE()
      : 2 ** (10 + (descriptor[0] >> 3));
    if (windowBytes > LIMITS.zstdWindowBytes) {
      throw new InputError(
        `${this.#file.uri} needs a zstd window past the limit of ` +
          `${mebibytes(LIMITS.zstdWindowBytes)}. Compress it again without --long.`,
      );
    }
    const bytes = Buffer.concat([magic, flags, descriptor, size]);
    return { bytes, hasChecksum: (flags[0] & 0x04) !== 0 };
  }

  async #take(count: number): Promise<Buffer> {
    const window = this.#window;
    if (window.bytes.length < count) await window.extend(2 * MAX_BLOCK_BYTES);
    if (window.bytes.length < count) throw this.#damaged('unexpected end of file');
    const bytes = Buffer.from(window.bytes.subarray(0, count));
    window.consume(count);
    this.#consumed.bytes += count;
    return bytes;
  }

  #damaged(detail: string): InputError {
    return this.#file.damaged(`zstd: ${detail}`);
  }
}
