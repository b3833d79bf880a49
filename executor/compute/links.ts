// Edges as they are stored. A partition's nodes are cut into blocks that fit the processor's cache,
// and a block's arcs are sorted by their far end. A pass over them so reads the far ends' values in
// sequence, however large the graph is, and meets each node's arcs in id order, however the graph
// was partitioned. Blocks that do not fit in memory stream from the scratch store.
import { GrowingList } from '../columns/rows.ts';
import type { Exchange } from '../exchange/exchange.ts';
import { reusedBuffer } from '../exchange/mailbox.ts';
import type { EdgeBlock } from './edges.ts';
import type { Ghosts } from './ghosts.ts';

export interface Links extends Ghosts {
  /** The number of own nodes, and of their arcs. */
  size: number;
  arcs: number;
  weighted: boolean;
  /** The blocks in memory, or else the objects that have them. */
  held: EdgeBlock[];
  spilled: ({ name: string } & Selection)[];
}

export type Selection = { turned: boolean };

/** Far ends rise, so each is stored as its gap from the one before: a byte, or else a jump. */
type PackedBlock = Omit<EdgeBlock, 'far'> & { gaps: Uint8Array; jumps: Uint32Array };

const JUMP = 255;

function pack({ far, ...block }: EdgeBlock): PackedBlock {
  const [gaps, jumps] = [new Uint8Array(far.length), new GrowingList()];
  for (let i = 0, before = 0; i < far.length; before = far[i++]) {
    const gap = far[i] - before;
    gaps[i] = Math.min(gap, JUMP);
    if (gap >= JUMP) jumps.push(gap);
  }
  return { ...block, gaps, jumps: jumps.finish() };
}

function unpackFar(gaps: Uint8Array, jumps: Uint32Array, far: Uint32Array): void {
  for (let i = 0, at = 0, jumped = 0; i < gaps.length; i++) {
    const gap = gaps[i];
    far[i] = at = (at + (gap === JUMP ? jumps[jumped++] : gap)) | 0;
  }
}

/** Writes blocks as objects of about `objectBytes`, which outlast the stage. */
export async function spill(
  exchange: Exchange,
  blocks: AsyncIterable<EdgeBlock>,
  objectBytes: number,
): Promise<Links['spilled']> {
  const spilled: Links['spilled'] = [];
  const piles = [false, true].map((turned) => ({ turned, blocks: [] as PackedBlock[], bytes: 0 }));
  const flush = async (pile: (typeof piles)[number]): Promise<void> => {
    const name = await exchange.keep(`edges-${spilled.length}`, pile.blocks.splice(0));
    spilled.push({ name, turned: pile.turned });
    pile.bytes = 0;
  };
  for await (const block of blocks) {
    const pile = piles[block.turned ? 1 : 0];
    pile.blocks.push(pack(block));
    pile.bytes += block.far.length * (block.weights ? 11 : 3);
    if (pile.bytes >= objectBytes) await flush(pile);
  }
  for (const pile of piles) if (pile.blocks.length > 0) await flush(pile);
  return spilled;
}

/** Reads blocks pass after pass into the same buffers, each object while the one before is in use. */
export function blockReader(
  exchange: Exchange,
  links: Links,
): (only?: Selection) => AsyncIterable<EdgeBlock> {
  type Buffers = { objects: ReturnType<typeof reusedBuffer>[]; far: Uint32Array };
  const idle: Buffers[] = [];
  return async function* (only) {
    yield* links.held;
    const spilled = links.spilled.filter(({ turned }) => !only || only.turned === turned);
    if (spilled.length === 0) return;
    // A pass may begin inside another.
    const buffers = idle.pop() ?? {
      objects: [reusedBuffer(), reusedBuffer()],
      far: new Uint32Array(),
    };
    const read = (index: number): Promise<PackedBlock[]> => {
      const blocks = exchange.readKept<PackedBlock[]>(
        spilled[index].name,
        buffers.objects[index % 2],
      );
      // It is awaited later, unless the pass is given up.
      blocks.catch(() => undefined);
      return blocks;
    };
    for (let index = 0, next = read(0); index < spilled.length; index++) {
      const blocks = await exchange.timed(next);
      if (index + 1 < spilled.length) next = read(index + 1);
      for (const { gaps, jumps, ...block } of blocks) {
        if (buffers.far.length < gaps.length)
          buffers.far = new Uint32Array(Math.ceil(gaps.length * 1.2));
        unpackFar(gaps, jumps, buffers.far);
        yield { ...block, far: buffers.far.subarray(0, gaps.length) };
      }
    }
    idle.push(buffers);
  };
}

export function heldBytes({ held }: Links): number {
  return held.reduce((bytes, { far, weights }) => bytes + far.length * (weights ? 14 : 6), 0);
}
