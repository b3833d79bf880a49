// The graph layer promises that any operator can be used inside a checkpointed loop. These tests
// put a program that uses them all in PageRank's place, and run it on the real executors.
import { afterEach, expect, jest, test } from '@jest/globals';
import { ALGORITHMS } from '../../executor/analyses/catalogue.ts';
import { Done } from '../../executor/compute/graph.ts';
import { execute, planWith, prepare, resultIn, runJob } from './support/job.ts';
import { seeded } from './support/random.ts';
import { inVirtualTime } from './support/virtual-time.ts';

const { below } = seeded(3);
const edges = {
  text: Array.from({ length: 90 }, (_, i) => `${i % 30} ${below(30)} ${1 + below(4)}\n`).join(''),
  weight: 3,
};
const JOB = { edges, analyses: { pageRank: {} } };
const total = (numbers) => numbers.reduce((a, b) => a + b, 0);

/** Each gives numbers that depend on the operator's answer. */
const OPERATORS = {
  gather: async (graph, values) => graph.gather(await graph.edges('in'), values),
  pull: async (graph, values) => graph.pull(await graph.edges('out'), values),
  advance: async (graph, values) => graph.advance(await graph.edges('out'), values.slice(), {}),
  async intersect(graph) {
    const weights = [];
    const shared = await graph.intersect(await graph.edges('both'), {
      weigh: (common) => common,
      floor: 0,
    });
    await shared.forEach((near, far, weight) => weights.push(weight));
    return weights;
  },
  async contract(graph, values) {
    const kept = (await graph.edges('in')).filter((near) => values[near] % 3 === 0);
    return (await graph.contract(kept)).roots;
  },
  mergeForests: async (graph, values) =>
    graph.mergeForests((await graph.edges('in')).filter((near) => values[near] % 3 === 0)),
  outWeights: (graph) => graph.outWeights(),
  sum: async (graph, values) =>
    (await Promise.all([0, 1].map(() => graph.sum(values, 2 ** 20)))).slice(1),
  top: async (graph, values) => (await graph.top(values, 3)).node,
  send: async (graph, values) =>
    (await graph.send({ node: anyNodes(graph, values), values })).values,
  lookUp: async (graph, values) => (await graph.lookUp({ values }, anyNodes(graph, values))).values,
  rank: async (graph, values) => (await graph.rank(values)).places,
  find: (graph, values, round) => graph.find('ids', [round + 1]),
  once: (graph, values) => graph.once(() => OPERATORS.gather(graph, values)),
};

const anyNodes = (graph, values) =>
  Uint32Array.from(values, (value) => value % graph.summary.nodes);

/** A wrong number anywhere changes every value. */
function mix(values, numbers) {
  const digest = [...numbers].reduce(
    (hash, one) => (hash * 31 + (one < Infinity ? one : 7)) % 1009,
    0,
  );
  return values.map((value, i) => (value * 3 + digest + i) % 1009);
}

const programWith = (loop) => async (graph) => {
  const first = Float64Array.from(graph.inDegree);
  const score = await loop(graph, first, async (values, round) => {
    if (round === 3) return new Done(values);
    // It waits across the inner loop, which a replay may skip.
    const rider = graph.reduce(total(values), total);
    values = await loop(graph, values, async (inner, turn) => {
      if (turn === 3) return new Done(inner);
      // So the `both` view is first asked for in the middle of both loops.
      const view = await graph.edges(round > 0 && turn > 0 ? 'both' : 'in');
      return mix(inner, await graph.gather(view, inner));
    });
    for (const operator of round > 0 ? Object.values(OPERATORS) : []) {
      values = mix(values, await operator(graph, values, round));
    }
    return mix(values, [await rider]);
  });
  const figures = { iterations: 3, converged: true, stoppedBy: 'iterations', residual: 0 };
  return { values: { score }, figures };
};

const checkpointed = programWith((graph, first, step) => graph.loop(first, step));
const plain = programWith(async (_, state, step) => {
  for (let round = 0; !(state instanceof Done); round++) state = await step(state, round);
  return state.result;
});

/** Kills these executors after each new step of theirs, until they finish. Returns how often. */
async function killAtEveryStep(job, indexes, onCreate) {
  for (let kills = 0; ; kills++) {
    const killed = new AbortController();
    const wrap = (store) => ({
      ...store,
      async create(key, body) {
        killed.signal.throwIfAborted();
        const isNew = !job.store.created.has(store.uri(key));
        const created = await store.create(key, body);
        if (created) onCreate(key);
        if (isNew && /^p\d+\/(pageRank|view)/.test(key)) killed.abort(new Error('killed'));
        return created;
      },
    });
    try {
      await execute(job, { indexes, wrap, signal: killed.signal });
      return kills;
    } catch (error) {
      if (error.message !== 'killed') throw error;
    }
  }
}

const viewsIn = (keys) => keys.filter((key) => /view-[^.]*$/.test(key)).sort();

afterEach(() => jest.restoreAllMocks());

test.each([
  ['one executor', 'every round', [1], 0],
  ['one executor', 'every few steps', [0], 3 * 2 ** 23],
  ['all executors', 'every round', [0, 1], 0],
])(
  'nested loops over every operator survive the death of %s at each step, saving %s',
  (_, __, victims, checkpointWork) =>
    inVirtualTime(async () => {
      jest.spyOn(ALGORITHMS, 'pageRank').mockImplementation(plain);
      const expected = await runJob(JOB, 2);
      expect(new Set(expected.table('pagerank').map(({ score }) => score)).size).toBeGreaterThan(
        20,
      );

      jest.spyOn(ALGORITHMS, 'pageRank').mockImplementation(checkpointed);
      const job = prepare(JOB, 2);
      await planWith(job, { checkpointWork });
      const [spared, created] = [[0, 1].filter((index) => !victims.includes(index)), []];
      const [kills] = await Promise.all([
        killAtEveryStep(job, victims, (key) => created.push(key)),
        spared.length > 0 && execute(job, { indexes: spared }),
      ]);
      expect(kills).toBeGreaterThan(50);
      expect(resultIn(job.store).files).toEqual(expected.files);
      expect(viewsIn(created)).toEqual(
        victims.flatMap((index) => [`p00${index}/view-both-sum`, `p00${index}/view-out`]),
      );
    }),
);

test('analyses that need the same view share one', async () => {
  const needOutEdges = { distances: { from: [1], direction: 'in' }, recommendations: {} };
  const viewSteps = async (analyses) => {
    const steps = [];
    const wrap = (store) => ({
      ...store,
      create: (key, body) => (key.includes('view-') && steps.push(key), store.create(key, body)),
    });
    await execute(prepare({ edges, analyses }, 2), { wrap });
    return steps.sort();
  };
  const together = await viewSteps(needOutEdges);
  expect(viewsIn(together)).toEqual(['p000/view-out', 'p001/view-out']);
  for (const [name, settings] of Object.entries(needOutEdges)) {
    expect(await viewSteps({ [name]: settings })).toEqual(together);
  }
});
