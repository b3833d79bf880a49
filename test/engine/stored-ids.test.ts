import { expect, test } from '@jest/globals';
import { answerIn } from './support/compare.ts';
import { execute, OUTPUT, planWith, prepare, runJob } from './support/job.ts';
import { killAt } from './support/kill.ts';
import { randomJob } from './support/random-job.ts';
import { seeded } from './support/random.ts';
import { inVirtualTime } from './support/virtual-time.ts';

/** The ids of a few hundred nodes take many pages, and their tables many windows. */
const SHORT = { spareBytes: 300 };
/** The ids stay in memory, but the results are too many for one partition to publish. */
const SPREAD = { spareBytes: 12_000 };

const objectsOf = ({ store }) => [...store.created.keys()].join('\n');
const answered = (result) => ({ ...answerIn(result), warnings: result.summary.warnings });

function pairs(seed, count = 200) {
  const { below } = seeded(seed);
  const id = (number = below(2 * count)) => `${['', '=', "'=", 'é'][number % 4]}record-${number}`;
  return { text: Array.from({ length: count * 1.5 }, () => `${id()},${id()}\n`).join('') };
}

test.each([2001, 2002, 2003])(
  'every analysis gives the same bytes wherever its ids are (seed %i)',
  async (seed) => {
    const { job } = randomJob(seed, { most: 200, others: Infinity });
    Object.assign(job.output, { report: true, nodeTable: true });
    const [held, stored] = [await runJob(job, 1), await runJob(job, 1 + (seed % 3), SHORT)];
    expect(objectsOf(held)).not.toContain('+ids');
    expect(objectsOf(stored)).toContain('+ids-1');
    expect(held.summary.files).toContain('report.html');
    expect(answered(stored)).toEqual(answered(held));
  },
);

test.each([undefined, 7])('a comparison does too (limit %s)', async (limit) => {
  const analyses = { pageRank: { iterations: 2 }, components: {} };
  const compared = async (executors, sizes) => {
    const { store } = await runJob({ edges: pairs(1), analyses, output: { limit } }, 1);
    const output = { limit, overwrite: true };
    const job = prepare(
      { edges: pairs(2), analyses, output, previous: { uri: OUTPUT } },
      executors,
      store,
    );
    job.run.id = 'run-2';
    await planWith(job, sizes);
    const { files, summary } = await execute(job);
    return { files, rankings: summary.previous.rankings, groups: summary.previous.groups };
  };
  const held = await compared(1, {});
  expect(Object.keys(held.files)).toContainEqual(expect.stringContaining('changes'));
  expect(await compared(3, SHORT)).toEqual(held);
  expect(await compared(2, SPREAD)).toEqual(held);
});

test.each([/\+ids-2$/, /answer-1$/, /^component_sizes\/part/])(
  'ids in the store outlast a kill at %s',
  async (moment) => {
    const given = { edges: pairs(3), analyses: { degree: {}, components: {} } };
    const job = prepare(given, 2);
    await planWith(job, SHORT);
    await killAt(job, moment);
    expect(answered(await execute(job))).toEqual(answered(await runJob(given, 1)));
  },
);

test.each([
  ['lost', (objects, uri) => objects.delete(uri)],
  ['emptied', (objects, uri) => (objects.get(uri).bytes = Buffer.alloc(0))],
])('a page of ids that is %s is named, and the run starts again', (_, spoil) =>
  inVirtualTime(async () => {
    const given = { edges: pairs(3, 60), analyses: { components: {} } };
    const job = prepare(given, 2);
    await planWith(job, SHORT);
    await killAt(job, /write\./);
    const { objects } = job.store;
    spoil(
      objects,
      objects.keys().find((uri) => uri.endsWith('p001/load+ids-1')),
    );
    const messages = [];
    const result = await execute(job, { onEvent: ({ message }) => messages.push(message) });
    expect(messages.filter(Boolean)[0]).toMatch(/p001\/load\+ids-1 is missing, so the run starts/);
    expect(answered(result)).toEqual(answered(await runJob(given, 1)));
  }),
);

test('an error names a node whose id is in the store', async () => {
  const text = `${pairs(4).text.replaceAll('\n', ',1\n')}record-5x,record-6,1e300\n`;
  const job = { edges: { text, weight: 3 }, analyses: { pageRank: {} } };
  await expect(runJob(job, 2, SHORT)).rejects.toThrow('the edges from "record-5x" total');
});

test.each([
  ['one kind', {}, 99_999_999],
  ['two kinds', { bipartite: { source: 'user', target: 'item' } }, 99_999_999],
  ['an id with no key in one partition', {}, 100_000_000],
])('integer ids are named alike with and without their owners: %s', async (_, edges, largest) => {
  const { below } = seeded(4);
  const rows = Array.from({ length: 400 }, () => `${7 * below(300)},${7 * below(300)}\n`);
  const given = {
    edges: { ...edges, text: `0,${largest}\n${rows.join('')}` },
    analyses: { degree: {}, components: {}, distances: { from: ['0'], direction: 'both' } },
    output: { nodeTable: true },
  };
  const [few, many] = [await runJob(given, 3, { smallArcs: 0 }), await runJob(given, 5, SPREAD)];
  expect(objectsOf(few).includes('.ask')).toBe(largest === 100_000_000);
  expect(objectsOf(many)).toContain('.ask');
  expect(answered(few)).toEqual(answered(many));
});
