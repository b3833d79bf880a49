import { InputError } from '../../../api/errors.ts';
import { isStoreFault, type ObjectStore, type Storage } from '../../../storage/object-store.ts';
import type { SourceFile } from '../plan.ts';
import { excerpt } from '../wording.ts';

/** How many stored bytes have been unpacked. */
export interface Consumed {
  bytes: number;
}

/** Enough to detect a layout, and all of a small part, which then costs one request. */
const HEAD_BYTES = 256 * 1024;
const TAIL_BLOCK_BYTES = 64 * 1024;
const BLOCK_MARGIN = 112;
const LOCAL = { blockBytes: 2 * 2 ** 20, ahead: 1 };
const REMOTE = { blockBytes: 8 * 2 ** 20, ahead: 3 };

/** An input file in the version that was planned. */
export class StoredFile {
  readonly uri: string;
  readonly size: number;
  readonly local: boolean;
  /** The first bytes. */
  head: Buffer = Buffer.alloc(0);
  readonly #store: ObjectStore;
  readonly #version: string;

  private constructor(store: ObjectStore, { uri, size, version }: SourceFile) {
    this.uri = uri;
    this.size = size;
    this.local = store.local;
    this.#store = store;
    this.#version = version;
  }

  static async open(file: SourceFile, storage: Storage): Promise<StoredFile> {
    const opened = new StoredFile(await storage.open(file.uri), file);
    opened.head = await opened.read(0, Math.min(HEAD_BYTES, file.size));
    return opened;
  }

  async read(offset: number, length: number, into?: Uint8Array): Promise<Buffer> {
    try {
      const bytes = await this.#store.read('', { offset, length, into, version: this.#version });
      if (bytes.length === length) return Buffer.from(bytes.buffer, bytes.byteOffset, length);
    } catch (error) {
      if (!isStoreFault(error, 'changed') && !isStoreFault(error, 'missing')) throw error;
    }
    throw new InputError(
      `${this.uri} changed or was removed while the job read it. Run the job again once the input is complete.`,
    );
  }

  damaged(detail: string): InputError {
    return new InputError(
      `${this.uri} is cut short or damaged (${excerpt(detail)}). Fetch or write it again.`,
    );
  }

  /** For a reader that goes to the file by its path. */
  async checkUnchanged(): Promise<void> {
    if (this.local) await this.read(0, 1);
  }

  /**
   * The bytes from `from` to the end of the file, read ahead only as far as `expectedEnd`.
   * A block's memory is used again once the next is asked for.
   */
  async *blocks(from: number, expectedEnd = this.size): AsyncGenerator<Buffer> {
    if (from < this.head.length) yield this.head.subarray(from);
    let offset = Math.max(from, this.head.length);
    const end = Math.min(expectedEnd, this.size);
    yield* this.#blocksAhead(offset, end);
    offset = Math.max(offset, end);
    for (let length = TAIL_BLOCK_BYTES; offset < this.size; length *= 2) {
      const block = await this.read(
        offset,
        Math.min(length, REMOTE.blockBytes, this.size - offset),
      );
      offset += block.length;
      yield block;
    }
  }

  async *#blocksAhead(from: number, to: number): AsyncGenerator<Buffer> {
    const { blockBytes, ahead } = this.local ? LOCAL : REMOTE;
    const buffers: Buffer[] = [];
    const reads: Promise<Buffer>[] = [];
    for (let offset = from, turn = 0; offset < to || reads.length > 0;) {
      for (; offset < to && reads.length <= ahead; offset += blockBytes, turn++) {
        const length = Math.min(blockBytes, to - offset);
        const into = (buffers[turn % (ahead + 1)] ??= blockBuffer(length));
        reads.push(awaitedLater(this.read(offset, length, into)));
      }
      yield await reads.shift()!;
    }
  }
}

/**
 * A large allocation starts 16 bytes into a page, and on AMD's Zen 3 the kernel copies five times
 * as slowly to there from the start of a page. So a block begins a little further on.
 */
function blockBuffer(length: number): Buffer {
  return Buffer.allocUnsafeSlow(length + BLOCK_MARGIN).subarray(BLOCK_MARGIN);
}

/** Keeps a failure from counting as unhandled while its promise waits in a queue. */
export function awaitedLater<T>(promise: Promise<T>): Promise<T> {
  promise.catch(() => undefined);
  return promise;
}
