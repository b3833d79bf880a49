const [FEW, DENSE] = [12, 64];

/** The nodes that a breadth-first search reaches, depth after depth, and each depth's in id order. */
export class NodeQueue {
  readonly nodes: Uint32Array;
  length = 0;
  readonly #marks: Uint8Array;

  constructor(size: number) {
    this.nodes = new Uint32Array(size);
    this.#marks = new Uint8Array(size);
  }

  push(node: number): void {
    this.nodes[this.length++] = node;
  }

  /** Sorts those from a position on, which are distinct. */
  sortFrom(from: number): void {
    const count = this.length - from;
    if (count <= FEW) this.#insert(from);
    else if (count * DENSE > this.#marks.length) this.#sweep(from);
    else this.nodes.subarray(from, this.length).sort();
  }

  #insert(from: number): void {
    const { nodes, length } = this;
    for (let next = from + 1; next < length; next++) {
      const node = nodes[next];
      let at = next;
      for (; at > from && nodes[at - 1] > node; at--) nodes[at] = nodes[at - 1];
      nodes[at] = node;
    }
  }

  #sweep(from: number): void {
    const { nodes, length } = this;
    const marks = this.#marks;
    for (let at = from; at < length; at++) marks[nodes[at]] = 1;
    // Arithmetic in place of a branch, which the marks would defeat.
    for (let node = 0, at = from; at < length; at += marks[node++]) nodes[at] = node;
    marks.fill(0);
  }
}
