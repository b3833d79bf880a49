// Runs a RepoStream through a simulated week of generated pushes, on a clock that never waits, and
// prints its memory and the cost of its checkpoint for each day, then the cost of resuming.
//
//   npm run bench:stream -- [--days 7] [--per-minute 100] [--max-repositories 100000]
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { parseArgs } from 'node:util';
import { repoStreamSpecSchema } from '../api/repo-stream.ts';
import { createStorage } from '../storage/storage.ts';
import { resolveLanguages } from '../stream/languages.ts';
import type { Repository, SearchSource } from '../stream/search/source.ts';
import { Checkpoint } from '../stream/state/checkpoint.ts';
import { Stream } from '../stream/stream.ts';

const { values: flags } = parseArgs({
  options: {
    days: { type: 'string', default: '7' },
    'per-minute': { type: 'string', default: '100' },
    'max-repositories': { type: 'string', default: '100000' },
  },
});
const LANGUAGES = ['Python', 'Java', 'Go'];
const START_MS = Date.parse('2026-03-02T00:00:00Z');
const DAY_MS = 86_400_000;
// Each language's pushes fall on this many repositories.
const POPULATION = 2_000_000;
const VOCABULARY = 500_000;
const perSecond = Number(flags['per-minute']) / 60;

function randomFrom(seed: number): () => number {
  return () => {
    seed = (seed + 0x9e3779b9) | 0;
    let bits = Math.imul(seed ^ (seed >>> 16), 0x21f0aaad);
    bits = Math.imul(bits ^ (bits >>> 15), 0x735a2d97);
    return (((bits ^ (bits >>> 15)) >>> 0) + 1) / 2 ** 32;
  };
}

const idOfPush = (language: number, push: number): number =>
  language * POPULATION + Math.floor((POPULATION - 1) * randomFrom(push * 3 + language)() ** 2);

/** Most repositories have none, and a few have many thousands. */
const starsOf = (id: number): number => Math.min(300_000, Math.floor(0.3 / randomFrom(~id)()));

/** Nine words, as frequent as Zipf's law has them. */
function descriptionOf(id: number): string {
  const random = randomFrom(id * 31);
  return Array.from(
    { length: 9 },
    () => `word${Math.floor(VOCABULARY ** random()).toString(36)}`,
  ).join(' ');
}

const generatedGitHub: SearchSource = {
  budget: () => ({ remaining: Infinity, renewsInMs: 0 }),
  problem: () => undefined,
  async search({ language, pushed }) {
    const pushAt = (second: number): number => Math.ceil((second - START_MS / 1000) * perSecond);
    const found = new Map<number, Repository>();
    for (let second = pushed.start; second < pushed.end; second++) {
      for (let push = pushAt(second); push < pushAt(second + 1); push++) {
        const id = idOfPush(LANGUAGES.indexOf(language), push);
        const details = { stars: starsOf(id), description: descriptionOf(id), pushedAt: second };
        found.set(id, {
          id,
          name: `generated-${id}`,
          language: language.toLowerCase(),
          ...details,
        });
      }
    }
    return {
      total: found.size,
      timedOut: false,
      repositories: [...found.values()],
      hasNext: false,
    };
  },
};

/** The true figures of the first language after some pushes, from a plain table. */
function truth(pushes: number): { repositories: number; averageStars: number } {
  const seen = new Uint8Array(POPULATION);
  let [repositories, stars] = [0, 0];
  for (let push = 0; push < pushes; push++) {
    const id = idOfPush(0, push);
    if (seen[id]) continue;
    seen[id] = 1;
    repositories++;
    stars += starsOf(id);
  }
  return { repositories, averageStars: stars / repositories };
}

const megabytes = (bytes: number): number => Number((bytes / 1e6).toFixed(1));
const offBy = (value: number, right: number): string =>
  `${(100 * (value / right - 1)).toFixed(2)}%`;

function heapMegabytes(): number {
  globalThis.gc!();
  return megabytes(process.memoryUsage().heapUsed);
}

const folder = mkdtempSync(join(tmpdir(), 'graphjob-stream-week-'));
const storage = createStorage();
const store = await storage.open(folder);
const bytesUnder = async (prefix: string): Promise<number> =>
  (await store.list(prefix)).reduce((sum, { size }) => sum + size, 0);
const stop = new AbortController();
const days: object[] = [];
let nowMs = START_MS;
let before = { ...storage.usage() };

async function endDay(): Promise<void> {
  const [stats] = stream.view().languages;
  // The window that closed last saw pushes up to the second of its closing poll.
  const right = truth(Math.ceil((Math.floor((nowMs - START_MS) / 60_000) * 60 + 31) * perSecond));
  const { writes, lists, deletes, bytesWritten } = storage.usage();
  days.push({
    day: days.length + 1,
    'Python repositories': right.repositories,
    'count off by': offBy(stats.repositories, right.repositories),
    'stars off by': offBy(stats.averageStars, right.averageStars),
    'heap MB': heapMegabytes(),
    'peak RSS MB': megabytes(process.resourceUsage().maxRSS * 1024),
    'state MB': megabytes(await bytesUnder('state/')),
    'written MB': megabytes(bytesWritten - before.bytesWritten),
    requests: writes + lists + deletes - before.writes - before.lists - before.deletes,
  });
  before = storage.usage();
  if (days.length >= Number(flags.days)) stop.abort();
}

const stream: Stream = new Stream({
  name: 'week',
  spec: repoStreamSpecSchema.parse({
    languages: LANGUAGES,
    maxRepositories: Number(flags['max-repositories']),
    output: { uri: folder },
  }),
  languages: resolveLanguages(LANGUAGES),
  source: generatedGitHub,
  store,
  clock: {
    now: () => nowMs,
    async sleep(ms) {
      if (nowMs + ms >= START_MS + (days.length + 1) * DAY_MS) await endDay();
      nowMs += ms;
    },
  },
  signal: stop.signal,
  onChange() {},
});

try {
  await stream.run();
  console.table(days);
  console.log(`Window files: ${megabytes(await bytesUnder('windows/'))} MB`);
  const started = process.cpuUsage();
  const { totals } = await Checkpoint.load(store, 'week');
  const { user, system } = process.cpuUsage(started);
  const seconds = ((user + system) / 1e6).toFixed(1);
  console.log(`Resuming with ${totals.size} repositories: ${seconds} s of CPU`);
} finally {
  rmSync(folder, { recursive: true });
}
