// Searches forwards and backwards from one node at once, by whole passes over the in-edges. In a
// shallow graph that beats any index, and it needs neither the out-edges nor memory for each edge.
import { take } from '../columns/frame.ts';
import type { EdgeStream } from './edge-stream.ts';
import type { EdgeBlock } from './edges.ts';
import { Done, type Steps } from './steps.ts';

const [FROM_PIVOT, TO_PIVOT, BOTH] = [1, 2, 3];
const MOST_PASSES = 24;

/** Returns the marks that spread. */
function spread({ first, near, far }: EdgeBlock, own: Uint8Array, ghosts: Uint8Array): number {
  let spreading = 0;
  for (let i = 0; i < far.length; i++) {
    const target = own[first + near[i]];
    const source = ghosts[far[i]];
    const fresh = (source & ~target & FROM_PIVOT) | (target & ~source & TO_PIVOT);
    if (fresh === 0) continue;
    own[first + near[i]] |= fresh & FROM_PIVOT;
    ghosts[far[i]] |= fresh & TO_PIVOT;
    spreading |= fresh;
  }
  return spreading;
}

function addMarks(marks: Uint8Array, added: Uint8Array): void {
  for (let i = 0; i < added.length; i++) marks[i] |= added[i];
}

function addMarksAt(marks: Uint8Array, rows: Uint32Array, added: Uint8Array): void {
  for (let i = 0; i < added.length; i++) marks[rows[i]] |= added[i];
}

/** 1 for each own node that the pivot reaches and is reached by; or nothing, if the graph is deep. */
export function roundTrips(
  steps: Steps,
  edges: EdgeStream,
  pivot: Uint32Array,
): Promise<Uint8Array | undefined> {
  const { readers, ghostStarts } = edges.ghosts;
  const start = {
    own: new Uint8Array(edges.size),
    ghosts: new Uint8Array(edges.neighbours.length),
    spreading: BOTH,
  };
  for (const local of pivot) start.own[local] = BOTH;

  return steps.loop<typeof start, Uint8Array | undefined>(
    start,
    async ({ own, ghosts, spreading }, pass) => {
      const anywhere = steps.ride(spreading, (all) => Math.max(...all));
      const received = await steps.send(
        readers.map((read, other) => ({
          ours: take(own, read),
          theirs: ghosts.slice(ghostStarts[other], ghostStarts[other + 1]),
        })),
      );
      if ((await anywhere) === 0) return new Done(own.map((marks) => Number(marks === BOTH)));
      if (pass === MOST_PASSES) return new Done(undefined);
      for (const [other, { ours, theirs }] of received.entries()) {
        addMarks(ghosts.subarray(ghostStarts[other]), ours);
        addMarksAt(own, readers[other], theirs);
      }
      spreading = 0;
      for await (const block of edges.blocks()) spreading |= spread(block, own, ghosts);
      return { own, ghosts, spreading };
    },
  );
}
