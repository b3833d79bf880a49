import { fileURLToPath } from 'node:url';
import { beforeAll, describe, expect, test } from '@jest/globals';
import { PHONE, useBrowser } from '../support/browser.ts';
import { readTable } from '../support/cli.ts';
import { describeWithSharedData, sharedData } from '../support/shared-data.ts';
import {
  cardTitled,
  countPixels,
  expectSound,
  findOnMap,
  labelsOf,
  legendColours,
  painted,
  runReport,
  runSpec,
  tableColumn,
} from './report-page.ts';

const open = useBrowser({ webgl: false });
const example = (path) => fileURLToPath(new URL(`../../examples/${path}`, import.meta.url));
const barNames = (card) =>
  card
    .locator('[aria-label=text]')
    .first()
    .locator('text')
    .evaluateAll((texts) => texts.map((text) => text.firstChild.textContent));

describe('a graph with labels, columns and correlations', () => {
  let run;
  let ranking;
  beforeAll(async () => {
    run = await runReport(example('stack-overflow/offline.yaml'));
    ranking = readTable(run.output, 'pagerank');
  });

  test('shows the figures of the result', async () => {
    const opened = await open(run.url);
    const { page } = opened;
    await expectSound(opened);
    const { graph, pageRank } = run.summary;
    const labels = ranking.map(({ label }) => label);
    expect((await page.locator('.figure').allTextContents()).slice(0, 3)).toEqual(
      [graph.nodes, graph.edges, pageRank.iterations].map((count) => count.toLocaleString('en-US')),
    );
    expect(await barNames(cardTitled(page, 'Top by PageRank'))).toEqual(labels.slice(0, 10));
    expect(await tableColumn(page, 2)).toEqual(labels.slice(0, 15));
    expect(await cardTitled(page, 'PageRank against reputation').innerText()).toContain(
      `Pearson ${pageRank.correlations.reputation.pearson.toFixed(2)}`,
    );
    const history = cardTitled(page, 'PageRank per round: top nodes');
    expect(await history.locator('.legend li').allTextContents()).toEqual(labels.slice(0, 10));
    await history.locator('.chart').hover({ position: { x: 60, y: 236 } });
    await history.locator('[aria-label=tip]', { hasText: 'Round 0' }).waitFor();
    expect(opened.problems).toEqual([]);
  });

  test('has a table that pages, sorts, searches and leads to the map', async () => {
    const { page } = await open(run.url);
    await page.getByRole('button', { name: 'Next rows' }).press('Enter');
    expect(await page.getByRole('status').innerText()).toBe('16–30 of 1,000');
    expect((await tableColumn(page, 3))[0]).toBe(ranking[15].id);

    await page.getByRole('button', { name: 'reputation' }).press('Enter');
    const reputations = (await tableColumn(page, 7)).map(Number);
    expect(reputations).toEqual(reputations.toSorted((a, b) => b - a));
    await page.getByRole('button', { name: 'Rank', exact: true }).dblclick();
    expect((await tableColumn(page, 1))[0]).toBe('1000');

    const { label } = ranking[700];
    await page.getByRole('searchbox', { name: 'Search the table' }).fill(label.toUpperCase());
    expect((await tableColumn(page, 2)).filter((name) => !name.includes(label))).toEqual([]);
    await page.locator('.ranking-table').getByRole('button', { name: label, exact: true }).click();
    expect(await page.locator('.map-panel h3').innerText()).toBe(label);
  });
});

test('a two-kind graph has both kinds on the map and a chart for each', async () => {
  const { url, output } = await runReport(example('github-map/offline.yaml'));
  const opened = await open(url);
  const { page } = opened;
  await expectSound(opened);
  const ranking = readTable(output, 'pagerank');
  const named = (await labelsOf(page)).map(({ text }) => text);
  const pixels = await countPixels(page, await legendColours(page));
  expect(await page.locator('.map-groups bdi').allTextContents()).toEqual(['committer', 'repo']);
  for (const [at, kind] of ['committer', 'repo'].entries()) {
    const top = ranking
      .filter((row) => row.kind === kind)
      .slice(0, 10)
      .map(({ id, label }) => label || id);
    expect(await barNames(cardTitled(page, `Top by PageRank: ${kind}`))).toEqual(top);
    expect(top.filter((name) => named.includes(name))).not.toEqual([]);
    expect(pixels[at]).toBeGreaterThan(1000);
  }
  await page.getByRole('combobox', { name: 'Colour by' }).selectOption('Colour by cluster');
  expect((await legendColours(page)).length).toBeGreaterThan(2);
});

test.each([
  ['one edge', 'a,b', { pageRank: {}, components: {}, degree: {}, recommendations: {} }],
  ['one self loop', 'a,a', { pageRank: {}, components: {}, recommendations: {} }],
  ['only the origin', 'a,b', { distances: { from: ['b'] } }],
  ['no PageRank', 'a,b\nc,d', { components: {} }],
])('%s makes a whole report', async (_, rows, analyses) => {
  const { url } = await runSpec(
    { edges: { uri: 'e.csv' }, analyses },
    { 'e.csv': `source,target\n${rows}\n` },
  );
  const opened = await open(url);
  await expectSound(opened);
  const names = (await labelsOf(opened.page)).map(({ text }) => text);
  expect(new Set(names)).toEqual(new Set(rows.split(/[,\n]/)));
});

test('it tells what was detected, merged and skipped, and shows recommendations', async () => {
  const { url } = await runSpec(
    {
      edges: { uri: 'e.csv', weight: 'w', onBadRow: 'skip' },
      analyses: { pageRank: { track: ['a'] }, recommendations: { excludeFollowed: true } },
    },
    { 'e.csv': 'source;target;w\na;b;1\na;b;2\nb;c;1\nc;d;<b>heavy</b>\n' },
  );
  const { page } = await open(url);
  const read = await cardTitled(page, 'Edges read').innerText();
  for (const fact of [
    /Delimiter\s+semicolon/,
    /Repeats merged\s+1/,
    /skipped\s+1/,
    /e.csv:5.*<b>heavy/,
  ]) {
    expect(read).toMatch(fact);
  }
  expect(await page.locator('#recommendations').innerText()).toMatch(/a\s+c\s+2 hops/);
  expect(await cardTitled(page, 'PageRank per round: tracked nodes').innerText()).toMatch(/\ba$/);
});

test('distances have a section, a column of the table and a colouring of the map', async () => {
  const chain = Array.from({ length: 12 }, (_, at) => `n${at},n${at + 1}`).join('\n');
  const { url } = await runSpec(
    { edges: { uri: 'e.csv' }, analyses: { distances: { from: ['n1'] } } },
    { 'e.csv': `source,target\n${chain}\n` },
  );
  const opened = await open(url);
  const { page } = opened;
  await expectSound(opened);
  expect(await page.locator('#distances').innerText()).toMatch(
    /12 nodes reached from 1 origin, the farthest at 11 hops[^]*n12\s+11\s+n1\n[^]*Not reached: 1 node/,
  );
  expect(
    await cardTitled(page, 'Nodes by distance').locator('[aria-label=rect] rect').count(),
  ).toBe(12);

  await page.getByRole('button', { name: 'Distance', exact: true }).click();
  const falling = Array.from({ length: 12 }, (_, at) => String(11 - at));
  expect(await tableColumn(page, 5)).toEqual([...falling, 'not reached']);

  await page.getByRole('combobox', { name: 'Colour by' }).selectOption('Colour by distance');
  expect(await page.locator('.map-groups bdi').allTextContents()).toEqual([
    ...['0 – 1', '2 – 3', '4 – 5', '6 – 7', '8 – 9', '10 – 11'],
    'not reached',
  ]);
  expect(Math.min(...(await countPixels(page, await legendColours(page))))).toBeGreaterThan(0);
});

describe('awkward names', () => {
  const MARKUP = ['</script><script>alert(1)</script>', '<img src=x onerror=alert(1)>', '<!--'];
  const NAMES = [
    ...MARKUP,
    '__proto__',
    'red',
    '東京都の長い名前'.repeat(8),
    'مرحبا بالعالم',
    'Zoë 🦊',
    'W'.repeat(4000),
  ];
  let url;
  beforeAll(async () => {
    const lines = (rows) => rows.map((row) => JSON.stringify(row)).join('\n');
    const column = MARKUP[1];
    ({ url } = await runSpec(
      {
        edges: { uri: 'e.jsonl' },
        nodes: { uri: 'n.jsonl', id: 'id', label: 'name', columns: [column] },
        analyses: {
          pageRank: { correlateWith: [column], track: MARKUP },
          components: {},
          degree: {},
          distances: { from: MARKUP, direction: 'both' },
          recommendations: {},
        },
      },
      {
        'e.jsonl': lines(
          NAMES.map((source, at) => ({ source, target: NAMES.at(at % 2 ? at - 1 : -1) })),
        ),
        'n.jsonl': lines(NAMES.map((id, at) => ({ id, name: id, [column]: at }))),
      },
    ));
  });

  test.each([
    ['a desktop', {}],
    ['a phone', { ...PHONE, colorScheme: 'dark' }],
  ])('stay text and fit on %s', async (_, options) => {
    const opened = await open(url, options);
    const { page } = opened;
    await expectSound(opened);
    expect(await tableColumn(page, 2)).toEqual(expect.arrayContaining(NAMES.slice(0, -1)));
    for (const [query, name] of [
      ['</script>', MARKUP[0]],
      ['zoe', 'Zoë 🦊'],
      ['東京', NAMES[5]],
    ]) {
      await findOnMap(page, query);
      expect(await page.locator('.map-panel h3').innerText()).toBe(name);
    }
    await findOnMap(page, 'WWW');
    await expectSound(opened);
    expect(await page.locator('img, main script').count()).toBe(0);
  });

  test('could neither run nor fetch anything if they did become markup', async () => {
    const { page } = await open(url);
    const refused = await page.evaluate(
      () =>
        new Promise((done) => {
          const directives = [];
          document.addEventListener('securitypolicyviolation', ({ effectiveDirective }) => {
            if (directives.push(effectiveDirective) === 3) done(directives.sort());
          });
          document.body.append(Object.assign(document.createElement('script'), { text: '1' }));
          new Image().src = 'beside-the-report.png';
          fetch('summary.json').catch(() => undefined);
        }),
    );
    expect(refused).toEqual(['connect-src', 'img-src', 'script-src-elem']);
  });
});

describeWithSharedData('public graphs', () => {
  test('the GitHub network is thinned, and the legend says so', async () => {
    const { url, output } = await runSpec({
      edges: { uri: sharedData('real/musae_git_edges.csv.gz'), directed: false },
      nodes: { uri: sharedData('real/musae_git_target.csv'), id: 'id', label: 'name' },
      analyses: { pageRank: {} },
    });
    const opened = await open(url);
    await expectSound(opened);
    expect(readTable(output, 'map')).toHaveLength(2000);
    expect(await opened.page.locator('.map-canvas circle').count()).toBe(2000);
    expect(await opened.page.locator('.map-key').innerText()).toMatch(
      /top 2,000 of 37,700 nodes.*thinned.* [3-5],\d{3} of 50,311/,
    );
  });

  test('component sizes follow the chosen threshold', async () => {
    const { url, output } = await runSpec({
      edges: { uri: sharedData('real/asoiaf-all-edges.csv'), weight: 'weight' },
      analyses: { pageRank: {}, components: { thresholds: [3, 10, 50] } },
    });
    const opened = await open(url, PHONE);
    await opened.page.getByRole('combobox', { name: 'Threshold' }).selectOption('Threshold 50');
    await painted(opened.page);
    const sizes = readTable(output, 'component_sizes')
      .filter(({ threshold }) => threshold === '50')
      .map(({ size }) => size);
    const spoken = await cardTitled(opened.page, 'Component sizes')
      .getByRole('img')
      .first()
      .getAttribute('aria-label');
    expect(spoken).toContain(`1 node: ${sizes.filter((size) => size === '1').length};`);
    expect(spoken).toContain(`${sizes[0]} nodes: 1`);
    await expectSound(opened);
  });
});
