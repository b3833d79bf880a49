import { statfsSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect, test } from '@jest/globals';
import { readMachine } from '../../cli/machine.ts';
import { runExecutor } from '../../executor/run/executor.ts';
import { describeFailure } from '../../executor/run/failure.ts';
import { machineOn, prepare } from './support/job.ts';

const lines = (count, line) => Array.from({ length: count }, (_, i) => `${line(i)}\n`).join('');
const pairs = lines(500, (i) => `left-${1000 + i},right${1000 + i}`);

function runOn(
  freeBytes,
  { edges = { text: pairs }, analyses = { components: {} }, ...rest },
  memoryBytes,
) {
  const { store, run } = prepare({ edges, analyses, ...rest }, 1);
  const machine = {
    ...machineOn(store.storage(), memoryBytes),
    freeDiskBytes: async () => freeBytes,
  };
  const stages = [];
  const onEvent = ({ stage }) => stages.push(stage);
  return { stages, summary: runExecutor({ run, index: 0, machine, onEvent }) };
}

const onDisk = { output: { uri: '/disk/out' }, scratch: { uri: 'gs://scratch/all' } };
const wide = { analyses: { components: {}, degree: {}, pageRank: { iterations: 1 } } };

test('tables that cannot fit are named before the analyses', async () => {
  const output = { ...onDisk.output, nodeTable: true };
  const { stages, summary } = runOn(1000, { ...onDisk, ...wide, output });
  await expect(summary).rejects.toMatchObject({
    fault: 'full',
    message: expect.stringMatching(
      /^the tables will take at least 46.9 KiB, but the disk of \/disk\/out has room for 1,000 bytes.* output.uri/,
    ),
  });
  expect(await summary.catch(describeFailure)).toMatchObject({ exitCode: 1, isFull: true });
  expect(stages).not.toContain('components');
});

test.each([
  ['in a bucket', {}],
  ['in Parquet', { ...onDisk, output: { ...onDisk.output, format: 'parquet' } }],
  ['cut short', { ...onDisk, analyses: { pageRank: {} }, output: { ...onDisk.output, limit: 1 } }],
  ['for a few nodes', { ...onDisk, analyses: { distances: { from: ['left-1000'] } } }],
])('tables %s are not held against the disk', async (_, job) => {
  expect((await runOn(0, job).summary).graph.nodes).toBe(1000);
});

test('scratch that cannot fit is named before the input is read, and a bucket mends it', async () => {
  const edges = { text: '1,2\n'.repeat(3e6) };
  const { stages, summary } = runOn(
    2 ** 20,
    { edges, scratch: { uri: '/disk/work' } },
    112 * 2 ** 20,
  );
  await expect(summary).rejects.toThrow(
    /^the scratch data of an estimated 3,000,000 rows will take at least 13.2 MiB, but the disk of \/disk\/work has room for 1.0 MiB/,
  );
  expect(stages).not.toContain('scan');
  expect((await runOn(2 ** 20, { edges }).summary).graph.edges).toBe(1);
});

test('weights count towards the scratch', async () => {
  const edges = { text: '1,2,3\n'.repeat(1e6), weight: 3 };
  const { summary } = runOn(2 ** 22, { edges, scratch: { uri: '/disk/work' } }, 112 * 2 ** 20);
  await expect(summary).rejects.toThrow(/^the scratch data .* will take at least 7.4 MiB/);
});

test('a folder that is yet to be made is on the disk of its parent', async () => {
  const { blocks, bsize } = statfsSync(tmpdir());
  const free = await readMachine().freeDiskBytes(join(tmpdir(), 'not/yet/made'));
  expect(free).toBeGreaterThan(0);
  expect(free).toBeLessThan(blocks * bsize);
});
