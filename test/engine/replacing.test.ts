// Replacing a result, and who may. Each refusal's advice is followed too.
import { spawnSync } from 'node:child_process';
import { mkdirSync, readdirSync, renameSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { hostname } from 'node:os';
import { dirname, join } from 'node:path';
import { describe, expect, test } from '@jest/globals';
import { openResult } from '../../executor/publish/read-result.ts';
import { cleanUpRun } from '../../executor/run/clean-up.ts';
import { runExecutor } from '../../executor/run/executor.ts';
import { describeFailure } from '../../executor/run/failure.ts';
import { createStorage } from '../../storage/storage.ts';
import { tempFolder } from '../support/temp-folder.ts';
import { arrows, EDGES, execute, machineOn, OUTPUT, prepare, runJob } from './support/job.ts';
import { begin, killAt } from './support/kill.ts';
import { inVirtualTime, sleep } from './support/virtual-time.ts';

const OLD = { edges: { text: arrows('a>b b>c') }, analyses: { degree: {}, components: {} } };
const NEW = { edges: { text: 'x,y\n' }, analyses: { degree: {}, pageRank: { iterations: 1 } } };
const DEAD_PID = spawnSync('true').pid;

const withOverwrite = ({ store, run }, overwrite = true) => ({
  store,
  run: { ...run, spec: { ...run.spec, output: { ...run.spec.output, overwrite } } },
});
const asRun = ({ store, run }, id) => ({ store, run: { ...run, id } });
const replacing = async () =>
  asRun(withOverwrite(prepare(NEW, 2, (await runJob(OLD)).store)), 'new');

/** The nodes of the result, once every file of it has been read. */
async function nodesIn(storage, uri = OUTPUT) {
  const result = await openResult(uri, machineOn(storage));
  for (const file of result.summary.files) await result.file(file);
  return (await Array.fromAsync(result.rows('degree')))
    .map(({ id }) => id)
    .sort()
    .join('');
}

function latestClaim({ store }) {
  const uri = `${OUTPUT}/${store.under(OUTPUT).findLast((key) => key.includes('/claim-'))}`;
  return { uri, claim: JSON.parse(store.text(uri)) };
}

/** Gives the latest claim to another process. */
function handClaimTo({ store }, pid, place = {}) {
  const { uri, claim } = latestClaim({ store });
  store.put(uri, JSON.stringify({ ...claim, local: { ...claim.local, pid, ...place } }));
}

function expectOnlyResult({ summary, store }) {
  expect(store.under(OUTPUT)).toEqual([...summary.files, 'summary.json'].sort());
}

test('a first run writes each file once, in its place', async () => {
  const { store, summary } = await runJob(OLD);
  const parts = [...store.created.keys()].filter((uri) => uri.includes('/part-'));
  expect(parts.sort()).toEqual(summary.files.map((file) => `${OUTPUT}/${file}`).sort());
});

test('a first run makes a part again that was removed before its summary', async () => {
  const job = prepare(OLD, 1);
  const part = `${OUTPUT}/degree/part-00000.csv`;
  let removed = false;
  const wrap = (store) => ({
    ...store,
    async create(key, body) {
      const created = await store.create(key, body);
      removed ||= job.store.objects.delete(part);
      return created;
    },
  });
  await execute(job, { wrap });
  expect(removed).toBe(true);
  expect(await nodesIn(job.store.storage())).toBe('abc');
});

describe.each(['with', 'without'])('a result %s checksums', (kind) => {
  async function opened(job) {
    const summary = JSON.parse(job.store.text(`${OUTPUT}/summary.json`));
    if (kind === 'without') delete summary.checksums;
    job.store.put(`${OUTPUT}/summary.json`, JSON.stringify(summary));
    return openResult(OUTPUT, machineOn(job.store.storage()));
  }

  test('names an emptied part to whoever looks for one node', async () => {
    const job = await replacing();
    job.store.put(`${OUTPUT}/degree/part-00000.csv`, '');
    const rows = (await opened(job)).rows('degree', { column: 'id', text: 'a' });
    await expect(Array.fromAsync(rows)).rejects.toThrow(/part-00000.csv is damaged.*--overwrite/);
  });

  test('gives no file of the result that has replaced it', async () => {
    const job = await replacing();
    const result = await opened(job);
    await execute(job);
    await expect(result.file('degree/part-00000.csv')).rejects.toThrow('read it again');
    expect(await nodesIn(job.store.storage())).toBe('xy');
  });
});

describe('a run that is killed while it replaces a result', () => {
  const COMMITTED = [
    ['delete', /^summary/],
    ['delete', /^components\/part/],
    ['create', /^degree\/part/],
    ['create', /^summary/],
  ];

  test.each(COMMITTED)('about to %s %s, is finished without computing', async (method, key) => {
    const job = await begin(await replacing());
    await killAt(job, key, method);
    handClaimTo(job, DEAD_PID);
    expect(await nodesIn(job.store.storage())).toBe('xy');
    const stages = new Set();
    const onEvent = ({ stage }) => stage && stages.add(stage);
    expectOnlyResult(await execute(await begin(job), { onEvent }));
    expect([...stages]).toEqual(['write']);
    expect(await nodesIn(job.store.storage())).toBe('xy');
  });

  test.each([/staged.*pagerank/, /staged\/new.json/])('before %s, leaves it whole', async (key) => {
    const job = await replacing();
    await killAt(job, key);
    await cleanUpRun(job.run, machineOn(job.store.storage()));
    expect(await nodesIn(job.store.storage())).toBe('abc');
    expect(job.store.under(`${OUTPUT}/_graphjob`)).toEqual([]);
  });

  test('is finished by its clean-up once the earlier summary has gone', async () => {
    const job = await replacing();
    await killAt(job, /^pagerank\/part/);
    await cleanUpRun(job.run, machineOn(job.store.storage()));
    const files = ['degree/part-00000.csv', 'pagerank/part-00000.csv', 'summary.json'];
    expect(job.store.under(OUTPUT)).toEqual(files);
  });

  test('is computed again if what it staged has been damaged', async () => {
    const job = await begin(await replacing());
    await killAt(job, /^summary/, 'delete');
    handClaimTo(job, DEAD_PID);
    job.store.put(`${OUTPUT}/_graphjob/staged/${job.run.id}/degree/part-00000.csv`, '');
    expectOnlyResult(await execute(await begin(job)));
    expect(await nodesIn(job.store.storage())).toBe('xy');
  });

  test('names a staged file that a restarted pod finds damaged, and overwrite mends it', async () => {
    const job = await replacing();
    await killAt(job, /^summary/, 'delete');
    job.store.put(`${OUTPUT}/_graphjob/staged/new/degree/part-00000.csv`, '');
    await expect(execute(job)).rejects.toThrow(/missing or damaged.*--overwrite/);
    await cleanUpRun(job.run, machineOn(job.store.storage()));
    expectOnlyResult(await execute(asRun(job, 'newer')));
    expect(await nodesIn(job.store.storage())).toBe('xy');
  });

  test.each([
    ['create', /staged.*degree/],
    ['delete', /^summary/],
  ])('about to %s %s, goes on only with overwrite', async (method, key) => {
    const job = await begin(await replacing());
    await killAt(job, key, method);
    handClaimTo(job, DEAD_PID);
    await expect(begin(withOverwrite(job, false))).rejects.toThrow(/holds a result.*--overwrite/);
    await expect(execute(withOverwrite(job, false))).rejects.toThrow(/holds a result/);
    expect(JSON.parse(job.store.text(`${OUTPUT}/summary.json`)).runId).toBe('run-1');
    expectOnlyResult(await execute(await begin(job)));
  });
});

test('a claim that missed the files of the result before it still replaces them all', async () => {
  const job = await begin(await replacing());
  const { uri, claim } = latestClaim(job);
  job.store.put(uri, JSON.stringify({ ...claim, replaces: { tables: [], files: [] } }));
  expectOnlyResult(await execute(job));
  expect(await nodesIn(job.store.storage())).toBe('xy');
});

test.each(['absent', 'earlier'])(
  'a first look that finds the summary %s computes nothing',
  async (seen) => {
    const job = await begin(await replacing());
    const { uri, claim } = latestClaim(job);
    job.store.put(`${OUTPUT}/earlier`, job.store.text(`${OUTPUT}/summary.json`));
    await execute(job);
    job.store.put(uri, JSON.stringify(claim));
    let looks = 0;
    const wrap = (store) => ({
      ...store,
      read: (key, options) =>
        store.read(key === 'summary.json' && looks++ === 0 ? seen : key, options),
    });
    const events = [];
    await execute(job, { indexes: [1], wrap, onEvent: ({ event }) => events.push(event) });
    expect(events).toEqual(['finished']);
  },
);

test('a superseded run does not get the output back when a committed run is cleaned up', async () => {
  const stalled = await begin(await replacing());
  handClaimTo(stalled, DEAD_PID);
  const newer = await begin(withOverwrite(prepare(OLD, 1, stalled.store)));
  await killAt(newer, /^summary/, 'delete');
  await cleanUpRun(newer.run, machineOn(newer.store.storage()));
  expect(newer.store.under(OUTPUT).filter((key) => key.includes('/claim-'))).toEqual([]);
  expect(await nodesIn(newer.store.storage())).toBe('abc');
});

test('a late part of an older run is removed although a newer commit is pending', async () => {
  const old = { ...prepare(OLD, 1), store: (await runJob(OLD)).store };
  await execute(asRun(withOverwrite(prepare(NEW, 1, old.store)), 'newer'));
  await killAt(asRun(withOverwrite(prepare(NEW, 1, old.store)), 'newest'), /^summary/, 'delete');
  old.store.put(`${OUTPUT}/components/part-00000.csv`, 'id,component\n');
  await cleanUpRun(old.run, machineOn(old.store.storage()));
  expect(old.store.under(OUTPUT).filter((key) => !key.startsWith('_graphjob/'))).toEqual([
    'degree/part-00000.csv',
    'pagerank/part-00000.csv',
    'summary.json',
  ]);
});

test('a run keeps its claim when a second command that joined it is killed', async () => {
  const first = await begin(prepare(OLD, 1));
  handClaimTo(first, process.ppid);
  expect((await begin(first)).run.id).toBe(first.run.id);
  handClaimTo(first, DEAD_PID);
  const other = { ...first, run: prepare(NEW, 1).run };
  const { message } = await begin(other).catch((error) => error);
  const [, claim] = /another job .* If it is gone for good, delete (\S+)$/.exec(message);
  first.store.objects.delete(claim);
  expectOnlyResult(await execute(await begin(other)));
});

test('a run in another container of this host keeps its claim', async () => {
  const first = await begin(prepare(OLD, 1));
  handClaimTo(first, DEAD_PID, { namespace: 'pid:[1]' });
  await expect(begin({ ...first, run: prepare(NEW, 1).run })).rejects.toThrow('another job');
});

test('an executor of a finished run does not undo the runs after it', async () => {
  const first = withOverwrite(prepare(OLD, 1));
  await execute(first);
  const later = withOverwrite(prepare(NEW, 1, first.store));
  for (const id of ['second', 'third']) await execute(asRun(later, id));
  const before = new Map(first.store.objects);
  await expect(execute(first)).rejects.toThrow(/a newer one .* start a new run/);
  expect(first.store.objects).toEqual(before);
  expect((await execute(asRun(first, 'fourth'))).summary.supersedes).toEqual([
    'third',
    'second',
    'run-1',
  ]);
});

test.each([
  ['this machine', {}, 0],
  ['another', { host: 'elsewhere' }, 121_000],
])('a killed run on %s that is given more executors uses them', (_, place, laterMs) =>
  inVirtualTime(async () => {
    const job = await begin(prepare(OLD, 2));
    await killAt(job, /components/);
    handClaimTo(job, DEAD_PID, place);
    await sleep(laterMs);
    const spec = { ...job.run.spec, executors: { count: 4 } };
    const result = await execute(await begin({ ...job, run: { ...job.run, spec } }, 4));
    expect(result.summary.executors).toBe(4);
    expectOnlyResult(result);
  }),
);

test.each([
  [0.5, false],
  [1.001, true],
  [1.1, false],
])('a killed run that is given %d times the memory resumes: %s', (factor, resumes) =>
  inVirtualTime(async () => {
    const job = await begin(prepare(OLD, 2));
    await killAt(job, /\/load$/);
    handClaimTo(job, DEAD_PID);
    const again = await begin(job, 2, undefined, factor);
    expect(again.run.id === job.run.id).toBe(resumes);
    expectOnlyResult(await execute(again));
  }),
);

test("a first release's claim and unfinished files are replaced", async () => {
  const job = prepare(NEW, 1);
  const claim = { runId: 'r', scratchUri: '', tables: ['degree'], report: false, stale: [] };
  const local = { host: hostname(), pid: DEAD_PID };
  job.store.put(`${OUTPUT}/_graphjob/claim-000001.json`, JSON.stringify({ ...claim, local }));
  job.store.put(`${OUTPUT}/degree/part-00001.csv`, 'unfinished');
  expectOnlyResult(await execute(job));
});

describe('in a folder', () => {
  async function runIn(folder, job, id, overwrite = true) {
    const { store, run } = prepare({ ...job, output: { uri: join(folder, 'out'), overwrite } }, 1);
    const edges = { ...run.spec.edges, uri: join(folder, 'edges.csv') };
    writeFileSync(edges.uri, store.text(EDGES));
    const [machine, stages] = [machineOn(createStorage()), []];
    const options = { run: { ...run, id, spec: { ...run.spec, edges } }, index: 0, machine };
    await runExecutor({ ...options, onEvent: ({ stage }) => stages.push(stage) }).catch(
      async (error) => {
        await cleanUpRun(options.run, machine);
        throw Object.assign(error, { stages });
      },
    );
  }

  const brokenLink = (path) => symlinkSync('nowhere', path);

  test.each([
    ['a folder', 'summary.json', mkdirSync],
    ['a broken link', 'summary.json', brokenLink],
    ['a folder', 'degree/part-00000.csv', mkdirSync],
    ['a broken link', 'degree/part-00000.csv', brokenLink],
  ])('%s where %s must go is found before the work', async (_, file, make) => {
    const folder = tempFolder();
    const taken = join(folder, 'out', file);
    mkdirSync(dirname(taken), { recursive: true });
    writeFileSync(join(dirname(taken), 'notes.txt'), 'mine');
    make(taken);
    await expect(runIn(folder, NEW, 'new')).rejects.toMatchObject({
      message: expect.stringContaining(`${taken} is in the way`),
      stages: ['plan'],
    });
    renameSync(taken, join(folder, 'moved'));
    await runIn(folder, NEW, 'newer');
    expect(await nodesIn(createStorage(), join(folder, 'out'))).toBe('xy');
  });

  test.each([
    ['Create that', (folder) => mkdirSync(join(folder, 'nowhere'))],
    ['remove the link', (folder) => rmSync(join(folder, 'out'))],
  ])('an output that is a broken link is named: %s', async (words, mend) => {
    const folder = tempFolder();
    const out = join(folder, 'out');
    brokenLink(out);
    expect(await runIn(folder, NEW, 'new').catch(describeFailure)).toEqual({
      exitCode: 2,
      message: expect.stringMatching(`${out}: it is a link to nowhere.*${words}`),
    });
    mend(folder);
    await runIn(folder, NEW, 'newer');
    expect(await nodesIn(createStorage(), out)).toBe('xy');
  });

  test('a file where a table must go is found before the work', async () => {
    const folder = tempFolder();
    const out = join(folder, 'out');
    await runIn(folder, OLD, 'old');
    writeFileSync(join(out, 'pagerank'), 'mine');
    await expect(runIn(folder, NEW, 'new')).rejects.toMatchObject({
      message: expect.stringContaining(`${join(out, 'pagerank')} is in the way`),
      stages: ['plan'],
    });
    expect(await nodesIn(createStorage(), out)).toBe('abc');
    renameSync(join(out, 'pagerank'), join(folder, 'moved'));
    await runIn(folder, NEW, 'newer');
    expect(await nodesIn(createStorage(), out)).toBe('xy');
  });

  test.each([
    ['summary.json', ''],
    ['summary.json', '\0'.repeat(64)],
    ['degree/part-00000.csv', ''],
  ])('a damaged %s is named, and overwrite replaces it', async (file, text) => {
    const folder = tempFolder();
    const out = join(folder, 'out');
    await runIn(folder, OLD, 'old');
    mkdirSync(join(out, '_graphjob'));
    for (const key of [file, '_graphjob/claim-000001.json']) writeFileSync(join(out, key), text);
    await expect(nodesIn(createStorage(), out)).rejects.toThrow(
      new RegExp(`${file} .*damaged.*--overwrite`, 's'),
    );
    await expect(runIn(folder, NEW, 'refused', false)).rejects.toThrow(/--overwrite/);
    await runIn(folder, NEW, 'new');
    expect(await nodesIn(createStorage(), out)).toBe('xy');
    expect(readdirSync(out).sort()).toEqual(['degree', 'pagerank', 'summary.json']);
  });
});
