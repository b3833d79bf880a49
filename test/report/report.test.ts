import { execFileSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { fileURLToPath } from 'node:url';
import { expect, test } from '@jest/globals';
import { LIMITS } from '../../api/limits.ts';
import { drawReport } from '../../report/report.ts';
import { earlyAndSpaced, shorten } from '../../report/shorten.ts';
import { generatedReport } from './generated-report.ts';

const dataIn = (html) => JSON.parse(html.match(/id="page-data">(.*?)<\/script>/s)[1]);

test.each([
  ['letters', 'x'],
  ['characters that JSON spells in six bytes', '<\u0001'],
])('the largest job with names of %s stays within 5 MB and keeps its nodes', (_, text) => {
  const script = fileURLToPath(new URL('draw-largest.ts', import.meta.url));
  const html = execFileSync(process.execPath, [script, text], { maxBuffer: 2 ** 28 }).toString();
  const page = dataIn(html);
  expect(Buffer.byteLength(html)).toBeLessThanOrEqual(5_000_000);
  expect(page.map.circles).toHaveLength(LIMITS.mapNodes);
  expect(page.nodes).toHaveLength(LIMITS.mapNodes + 2000);
  expect(page.omitted.textsOver).toBeGreaterThanOrEqual(7);
  expect(page.history.rounds.at(-1)).toBe(LIMITS.iterations);
});

test('markup in a name stays out of the document and comes back exactly', () => {
  const text = '</title></script><!--<script>alert(1)</script>\u2028&amp;$&';
  const data = generatedReport(1);
  data.summary.name = data.nodes[0].id = text;
  const { html } = drawReport(data);
  expect(html.match(/<\/script|<\/title|<!--/gi)).toEqual(['</title', '</script', '</script']);
  expect(dataIn(html).nodes[0].id).toBe(text);
});

test("the policy allows the page's own script and style, and nothing else", () => {
  const { html } = drawReport(generatedReport(1));
  const hash = (pattern) => createHash('sha256').update(html.match(pattern)[1]).digest('base64');
  expect(html.match(/Content-Security-Policy" content="(.*?)"/)[1].split('; ')).toEqual([
    "default-src 'none'",
    `script-src 'sha256-${hash(/<script>(.*)<\/script>/s)}'`,
    `style-src 'sha256-${hash(/<style>(.*?)<\/style>/s)}'`,
    'img-src data:',
    "base-uri 'none'",
    "form-action 'none'",
  ]);
});

test('the page carries the licences of its libraries', () => {
  const notices = drawReport(generatedReport(1)).html.split('/*! Bundled libraries')[1];
  for (const name of ['sigma', 'graphology', '@observablehq/plot', 'd3-zoom']) {
    expect(notices).toMatch(new RegExp(`${name}.*\\n\\n[^]{0,60}Copyright`));
  }
});

test('the map names nodes by their position in the data', () => {
  const data = generatedReport(6, [{ source: 5, target: 1, weight: 1 }]);
  const { html, map } = drawReport({ ...data, mapNodes: [1, 3, 5] });
  expect(map.map(({ node }) => node)).toEqual([1, 3, 5]);
  expect(dataIn(html).map.drawnLinks).toEqual([[2, 0]]);
});

test('shortening keeps both ends and never splits a character', () => {
  expect(shorten('https://example.org/users/17', 12)).toBe('https:/…s/17');
  for (let length = 8; length < 16; length++) {
    expect(shorten('😀'.repeat(20), length)).toMatch(/^😀+…😀+$/u);
  }
});

test('a long run keeps its early rounds and its last', () => {
  expect(earlyAndSpaced(4, 6)).toEqual([0, 1, 2, 3]);
  expect(earlyAndSpaced(33, 6)).toEqual([0, 1, 2, 12, 22, 32]);
});
