/** Many UTF-8 texts in one buffer: text `i` is `bytes[offsets[i]]` up to `bytes[offsets[i + 1]]`. */
export interface TextColumn {
  offsets: Uint32Array;
  bytes: Uint8Array;
}

const decoder = new TextDecoder('utf-8', { ignoreBOM: true });

export function textAt({ offsets, bytes }: TextColumn, row: number): string {
  return decoder.decode(bytes.subarray(offsets[row], offsets[row + 1]));
}

/** In bytes. */
export function longestText({ offsets }: TextColumn): number {
  let longest = 0;
  for (let i = 1; i < offsets.length; i++) longest = Math.max(longest, offsets[i] - offsets[i - 1]);
  return longest;
}

export class TextColumnBuilder {
  #bytes = Buffer.alloc(256);
  readonly #offsets = [0];
  #used = 0;

  add(text: string): void {
    const room = this.#used + text.length * 3;
    if (room > this.#bytes.length) {
      // Its pages cost nothing until they are written.
      const larger = Buffer.alloc(room * 2);
      this.#bytes.copy(larger, 0, 0, this.#used);
      this.#bytes = larger;
    }
    this.#used += this.#bytes.write(text, this.#used);
    this.#offsets.push(this.#used);
  }

  finish(): TextColumn {
    return { offsets: Uint32Array.from(this.#offsets), bytes: this.#bytes.subarray(0, this.#used) };
  }
}

export function textColumn(texts: Iterable<string>): TextColumn {
  const builder = new TextColumnBuilder();
  for (const text of texts) builder.add(text);
  return builder.finish();
}
