import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { describe, expect, test } from '@jest/globals';
import { InputError } from '../../api/errors.ts';
import { readRecording } from '../../stream/search/recording.ts';
import { Replay } from '../../stream/search/replay.ts';
import { tempFolder } from '../support/temp-folder.ts';
import { openFolder, simulate } from './simulation.ts';

const item = (id, language = 'Go', pushed_at = '2020-01-01T00:00:00Z') => ({
  id,
  language,
  pushed_at,
  description: 'Café',
});
const response = (...items) => JSON.stringify({ total_count: items.length, items });
const [ONE, TWO] = [response(item(1)), response(item(2))];
const indented = (json) => JSON.stringify(JSON.parse(json), undefined, 2);

async function read(files, path = '') {
  const folder = tempFolder();
  for (const [name, content] of Object.entries(files)) writeFileSync(join(folder, name), content);
  return readRecording(await openFolder(join(folder, path)));
}

test.each([
  ['files in the order of their numbers', { '10.json': TWO, '9.JSON': indented(ONE) }],
  ['other and hidden files', { 'a.json': ONE, 'b.json': TWO, '._a.json': '?', 'notes.md': '?' }],
  ['one file', { pages: `${ONE}\n${TWO}` }, 'pages'],
  ['blank lines and CRLF', { 'a.jsonl': `\r\n${ONE}\r\n\r\n${TWO} \r\n` }],
  ['a list', { 'a.json': indented(`[${ONE},${TWO}]`) }],
  ['numbers in quotes', { 'a.json': response(item('1')), 'b.json': TWO }],
  ['gzip', { 'a.jsonl.gz': gzipSync(`${ONE}\n${TWO}\n`) }],
  ['a byte-order mark', { 'a.json': `\ufeff${ONE}`, 'b.json': TWO }],
  [
    'UTF-16',
    {
      'a.json': Buffer.from(`\ufeff${ONE}`, 'utf16le'),
      'b.json': Buffer.from(TWO, 'utf16le').swap16(),
    },
  ],
])('a recording with %s is read', async (...[, files, path]) => {
  const pages = await read(files, path);
  expect(pages.map(({ repositories }) => repositories)).toMatchObject([
    [{ id: 1, description: 'Café' }],
    [{ id: 2, description: 'Café' }],
  ]);
});

test.each([
  [{}, /no \.json or \.jsonl files at/],
  [{ 'a.json': '' }, /a\.json is not JSON/],
  [{ 'a.jsonl': `${ONE}\n${TWO.slice(0, -5)}` }, /a\.jsonl, line 2, is not JSON/],
  [{ 'a.json': '{"message":"API rate limit exceeded"}' }, /a\.json is not a response.*"items"/],
  [{ 'a.json': response(item('one')) }, /a\.json is not a response.*numeric "id"/],
  [{ 'a.json': Buffer.from(ONE, 'latin1') }, /a\.json is not UTF-8/],
  [{ 'a.json.gz': gzipSync(ONE).subarray(0, -4) }, /a\.json\.gz is a cut or damaged/],
  [{ 'a.json.gz': Buffer.concat(Array(129).fill(gzipSync(Buffer.alloc(2 ** 20)))) }, /128 MiB/],
])('bad recording %# is refused by name', async (files, message) => {
  const error = await read(files).catch((thrown) => thrown);
  expect(error).toBeInstanceOf(InputError);
  expect(error.message).toMatch(message);
});

describe('playing', () => {
  const files = {
    '1.json': response(item(1), item(2, 'Go', '2019-12-31T23:00:00Z')),
    '2.json': response(item(3, 'Rust')),
    '3.json': response(item(4), item(5, 'Rust')),
  };

  async function play(loop, until) {
    const { run, windows, github } = await simulate();
    const source = new Replay(await read(files), { loop });
    const spec = { languages: ['Go', 'Rust'], pollSeconds: 10, windowSeconds: 10, lagSeconds: 0 };
    const { view } = await run(until, { spec, source });
    expect(github.requests).toEqual([]);
    const pushed = windows().map(({ languages }) => languages.map((l) => l.pushedInWindow).join());
    return { view, pushed };
  }

  test("each poll takes a language's next response, moved to the present", async () => {
    const { view, pushed } = await play(false, 35);
    expect(pushed).toEqual(['1,1', '1,1', '0,0']);
    expect(view).toMatchObject({
      languages: [{ repositories: 3 }, { repositories: 2 }],
      stale: true,
      problems: [{ reason: 'ReplayEnded' }],
    });
  });

  test('a loop repeats the pushes, and adds no repository', async () => {
    const { view, pushed } = await play(true, 45);
    expect(pushed).toEqual(['1,1', '1,1', '1,1', '1,1']);
    expect(view).toMatchObject({
      languages: [{ repositories: 3 }, { repositories: 2 }],
      stale: false,
    });
  });
});
