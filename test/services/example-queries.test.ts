// The examples' real manifests, run whole on the BigQuery emulator. The tables have the public
// tables' column names and types, and few enough rows to work the answers out by eye.
import { createHash } from 'node:crypto';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, expect, test } from '@jest/globals';
import { parse } from 'yaml';
import { cronGraphJobSchema, scheduledGraphJob } from '../../api/cron-graph-job.ts';
import { startBigQuery } from '../support/bigquery.ts';
import { readTable, runToSummary } from '../support/cli.ts';
import { safeEnvironment } from '../support/servers.ts';
import { tempFolder } from '../support/temp-folder.ts';

const PUBLIC = 'bigquery-public-data';
const PERSON =
  'STRUCT<name STRING, email STRING, time_sec INT64, tz_offset INT64, date STRUCT<seconds INT64, nanos INT64>>';
const ACCOUNT = 'STRUCT<id INT64, login STRING, gravatar_id STRING, avatar_url STRING, url STRING>';
const EVENTS = `type STRING, public BOOL, payload STRING, repo STRUCT<id INT64, name STRING, url STRING>,
  actor ${ACCOUNT}, org ${ACCOUNT}, created_at TIMESTAMP, id STRING, other STRING`;

let bigQuery;
let safe;

beforeAll(async () => {
  bigQuery = await startBigQuery();
  safe = await safeEnvironment({ bigQuery });
  for (const dataset of ['stackoverflow', 'github_repos'])
    await bigQuery.createDataset(PUBLIC, dataset);
  for (const dataset of ['day', 'month']) await bigQuery.createDataset('githubarchive', dataset);
}, 600_000);

afterAll(() => Promise.all([bigQuery?.stop(), safe?.stop()]));

async function createTable(path, schema, rows) {
  const [project, dataset, table] = path.split('.');
  await bigQuery.sql(`CREATE TABLE \`${path}\` (${schema})`, project);
  const request = { rows: rows.map((json) => ({ json })) };
  const reply = await bigQuery.call(
    `${project}/datasets/${dataset}/tables/${table}/insertAll`,
    request,
  );
  expect(reply.insertErrors ?? []).toEqual([]);
}

const example = (path) =>
  parse(readFileSync(new URL(`../../examples/${path}`, import.meta.url), 'utf8'));

async function run(manifest) {
  const folder = tempFolder();
  const [file, output] = [join(folder, 'job.yaml'), join(folder, 'out')];
  writeFileSync(file, JSON.stringify(manifest));
  const flags = ['--output', output, '--executors', '1'];
  const summary = await runToSummary([file, ...flags], { env: safe.env });
  expect(safe.strays).toEqual([]);
  const lines = (table, ...columns) =>
    readTable(output, table).map((row) => columns.map((column) => row[column]).join(' '));
  return { summary, lines };
}

const event = (type, login, name) => ({ type, actor: { login }, repo: { name } });

test('Stack Overflow: askers point at the authors of the answers they accepted', async () => {
  const posts = 'id INT64, owner_user_id INT64, score INT64, creation_date TIMESTAMP';
  const question = (id, owner_user_id, accepted_answer_id) => ({
    id,
    owner_user_id,
    accepted_answer_id,
  });
  const answer = (id, parent_id, owner_user_id) => ({ id, parent_id, owner_user_id });
  await createTable(
    `${PUBLIC}.stackoverflow.posts_questions`,
    `${posts}, accepted_answer_id INT64, answer_count INT64, view_count INT64, title STRING, body STRING, tags STRING, parent_id STRING`,
    [
      question(1, 1, 11),
      question(2, 2, 12),
      question(3, 4, null), // answered, but nothing accepted
      question(4, 4, 14), // self-answered
      question(5, null, 15), // the asker is deleted
      question(6, 4, 16), // the answerer is deleted
    ],
  );
  await createTable(
    `${PUBLIC}.stackoverflow.posts_answers`,
    `${posts}, parent_id INT64, accepted_answer_id STRING, answer_count STRING, view_count STRING`,
    [
      [10, 1, 4],
      [11, 1, 2],
      [12, 2, 3],
      [13, 3, 1],
      [14, 4, 4],
      [15, 5, 3],
      [16, 6, null],
    ].map((row) => answer(...row)),
  );
  await createTable(
    `${PUBLIC}.stackoverflow.users`,
    'id INT64, reputation INT64, up_votes INT64, down_votes INT64, views INT64, display_name STRING, location STRING, creation_date TIMESTAMP, last_access_date TIMESTAMP',
    [1, 2, 3, 4].map((id) => ({
      id,
      display_name: `user-${id}`,
      reputation: 10 ** id,
      up_votes: id % 2,
      down_votes: 9 - id,
    })),
  );

  const { summary, lines } = await run(example('stack-overflow/job.yaml'));
  expect(summary.graph).toMatchObject({ nodes: 3, edges: 2 });
  expect(lines('pagerank', 'id', 'label', 'reputation', 'up_votes', 'down_votes')).toEqual([
    '3 user-3 1000 1 6',
    '2 user-2 100 0 7',
    '1 user-1 10 1 8',
  ]);
  const { reputation, up_votes, down_votes } = summary.pageRank.correlations;
  expect(reputation.spearman).toBeCloseTo(1);
  expect(up_votes.spearman).toBeCloseTo(0);
  expect(down_votes.spearman).toBeCloseTo(-1);
});

test('GitHub map: commits add up per address and repository, and no address comes out', async () => {
  const commits = (count, name, email, ...repo_name) =>
    Array(count).fill({
      committer: { name, email },
      author: { name: 'author', email: 'author@example.com' },
      repo_name,
    });
  await createTable(
    `${PUBLIC}.github_repos.commits`,
    `commit STRING, tree STRING, parent ARRAY<STRING>, author ${PERSON}, committer ${PERSON}, subject STRING, message STRING, repo_name ARRAY<STRING>, encoding STRING`,
    [
      ...commits(60, 'user-1', 'one@example.com', 'org/main', 'org/fork'),
      ...commits(40, 'root', 'ONE@example.com', 'org/main'),
      ...commits(300, 'user-2@example.com', 'two@example.com', 'org/main'),
      ...commits(99, 'user-3', 'three@example.com', 'org/main'),
      ...commits(100, 'no-address', '', 'org/main'),
    ],
  );

  const { summary, lines } = await run(example('github-map/job.yaml'));
  const hash = (email) => createHash('sha256').update(email).digest('hex').slice(0, 16);
  expect(lines('pagerank', 'kind', 'id', 'label').slice(0, 2)).toEqual([
    `committer ${hash('two@example.com')} user-2`,
    `committer ${hash('one@example.com')} user-1`,
  ]);
  expect(lines('pagerank', 'kind', 'id').slice(2)).toEqual(['repo org/main']);
  expect(summary.input.edges).toMatchObject({ rows: 4, belowMinWeight: 2 });
  // Above the 0.15 that each node starts from, the two share the repository's rank 300 to 100.
  const [two, one] = lines('pagerank', 'score').map(Number);
  expect((two - 0.15) / (one - 0.15)).toBeCloseTo(3, 9);
});

test('GH Archive: a repository counts each actor once', async () => {
  await createTable('githubarchive.month.202401', EVENTS, [
    ...Array(5).fill(event('PushEvent', 'user-1', 'org/busy')),
    event('WatchEvent', 'user-1', 'org/liked'),
    event('ForkEvent', 'user-1', 'org/liked'),
    event('IssuesEvent', 'user-2', 'org/liked'),
    event('PushEvent', null, 'org/busy'),
    event('PushEvent', 'user-3', null),
  ]);
  const { lines } = await run(example('github-followers/repositories.yaml'));
  expect(lines('degree', 'kind', 'id', 'in_degree')).toEqual([
    'actor user-1 2',
    'actor user-2 1',
    'repo org/liked 2',
    'repo org/busy 1',
  ]);
});

test('nightly: reads the day before its scheduled time, without bots or comments', async () => {
  await createTable('githubarchive.day.20240228', EVENTS, [
    event('PushEvent', 'user-8', 'org/old'),
  ]);
  await createTable('githubarchive.day.20240301', EVENTS, [
    event('PushEvent', 'user-9', 'org/new'),
  ]);
  await createTable('githubarchive.day.20240229', EVENTS, [
    event('WatchEvent', 'user-1', 'org/liked'),
    event('ForkEvent', 'user-1', 'org/liked'),
    event('PullRequestEvent', 'user-2', 'org/liked'),
    event('PushEvent', 'user-2', 'org/quiet'),
    event('PushEvent', 'builder[bot]', 'org/quiet'),
    event('IssueCommentEvent', 'user-3', 'org/quiet'),
  ]);
  const cron = cronGraphJobSchema.parse(example('github-nightly/job.yaml'));
  const { lines } = await run(scheduledGraphJob(cron, new Date('2024-03-01T03:00:00Z')));
  expect(lines('degree', 'kind', 'id', 'in_degree')).toEqual([
    'actor user-2 2',
    'actor user-1 1',
    'repo org/liked 2',
    'repo org/quiet 1',
  ]);
});
