import { describe, expect, test } from '@jest/globals';
import { boundSummary } from '../../api/bounded-summary.ts';
import { statusSummarySchema } from '../../api/graph-job-status.ts';
import { graphJobSpecSchema } from '../../api/graph-job.ts';
import { summarySchema } from '../../api/summary.ts';
import { runExecutor } from '../../executor/run/executor.ts';
import { changesOf, describeMove } from '../../report/changes.ts';
import { arrows, byId, execute, machineOn, OUTPUT, planWith, prepare } from './support/job.ts';
import { MemoryStorage } from './support/memory-storage.ts';
import { expectNaiveChanges, newChain } from './support/naive-changes.ts';
import { seeded } from './support/random.ts';

const EARLIER = 'gs://out/earlier';
const ANALYSES = { pageRank: {}, degree: {}, components: {} };
let runs = 0;

function prepared(store, { output, ...job }, executors = 2) {
  const spec = { analyses: ANALYSES, ...job, output: { overwrite: true, ...output } };
  return { store, run: { ...prepare(spec, executors, store).run, id: `run-${++runs}` } };
}

/** Writes a result elsewhere than `OUTPUT`, and returns its summary. */
function runInto(store, uri, job) {
  const { run } = prepared(store, { ...job, output: { ...job.output, uri } }, 1);
  return runExecutor({ run, index: 0, machine: machineOn(store.storage()), onEvent() {} });
}

const graph = (text) => ({ edges: { text: arrows(text) } });
const jsonEdges = (pairs) => ({
  edges: {
    format: 'jsonl',
    header: undefined,
    text: pairs.map(([source, target]) => `${JSON.stringify({ source, target })}\n`).join(''),
  },
});

async function compare(earlier, job, tamper) {
  const store = new MemoryStorage();
  await runInto(store, EARLIER, earlier);
  tamper?.(store);
  return execute(prepared(store, { ...job, previous: { uri: EARLIER } }));
}

describe('a chain of changing graphs', () => {
  const seen = new Set();

  /** Sparse, so that groups come and go. One id that is no number changes the order of all. */
  function* days(seed) {
    const { below, chance, pick } = seeded(seed, 'days');
    const count = pick([6, 30, 30, 260]);
    const edge = () => [below(count) * 7, below(count) * 7, 1 + below(3)];
    const shape = pick([
      {},
      { directed: false },
      { bipartite: { source: 'user', target: 'repo' } },
    ]);
    let rows = Array.from({ length: Math.ceil(count * 0.7) }, edge);
    for (;;) {
      const text = [...rows, ...(chance(0.4) ? [['x', 7, 1]] : [])].join('\n') + '\n';
      const analyses = {
        degree: {},
        components: pick([{}, {}, { thresholds: [1, 3] }, { thresholds: [3, 2] }]),
        ...pick([
          { pageRank: { iterations: 3 } },
          { cores: {}, strongComponents: {} },
          { labelPropagation: { iterations: 2 } },
        ]),
      };
      yield { edges: { text, weight: 3, ...shape }, analyses };
      rows = rows.map((row) => (chance(0.25) ? edge() : row));
    }
  }

  test.each(Array.from({ length: Number(process.env.PROPERTY_RUNS ?? 4) }, (_, seed) => seed))(
    'is compared as the naive twin does it (seed %i)',
    async (seed) => {
      const { below, chance } = seeded(seed);
      const [store, chain] = [new MemoryStorage(), newChain(3, seen)];
      let before;
      for (const job of days(seed).take(3)) {
        // Some chains begin with a result that has no stable ids.
        const previous = before || seed % 2 ? { uri: OUTPUT } : undefined;
        const run = prepared(store, { ...job, previous, output: { top: 3 } }, 1 + below(4));
        if (chance(0.5)) await planWith(run, { spareBytes: 120 });
        const now = await execute(run);
        if (previous) expectNaiveChanges(now, before, chain);
        before = now;
      }
    },
  );

  test('meets every kind of change', () => expect(seen.size).toBe(6));
});

test('a group keeps its id when a smaller id joins it, and an id is never used again', async () => {
  const store = new MemoryStorage();
  const day = async (text) => {
    const { table } = await execute(
      prepared(store, { ...graph(text), previous: { lastRun: true } }),
    );
    return byId(table('components'), 'stable_id');
  };
  expect(await day('m>n n>o x>y')).toEqual({ m: '1', n: '1', o: '1', x: '2', y: '2' });
  expect(await day('a>m m>n n>o')).toEqual({ a: '1', m: '1', n: '1', o: '1' });
  expect(await day('m>n x>y')).toEqual({ m: '1', n: '1', x: '3', y: '3' });
});

test('an executor that plans after a twin has committed does not compare the run with itself', async () => {
  const store = new MemoryStorage();
  await runInto(store, OUTPUT, graph('a>b'));
  const job = prepared(store, { ...graph('b>a c>a'), previous: { uri: OUTPUT } }, 1);
  // The twin dies once it has committed, and takes its scratch with it.
  const dies = (inner) => ({
    ...inner,
    async create(key, body) {
      if (!key.startsWith('pagerank/')) return inner.create(key, body);
      for (const uri of store.objects.keys())
        if (uri.includes('/scratch-')) store.objects.delete(uri);
      throw new Error('killed');
    },
  });
  let twin;
  const stalls = (inner) => ({
    ...inner,
    async read(key, options) {
      if (key === 'plan') await (twin ??= execute(job, { wrap: dies }).catch((error) => error));
      return inner.read(key, options);
    },
  });
  const { summary, table } = await execute(job, { wrap: stalls });
  expect((await twin).message).toBe('killed');
  expect(summary.previous.newNodes).toBe(1);
  expect(byId(table('degree'), 'previous_rank')).toEqual({ a: '2', b: '1', c: '' });
});

describe('awkward ids', () => {
  const ids = [
    '=1+1',
    "'=quoted",
    '-2+3',
    'a,b',
    'say "hi"',
    'two\nlines',
    'back\\slash',
    '\ufeffé😀',
    ' 7',
  ];
  const star = (hub) => ({
    edges: {
      ...jsonEdges(ids.flatMap((id, i) => ids.slice(0, i).map((other) => [id, other]))).edges,
      bipartite: hub && { source: '=from', target: 'to' },
    },
  });

  test.each([
    ['csv', false],
    ['csv', true],
    ['jsonl', true],
    ['parquet', true],
  ])('are read back exactly from %s (two kinds: %s)', async (format, kinds) => {
    const job = {
      ...star(kinds || undefined),
      analyses: { ...ANALYSES, pageRank: { warmStart: true } },
    };
    const { summary, table } = await compare(
      { ...job, analyses: ANALYSES, output: { format } },
      job,
    );
    expect(summary.previous).toMatchObject({ newNodes: 0, lostNodes: 0 });
    expect(table('degree').filter((row) => row.rank !== row.previous_rank)).toEqual([]);
    expect(table('component_changes')).toEqual([]);
    expect(summary.pageRank).toMatchObject({ iterations: 1, warmStart: true });
  });

  test.each([
    ['both graphs', [['=a', "'=a"]]],
    ['the earlier graph', [['=a', 'b']]],
  ])('that CSV spells alike in %s are refused by name', async (_, pairs) => {
    await expect(compare(jsonEdges([['=a', "'=a"]]), jsonEdges(pairs))).rejects.toThrow(
      `spells the ids "=a" and "'=a" alike`,
    );
  });
});

describe('an earlier result that', () => {
  const job = graph('a>b b>c d>c e>f');
  const edit = (file, change) => (store) =>
    store.put(`${EARLIER}/${file}`, change(store.text(`${EARLIER}/${file}`)));
  const remove = (file) => (store) => store.objects.delete(`${EARLIER}/${file}`);
  const PART = 'pagerank/part-00000.csv';

  test.each([
    ['is not there', remove('summary.json'), 'earlier/summary.json does not exist'],
    ['has a cut summary', edit('summary.json', (text) => text.slice(0, 50)), 'is not JSON'],
    ['is something else', edit('summary.json', () => '{}'), 'is not a GraphJob summary'],
    ['lacks a part', remove(PART), `${PART} is missing`],
    ['has a cut part', edit(PART, (text) => text.slice(0, -3)), `${PART} is damaged`],
    ['lost a row', edit(PART, (text) => text.replace(/.*\n$/, '')), 'earlier/pagerank'],
    ['repeats a node', edit(PART, (text) => text.replace(',b,', ',a,')), 'earlier/pagerank'],
    ['has a bad rank', edit(PART, (text) => text.replace('\n1,', '\nx,')), `${PART} is damaged`],
  ])('%s is named', async (_, tamper, message) => {
    await expect(compare(job, job, tamper)).rejects.toMatchObject({
      name: 'InputError',
      message: expect.stringContaining(message),
    });
  });

  test('was cut by limit is compared as far as it goes', async () => {
    const cut = { ...job, analyses: { pageRank: {} }, output: { limit: 2 } };
    const { summary, table } = await compare(cut, {
      ...job,
      analyses: { pageRank: { warmStart: true } },
    });
    expect(table('pagerank').map((row) => row.previous_rank)).toEqual(['1', '2', '', '', '', '']);
    expect(summary.pageRank.warmStart).toBe(false);
    const [{ movers }] = changesOf(summary).rankings;
    expect(movers.newcomers.map((node) => describeMove(node, movers))).toEqual([...'????']);
    expect(boundSummary(summary, Infinity).previous.rankings.pageRank.cut).toBe(true);
    expect(summary.previous.newNodes).toBeUndefined();
    expect(summary.warnings.join()).toMatch(/cut the earlier pagerank to 2 of 6.*are not counted/);
  });

  test('is of another analysis still tells which nodes are new', async () => {
    const { summary } = await compare({ ...graph('a>b y>z'), analyses: { cores: {} } }, job);
    expect(summary.previous).toMatchObject({ newNodes: 4, lostNodes: 2, rankings: {}, groups: [] });
    expect(summary.warnings).toHaveLength(3);
  });

  test('has other kinds is not compared', async () => {
    const bipartite = { source: 'user', target: 'repo' };
    const { summary, table } = await compare({ edges: { ...job.edges, bipartite } }, job);
    expect(summary.warnings).toEqual([expect.stringContaining('the kinds repo and user')]);
    expect(table('degree').filter((row) => row.previous_rank)).toEqual([]);
  });

  test('has the same kinds the other way round is compared by their names', async () => {
    const { summary } = await compare(
      { edges: { text: 'a,r\nb,r\n', bipartite: { source: 'user', target: 'repo' } } },
      { edges: { text: 'r,a\nb,a\n', bipartite: { source: 'repo', target: 'user' } } },
    );
    expect(summary.previous).toMatchObject({ newNodes: 1, lostNodes: 1 });
  });
});

test('lastRun finds the latest finished run before its own', async () => {
  const store = new MemoryStorage();
  const night = (time) =>
    runInto(store, `gs://out/nightly/${time}T03-00-00Z`, {
      ...graph('a>b'),
      previous: { lastRun: true },
    });
  const first = await night('2025-12-30');
  expect(first.warnings).toEqual([expect.stringContaining('this is the first run')]);
  const second = await night('2025-12-31');
  expect(second.previous.runId).toBe(first.runId);
  store.put('gs://out/nightly/2026-01-01T03-00-00Z/degree/part-00000.csv', 'unfinished');
  store.put('gs://out/nightly/2026-01-01-notes-by-me/summary.json', '{}');
  expect((await night('2026-01-03')).previous.runId).toBe(second.runId);
  expect((await night('2026-01-02')).previous.runId).toBe(second.runId);
});

test('a warm start reaches the same scores in fewer rounds, and the same bytes on any executors', async () => {
  const { below } = seeded(1);
  const rows = Array.from(
    { length: 600 },
    (_, i) => `${i % 300},${((i % 300) + 1 + below(9)) % 300}\n`,
  );
  const [before, after] = [rows, [...rows, '0,new\n']].map((all) => ({
    edges: { text: all.join('') },
  }));
  const store = new MemoryStorage();
  await runInto(store, EARLIER, { ...before, analyses: { pageRank: { scale: 'nodes' } } });
  const run = (warmStart, executors) => {
    const analyses = { pageRank: { warmStart, track: ['5'] } };
    return execute(prepared(store, { ...after, analyses, previous: { uri: EARLIER } }, executors));
  };
  const [cold, warm, spread] = [await run(false, 1), await run(true, 1), await run(true, 3)];
  expect(warm.summary.pageRank.iterations).toBeLessThan(cold.summary.pageRank.iterations);
  const scores = byId(cold.table('pagerank'), 'score');
  const gaps = warm.table('pagerank').map(({ id, score }) => Math.abs(score - scores[id]));
  expect(gaps.reduce((a, b) => a + b)).toBeLessThan((2 * 1e-9 * 0.85) / 0.15);
  expect(spread.files).toEqual(warm.files);
});

test('a warm start is not slowed by a part of the graph that has been cut off', async () => {
  const { below } = seeded(2);
  const rows = Array.from({ length: 1500 }, () => `${below(200)},${below(200)}\n`).join('');
  const job = (text, warmStart) => {
    return {
      edges: { text: `${rows}x,y\n${text}`, directed: false },
      analyses: { pageRank: { warmStart } },
    };
  };
  const rounds = async (warmStart) =>
    (await compare(job('x,0\n'), job('', warmStart))).summary.pageRank.iterations;
  expect(await rounds(true)).toBeLessThan(1.2 * (await rounds(false)));
});

test('warm communities stay put on a ring, where a cold run has many equal choices', async () => {
  const ring = Array.from({ length: 60 }, (_, i) => `${i},${(i + 1) % 60}\n`).join('');
  const store = new MemoryStorage();
  await runInto(store, EARLIER, { edges: { text: ring }, analyses: { communities: { seed: 1 } } });
  const run = (warmStart, executors) => {
    const job = { edges: { text: `${ring}3,new\n` }, analyses: { communities: { warmStart } } };
    return execute(prepared(store, { ...job, previous: { uri: EARLIER } }, executors));
  };
  const [cold, warm, spread] = [await run(false, 1), await run(true, 1), await run(true, 3)];
  const moved = ({ table }) => table('community_changes').length;
  expect(moved(warm)).toBeLessThan(moved(cold) / 2);
  expect(warm.summary.communities.warmStart).toBe(true);
  expect(spread.files).toEqual(warm.files);
});

test('the summary and status hold the comparison, and the status sheds its rows to fit', async () => {
  const { summary } = await compare(graph('a>b c>b d>e'), graph('a>e c>e d>e f>b'));
  expect(summarySchema.parse(summary).previous).toEqual(summary.previous);
  const whole = statusSummarySchema.parse(boundSummary(summary, 65_536));
  expect(whole.previous.rankings.pageRank.risers[0]).toEqual({ id: 'e', rank: 1, previousRank: 2 });
  expect(whole.pageRank.top[0].previousRank).toBe(2);
  const { previous } = boundSummary(summary, 1000);
  expect(previous).toMatchObject({ newNodes: 1, rankings: { pageRank: { risers: [] } } });
});

test.each([
  [{ previous: {} }, 'give either uri or lastRun'],
  [{ previous: { uri: 'a', lastRun: true } }, 'give either uri or lastRun'],
  [{ analyses: { pageRank: { warmStart: true } } }, 'name one in previous'],
])('%j is refused', (fields, message) => {
  const spec = { edges: { uri: 'e' }, analyses: ANALYSES, output: { uri: 'o' }, ...fields };
  expect(graphJobSpecSchema.safeParse(spec).error.message).toContain(message);
});
