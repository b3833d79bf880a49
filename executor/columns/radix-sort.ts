import { sortArea, workspace, type Workspace } from '../kernels/workspace.ts';

const FEW = 32;

function insertionSort(keys: Uint32Array, payload: Uint32Array, start: number, end: number): void {
  for (let i = start + 1; i < end; i++) {
    const key = keys[i];
    const item = payload[i];
    let at = i;
    for (; at > start && keys[at - 1] > key; at--) {
      keys[at] = keys[at - 1];
      payload[at] = payload[at - 1];
    }
    keys[at] = key;
    payload[at] = item;
  }
}

/** A stable sort that keeps its workspace between calls. */
export class RadixSorter {
  #work?: Workspace<{ area: Uint32Array }>;
  #room = 0;

  /** Sorts `keys`, or a range of them, and moves `payload` with them. */
  sort(keys: Uint32Array, payload: Uint32Array, start = 0, end = keys.length): void {
    const count = end - start;
    if (count <= FEW) return insertionSort(keys, payload, start, end);
    if (this.#work === undefined || count > this.#room) {
      this.#room = count;
      this.#work = workspace({ area: [Uint32Array, sortArea(count)] });
    }
    const { area, run } = this.#work;
    area.set(keys.subarray(start, end));
    area.set(payload.subarray(start, end), this.#room);
    run('radixSort', area, this.#room, count, 32);
    keys.set(area.subarray(0, count), start);
    payload.set(area.subarray(this.#room, this.#room + count), start);
  }
}

export function bitsFor(count: number): number {
  return Math.max(1, 32 - Math.clz32(count));
}
