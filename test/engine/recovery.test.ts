import { describe, expect, test } from '@jest/globals';
import { cleanUpRun } from '../../executor/run/clean-up.ts';
import {
  arrows,
  EDGES,
  execute,
  machineOn,
  OUTPUT,
  planWith,
  prepare,
  resultIn,
  runJob,
} from './support/job.ts';
import { begin, killAt } from './support/kill.ts';
import { inVirtualTime, sleep } from './support/virtual-time.ts';

const JOB = {
  edges: { text: arrows('a>b b>c c>a c>d e>d f>g') },
  analyses: { pageRank: { iterations: 12 }, components: {} },
};
const OTHER = { edges: { text: 'x,y\n' }, analyses: { degree: {} } };
const overwriting = (job) => ({ ...job, output: { overwrite: true } });
const asRun = (job, id) => ({ ...job, run: { ...job.run, id, name: id } });

describe('a killed run', () => {
  test('resumes from the last checkpoint, having deleted the older ones', async () => {
    const job = await begin(prepare(JOB, 2));
    await planWith(job, { checkpointWork: 0 });
    await killAt(job, /@00008$/);
    for (const old of [/@00005$/, /load\.arcs-0$/]) {
      expect([...job.store.created.keys()]).toContainEqual(expect.stringMatching(old));
      expect(job.store.under(OUTPUT)).not.toContainEqual(expect.stringMatching(old));
    }
    const events = [];
    const resumed = await begin(job, 5);
    expect(resumed.run).toMatchObject({ id: job.run.id, executors: 2 });
    const { files } = await execute(resumed, { onEvent: (event) => events.push(event) });
    expect(files).toEqual((await runJob(JOB, 1)).files);
    // Steps count rounds from 0, and events from 1.
    expect(events.find(({ round }) => round).round).toBe(9);
    expect(events.filter(({ stage }) => stage === 'scan')).toEqual([]);
  });

  test('replays the rounds since its last checkpoint, of which there are few', async () => {
    const long = { ...JOB, analyses: { pageRank: { iterations: 60 } } };
    const job = prepare(long, 2);
    await killAt(job, /@00055/);
    const checkpoints = [...job.store.created.keys()].flatMap(
      (uri) => /p000.*@(\d+)$/.exec(uri)?.[1] ?? [],
    );
    expect(checkpoints.length).toBeGreaterThan(0);
    expect(checkpoints.length).toBeLessThan(10);
    const rounds = [];
    const { files } = await execute(job, { onEvent: ({ round }) => round && rounds.push(round) });
    expect(files).toEqual((await runJob(long, 1)).files);
    expect(rounds[0]).toBeGreaterThan(55 - 18);
    expect(rounds[0]).toBeLessThan(55);
  });

  test.each([
    ['input', { ...JOB, edges: OTHER.edges }],
    ['manifest', { ...JOB, analyses: { degree: {} } }],
  ])('starts clean if the %s has changed', (_, changed) =>
    inVirtualTime(async () => {
      const job = await begin(prepare(JOB, 2));
      await killAt(job, /^components\/part/);
      await sleep(200_000);
      const version = job.store.objects.get(EDGES);
      const next = prepare(changed, 2, job.store);
      if (changed.edges === JOB.edges) job.store.objects.set(EDGES, version);
      const { files, summary } = await execute(await begin(next));
      expect(files).toEqual((await runJob(changed, 1)).files);
      expect(job.store.under(OUTPUT)).toEqual([...summary.files, 'summary.json'].sort());
    }),
  );

  test('has deleted the spilled edges that it sent, and spills them again', async () => {
    const job = prepare(JOB, 2);
    await planWith(job, { chunkEdges: 4, spoolBytes: 0 });
    await killAt(job, /load\.counts/);
    expect([...job.store.created.keys()].join()).toMatch(/spill-0/);
    expect(job.store.under(OUTPUT).filter((key) => key.includes('spill'))).toEqual([]);
    expect((await execute(job)).files).toEqual((await runJob(JOB, 1)).files);
  });

  test('starts clean under another release', () =>
    inVirtualTime(async () => {
      const job = await begin(prepare(JOB, 2));
      await killAt(job, /@00004/);
      await sleep(200_000);
      const upgraded = await begin(job, 2, '1.1.0');
      expect(upgraded.run.id).not.toBe(job.run.id);
      const { files, summary } = await execute(upgraded);
      expect(files).toEqual((await runJob(JOB, 1)).files);
      expect(job.store.under(OUTPUT)).toEqual([...summary.files, 'summary.json'].sort());
    }));

  test.each([
    [
      'a checkpoint is damaged',
      /p001\/load$/,
      (bytes) => bytes.map((byte, at) => byte ^ (at === 60)),
    ],
    ['the plan is damaged', /plan$/, (bytes) => bytes.subarray(0, 20)],
    ['a power cut has emptied its scratch', /scratch-/, (bytes) => bytes.subarray(0, 0)],
  ])('starts again from its input if %s', (_, pattern, spoil) =>
    inVirtualTime(async () => {
      const job = await begin(prepare(JOB, 2));
      await killAt(job, /@00004/);
      for (const [uri, object] of job.store.objects) {
        if (pattern.test(uri)) object.bytes = spoil(object.bytes);
      }
      const messages = [];
      const onEvent = ({ message }) => messages.push(message);
      const { files, summary } = await execute(await begin(job), { onEvent });
      expect(messages.join()).toMatch(/exchange object .* starts again from its input/);
      expect(files).toEqual((await runJob(JOB, 1)).files);
      expect(job.store.under(OUTPUT)).toEqual([...summary.files, 'summary.json'].sort());
    }),
  );

  test('leaves nothing after clean-up', async () => {
    const job = prepare({ ...JOB, scratch: { uri: 'gs://scratch' } }, 2);
    await killAt(job, /^summary/);
    expect(job.store.under('gs://scratch')).not.toEqual([]);
    await cleanUpRun(job.run, machineOn(job.store.storage()));
    expect([...job.store.objects.keys()]).toEqual([EDGES]);
  });
});

test('input that changes during a run fails it by name', async () => {
  const job = prepare(JOB, 2);
  await killAt(job, /inventory/);
  job.store.put(EDGES, 'a,z\n');
  await expect(execute(job)).rejects.toThrow(/gs:\/\/in\/edges.* changed/);
});

describe('an output', () => {
  test('with an earlier result is refused without overwrite, and survives clean-up', async () => {
    const { store, files } = await runJob(JOB);
    const second = asRun(prepare(OTHER, 1, store), 'second');
    await expect(execute(second)).rejects.toThrow(/already holds a result.*overwrite/);
    await cleanUpRun(second.run, machineOn(store.storage()));
    expect(resultIn(store).files).toEqual(files);
  });

  test('is overwritten file by file, and other files stay', async () => {
    const { store } = await runJob(JOB);
    const foreign = ['notes.txt', 'pagerank/mine.csv', 'report.html'];
    for (const key of foreign) store.put(`${OUTPUT}/${key}`, 'mine');
    await execute(asRun(prepare(overwriting(OTHER), 2, store), 'second'));
    expect(store.under(OUTPUT)).toEqual(['degree/part-00000.csv', ...foreign, 'summary.json']);
  });

  test.each(['summary.json', 'pagerank/part-00003.csv'])(
    'with a foreign %s is refused even with overwrite',
    async (key) => {
      const job = prepare(overwriting(JOB), 2);
      job.store.put(`${OUTPUT}/${key}`, '{"mine": true}');
      await expect(execute(job)).rejects.toThrow(`${OUTPUT}/${key} is in the way`);
      expect(job.store.under(OUTPUT)).toEqual([key]);
    },
  );

  test('keeps its earlier result when the job that would replace it has a bad row', async () => {
    const { store, files } = await runJob(JOB);
    const bad = asRun(
      prepare(overwriting({ ...JOB, edges: { text: 'a,b\nc,\n' } }), 2, store),
      'bad',
    );
    await expect(execute(bad)).rejects.toThrow(/c,/);
    await cleanUpRun(bad.run, machineOn(store.storage()));
    expect(resultIn(store).files).toEqual(files);
  });

  test('goes to one of two jobs that start together', async () => {
    const first = prepare(overwriting(JOB), 2);
    const second = asRun(
      prepare(overwriting({ ...JOB, analyses: OTHER.analyses }), 2, first.store),
      'second',
    );
    const [won, lost] = await Promise.allSettled([execute(first), execute(second)]);
    expect(lost.reason.message).toMatch(/another job \(test\) is writing/);
    expect(first.store.under(OUTPUT)).toEqual([...won.value.summary.files, 'summary.json'].sort());
  });

  test('is closed to a stalled job once another has taken it over', () =>
    inVirtualTime(async () => {
      const stalled = prepare(JOB, 1);
      let stall;
      const wrap = (store) => ({
        ...store,
        create: async (key, body) => {
          await (stall ??= key.endsWith('pageRank') ? sleep(600_000) : undefined);
          return store.create(key, body);
        },
      });
      const late = Promise.allSettled([execute(stalled, { wrap })]);
      await sleep(300_000);
      const { summary } = await execute(asRun(prepare(OTHER, 1, stalled.store), 'second'));
      expect((await late)[0].reason.message).toMatch(/may no longer write/);
      await cleanUpRun(stalled.run, machineOn(stalled.store.storage()));
      expect(stalled.store.under(OUTPUT)).toEqual([...summary.files, 'summary.json']);
    }));

  test('is not mistaken for foreign by an executor that stalls before it claims', () =>
    inVirtualTime(async () => {
      const job = prepare(JOB, 1);
      const slowly = (store) => ({
        ...store,
        stat: (key) => sleep(60_000).then(() => store.stat(key)),
      });
      const stalled = execute(job, { wrap: slowly });
      await sleep(1);
      await killAt(job, /^components\/part/);
      expect((await stalled).files).toEqual((await runJob(JOB, 1)).files);
    }));

  test('is accepted even if something deletes the probe of its store', async () => {
    let deletions = 1;
    const wrap = (store) => ({
      ...store,
      async create(key, body) {
        const created = await store.create(key, body);
        if (key.startsWith('probe') && deletions-- > 0) await store.delete(key);
        return created;
      },
    });
    expect((await execute(prepare(JOB, 1), { wrap })).summary.graph.nodes).toBe(7);
  });

  test('on a store that ignores create-only writes is refused', async () => {
    const wrap = (store) => ({
      ...store,
      create: async (...args) => (await store.create(...args)) || true,
    });
    await expect(execute(prepare(JOB, 1), { wrap })).rejects.toThrow(/ignores create-only writes/);
  });
});

describe('with fewer executors than partitions', () => {
  const MIB = 2 ** 20;
  const chain = {
    edges: { text: Array.from({ length: 60_000 }, (_, i) => `${i} ${i + 1}\n`).join('') },
    analyses: { degree: {} },
  };

  test('two of six share the work and finish', () =>
    inVirtualTime(async () => {
      const taken = [];
      const onEvent = ({ event, partition }) => event === 'takeover' && taken.push(partition);
      const job = prepare(JOB, 6);
      const { files } = await execute(job, { indexes: [1, 4], onEvent });
      expect(taken.sort()).toEqual([0, 2, 3, 5]);
      expect(files).toEqual((await runJob(JOB, 1)).files);
      expect((await execute(job, { indexes: [0] })).files).toEqual(files);
    }));

  test('they say why they wait if there is no room, and go on when more start', () =>
    inVirtualTime(async () => {
      const messages = [];
      const onEvent = ({ event, message }) => event === 'waiting' && messages.push(message);
      const job = prepare(chain, 3);
      const first = execute(job, { indexes: [0], onEvent, memoryBytes: 83.5 * MIB });
      await sleep(120_000);
      expect(messages.at(-1)).toMatch(/2 of 3 partitions wait .* needs about \d MiB/);
      await execute(job, { indexes: [1, 2], memoryBytes: 83.5 * MIB });
      expect((await first).summary.graph.nodes).toBe(60_001);
    }));

  test('a graph that cannot fit fails early, naming the memory and executors it needs', async () => {
    const job = prepare(chain, 1);
    await expect(execute(job, { memoryBytes: 80.5 * MIB })).rejects.toThrow(
      /does not fit in 1 × 81 MiB of memory; give each executor \d+ MiB/,
    );
    expect([...job.store.created.keys()].filter((uri) => uri.includes('/p000/'))).toEqual([]);
  });
});

test('writes in a round grow with the executors, not with their square', async () => {
  for (const executors of [2, 4, 8]) {
    const { store } = await runJob(JOB, executors);
    expect([...store.created.keys()].filter((uri) => uri.includes('@00005'))).toHaveLength(
      executors,
    );
  }
});
