// Each job is refused or warned. Each remedy that the message offers is then tried by itself.
import { describe, expect, test } from '@jest/globals';
import { checkMemory, parseMemory } from '../../cli/run/memory-limit.ts';
import { cleanUpRun } from '../../executor/run/clean-up.ts';
import { runExecutor } from '../../executor/run/executor.ts';
import { describeFailure } from '../../executor/run/failure.ts';
import { arrows, execute, machineOn, OUTPUT, prepare, runJob } from './support/job.ts';

const MIB = 2 ** 20;
const EDGES = { text: arrows('a>b:1 b>c:2 c>a:3 c>d:4') };
const NODES = { text: 'id,age,kind\na,1,u\nb,2,u\nz,3,r\n', header: true };
const WEIGHT = { edges: { weight: 3 } };
const COUNT = { edges: { duplicates: 'count' } };

const isObject = (value) => value?.constructor === Object;
const edges = (fields) => ({ edges: fields });
const analysis = (name) => (settings) => ({ analyses: { [name]: settings } });
const [pageRank, components, hits] = ['pageRank', 'components', 'hits'].map(analysis);

function merge(base, change) {
  if (!isObject(base) || !isObject(change)) return change;
  const changed = Object.entries(change).map(([key, value]) => [key, merge(base[key], value)]);
  return { ...base, ...Object.fromEntries(changed) };
}

/** The error of a job, or else its warnings. */
async function complaintOf(...changes) {
  const base = { edges: { ...EDGES, source: 1, target: 2 }, analyses: { degree: {} } };
  try {
    const { summary } = await runJob(changes.reduce(merge, base), 1);
    return summary.warnings
      .filter((warning) => !/^previous: this is the first/.test(warning))
      .join();
  } catch (error) {
    return error.message;
  }
}

const lines = (text) => edges({ text });

/** A fault, and each remedy by the words that offer it. A function is given the whole message. */
const CASES = [
  [
    components({ thresholds: [1] }),
    {
      'name edges.weight': WEIGHT,
      'set edges.duplicates: count': COUNT,
      'use similarity: jaccard': components({ similarity: 'jaccard' }),
    },
  ],
  [
    {
      ...components({ thresholds: [1], similarity: 'jaccard' }),
      edges: { weight: 3, bipartite: { source: 'u', target: 'r' } },
    },
    {
      'use similarity: weight': components({ similarity: 'weight' }),
    },
  ],
  [
    analysis('distances')({ from: ['a'], weighted: true }),
    {
      'name edges.weight': WEIGHT,
      'set edges.duplicates: count': COUNT,
    },
  ],
  [
    analysis('distances')({ from: ['A'] }),
    { 'exactly as they are in the input': analysis('distances')({ from: ['a'] }) },
  ],
  [
    pageRank({ warmStart: true, iterations: 1 }),
    { 'name one in previous': { previous: { uri: OUTPUT }, output: { overwrite: true } } },
  ],
  [pageRank({ iterations: 1, stableTop: 1 }), { 'remove one': pageRank({ stableTop: undefined }) }],
  [
    pageRank({ iterations: 1, correlateWith: ['age'] }),
    { 'add nodes': { nodes: { ...NODES, text: 'id,age\na,1\nb,2\nc,3\nd,5\n' } } },
  ],
  [
    pageRank({ maxIterations: 2, tolerance: 0.001 }),
    {
      'raise pageRank.maxIterations': pageRank({ maxIterations: 100 }),
      'or pageRank.tolerance': pageRank({ tolerance: 0.5 }),
    },
  ],
  [
    hits({ maxIterations: 2, tolerance: 0.01 }),
    {
      'raise hits.maxIterations': hits({ maxIterations: 100 }),
      'or hits.tolerance': hits({ tolerance: 0.9 }),
    },
  ],
  [
    merge(WEIGHT, COUNT),
    {
      'remove it': edges({ duplicates: undefined }),
      'remove weight': edges({ weight: undefined }),
    },
  ],
  [edges({ duplicates: 'max' }), { 'name a weight column': WEIGHT }],
  [edges({ minWeight: 1 }), { 'name a weight column': WEIGHT, 'set duplicates: count': COUNT }],
  [edges({ weight: 3, minWeight: 9 }), { 'lower it': edges({ minWeight: 4 }) }],
  [
    { ...pageRank({ iterations: 1 }), edges: { text: 'a,b,1e300\n', weight: 3 } },
    { 'rescale edges.weight': lines('a,b,1\n') },
  ],
  [
    lines('a,b\nc,\n'),
    {
      'Correct the row': lines('a,b\nc,d\n'),
      'set edges.onBadRow: skip': [edges({ onBadRow: 'skip' }), /^skipped|skipped 1/i],
    },
  ],
  [
    edges({ encoding: 'cyrilic' }),
    Object.fromEntries(
      ['utf-8', 'windows-1251', 'shift_jis', 'gbk'].map((encoding) => [
        encoding,
        edges({ encoding }),
      ]),
    ),
  ],
  [edges({ source: 'from' }), { "Give the column's position": edges({ source: 1 }) }],
  [
    edges({ text: 'x,x,y\na,b,c\n', header: true, source: 'x', target: 'y' }),
    {
      'Rename one': lines('x,w,y\na,b,c\n'),
      'give its position': edges({ source: 2 }),
    },
  ],
  [lines('a~b\nb~c\n'), { 'name it with edges.delimiter': edges({ delimiter: '~' }) }],
  [
    { edges: { bipartite: { source: 'u', target: 'r' } }, nodes: NODES },
    {
      'name a column in nodes.kind': { nodes: { kind: 'kind' } },
      'set nodes.includeIsolated: false': { nodes: { includeIsolated: false } },
    },
  ],
];

describe.each(CASES)('%j', (fault, remedies) => {
  test.each(Object.entries(remedies))('%s', async (words, remedy) => {
    const [change, left = /^$/] = [remedy].flat();
    expect(await complaintOf(fault)).toContain(words);
    expect(await complaintOf(fault, change)).toMatch(left);
  });
});

test('an earlier result that is absent or damaged is put right as advised', async () => {
  const job = { edges: { text: 'a,b\n' }, analyses: { components: {} } };
  const first = prepare(job, 1);
  const { store, run } = prepare(
    { ...job, previous: { uri: OUTPUT }, output: { uri: 'gs://out/next' } },
    1,
    first.store,
  );
  const machine = machineOn(store.storage());
  const compare = () =>
    runExecutor({ run: { ...run, id: 'next' }, index: 0, machine, onEvent() {} }).finally(() =>
      cleanUpRun({ ...run, id: 'next' }, machine),
    );
  await expect(compare()).rejects.toThrow('the output folder of a run that has finished');
  await execute(first);
  const part = `${OUTPUT}/components/part-00000.csv`;
  const whole = store.text(part);
  store.put(part, whole.replace('a', 'c'));
  await expect(compare()).rejects.toThrow('restore that result');
  store.put(part, whole);
  expect((await compare()).previous.runId).toBe('run-1');
});

test('a damaged result that a job compares itself with is replaced without previous', async () => {
  const job = {
    edges: { text: 'a,b\n' },
    analyses: { components: {} },
    output: { overwrite: true },
  };
  const { store } = await runJob(job, 1);
  store.put(`${OUTPUT}/components/part-00000.csv`, '');
  const again = (id, previous) => ({ ...prepare({ ...job, previous }, 1, store).run, id });
  const comparing = again('comparing', { lastRun: true });
  await expect(execute({ store, run: comparing })).rejects.toThrow('run without previous');
  await cleanUpRun(comparing, machineOn(store.storage()));
  expect((await execute({ store, run: again('plain') })).table('components')).toHaveLength(2);
});

test('a graph that does not fit runs with the memory that is advised', async () => {
  const text = Array.from({ length: 30_000 }, (_, n) => `${n},${n + 1}\n`).join('');
  const runWith = (mebibytes) =>
    execute(prepare({ edges: { text }, analyses: { degree: {} } }, 1), {
      memoryBytes: mebibytes * MIB,
    });
  const { message } = await runWith(80.5).catch((error) => error);
  const { summary } = await runWith(/give each executor (\d+) MiB/.exec(message)[1]);
  expect(summary.graph.nodes).toBe(30_001);
});

test.each([
  ['add memory', { id: 'run-1', executors: 1 }, 2 ** 32],
  ['on a cluster, executors', { id: 'run-2', executors: 2 }, 2 ** 28],
])(
  'a run that is out of memory leaves nothing in the way: %s',
  async (words, next, memoryBytes) => {
    const { store, run } = prepare({ edges: EDGES, analyses: { degree: {} } }, 1);
    const fail = () => Promise.reject(new RangeError('Array buffer allocation failed'));
    const wrap = (inner) => ({
      ...inner,
      create: (key, body) => (key.includes('/part-') ? fail() : inner.create(key, body)),
    });
    const failure = await execute({ store, run }, { wrap, memoryBytes: 2 ** 28 }).catch(
      describeFailure,
    );
    expect(failure).toEqual({ exitCode: 1, message: expect.stringContaining(words) });
    if (next.id !== run.id) await cleanUpRun(run, machineOn(store.storage()));
    const { table } = await execute({ store, run: { ...run, ...next } }, { memoryBytes });
    expect(table('degree')).toHaveLength(4);
  },
);

test('the least --memory that is advised is accepted, as are fewer executors', () => {
  expect(() => checkMemory(300 * MIB, 1)).not.toThrow();
  expect(() => checkMemory(300 * MIB, 4)).toThrow(/at least 608Mi, or use fewer executors/);
  expect(() => checkMemory(parseMemory('608Mi'), 4)).not.toThrow();
});
