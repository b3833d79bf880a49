import { beforeAll, describe, expect, test } from '@jest/globals';
import { PHONE, useBrowser } from '../support/browser.ts';
import {
  countPixels,
  expectSound,
  findOnMap,
  labelsOf,
  legendColours,
  painted,
  runSpec,
} from './report-page.ts';

// Three teams of twelve. Everyone follows the team's lead and the next member; the leads form a ring.
const TEAMS = ['red', 'green', 'blue'];
const edges = TEAMS.flatMap((team, at) => [
  `${team}-lead,${TEAMS[(at + 1) % 3]}-lead`,
  ...Array.from({ length: 11 }, (_, member) => [
    `${team}-${member},${team}-lead`,
    `${team}-${member},${team}-${(member + 1) % 11}`,
  ]).flat(),
]);

let url;
beforeAll(async () => {
  const spec = { edges: { uri: 'edges.csv' }, analyses: { pageRank: {} } };
  ({ url } = await runSpec(spec, { 'edges.csv': ['source,target', ...edges].join('\n') }));
});

const middleOf = ({ x, y, width, height }) => [x + width / 2, y + height / 2];
const labelOf = async (page, name) => (await labelsOf(page)).find(({ text }) => text === name);
const chosen = (page) => page.locator('.map-panel h3').allTextContents();

describe.each([
  ['with WebGL', true, 'canvas'],
  ['without WebGL', false, 'svg'],
])('%s', (_, webgl, painter) => {
  const open = useBrowser({ webgl });

  test('each cluster is painted in its colour, in light and in dark', async () => {
    const opened = await open(url);
    const { page } = opened;
    const expectPainted = async (background) => {
      const [empty, ...clusters] = await countPixels(page, [
        background,
        ...(await legendColours(page)),
      ]);
      expect(empty).toBeGreaterThan(400_000);
      expect(clusters.filter((pixels) => pixels > 1000)).toHaveLength(3);
    };
    await expectPainted([255, 255, 255]);
    expect(await page.locator(`.map-canvas ${painter}`).count()).toBe(1);
    await page.emulateMedia({ colorScheme: 'dark' });
    await expectPainted([21, 26, 35]);
    await page.getByRole('button', { name: 'Switch between light and dark' }).click();
    await expectPainted([255, 255, 255]);
    await expectSound(opened);
  });

  test('hovering gives details, and a click lights up the neighbours alone', async () => {
    const { page, problems } = await open(url);
    await page.locator('.map-stage').scrollIntoViewIfNeeded();
    const colours = await legendColours(page);
    const before = await countPixels(page, colours);
    const lead = middleOf(await labelOf(page, 'red-lead'));
    await page.mouse.move(...lead);
    expect(await page.getByRole('tooltip').innerText()).toMatch(/red-lead[^]*In-degree\s+12/);

    await page.mouse.click(...lead);
    await page.mouse.move(0, 0);
    const members = Array.from({ length: 11 }, (_, member) => `red-${member}`);
    const listed = await page.locator('.map-neighbours bdi').allTextContents();
    expect(listed.sort()).toEqual(['blue-lead', 'green-lead', ...members].sort());
    const after = await countPixels(page, colours);
    expect(after.filter((pixels, cluster) => pixels < before[cluster] * 0.9)).toHaveLength(2);
    expect(problems).toEqual([]);
  });

  test('what is painted stays under its ring after a zoom, a drag and a resize', async () => {
    const { page, problems } = await open(url);
    const colours = await legendColours(page);
    await findOnMap(page, 'green-lead');
    await page.locator('.map-stage').scrollIntoViewIfNeeded();
    await page.setViewportSize({ width: 1100, height: 800 });
    await painted(page);
    const ring = page.locator('.map-ring');
    const start = await ring.boundingBox();
    const [x, y] = middleOf(start);
    await page.mouse.move(x, y);
    await page.mouse.wheel(0, -200);
    await page.mouse.down();
    await page.mouse.move(x + 30, y + 20);
    await page.mouse.up();
    await page.mouse.move(0, 0);
    await painted(page);
    const end = await ring.boundingBox();
    expect(end.width).toBeGreaterThan(start.width * 1.1);
    expect(middleOf(end)).toEqual([expect.closeTo(x + 30, -0.7), expect.closeTo(y + 20, -0.7)]);

    await page.locator('.map-marks').evaluate((marks) => (marks.hidden = true));
    const side = end.width * 0.6;
    const clip = {
      x: end.x + end.width * 0.2,
      y: end.y + end.width * 0.2,
      width: side,
      height: side,
    };
    expect(Math.max(...(await countPixels(page, colours, clip)))).toBeGreaterThan(
      0.9 * side * side,
    );
    expect(problems).toEqual([]);
  });

  if (webgl) {
    test('the map goes on in SVG when the graphics context is lost', async () => {
      const opened = await open(url);
      await opened.page.locator('.map-canvas canvas').evaluate((canvas) => {
        canvas.getContext('webgl2').getExtension('WEBGL_lose_context').loseContext();
      });
      await opened.page.locator('.map-canvas circle').first().waitFor();
      await expectSound(opened);
    });
  }
});

describe('controls', () => {
  const open = useBrowser({ webgl: false });

  test('the keyboard alone finds a node, walks to a neighbour, pans and zooms', async () => {
    const { page } = await open(url);
    const press = async (...keys) => {
      for (const key of keys) await page.keyboard.press(key);
    };
    const tabTo = async (selector) => {
      for (let stop = 0; stop < 20; stop++) {
        await press('Tab');
        if (await page.locator(`${selector}:focus`).count()) return;
      }
      throw new Error(`Tab does not reach ${selector}`);
    };
    await tabTo('.map-search input');
    await page.keyboard.type('BLUE-1');
    expect(await page.locator('[role=option] bdi').allTextContents()).toEqual([
      'blue-1',
      'blue-10',
    ]);
    await press('ArrowDown', 'Enter');
    expect(await chosen(page)).toEqual(['blue-10']);

    await tabTo('.map-surface');
    await press('0');
    const whole = await labelOf(page, 'blue-10');
    await press('ArrowLeft');
    expect((await labelOf(page, 'blue-10')).x).toBeCloseTo(whole.x + 60, -0.5);
    const { width } = await page.locator('.map-ring').boundingBox();
    await press('+');
    await painted(page);
    expect((await page.locator('.map-ring').boundingBox()).width).toBeGreaterThan(width);

    await tabTo('.map-neighbours button');
    await press('Enter');
    expect(await chosen(page)).toEqual(['blue-lead']);
    await press('Escape');
    expect(await chosen(page)).toEqual([]);
  });

  test('a name that is not on the map says so', async () => {
    const { page } = await open(url);
    await findOnMap(page, 'purple');
    expect(await page.getByRole('listbox').innerText()).toBe('Not on the map');
  });

  test('a row of the legend shows its cluster alone', async () => {
    const { page } = await open(url);
    await page.locator('.map-groups').getByRole('button', { name: 'green-lead' }).click();
    const teams = (await labelsOf(page)).map(({ text }) => text.split('-')[0]);
    expect(new Set(teams)).toEqual(new Set(['green']));
  });

  test('the wheel scrolls the page past a map that was not clicked', async () => {
    const { page } = await open(url);
    await page.mouse.move(400, 700);
    await page.mouse.wheel(0, 200);
    await page.evaluate(() => new Promise((done) => (scrollY ? done() : (onscroll = done))));
    expect(await page.locator('.map-surface.zoomed').count()).toBe(0);
  });

  test('on a phone, a tap chooses a node', async () => {
    const opened = await open(url, PHONE);
    const { page } = opened;
    await findOnMap(page, 'red-lead');
    await page.locator('.map-stage').scrollIntoViewIfNeeded();
    const lead = middleOf(await page.locator('.map-ring').boundingBox());
    await page.keyboard.press('Escape');
    await page.touchscreen.tap(...lead);
    expect(await page.locator('.map-panel h3').innerText()).toBe('red-lead');
    await expectSound(opened);
  });
});

describe('with communities', () => {
  const open = useBrowser({ webgl: false });

  test('they colour the map, and an overview names and links them', async () => {
    const spec = { edges: { uri: 'edges.csv' }, analyses: { pageRank: {}, communities: {} } };
    const text = ['source,target', ...edges].join('\n').replaceAll('red-lead', '<b>red</b>');
    const opened = await open((await runSpec(spec, { 'edges.csv': text })).url);
    const { page } = opened;
    await page.locator('.overview svg').waitFor();
    expect(await page.getByRole('combobox', { name: 'Colour by' }).count()).toBe(0);
    const leaders = await page.locator('.overview .leader').allTextContents();
    expect(leaders).toEqual(['<b>red</b>', 'blue-lead', 'green-lead']);
    const legend = await page.locator('.map-groups bdi').allTextContents();
    expect(legend.map((name) => name.split(',')[0])).toEqual(leaders);
    const bands = await page.locator('.overview line title').allTextContents();
    expect(bands).toEqual(Array(3).fill(expect.stringMatching(/^1 edge between/)));
    await expectSound(opened);
  });
});
