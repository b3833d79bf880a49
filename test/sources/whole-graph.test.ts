import { expect, test } from '@jest/globals';
import { boundSummary } from '../../api/bounded-summary.ts';
import { normalizeId } from '../../api/normalize-ids.ts';
import { isFormula } from '../../executor/publish/formats/formulas.ts';
import { arrows, byId, runJob } from '../engine/support/job.ts';

const DEGREE = { degree: {} };
const LENGTHS = { distances: { from: ['a'], weighted: true } };

/** The summary, once what it says of the input is seen not to depend on the executors. */
async function summaryOf(edges, analyses = DEGREE) {
  const job = { edges: { header: undefined, ...edges }, analyses };
  const [one, three] = [(await runJob(job, 1)).summary, (await runJob(job, 3)).summary];
  expect([three.warnings, three.input]).toEqual([one.warnings, one.input]);
  return one;
}

test.each([
  ['a null marker', { text: arrows('1>2 3>\\N 4>\\N') }, "--null '\\N'"],
  ['case', { text: arrows('Ann>bo bo>cy cy>ann') }, '"Ann" and "ann".*--normalize-ids case\\)'],
  [
    'Unicode and numbers',
    { text: arrows('1>\u00e9 1>e\u0301 1e+05>100000') },
    'ids unicode,number',
  ],
  ['swallowed rows', { text: '1,"2\n3,4\n5,6"\n7,8\n' }, '--quote none'],
  ['a line of counts', { text: '4 3\n1 2\n2 3\n1 4\n' }, '--header'],
  ['neighbours', { text: '0 1 2\n1 2 3\n2 3 0\n3 0 1\n' }, 'adjlist'],
  ['two id spaces', { text: ':START_ID(A),:END_ID(B)\n1,2\n' }, 'edges.bipartite'],
  [
    'mirrors',
    { text: arrows('1>2:4 2>3:5 2>1:4 3>2:5'), weight: 3, directed: false },
    '--duplicates max',
  ],
  [
    'one mirrored length',
    { text: arrows('a>b:4 b>c:5 c>d:1 b>a:4'), weight: 3, directed: false },
    '--duplicates min',
    LENGTHS,
  ],
])('one warning tells of %s', async (_name, edges, remedy, analyses = DEGREE) => {
  const { warnings } = await summaryOf(edges, analyses);
  expect(warnings).toEqual([expect.stringMatching(remedy.replace('\\N', '\\\\N'))]);
});

test.each([
  ['a country named NA', { text: arrows('ZA>NA ZA>BW BW>ZW ZW>ZA') }],
  [
    'two kinds that share a word',
    { text: arrows('Go>go Go>c'), bipartite: { source: 'u', target: 'r' } },
  ],
  [
    'opposite edges with their own weights',
    { text: arrows('1>2:4 2>1:5'), weight: 3, directed: false },
  ],
])('%s gets no warning', async (_name, edges) => {
  expect((await summaryOf(edges)).warnings).toEqual([]);
});

test('the summary and the status say what was read', async () => {
  const summary = await summaryOf({
    text: `n,from,to\n2.5,a\tb,c\n${'1,c,d\n'.repeat(9)}`,
    weight: 'n',
  });
  const sample = { source: 'a\\tb', target: 'c', weight: 2.5 };
  const readAs = { source: 'from', target: 'to', weight: 'n', sample };
  expect(boundSummary(summary, 4096).input).toEqual({ edges: { rows: 10, skipped: 0, readAs } });
});

test.each([
  ['1 2 3\n2 3\n3 1 2 4\n5\n', { nodes: 5, edges: 6, directed: true }],
  [
    '{"directed":false,"links":[{"source":"a","target":"b"}],"nodes":[{"id":"a"},{"id":"b"},{"id":"c"}]}',
    { nodes: 3, edges: 1, directed: false },
  ],
  [
    '{"options":{"type":"undirected"},"nodes":[{"id":"a"},{"id":"b"},{"id":"c"}],"edges":[{"source":"a","target":"b"}]}',
    { nodes: 3, edges: 1, directed: false },
  ],
])('a node of %j that is in no edge is kept', async (text, graph) => {
  expect(await summaryOf({ text })).toMatchObject({ graph, warnings: [] });
});

test('ids are respelt in the edges, the nodes and the manifest', async () => {
  const { table } = await runJob({
    edges: { text: arrows('ANN>12.0 12>\uff22o'), normalizeIds: ['case', 'unicode', 'number'] },
    nodes: { text: 'id,name\nBO,Bo\n', label: 'name' },
    analyses: { distances: { from: ['Ann'] } },
  });
  expect(byId(table('distances'), 'distance')).toEqual({ ann: '0', 12: '1', bo: '2' });
  expect(byId(table('distances'), 'label').bo).toBe('Bo');
});

test('a loop whose ends are spelt in two ways counts once', async () => {
  const settings = { directed: false, duplicates: 'count', normalizeIds: ['case'] };
  const { table } = await runJob({
    edges: { text: arrows('A>a b>b a>b'), ...settings },
    analyses: { pageRank: {} },
  });
  expect(byId(table('pagerank'), 'score')).toEqual({ a: '0.5', b: '0.5' });
});

test('a number is respelt exactly, or not at all', () => {
  const ids = ['1.2e1', '9007199254740993.0', '-0.0', '007', '1.50', '15e-1', '12e345'];
  expect(ids.map((id) => normalizeId(id, ['number']))).toEqual([
    '12',
    '9007199254740993',
    '0',
    ...ids.slice(3),
  ]);
});

test('a negative weight is a fault only if an analysis would use it', async () => {
  const edges = { text: arrows('a>b:7 b>c:-1 c>d:2'), weight: 3 };
  const analyses = { components: { thresholds: [0] }, distances: { from: ['a'] } };
  const { summary } = await runJob({ edges, analyses, output: { report: true } });
  expect(summary).toMatchObject({
    components: { count: 2 },
    distances: { reached: 4 },
    warnings: [],
  });
  expect((await summaryOf({ ...edges, minWeight: 0 }, { pageRank: {} })).graph.edges).toBe(2);
  for (const using of [{ pageRank: {} }, LENGTHS]) {
    await expect(runJob({ edges, analyses: using })).rejects.toThrow(
      /line 2: the weight is negative/,
    );
  }
});

test('text after a tab or a carriage return counts as a formula', () => {
  expect(['\t=1+1', '\r=1+1', 'a\t=1'].map(isFormula)).toEqual([true, true, false]);
});
