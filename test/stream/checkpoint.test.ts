import { readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import { describe, expect, test } from '@jest/globals';
import * as fc from 'fast-check';
import { InputError } from '../../api/errors.ts';
import { Checkpoint } from '../../stream/state/checkpoint.ts';
import { tempFolder } from '../support/temp-folder.ts';
import { openFolder, START, windowFiles } from './simulation.ts';

const WINDOWS = 7;
const load = (store) => Checkpoint.load(store, 'languages', { mostLogEntries: 3 });
const closed = (checkpoint) => checkpoint.totals.last?.window.number ?? 0;

/** The next window, with one repository that only this writer sees and one that all see. */
function nextWindow(checkpoint, writer = 0) {
  const number = closed(checkpoint) + 1;
  const start = START / 1000 + (number - 1) * 60;
  const rows = [
    [number * 10 + writer, writer, `writer${writer}`],
    [0, 0, ''],
  ];
  const inWindow = {
    language: 'Go',
    pushedInWindow: writer,
    coverage: 'complete',
    mostStarred: [],
  };
  return {
    name: 'languages',
    span: { start, end: start + 60 },
    topWords: 5,
    maxRepositories: 1000,
    findings: [{ key: 'go', rows, inWindow }],
  };
}

async function write(store, writer = 0, windows = WINDOWS) {
  let checkpoint = await load(store);
  while (closed(checkpoint) < windows) {
    if (!(await checkpoint.close(nextWindow(checkpoint, writer)))) checkpoint = await load(store);
  }
  return checkpoint;
}

/** `around` runs in place of each request, which it gets as a function. */
function wrapped(store, around) {
  const methods = ['create', 'read', 'list', 'delete'].map((name) => [
    name,
    (...parameters) => around(() => store[name](...parameters)),
  ]);
  return { ...store, ...Object.fromEntries(methods) };
}

/** Each window is there once, and its totals are those of the writers that won up to it. */
async function expectOneHistory(folder) {
  const stored = await load(await openFolder(folder));
  const windows = windowFiles(folder);
  expect(windows.map(({ window }) => window.number)).toEqual([1, 2, 3, 4, 5, 6, 7]);
  let stars = 0;
  for (const { window, languages } of windows) {
    stars += languages[0].pushedInWindow;
    const repositories = window.number + 1;
    expect(languages[0]).toMatchObject({ repositories, averageStars: stars / repositories });
  }
  await stored.close(nextWindow(stored));
  expect(stored.totals.standings().get('go').stats.averageStars).toBe(stars / (WINDOWS + 2));
}

test('a kill after any request loses no window and repeats none', async () => {
  let survived = false;
  for (let requests = 1; !survived; requests++) {
    const folder = tempFolder();
    const store = await openFolder(folder);
    let left = requests;
    const doomed = wrapped(store, async (request) => {
      const result = await request();
      if (--left === 0) throw new Error('killed');
      return result;
    });
    await write(doomed, 1).catch((error) => expect(error.message).toBe('killed'));
    survived = left > 0;
    await write(store, 2);
    await expectOneHistory(folder);
  }
});

test('two pods leave one history, in whatever order their requests land', async () => {
  const turns = fc.array(fc.integer({ min: 1, max: 25 }), { minLength: 40, maxLength: 40 });
  const race = async (lengths) => {
    const folder = tempFolder();
    const store = await openFolder(folder);
    // The pods take turns of these lengths, in requests.
    const order = lengths.flatMap((length, turn) => Array(length).fill(turn % 2));
    const done = [false, false];
    const pod = async (index) => {
      const inTurn = wrapped(store, async (request) => {
        while (order[0] === 1 - index && !done[1 - index]) await new Promise(setImmediate);
        return request().finally(() => order.shift());
      });
      await write(inTurn, index + 1).finally(() => (done[index] = true));
    };
    await Promise.all([pod(0), pod(1)]);
    await expectOneHistory(folder);
  };
  await fc.assert(fc.asyncProperty(turns, race), { seed: 3, numRuns: 25 });
});

test('a pod that slept while its log entry was written and folded away does not win', async () => {
  const folder = tempFolder();
  const store = await openFolder(folder);
  const sleeper = await write(store, 1, 1);
  await write(store, 2);
  expect(await sleeper.close(nextWindow(sleeper, 1))).toBe(false);
  await expectOneHistory(folder);
});

test('only the last snapshot and the log since are kept', async () => {
  const folder = tempFolder();
  await write(await openFolder(folder));
  expect(readdirSync(`${folder}/state`).sort()).toEqual([
    'log-0000000007.jsonl.gz',
    'snapshot-0000000006.jsonl.gz',
  ]);
});

describe('state that cannot be used is named, and left as it is', () => {
  const entry = (folder) => `${folder}/state/log-0000000001.jsonl.gz`;
  const replace = (bytes) => (file) => writeFileSync(file, bytes(readFileSync(file)));

  test.each([
    ['cut', replace((bytes) => bytes.subarray(0, -3)), /log-0000000001.jsonl.gz is damaged/],
    ['empty', replace(() => ''), /is damaged/],
    ['of another shape', replace(() => gzipSync('{"formatVersion":1}')), /is damaged/],
    ['newer', replace(() => gzipSync('{"formatVersion":2}\n?')), /version 2.*Upgrade/],
    ['missing', rmSync, /missing from .*state.*log-0000000001/],
  ])('%s', async (_, spoil, message) => {
    const folder = tempFolder();
    const store = await openFolder(folder);
    await write(store, 0, 2);
    spoil(entry(folder));
    const before = await store.list('');

    const error = await load(store).catch((thrown) => thrown);

    expect(error).toBeInstanceOf(InputError);
    expect(error.message).toMatch(message);
    expect(await store.list('')).toEqual(before);
  });

  test("another stream's", async () => {
    const store = await openFolder(tempFolder());
    await write(store, 0, 1);
    await expect(Checkpoint.load(store, 'other')).rejects.toThrow(/"languages". Use that name/);
    expect((await Checkpoint.load(store, 'languages')).totals.last.name).toBe('languages');
  });
});
