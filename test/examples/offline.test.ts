import { execFileSync } from 'node:child_process';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { gunzipSync } from 'node:zlib';
import { expect, test } from '@jest/globals';
import { parse as parseCsv } from 'csv-parse/sync';
import { parse as parseYaml } from 'yaml';
import { cronGraphJobSchema } from '../../api/cron-graph-job.ts';
import { graphJobSchema } from '../../api/graph-job.ts';
import { graphjob, readTable, runToSummary } from '../support/cli.ts';
import { tempFolder } from '../support/temp-folder.ts';

const EXAMPLES = fileURLToPath(new URL('../../examples/', import.meta.url));

const read = (path) => readFileSync(join(EXAMPLES, path), 'utf8');
const sample = (path) => parseCsv(read(path), { comment: '#' }).slice(1);

async function run(manifest, output = join(tempFolder(), 'out')) {
  const flags = ['--output', output, '--executors', '2'];
  const summary = await runToSummary([join(EXAMPLES, manifest), ...flags]);
  return { summary, table: (name) => readTable(output, name) };
}

function neighbours(pairs) {
  const sets = new Map();
  for (const [from, to] of pairs) sets.set(from, (sets.get(from) ?? new Set()).add(to));
  return sets;
}

function expectInDegrees(rows, pairs) {
  const sources = neighbours(pairs.map(([source, target]) => [target, source]));
  const found = rows.filter((row) => row.in_degree !== '0').map((row) => [row.id, +row.in_degree]);
  expect(new Map(found)).toEqual(new Map([...sources].map(([id, set]) => [id, set.size])));
}

test('the samples are what their script makes', () => {
  const folder = tempFolder();
  execFileSync(process.execPath, [join(EXAMPLES, 'generate-samples.ts'), folder]);
  const files = readdirSync(folder, { recursive: true }).filter((path) => path.endsWith('.csv'));
  expect(files).toHaveLength(10);
  expect(files.filter((path) => readFileSync(join(folder, path), 'utf8') !== read(path))).toEqual(
    [],
  );
});

test.each([
  ['github-followers/job.yaml', 'github-followers/offline.yaml'],
  ['github-followers/repositories.yaml', 'github-followers/repositories-offline.yaml'],
  ['github-archive/job.yaml', 'github-archive/offline.yaml'],
  ['github-map/job.yaml', 'github-map/offline.yaml'],
  ['github-nightly/job.yaml', 'github-nightly/offline.yaml'],
  ['stack-overflow/job.yaml', 'stack-overflow/offline.yaml'],
  ['twitter/job.yaml', 'twitter/offline.yaml'],
])('%s is valid, caps its queries and asks what its twin asks', (...paths) => {
  const [real, offline] = paths.map((path) => {
    const manifest = parseYaml(read(path));
    if (manifest.kind === 'GraphJob') return graphJobSchema.parse(manifest).spec;
    return cronGraphJobSchema.parse(manifest).spec.jobTemplate.spec;
  });
  const question = ({ edges, nodes, analyses, output }) => {
    const origin = { uri: '', bigquery: '', minWeight: '' };
    return [{ ...edges, ...origin }, { ...nodes, ...origin }, analyses, output.limit];
  };
  expect(question(real)).toEqual(question(offline));
  const queries = [real.edges.bigquery, real.nodes?.bigquery].filter(Boolean);
  expect(queries.filter((query) => !query.maximumBytesBilled)).toEqual([]);
});

test('GitHub followers: counts them, and thresholds uncover communities', async () => {
  const { summary, table } = await run('github-followers/offline.yaml');
  expectInDegrees(table('degree'), sample('github-followers/followers.csv'));
  const communities = (threshold) =>
    table('component_sizes').filter((row) => +row.threshold === threshold && +row.size >= 8);
  expect(summary.components.count).toBe(1);
  expect(communities(0.2).length).toBeGreaterThanOrEqual(10);
  expect(summary.communities.count).toBeGreaterThanOrEqual(10);
});

test('duplicates: a low density gives away the groups that hold several customers', async () => {
  const { table } = await run('duplicates/job.yaml');
  const keyOf = ({ threshold, component }) => `${threshold} ${component}`;
  const customers = neighbours(
    table('components').map((row) => [keyOf(row), row.id.split('-')[1]]),
  );
  const groups = table('component_sizes').filter(({ threshold }) => threshold !== '0.9');
  const chains = groups.filter((group) => customers.get(keyOf(group)).size > 1);
  expect(chains.length).toBeGreaterThan(10);
  expect(groups.filter(({ density }) => density < 0.8)).toEqual(chains);
  expect(groups.filter(({ threshold }) => threshold === '0.7')).toHaveLength(150);
});

const ofRepos = (rows) => rows.filter(({ kind }) => kind === 'repo');

test('GitHub repositories: counts the distinct actors of each', async () => {
  const { table } = await run('github-followers/repositories-offline.yaml');
  expectInDegrees(ofRepos(table('degree')), sample('github-followers/actors.csv'));
});

test('GH Archive: counts the stars among the events', async () => {
  const { summary, table } = await run('github-archive/offline.yaml');
  const events = [0, 1]
    .map((hour) => readFileSync(join(EXAMPLES, `github-archive/2026-01-01-${hour}.json.gz`)))
    .flatMap((file) => String(gunzipSync(file)).trim().split('\n'))
    .map((line) => JSON.parse(line));
  const stars = events.filter(({ type }) => type === 'WatchEvent');
  expectInDegrees(
    ofRepos(table('degree')),
    stars.map(({ actor, repo }) => [actor.login, repo.name]),
  );
  expect(summary.input.edges.filtered).toBe(events.length - stars.length);
});

test('GitHub nightly: the second night finds the repositories that caught on', async () => {
  const output = join(tempFolder(), 'out');
  await run('github-nightly/day-before.yaml', output);
  const { summary, table } = await run('github-nightly/offline.yaml', output);
  expectInDegrees(ofRepos(table('degree')), sample('github-nightly/yesterday.csv'));
  const { risers, newcomers } = summary.previous.rankings.pageRank;
  const [first, second] = ofRepos(risers);
  expect([first.id, second.id].sort()).toEqual(['cloud/repo-5', 'data/repo-3']);
  expect(ofRepos(newcomers)[0].id).toBe('web/repo-4');
  const { stdout } = await graphjob(['show', output]);
  expect(stdout).toMatch(
    new RegExp(`What changed[^]*▲ ${first.previousRank - first.rank} +${first.id}`),
  );
});

test('GitHub repositories: those like each one share its actors', async () => {
  const { table } = await run('github-followers/repositories-offline.yaml');
  const actors = neighbours(sample('github-followers/actors.csv').map((row) => row.toReversed()));
  const rows = table('similar').filter(({ kind }) => kind === 'repo');
  const jaccard = (a, b) => a.intersection(b).size / a.union(b).size;
  expect(rows.filter(({ id }) => id === 'web/repo-7')).toHaveLength(5);
  expect(rows.map(({ score }) => +score)).toEqual(
    rows.map(({ id, similar }) => jaccard(actors.get(id), actors.get(similar))),
  );
});

test('Stack Overflow: the top 1,000 with their attributes, and three correlations', async () => {
  const { summary, table } = await run('stack-overflow/offline.yaml');
  const users = new Map(sample('stack-overflow/users.csv').map((row) => [row[0], row]));
  const rows = table('pagerank');
  expect(rows).toHaveLength(1000);
  expect(
    rows.map((row) => [row.id, row.label, row.reputation, row.up_votes, row.down_votes]),
  ).toEqual(rows.map(({ id }) => users.get(id)));
  const { correlations } = summary.pageRank;
  expect(Object.keys(correlations)).toEqual(['reputation', 'up_votes', 'down_votes']);
  expect(correlations.reputation.rows).toBe(1000);
  expect(correlations.reputation.pearson).toBeGreaterThan(correlations.down_votes.pearson);
});

test('GitHub map: heavy links only, scores that total the node count, named committers', async () => {
  const { summary, table } = await run('github-map/offline.yaml');
  const heavy = sample('github-map/commits.csv').filter(([, , commits]) => commits >= 5);
  const nodes = new Set(heavy.flatMap((link) => link.slice(0, 2))).size;
  expect(summary.graph).toMatchObject({ nodes, edges: heavy.length });
  expect(table('pagerank').reduce((total, { score }) => total + +score, 0)).toBeCloseTo(nodes, 6);
  const top = (kind) => summary.pageRank.top.filter((node) => node.kind === kind);
  expect(top('repo')).toHaveLength(10);
  expect(top('committer').filter(({ label }) => /^user-\d+$/.test(label))).toHaveLength(10);
});

test('Twitter: each user gets the best three that two hops reach and one does not', async () => {
  const { table } = await run('twitter/offline.yaml');
  const follows = neighbours(sample('twitter/follows.csv'));
  const ranking = table('pagerank').map(({ id }) => id);
  const expected = [...follows.keys()].sort().flatMap((user) => {
    const near = follows.get(user);
    const far = new Set([...near].flatMap((followee) => [...(follows.get(followee) ?? [])]));
    const best = ranking.filter((id) => far.has(id) && !near.has(id) && id !== user);
    return best.slice(0, 3).map((id) => `${user} ${id}`);
  });
  expect(table('recommendations').map((row) => `${row.id} ${row.recommended}`)).toEqual(expected);

  const isStranger = ({ id, similar }) =>
    !follows.get(id).has(similar) && !follows.get(id).isDisjointFrom(follows.get(similar));
  expect(table('similar').filter((row) => !isStranger(row))).toEqual([]);
  const distinct = (name, column) => new Set(table(name).map((row) => row[column])).size;
  expect(distinct('similar', 'similar')).toBeGreaterThan(
    2 * distinct('recommendations', 'recommended'),
  );
});
