import { expect, test } from '@jest/globals';
import { sequence } from '../../executor/columns/rows.ts';
import { EdgeStream } from '../../executor/compute/edge-stream.ts';
import { Gatherer } from '../../executor/compute/gather.ts';
import { seeded } from './support/random.ts';

/** Just too many to count as cached. */
const VALUES = 2 ** 20 + 5;
const BLOCK_NODES = 7;

function randomBlock({ below }, arcs, index, weighted) {
  const [far, near] = [new Uint32Array(arcs), new Uint16Array(arcs)];
  const weights = weighted ? new Float64Array(arcs) : undefined;
  const gap = Math.floor(VALUES / arcs);
  for (let i = 0; i < arcs; i++) {
    far[i] = VALUES - 1 - (arcs - 1 - i) * gap - below(gap);
    near[i] = below(BLOCK_NODES);
    if (weights) weights[i] = below(99) / 7;
  }
  return { first: index * BLOCK_NODES, end: (index + 1) * BLOCK_NODES, far, near, weights };
}

function inOrder(blocks, values) {
  const sums = new Float64Array(blocks.length * BLOCK_NODES);
  for (const { first, far, near, weights } of blocks) {
    for (let i = 0; i < far.length; i++)
      sums[first + near[i]] += values[far[i]] * (weights?.[i] ?? 1);
  }
  return sums;
}

test.each([
  ['one batch', [1, 0, 4099, 2, 70_003], false, 1],
  [
    'several batches and a dense block',
    [3, 170_001, 270_002, 160_003, 166_000, 0, 165_999, 9, 150_000],
    true,
    2,
  ],
])('sums keep their order and let heartbeats through in %s', async (_, sizes, weighted, reads) => {
  const random = seeded(sizes.length);
  const blocks = sizes.map((arcs, index) => randomBlock(random, arcs, index, weighted));
  const ghostNodes = sequence(VALUES);
  const seen = { reads: 0, yields: 0 };
  const steps = { partition: 0, send: async (mail) => mail, yield: async () => seen.yields++ };
  const edges = new EdgeStream({
    ghosts: { ghostNodes, ghostStarts: [0, VALUES], readers: [ghostNodes] },
    size: sizes.length * BLOCK_NODES,
    weighted,
    read: () => (seen.reads++, blocks),
    yield: steps.yield,
  });
  const gatherer = new Gatherer(steps, edges, 0);
  const values = new Float64Array(VALUES);
  for (const round of [1, 2]) {
    for (let node = 0; node < VALUES; node++) values[node] = round / (1 + (node % 1009));
    seen.yields = 0;
    const sums = await gatherer.sum(values, new Float64Array(edges.size).fill(NaN));
    expect(sums).toEqual(inOrder(blocks, values));
    expect(seen.yields).toBeGreaterThanOrEqual(blocks.length);
  }
  expect(seen.reads).toBe(reads);
});

test.each([
  ['blocks', (edges) => Array.fromAsync(edges.blocks())],
  ['lists', (edges) => Array.fromAsync(edges.lists())],
  ['forEach', (edges) => edges.forEach(() => undefined)],
  ['a filter that keeps nothing', (edges) => edges.filter(() => false).forEach(() => undefined)],
])('a pass by %s lets heartbeats through between any two blocks', async (_, pass) => {
  const events = [];
  function* read() {
    for (let index = 0; index < 3; index++) {
      events.push('block');
      yield randomBlock(seeded(index), 5, index, false);
    }
  }
  const ghosts = { ghostNodes: new Uint32Array() };
  await pass(new EdgeStream({ ghosts, read, yield: async () => events.push('pause') }));
  expect(events.join(' ')).toBe('block pause block pause block pause');
});
