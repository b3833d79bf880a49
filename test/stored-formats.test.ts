import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { expect, test } from '@jest/globals';
import { parse } from 'yaml';
import { cronGraphJobSpecSchema, cronGraphJobStatusSchema } from '../api/cron-graph-job.ts';
import { graphJobStatusSchema } from '../api/graph-job-status.ts';
import { graphJobSpecSchema } from '../api/graph-job.ts';
import { repoStreamSpecSchema, repoStreamStatusSchema } from '../api/repo-stream.ts';
import { readResult } from '../index.ts';
import { graphjob, readTable, runToSummary } from './support/cli.ts';
import { tempFolder } from './support/temp-folder.ts';

const stored = (name) => fileURLToPath(new URL(`fixtures/job-v1/${name}`, import.meta.url));

test.each([
  ['graph-job.yaml', graphJobSpecSchema, graphJobStatusSchema],
  ['cron-graph-job.yaml', cronGraphJobSpecSchema, cronGraphJobStatusSchema],
  ['repo-stream.yaml', repoStreamSpecSchema, repoStreamStatusSchema],
])('the stored %s opens whole', async (name, specSchema, statusSchema) => {
  const { spec, status } = parse(readFileSync(stored(name), 'utf8'));
  expect(specSchema.parse(spec)).toMatchObject(spec);
  expect(statusSchema.parse(status)).toEqual(status);
  expect(await graphjob(['validate', stored(name)])).toMatchObject({ code: 0 });
});

test.each(['csv', 'jsonl', 'parquet'])('the stored %s result opens whole', async (format) => {
  const result = await readResult(stored(`result-${format}`));
  expect(result.summary).toEqual(JSON.parse(readFileSync(stored(`result-${format}/summary.json`))));
  for (const [table, { rows }] of Object.entries(result.summary.tables)) {
    expect(await Array.fromAsync(result.rows(table))).toHaveLength(rows);
  }
  const repos = (await Array.fromAsync(result.rows('degree'))).filter(
    ({ kind }) => kind === 'repo',
  );
  expect(repos.map(({ id, in_degree, label }) => [id, in_degree, label])).toEqual([
    ['007', 2, 'Agent'],
    ['=sum', 2, 'Σ'],
    ['a,b', 1, ''],
  ]);
});

test('the stored GraphJob still gives the stored tables', async () => {
  const output = join(tempFolder(), 'out');
  const { tables } = await runToSummary([stored('graph-job.yaml'), '--output', output]);
  expect(Object.keys(tables)).toHaveLength(6);
  for (const table of Object.keys(tables)) {
    expect(readTable(output, table)).toMatchObject(readTable(stored('result-csv'), table));
  }
});
