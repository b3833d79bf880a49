import { resolve } from 'node:path';
import { expect, test } from '@jest/globals';
import { Command } from 'commander';
import { applyFlags, bareJob, mentionFlags } from '../../cli/run/apply-flags.ts';
import { addSpecFlags } from '../../cli/run/spec-flags.ts';
import { parse, withPageRank } from './manifests.ts';

function flags(line) {
  const command = new Command().exitOverride();
  const overrides = addSpecFlags(command);
  command.parse(line.split(' ').filter(Boolean), { from: 'user' });
  return overrides;
}

test.each([
  ['data/wiki-Vote.txt.gz', 'wiki-Vote'],
  ['p2p-31.e.zst', 'p2p-31'],
  ['gs://bucket/follows/part-*.csv', 'follows'],
  ['data/follows/', 'follows'],
  ['/*.csv', 'graph'],
])('the results of %s go to out/%s', (file, name) => {
  const job = bareJob(file, flags(''));
  expect([job.name, job.spec.output.uri]).toEqual([name, resolve('out', name)]);
  expect(Object.keys(job.spec.analyses)).toEqual(['pageRank', 'degree', 'components']);
});

test.each([
  ['--source 2 --target from --weight 3', { edges: { source: 2, target: 'from', weight: 3 } }],
  ['--undirected --no-header', { edges: { directed: false, header: false } }],
  [
    '--directed --header --delimiter tab',
    { edges: { directed: true, header: true, delimiter: '\t' } },
  ],
  ['--set analyses.recommendations.topK=3', { analyses: { recommendations: { topK: 3 } } }],
  ['--set edges.source=007 --set edges.header=true', { edges: { source: '007', header: true } }],
  [
    '--null NA --null \\N --normalize-ids case,number --quote none --where n>1',
    {
      edges: {
        nullValues: ['NA', '\\N'],
        normalizeIds: ['case', 'number'],
        quote: 'none',
        where: 'n>1',
      },
    },
  ],
  ['--bipartite user,repo', { edges: { bipartite: { source: 'user', target: 'repo' } } }],
  ['--duplicates count --min-weight 0', { edges: { duplicates: 'count', minWeight: 0 } }],
  ['--nodes n.csv --label name', { nodes: { uri: resolve('n.csv'), label: 'name' } }],
  ['--iterations 5 --analyses pagerank', { analyses: { pageRank: { iterations: 5 } } }],
  [
    '-o s3://b/r --no-report --overwrite',
    { output: { uri: 's3://b/r', report: false, overwrite: true } },
  ],
])('%s', (line, spec) => {
  expect(bareJob('edges.csv', flags(line)).spec).toMatchObject(spec);
});

test.each([
  ['--executors 0', '--executors: must be at least 1, not 0'],
  ['--executors 257', '--executors: must be at most 256, not 257'],
  ['--top ten', '--top: must be a number, not "ten"'],
  [
    '--format parqet',
    '--format: must be csv, parquet or jsonl, not "parqet"; did you mean parquet?',
  ],
  ['--analyses degree,component', 'not "component"; did you mean components?'],
  ['--bipartite user', '--bipartite: name two kinds'],
  ['--bipartite a,a', '--bipartite: the two kinds need different names'],
  ['--label name', '--label and --node-id need --nodes'],
  ['--set output.tpo=3', '--set output.tpo: unknown field; did you mean top?'],
  ['--set edges.uri.x=3', 'edges.uri: must be text'],
  ['--set constructor.name=x', 'constructor: unknown field'],
  ['--output=', '--output: must not be empty'],
])('%s is refused', (line, message) => {
  expect(() => bareJob('edges.csv', flags(line))).toThrow(message);
});

test('a flag replaces its field of a manifest and leaves the rest', () => {
  const { spec } = parse(`${withPageRank('damping: 0.5')}  executors: { count: 4 }`).resources[0];
  const job = applyFlags({ name: 'job', spec }, flags('--executors 1 --analyses pageRank,degree'));
  expect(job.spec).toEqual({
    ...spec,
    executors: { count: 1 },
    analyses: { ...spec.analyses, degree: {} },
  });
});

test('a remedy that names fields also names their flags', () => {
  expect(mentionFlags('a/edges.source has no edges.')).toBe('a/edges.source has no edges.');
  expect(mentionFlags('Set edges.header: true, or nodes.delimiter.').split('\n')[1]).toBe(
    'On the command line, edges.header is --header or --no-header, nodes.delimiter is --set nodes.delimiter=VALUE.',
  );
});
