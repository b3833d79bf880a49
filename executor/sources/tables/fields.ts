/** The fields of one row, as ranges of UTF-8 bytes. One instance serves for every row. */
export class Fields {
  bytes: Buffer = Buffer.alloc(0);
  count = 0;
  starts: Int32Array;
  ends: Int32Array;

  constructor(capacity: number) {
    this.starts = new Int32Array(capacity);
    this.ends = new Int32Array(capacity);
  }

  add(start: number, end: number): void {
    if (this.count === this.starts.length) {
      this.starts = Int32Array.from([...this.starts, ...this.starts]);
      this.ends = Int32Array.from([...this.ends, ...this.ends]);
    }
    this.starts[this.count] = start;
    this.ends[this.count++] = end;
  }

  /** A field that the row lacks is empty. */
  size(position: number): number {
    return position >= 0 && position < this.count ? this.ends[position] - this.starts[position] : 0;
  }

  text(position: number): string {
    if (this.size(position) === 0) return '';
    return this.bytes.toString('utf8', this.starts[position], this.ends[position]);
  }

  texts(): string[] {
    return Array.from({ length: this.count }, (_, position) => this.text(position));
  }

  /** Puts these texts in place of the fields, for the rare row that cannot be read where it is. */
  assign(texts: string[]): void {
    this.bytes = Buffer.from(texts.join(''));
    this.count = texts.length;
    let at = 0;
    for (const [position, text] of texts.entries()) {
      this.starts[position] = at;
      at += Buffer.byteLength(text);
      this.ends[position] = at;
    }
  }
}
