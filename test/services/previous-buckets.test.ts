// Comparisons through the command line, with results in buckets.
import { expect, test } from '@jest/globals';
import { runToSummary } from '../support/cli.ts';
import { newPlace, useServers } from './use-servers.ts';

const servers = useServers();

async function run(kind, edges, { output, ...more }) {
  const input = await servers.storage.open(newPlace('folder'));
  await input.create('edges.csv', [Buffer.from(['source,target', ...edges, ''].join('\n'))]);
  const spec = {
    edges: { uri: input.uri('edges.csv') },
    analyses: { degree: {}, components: {} },
    executors: { count: 2 },
    output: { report: false, ...output },
    ...more,
  };
  const manifest = {
    apiVersion: 'graphjob.io/v1alpha1',
    kind,
    metadata: { name: 'nightly' },
    spec: kind === 'GraphJob' ? spec : { schedule: '@daily', jobTemplate: { spec } },
  };
  return runToSummary(['-'], { input: JSON.stringify(manifest), env: servers.safe.env });
}

const [BEFORE, AFTER] = [
  ['m,n', 'o,n', 'x,y'],
  ['a,m', 'o,m', 'm,n'],
];
const CHANGES = {
  newNodes: 1,
  lostNodes: 2,
  rankings: { degree: { risers: [{ id: 'm', rank: 1, previousRank: 3 }] } },
  groups: [{ new: 0, gone: 1, grown: 1 }],
};

test.each([
  ['gcs', 's3', 'parquet'],
  ['s3', 'gcs', 'csv'],
])('a result on %s is compared from %s, and then replaced', async (home, other, format) => {
  const uri = newPlace(home);
  await run('GraphJob', BEFORE, { output: { uri, format } });
  for (const output of [{ uri: newPlace(other) }, { uri, overwrite: true }]) {
    const { previous } = await run('GraphJob', AFTER, { previous: { uri }, output });
    expect(previous).toMatchObject({ uri, ...CHANGES });
  }
});

test.each(['gcs', 's3'])('a schedule on %s finds its latest finished run', async (kind) => {
  const uri = newPlace(kind);
  const night = (edges) =>
    run('CronGraphJob', edges, { previous: { lastRun: true }, output: { uri: `${uri}/` } });
  const store = await servers.storage.open(uri);
  await store.create('2021-01-01T00-00-00Z/degree/part-00000.csv', [Buffer.from('unfinished')]);
  await store.create('2999-01-01T00-00-00Z/summary.json', [Buffer.from('later')]);
  await store.create('2019-01-01T00-00-00Z/summary.json', [Buffer.from('older')]);
  const earlier = `${uri}/2020-01-01T00-00-00Z`;
  await run('GraphJob', BEFORE, { output: { uri: earlier } });
  expect((await night(AFTER)).previous).toMatchObject({ uri: earlier, ...CHANGES });
});
