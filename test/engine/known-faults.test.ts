// Faults that other graph engines have shipped. The ranks were computed with NetworkX 3.6.1.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from '@jest/globals';
import { runToSummary } from '../support/cli.ts';
import { tempFolder } from '../support/temp-folder.ts';
import { arrows, byId, execute, OUTPUT, prepare, runJob } from './support/job.ts';
import { seeded } from './support/random.ts';
import { inVirtualTime } from './support/virtual-time.ts';

const components = { components: {} };

async function ranks(graph, edges = {}, pageRank = {}) {
  const result = await runJob({ edges: { text: arrows(graph), ...edges }, analyses: { pageRank } });
  const scores = Object.entries(byId(result.table('pagerank'), 'score')).sort();
  return { ...result, scores: scores.map(([, score]) => Number(score).toFixed(6)) };
}

test.each([1, 2, 3, 4, 5, 6, 7, 8])(
  'unrelated nodes stay apart in %i partitions',
  async (count) => {
    const text = arrows(seeded(count).shuffle(['a>b', 'c>d', 'e>f']).join(' '));
    const { table } = await runJob({ edges: { text }, analyses: components }, count);
    expect(byId(table('components'), 'component')).toEqual({
      a: 'a',
      b: 'a',
      c: 'c',
      d: 'c',
      e: 'e',
      f: 'e',
    });
  },
);

test('an isolated node is a component', async () => {
  const nodes = { text: 'id\na\nb\nc\n' };
  const { table } = await runJob({ edges: { text: 'a,b\n' }, nodes, analyses: components });
  expect(byId(table('components'), 'component')).toEqual({ a: 'a', b: 'a', c: 'c' });
});

describe('an emptied exchange object', () => {
  // Densities take further steps, so the writer has no checkpoint past the first.
  const job = { edges: { text: arrows('a>b b>c') }, analyses: { components: { density: true } } };
  const emptying = (times) => (store) => ({
    ...store,
    create: (key, body) =>
      store.create(key, key === 'p001/components.step-0' && times.left-- > 0 ? [] : body),
  });

  test('is made again by its writer, without the input being read again', () =>
    inVirtualTime(async () => {
      const [times, scans] = [{ left: 1 }, []];
      const onEvent = ({ stage }) => stage === 'scan' && scans.push(times.left);
      const { files } = await execute(prepare(job, 2), { wrap: emptying(times), onEvent });
      expect(times.left).toBe(-1);
      expect(new Set(scans)).toEqual(new Set([1]));
      expect(files).toEqual((await runJob(job)).files);
    }));

  test('is made again from the input, if its writer has saved a later checkpoint', () =>
    inVirtualTime(async () => {
      const [times, oneStep] = [{ left: 1 }, { ...job, analyses: components }];
      const { files } = await execute(prepare(oneStep, 2), { wrap: emptying(times) });
      expect(times.left).toBe(-1);
      expect(files).toEqual((await runJob(oneStep)).files);
    }));

  test('fails the run by name if it is never whole', () =>
    inVirtualTime(async () => {
      const prepared = prepare(job, 2);
      await expect(execute(prepared, { wrap: emptying({ left: Infinity }) })).rejects.toThrow(
        /p001\/components\.step-0 is damaged/,
      );
      expect(prepared.store.text(`${OUTPUT}/summary.json`)).toBeUndefined();
    }));
});

test('only results remain after a job has run twice', async () => {
  const job = prepare(
    { edges: { text: 'a,b\n' }, analyses: components, output: { overwrite: true } },
    2,
  );
  await execute(job);
  const { summary } = await execute({ ...job, run: { ...job.run, id: 'run-2' } });
  expect(summary.runId).toBe('run-2');
  const files = ['component_sizes/part-00000.csv', 'components/part-00000.csv', 'summary.json'];
  expect(job.store.under(OUTPUT)).toEqual(files);
});

function shuffledPath(length) {
  const ids = seeded(1).shuffle(Array.from({ length }, (_, i) => i));
  return ids
    .slice(1)
    .map((id, i) => `${ids[i]} ${id}\n`)
    .join('');
}

test('a shuffled path takes a logarithmic number of rounds among many executors', async () => {
  const [length, job] = [5000, { edges: { text: shuffledPath(5000) }, analyses: components }];
  const { summary } = await inVirtualTime(() => runJob(job, 9, { smallArcs: 0 }));
  expect(summary.components).toMatchObject({ count: 1, top: [{ component: '0', size: length }] });
  expect(summary.components.rounds).toBeGreaterThan(2);
  expect(summary.components.rounds).toBeLessThanOrEqual(2 * Math.log2(length));
});

test('a shuffled path of a million nodes takes none among a few', async () => {
  const cwd = tempFolder();
  writeFileSync(join(cwd, 'path.txt'), shuffledPath(1e6));
  const summary = await runToSummary(
    ['path.txt', '--analyses', 'components', '--no-report', '--executors', '3'],
    { cwd },
  );
  const top = [{ component: '0', size: 1e6 }];
  expect(summary.components).toMatchObject({ count: 1, rounds: 0, top });
});

/** Up to eight executors would merge their forests instead. */
const inStarRounds = (text) =>
  inVirtualTime(() => runJob({ edges: { text }, analyses: components }, 9, { smallArcs: 0 }));

test('a hub with 100,000 leaves is one component, and no executor gathers its leaves', async () => {
  const text = Array.from({ length: 100_000 }, (_, leaf) => `0 ${leaf + 1}\n`).join('');
  const { summary, store } = await inStarRounds(text);
  expect(summary.components).toMatchObject({ count: 1, top: [{ size: 100_001 }] });
  const sizesOf = (step) =>
    [...store.created].filter(([uri]) => step.test(uri)).map(([, size]) => size);
  const partitions = sizesOf(/\/load$/);
  expect(Math.max(...partitions)).toBeLessThan(1.3 * Math.min(...partitions));
  const rounds = sizesOf(/\/components\..*@/);
  expect(rounds.length).toBeGreaterThan(0);
  expect(Math.max(...rounds)).toBeLessThan(1000);
});

test('so is a hub that they point to, and its rounds send as little', async () => {
  const text = Array.from({ length: 20_000 }, (_, leaf) => `${leaf + 1} 0\n`).join('');
  const { summary, store } = await inStarRounds(text);
  expect(summary.components).toMatchObject({ count: 1, top: [{ size: 20_001 }] });
  const rounds = [...store.created].filter(([uri]) => /\/components\..*@/.test(uri));
  expect(rounds.length).toBeGreaterThan(0);
  expect(Math.max(...rounds.map(([, size]) => size))).toBeLessThan(1000);
});

test('correlations have the same digits on any executors', async () => {
  const { below } = seeded(7);
  const lines = (count, line) => Array.from({ length: count }, (_, i) => `${line(i)}\n`).join('');
  const job = {
    edges: { text: lines(2000, () => `${below(700)},${below(1 + below(700))}`) },
    nodes: { text: `id,age\n${lines(700, (id) => `${id},${below(900) / 7}`)}` },
    analyses: { pageRank: { iterations: 3, correlateWith: ['age'] } },
  };
  const figures = async (executors) => (await runJob(job, executors)).summary.pageRank.correlations;
  const alone = await figures(1);
  expect(alone.age.spearman).not.toBe(0);
  expect([await figures(2), await figures(3)]).toEqual([alone, alone]);
});

test('the report adds little to a long PageRank whose lead keeps changing', async () => {
  const text = Array.from({ length: 400 }, (_, i) => `${i} ${i + 1}\n`).join('');
  const analyses = { pageRank: { damping: 0.99, iterations: 400 } };
  const { store } = await runJob({ edges: { text }, analyses, output: { report: true } }, 1);
  const steps = [...store.created].filter(([uri]) => /\/pageRank\..*@/.test(uri));
  expect(steps.length).toBeLessThan(1.4 * 400);
  expect(Math.max(...steps.map(([, size]) => size))).toBeLessThan(100_000);
});

test('a missing id is an error that names the row', async () => {
  const job = { edges: { text: '1,2\n3,\n' }, analyses: components };
  await expect(runJob(job)).rejects.toThrow(/gs:\/\/in\/edges\D+2\b[^]*3,/);
});

test('ranks total 1, or the node count', async () => {
  expect((await ranks('a>b')).scores).toEqual(['0.350877', '0.649123']);
  expect((await ranks('a>b', {}, { scale: 'nodes' })).scores).toEqual(['0.701754', '1.298246']);
});

test('ids above 2^53 stay apart and come back unchanged', async () => {
  const text = arrows('9007199254740992>1 9007199254740993>2');
  const { table } = await runJob({ edges: { text }, analyses: components });
  expect(table('components').map(Object.values)).toEqual([
    ['1', '1'],
    ['2', '2'],
    ['9007199254740992', '1'],
    ['9007199254740993', '2'],
  ]);
});

test('repeated rows are merged or counted, and the summary says how many', async () => {
  const [merged, counted] = [
    await ranks('a>b a>b a>c'),
    await ranks('a>b a>b a>c', { duplicates: 'count' }),
  ];
  expect(merged.scores).toEqual(['0.259740', '0.370130', '0.370130']);
  expect(counted.scores).toEqual(['0.259740', '0.406926', '0.333333']);
  expect([merged, counted].map(({ summary }) => summary.input.edges.merged)).toEqual([1, 1]);
});

test('a self loop counts once', async () => {
  expect((await ranks('1>2 2>3 3>1 2>2')).scores).toEqual(['0.265920', '0.480056', '0.254024']);
  const edges = { text: arrows('1>2 1>1 2>2'), directed: false };
  const { table, summary } = await runJob({ edges, analyses: { degree: {} } });
  expect(table('degree').map((row) => [row.in_degree, row.out_degree])).toEqual([
    ['2', '2'],
    ['2', '2'],
  ]);
  expect(summary.graph).toMatchObject({ edges: 3, selfLoops: 2 });
});

test('weight 0 carries no rank, and a negative weight is a bad row', async () => {
  const { scores } = await ranks('1>2:1 2>3:2 3>1:3 2>1:0', { weight: 3 });
  expect(scores).toEqual(['0.333333', '0.333333', '0.333333']);
  await expect(ranks('1>2:1 2>3:2 3>1:3 2>1:-1', { weight: 3 })).rejects.toThrow(/4\b[^]*2,1,-1/);
});

test('a null weight is a bad row, or is counted', async () => {
  await expect(ranks('a>b:null a>c:2', { weight: 3 })).rejects.toThrow(/a,b,null/);
  const { summary } = await ranks('a>b:null a>c:2', { weight: 3, onBadRow: 'skip' });
  expect(summary.input.edges).toMatchObject({ rows: 1, skipped: 1, badRows: [{ line: 1 }] });
});
