export function countBits(word: number): number {
  const pairs = (word - ((word >>> 1) & 0x55555555)) | 0;
  const nibbles = (pairs & 0x33333333) + ((pairs >>> 2) & 0x33333333);
  return Math.imul((nibbles + (nibbles >>> 4)) & 0x0f0f0f0f, 0x01010101) >>> 24;
}

export class BitSet {
  readonly #words: Int32Array;

  constructor(size: number) {
    this.#words = new Int32Array(Math.ceil(size / 32));
  }

  has(member: number): boolean {
    return (this.#words[member >>> 5] & (1 << member)) !== 0;
  }

  add(member: number): void {
    this.#words[member >>> 5] |= 1 << member;
  }

  addAll(members: Uint32Array): void {
    for (let i = 0; i < members.length; i++) this.add(members[i]);
  }

  delete(member: number): void {
    this.#words[member >>> 5] &= ~(1 << member);
  }

  /** In rising order. */
  members(): Uint32Array {
    const words = this.#words;
    const members = new Uint32Array(this.countsBefore()[words.length]);
    for (let word = 0, found = 0; word < words.length; word++) {
      for (let bits = words[word]; bits !== 0; bits &= bits - 1) {
        members[found++] = word * 32 + 31 - Math.clz32(bits & -bits);
      }
    }
    return members;
  }

  /** Overwrites each number with how many members are below it. */
  replaceByPositions(numbers: Uint32Array, before = this.countsBefore()): Uint32Array {
    const words = this.#words;
    for (let i = 0; i < numbers.length; i++) {
      const word = numbers[i] >>> 5;
      numbers[i] = before[word] + countBits(words[word] & ~(-1 << numbers[i]));
    }
    return numbers;
  }

  /** For many calls of `replaceByPositions` to share. */
  countsBefore(): Int32Array {
    const words = this.#words;
    const before = new Int32Array(words.length + 1);
    for (let word = 0; word < words.length; word++) {
      before[word + 1] = before[word] + countBits(words[word]);
    }
    return before;
  }
}
