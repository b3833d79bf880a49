import { expect, test } from '@jest/globals';
import { execute, prepare } from './support/job.ts';

const MIB = 2 ** 20;
const NODES = 2000;

function run(edgesOf, topK, mib) {
  const text = Array.from({ length: NODES }, (_, node) =>
    edgesOf(node).map((to) => `${node},${to}\n`),
  );
  const analyses = { pageRank: { iterations: 1 }, recommendations: { hops: 6, topK } };
  const job = prepare({ edges: { text: text.flat().join('') }, analyses }, 2);
  return execute(job, { memoryBytes: mib * MIB });
}

const mixed = (node) => [1, 2, 3].map((digit) => (node * 3 + digit) % NODES);

test('lists that would outgrow the memory are refused, and shorter ones run', async () => {
  await expect(run(mixed, 400, 100)).rejects.toThrow(
    /^400 recommendations within 6 hops do not fit in memory; lower .*topK or its hops, or give each executor \d+.\d MiB more$/,
  );
  expect((await run(mixed, 4, 100)).summary.recommendations.rows).toBe(4 * NODES);
});

test('a large topK is no reason to refuse where little is within reach', async () => {
  const { summary } = await run((node) => [node ^ 1], 400, 100);
  expect(summary.recommendations.rows).toBe(NODES);
});

test('nor where small groups have many walks', async () => {
  const { summary } = await run((node) => [node ^ 1, node ^ 2, node ^ 3], 400, 100);
  expect(summary.recommendations.rows).toBe(3 * NODES);
});
