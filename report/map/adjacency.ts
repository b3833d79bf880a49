/** Who is linked with whom, direction ignored: one row of bits for each node. */
export class Adjacency {
  readonly degrees: Int32Array;
  readonly #words: number;
  readonly #bits: Int32Array;

  constructor(nodes: number) {
    this.degrees = new Int32Array(nodes);
    this.#words = Math.ceil(nodes / 32);
    this.#bits = new Int32Array(nodes * this.#words);
  }

  add(a: number, b: number): void {
    const word = a * this.#words + (b >> 5);
    if (this.#bits[word] & (1 << b)) return;
    this.#bits[word] |= 1 << b;
    this.#bits[b * this.#words + (a >> 5)] |= 1 << a;
    this.degrees[a]++;
    this.degrees[b]++;
  }

  sharedNeighbours(a: number, b: number): number {
    const bits = this.#bits;
    const words = this.#words;
    let shared = 0;
    for (let word = 0; word < words; word++) {
      let both = bits[a * words + word] & bits[b * words + word];
      both -= (both >>> 1) & 0x55555555;
      both = (both & 0x33333333) + ((both >>> 2) & 0x33333333);
      shared += Math.imul((both + (both >>> 4)) & 0x0f0f0f0f, 0x01010101) >>> 24;
    }
    return shared;
  }

  /** The neighbours before `node`, rising, each as its distance from the last (the first from 0). */
  gapsToEarlierNeighbours(node: number): number[] {
    const gaps = [];
    let last = 0;
    for (let word = 0; word <= node >> 5; word++) {
      for (let rest = this.#bits[node * this.#words + word]; rest !== 0; rest &= rest - 1) {
        const neighbour = word * 32 + 31 - Math.clz32(rest & -rest);
        if (neighbour > node) break;
        gaps.push(neighbour - last);
        last = neighbour;
      }
    }
    return gaps;
  }
}
