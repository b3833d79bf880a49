import { expect, test } from '@jest/globals';
import { answerIn, expectNaiveAnswer } from './support/compare.ts';
import { killAt } from './support/kill.ts';
import { execute, planWith, prepare, runJob } from './support/job.ts';
import { randomJob } from './support/random-job.ts';
import { seeded } from './support/random.ts';
import { inVirtualTime } from './support/virtual-time.ts';

const STREAMING = { chunkEdges: 16, spareBytes: 120, memoryBytes: 0 };

const sizesOf = ({ store }, step) =>
  [...store.created].filter(([uri]) => step.test(uri)).map(([, size]) => size);

/** Its leaves differ in degree, so that the order of the hub's terms shows in its score. */
function star(leaves) {
  const { below, shuffle } = seeded(3);
  const rows = Array.from({ length: leaves }, (_, i) => `${i + 1},${leaves / 2}\n`);
  for (let i = 0; i < leaves / 4; i++) rows.push(`${1 + below(leaves)},${1 + below(leaves)}\n`);
  return {
    edges: { text: shuffle(rows).join('') },
    analyses: { pageRank: { iterations: 3 }, components: {}, degree: {} },
  };
}

test.each([
  ['weighted', 21, 3, {}],
  ['undirected and weighted', 0, 2, {}],
  ['undirected, with a least weight', 13, 4, { directed: false }],
  ['of two kinds', 15, 2, {}],
  ['on many executors', 10, 9, {}],
])('edges that stay with their sources give the same bytes: %s', (_, seed, executors, reading) =>
  inVirtualTime(async () => {
    const { job: all, ...given } = randomJob(seed, { most: 30, others: Infinity });
    const { pageRank, degree, components } = all.analyses;
    const plain = components.similarity !== 'jaccard' && !components.density;
    const job = {
      ...all,
      edges: { ...all.edges, ...reading },
      analyses: { pageRank, degree, components: plain ? components : {} },
      output: { ...all.output, report: seed % 3 === 0 },
    };
    const sizes = { hubArcs: 0, smallArcs: 0, ...(seed % 2 && STREAMING) };
    const turned = await runJob(job, executors, sizes);
    expect(sizesOf(turned, /load\.hubs$/)).toHaveLength(executors);
    expectNaiveAnswer(turned, { ...given, job });
    expect(answerIn(turned)).toEqual(answerIn(await runJob(job, 1)));
  }),
);

test('no executor holds or is sent much more than another for the in-edges of a hub', async () => {
  const job = star(20_000);
  const [turned, whole] = [await runJob(job, 4, { hubArcs: 1000 }), await runJob(job, 4)];
  const spread = (sizes) => Math.max(...sizes) / Math.min(...sizes);
  expect(spread(sizesOf(whole, /\/load$/))).toBeGreaterThan(1.3);
  expect(spread(sizesOf(turned, /\/load$/))).toBeLessThan(1.3);
  const sent = (result) => Math.max(...sizesOf(result, /pageRank\..*@00001\.step/));
  expect(sent(turned)).toBeLessThan(sent(whole) / 3);
  expect(turned.files).toEqual(whole.files);
});

test("a run that is killed within a hub's sum resumes", () =>
  inVirtualTime(async () => {
    const job = prepare(star(200), 3);
    await planWith(job, { hubArcs: 10, checkpointWork: 0 });
    await killAt(job, /p001.*@00002\.step-0\.hubs$/);
    expect((await execute(job)).files).toEqual((await runJob(star(200), 1)).files);
  }));

test("an executor's own edges do not pass through the store, if it has room for them", async () => {
  const shuffled = async (sizes) => {
    const result = await runJob(star(4000), 1, sizes);
    return sizesOf(result, /load\.arcs-/).reduce((total, size) => total + size);
  };
  expect(await shuffled()).toBeLessThan(1000);
  expect(await shuffled({ memoryBytes: 0 })).toBeGreaterThan(5000 * 6);
  const some = { chunkEdges: 500, spareBytes: 2000 * 6 };
  expect((await runJob(star(4000), 1, some)).files).toEqual((await runJob(star(4000), 2)).files);
});
