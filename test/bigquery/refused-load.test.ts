import { readdirSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterEach, beforeEach, expect, test } from '@jest/globals';
import { graphJobSpecSchema } from '../../api/graph-job.ts';
import { openResult } from '../../executor/publish/read-result.ts';
import { admit } from '../../executor/run/admission.ts';
import { cleanUpRun } from '../../executor/run/clean-up.ts';
import { runExecutor } from '../../executor/run/executor.ts';
import { HEARTBEATS, loadKey } from '../../executor/run/places.ts';
import { createStorage } from '../../storage/storage.ts';
import { enterSafeEnvironment } from '../support/servers.ts';
import { tempFolder } from '../support/temp-folder.ts';
import { machineWith } from './machine.ts';
import { startService } from './service.ts';

let service, safe;

beforeEach(async () => {
  service = await startService();
  safe = await enterSafeEnvironment({ bigQuery: service });
});

afterEach(() => Promise.all([service.stop(), safe.stop()]));

function setUp(overwrite) {
  const folder = tempFolder();
  const edges = join(folder, 'edges.csv');
  const machine = { ...machineWith(createStorage(), service), memoryBytes: 2 ** 31 };
  const runOf = (id, dataset, { out = 'out', analyses = { degree: {} } } = {}) => {
    const bigquery = dataset && { dataset };
    const output = { uri: join(folder, out), report: false, overwrite, bigquery };
    const spec = { edges: { uri: edges, header: false }, analyses, output };
    return { name: 'job', id, executors: 1, spec: graphJobSpecSchema.parse(spec) };
  };
  const execute = (run, onEvent = () => {}) => runExecutor({ run, index: 0, machine, onEvent });
  writeFileSync(edges, 'a,b\n');
  return { edges, machine, runOf, execute };
}

const DENIED = { reason: 'accessDenied', message: 'Access Denied: Table p:d.degree' };

const loaded = () =>
  [...service.jobs.values()]
    .filter(({ status }) => !status.errorResult)
    .map(({ configuration }) => Object.values(configuration.load.destinationTable).join('.'));

test.each([
  ['a first result', false],
  ['one that replaces another', true],
])('%s outlives a refused load, and the next run only loads it', async (_, overwrite) => {
  const { edges, machine, runOf, execute } = setUp(overwrite);
  if (overwrite) await execute(runOf('earlier'));
  writeFileSync(edges, 'x,y\ny,z\n');

  const refused = runOf('refused', 'p.d');
  const { uri } = refused.spec.output;
  service.failures.push(DENIED);
  await expect(execute(refused)).rejects.toThrow(/Access Denied[^]*again only loads it/);
  await cleanUpRun(refused, machine);
  const kept = await openResult(uri, machine);
  expect(await Array.fromAsync(kept.rows('degree'))).toHaveLength(3);
  expect(kept.summary.output.bigquery).toBeUndefined();

  const stages = [];
  const summary = await execute(runOf('again', 'p.d'), ({ stage }) => stage && stages.push(stage));
  expect(stages).toEqual(['write']);
  expect(summary).toMatchObject({ runId: 'again', output: { bigquery: ['p.d.degree'] } });
  expect(loaded()).toEqual(['p.d.degree']);
  expect(readdirSync(uri).sort()).toEqual(['degree', 'summary.json']);
});

test('after a load was refused halfway, another dataset gets every table', async () => {
  const { machine, runOf, execute } = setUp(false);
  const analyses = { pageRank: { iterations: 1 }, degree: {} };
  const refused = runOf('refused', 'p.d', { analyses });
  service.failures.push(undefined, DENIED);
  await expect(execute(refused)).rejects.toThrow(/only loads it, into this dataset or another/);
  await cleanUpRun(refused, machine);
  service.tables.clear();
  const stages = [];
  await execute(runOf('again', 'p.e', { analyses }), ({ stage }) => stage && stages.push(stage));
  expect(stages).toEqual(['write']);
  expect(loaded().slice(1).sort()).toEqual(['p.e.degree', 'p.e.pagerank']);
});

test.each([
  ['Drop what is named', 'p.d', () => service.tables.delete('pagerank')],
  ['choose another dataset', 'p.e', () => service.tables.clear()],
])('half a load is not finished among newer tables: %s', async (words, dataset, mend) => {
  const { machine, runOf, execute } = setUp(true);
  const analyses = { pageRank: { iterations: 1 }, degree: {} };
  const attempt = (id, to = 'p.d', out = 'out') => {
    const run = runOf(id, to, { analyses, out });
    return execute(run).finally(() => cleanUpRun(run, machine));
  };
  service.failures.push(undefined, DENIED);
  await expect(attempt('refused')).rejects.toThrow('Access Denied');
  await attempt('newer', 'p.d', 'elsewhere');
  await expect(attempt('again')).rejects.toThrow(RegExp(`changed p.d.pagerank since.*${words}`));
  expect(loaded()).toHaveLength(3);
  mend();
  await attempt('mended', dataset);
  expect(loaded().slice(3)).toEqual([`${dataset}.pagerank`, `${dataset}.degree`]);
});

test.each([
  ['damaged', (path) => writeFileSync(path, 'PAR1')],
  ['lost', rmSync],
])('a copy for BigQuery that is %s is named, and made again as advised', async (_, spoil) => {
  const { machine, runOf, execute } = setUp(false);
  const refused = runOf('refused', 'p.d');
  service.failures.push(DENIED);
  await expect(execute(refused)).rejects.toThrow('Access Denied');
  await cleanUpRun(refused, machine);
  const copy = join(refused.spec.output.uri, loadKey('refused', 'degree/part-00000.csv'));
  spoil(copy);
  const again = runOf('again', 'p.d');
  await expect(execute(again)).rejects.toThrow(
    `${copy} is missing or damaged; run the job again with output.overwrite`,
  );
  again.spec.output.overwrite = true;
  await execute(again);
  expect([...service.jobs.keys()].at(-1)).toMatch(/^graphjob_again_/);
  expect(loaded()).toEqual(['p.d.degree']);
});

test('an executor that checks a commit while its twin tidies up computes nothing', async () => {
  const { machine, runOf, execute } = setUp(true);
  const refused = runOf('refused', 'p.d');
  service.failures.push(DENIED);
  await expect(execute(refused)).rejects.toThrow('Access Denied');
  await cleanUpRun(refused, machine);
  const run = runOf('again', 'p.d');
  const { uri } = run.spec.output;
  await admit({ run, machine, output: await machine.storage.open(uri) });
  let twin;
  const open = async (...asked) => {
    const store = await machine.storage.open(...asked);
    const read = async (key, options) => {
      if (key === loadKey('refused', 'degree/part-00000.csv')) await (twin ??= execute(run));
      return store.read(key, options);
    };
    return { ...store, read };
  };
  const [slow, events] = [{ ...machine, storage: { ...machine.storage, open } }, []];
  await runExecutor({ run, index: 0, machine: slow, onEvent: ({ event }) => events.push(event) });
  expect(twin).toBeDefined();
  expect(events).toEqual(['finished']);
  expect(readdirSync(uri).sort()).toEqual(['degree', 'summary.json']);
});

test('a heartbeat that fails during a load is not the last', async () => {
  const { machine, runOf, execute } = setUp(false);
  const run = runOf('refused', 'p.d');
  service.failures.push(DENIED);
  await expect(execute(run)).rejects.toThrow('Access Denied');
  let beats = 0;
  const open = async (...asked) => {
    const store = await machine.storage.open(...asked);
    const create = async (key, body) => {
      if (key.startsWith(HEARTBEATS) && ++beats === 1) throw new Error('unavailable');
      return store.create(key, body);
    };
    return { ...store, create };
  };
  const flaky = { ...machine, storage: { ...machine.storage, open } };
  await runExecutor({ run, index: 0, machine: flaky, onEvent() {}, silenceMs: 5 });
  expect(beats).toBeGreaterThan(1);
});

test("a scheduled run that ends late does not replace a later run's tables", async () => {
  const { runOf, execute } = setUp(true);
  const runFor = (day) => execute(runOf(day, 'p.d', { out: `2026-06-${day}T03-00-00Z` }));
  await runFor('02');
  const late = await runFor('01');
  expect(late.output.bigquery).toEqual([]);
  expect(late.warnings).toEqual([expect.stringMatching(/p.d.degree was not loaded.*06-02T/)]);
  await runFor('03');
  expect([...service.jobs.keys()].map((id) => id.split('_')[1])).toEqual(['02', '03']);
});
