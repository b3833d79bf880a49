import { beforeAll, expect, test } from '@jest/globals';
import { PHONE, useBrowser } from '../support/browser.ts';
import { expectSound, runSpec } from './report-page.ts';

const open = useBrowser({ webgl: false });
const HOSTILE = '<img src=x onerror=alert(1)>';

const job = { edges: { uri: 'edges.csv' }, analyses: { degree: {}, components: {} } };
const edges = (links) => ({ 'edges.csv': `source,target\n${links.join('\n')}\n` });
const rowsOf = (card) =>
  card
    .locator('tbody tr')
    .evaluateAll((rows) => rows.map((row) => [...row.cells].map((cell) => cell.textContent)));

let [first, second] = [];
beforeAll(async () => {
  const before = ['a,b', 'c,b', 'a,d', 'm,n', 'x,y'];
  const after = ['a,d', 'b,d', 'c,d', 'n,d', 'm,n', `a,${HOSTILE}`];
  first = await runSpec({ ...job, previous: { lastRun: true } }, edges(before));
  second = await runSpec({ ...job, previous: { uri: first.output } }, edges(after));
});

test.each([
  ['a desktop', {}],
  ['a phone', PHONE],
])('the report opens with what changed, on %s', async (_, device) => {
  const opened = await open(second.url, device);
  await expectSound(opened);
  const section = opened.page.locator('main > section').first();
  expect(await section.innerText()).toMatch(/^What changed\s+1 new node, 2 lost since the run of/);
  const [movers, groups] = await section.locator('.card').all();
  expect(await rowsOf(movers)).toEqual([
    ['a', '▲ 1', '4', '5'],
    ['d', '▲ 1', '1', '2'],
    [HOSTILE, 'new', '2', ''],
    ['b', '▼ 4', '5', '1'],
  ]);
  expect(await rowsOf(groups)).toEqual([
    ['#1', HOSTILE, 'grown', '7', '4'],
    ['#2', 'm', 'merged into #1', '', '2'],
    ['#3', 'x', 'gone', '', '2'],
  ]);
});

test('a first run says that it is one, and has no such section', async () => {
  const { page } = await open(first.url);
  expect(await page.locator('.warning').innerText()).toContain('this is the first run');
  expect(await page.locator('#changes').count()).toBe(0);
});
