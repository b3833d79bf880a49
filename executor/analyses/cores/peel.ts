// Removes nodes by rising degree, in linear time (Matula and Beck, 1983).
import { sequence } from '../../columns/rows.ts';
import type { Fanout } from '../../compute/edges.ts';

const NODES_PER_YIELD = 2 ** 14;

function degreesOf({ offsets, targets }: Fanout): Uint32Array {
  const degrees = new Uint32Array(offsets.length - 1);
  for (let node = 0; node < degrees.length; node++) {
    let degree = 0;
    for (let edge = offsets[node], end = offsets[node + 1]; edge < end; edge++) {
      if (targets[edge] !== node) degree++;
    }
    degrees[node] = degree;
  }
  return degrees;
}

/** Removes one node of core `k`, queues the neighbours that fall to `k`, and returns the new tail. */
function remove(
  { offsets, targets }: Fanout,
  node: number,
  k: number,
  degrees: Uint32Array,
  queue: Uint32Array,
  tail: number,
): number {
  for (let edge = offsets[node], end = offsets[node + 1]; edge < end; edge++) {
    const next = targets[edge];
    if (degrees[next] > k && --degrees[next] === k) queue[tail++] = next;
  }
  return tail;
}

/** Each node's core number, or `floor` if that is more. The edges run both ways. */
export async function peel(
  owner: { yield(): Promise<void> },
  edges: Fanout,
  floor: number,
): Promise<Uint32Array> {
  const degrees = degreesOf(edges).map((degree) => Math.max(degree, floor));
  const queue = new Uint32Array(degrees.length);
  let left = sequence(degrees.length);
  // A node is looked at once for each k up to its core number, which is at most its degree.
  for (let k = floor; left.length > 0; k++) {
    let [tail, kept] = [0, 0];
    for (let i = 0; i < left.length; i++) {
      if (degrees[left[i]] === k) queue[tail++] = left[i];
      else if (degrees[left[i]] > k) left[kept++] = left[i];
    }
    left = left.subarray(0, kept);
    for (let head = 0; head < tail; head++) {
      tail = remove(edges, queue[head], k, degrees, queue, tail);
      if (head % NODES_PER_YIELD === 0) await owner.yield();
    }
  }
  return degrees;
}
