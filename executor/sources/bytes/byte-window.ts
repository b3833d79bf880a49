/**
 * A sliding view of a stream. It grows by exactly the amounts asked for, so what a reader sees
 * does not depend on the sizes in which the bytes arrive.
 */
export class ByteWindow {
  bytes: Buffer = Buffer.alloc(0);
  /** Where `bytes` starts in the stream. */
  offset: number;
  /** Whether `bytes` reaches the end of the stream. */
  ended = false;
  readonly #chunks: AsyncIterator<Uint8Array>;
  #memory: Buffer = Buffer.alloc(0);
  #unread: Uint8Array = new Uint8Array(0);

  constructor(chunks: AsyncIterable<Uint8Array>, offset = 0) {
    this.#chunks = chunks[Symbol.asyncIterator]();
    this.offset = offset;
  }

  async extend(count: number): Promise<void> {
    const wanted = this.bytes.length + count;
    // The slack saves a new buffer when the next call carries over a slightly longer line.
    if (wanted > this.#memory.length) this.#memory = Buffer.allocUnsafeSlow(wanted + (count >> 3));
    let length = this.bytes.copy(this.#memory);
    while (length < wanted && (await this.#hasUnread())) {
      const part = this.#unread.subarray(0, wanted - length);
      this.#memory.set(part, length);
      this.#unread = this.#unread.subarray(part.length);
      length += part.length;
    }
    this.bytes = this.#memory.subarray(0, length);
  }

  consume(count: number): void {
    this.bytes = this.bytes.subarray(count);
    this.offset += count;
  }

  async close(): Promise<void> {
    await this.#chunks.return?.();
  }

  async #hasUnread(): Promise<boolean> {
    while (this.#unread.length === 0 && !this.ended) {
      const next = await this.#chunks.next();
      if (next.done) this.ended = true;
      else this.#unread = next.value;
    }
    return !this.ended;
  }
}
