const ZERO = 0x30;

const INT32_DIGITS = 10;

/** The growing bytes of a text part. `reserve` makes room for `byte` and `copy`, which assume it. */
export class RowBuffer {
  #bytes: Buffer;
  #used = 0;
  // Rankings are sorted, so equal scores come in runs, and printing a float is the slow step.
  #lastFloat = NaN;
  #lastFloatText = '';

  constructor(expectedBytes: number) {
    this.#bytes = Buffer.allocUnsafe(expectedBytes);
  }

  reserve(length: number): void {
    const needed = this.#used + length;
    if (needed <= this.#bytes.length) return;
    const grown = Buffer.allocUnsafe(Math.max(needed, this.#bytes.length * 2));
    this.#bytes.copy(grown, 0, 0, this.#used);
    this.#bytes = grown;
  }

  byte(value: number): void {
    this.#bytes[this.#used++] = value;
  }

  /** Cells are short, so a loop beats making a view to pass to `set`. */
  copy(source: Uint8Array, start: number, end: number): void {
    const bytes = this.#bytes;
    let used = this.#used;
    for (let at = start; at < end; at++) bytes[used++] = source[at];
    this.#used = used;
  }

  ascii(text: string): void {
    this.reserve(text.length);
    const bytes = this.#bytes;
    let used = this.#used;
    for (let at = 0; at < text.length; at++) bytes[used++] = text.charCodeAt(at);
    this.#used = used;
  }

  /** The shortest decimal that reads back as the same finite number. */
  number(value: number): void {
    if (value >= 0 && (value | 0) === value) return this.#digits(value | 0);
    if (value !== this.#lastFloat) {
      this.#lastFloat = value;
      this.#lastFloatText = String(value);
    }
    this.ascii(this.#lastFloatText);
  }

  #digits(value: number): void {
    this.reserve(INT32_DIGITS);
    let at = this.#used;
    for (let power = 10; power <= value; power *= 10) at++;
    this.#used = at + 1;
    let rest = value;
    do {
      const tens = (rest / 10) | 0;
      this.#bytes[at--] = ZERO + rest - tens * 10;
      rest = tens;
    } while (rest > 0);
  }

  finish(): Uint8Array {
    return this.#bytes.subarray(0, this.#used);
  }
}
