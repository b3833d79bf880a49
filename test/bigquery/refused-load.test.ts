import { readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterEach, beforeEach, expect, test } from '@jest/globals';
import { graphJobSpecSchema } from '../../api/graph-job.ts';
import { openResult } from '../../executor/publish/read-result.ts';
import { cleanUpRun } from '../../executor/run/clean-up.ts';
import { runExecutor } from '../../executor/run/executor.ts';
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

test.each([
  ['a first result', false],
  ['one that replaces another', true],
])('%s outlives a refused load, and the next run only loads it', async (_, overwrite) => {
  const folder = tempFolder();
  const [edges, uri] = [join(folder, 'edges.csv'), join(folder, 'out')];
  const machine = { ...machineWith(createStorage(), service), memoryBytes: 2 ** 31 };
  const runOf = (id, bigquery) => {
    const output = { uri, report: false, overwrite, bigquery };
    const spec = { edges: { uri: edges, header: false }, analyses: { degree: {} }, output };
    return { name: 'job', id, executors: 1, spec: graphJobSpecSchema.parse(spec) };
  };
  const execute = (run, onEvent = () => {}) => runExecutor({ run, index: 0, machine, onEvent });
  writeFileSync(edges, 'a,b\n');
  if (overwrite) await execute(runOf('earlier'));
  writeFileSync(edges, 'x,y\ny,z\n');

  const refused = runOf('refused', { dataset: 'p.d' });
  service.failures.push({ reason: 'accessDenied', message: 'Access Denied: Table p:d.degree' });
  await expect(execute(refused)).rejects.toThrow(/Access Denied[^]*again only loads it/);
  await cleanUpRun(refused, machine);
  const kept = await openResult(uri, machine);
  expect(await Array.fromAsync(kept.rows('degree'))).toHaveLength(3);
  expect(kept.summary.output.bigquery).toBeUndefined();

  service.tables.clear();
  const stages = [];
  const summary = await execute(
    { ...refused, id: 'again' },
    ({ stage }) => stage && stages.push(stage),
  );
  expect(stages).toEqual(['write']);
  expect(summary).toMatchObject({ runId: 'again', output: { bigquery: ['p.d.degree'] } });
  expect([...service.tables]).toEqual(['degree']);
  expect(readdirSync(uri).sort()).toEqual(['degree', 'summary.json']);
});
