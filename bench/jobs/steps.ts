// What a small job costs on a bucket: the latencies from end to end, and the requests.
import { deepStrictEqual } from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { gunzipSync } from 'node:zlib';
import type { Bench } from '../bench.ts';
import type { Outcome, Target } from '../figures.ts';
import { sameTables } from '../same-tables.ts';
import { testSupport } from '../test-support.ts';
import { wikiVotePath } from './peers.ts';
import { runOnSlowStore } from './slow-store.ts';

const MORE_ROUNDS = 40;
/** A run's time over the longer delay bounds its latencies from above, since it includes computing. */
const [SHORT_MS, LONG_MS] = [50, 1000];

const analysesOf = (iterations: number) => {
  return { pageRank: { iterations }, components: {}, degree: {} };
};

function latencies(value: number): Target {
  return { what: '4 executors, end to end', value, unit: 'latencies', atMost: 60 };
}

function requests(value: number): Target {
  return { what: '16 executors', value, unit: 'requests', atMost: 4000 };
}

/** On a store in memory and a virtual clock, so the figures are the same on any machine. */
export async function steps(bench: Bench): Promise<Outcome> {
  const { countLatencies } = await testSupport('latencies');
  const edges = { text: gunzipSync(readFileSync(wikiVotePath(bench))).toString() };
  const count = (executors: number, rounds = 1) =>
    countLatencies({ edges, analyses: analysesOf(rounds), output: { report: true } }, executors);
  const [on4, on16, on64] = [await count(4), await count(16), await count(64)];
  for (const { files } of [on16, on64]) deepStrictEqual(files, on4.files);
  const further = async (executors: number, first: { latencies: number }): Promise<Target> => {
    const added = (await count(executors, 1 + MORE_ROUNDS)).latencies - first.latencies;
    const what = `${executors} executors, a further round`;
    return { what, value: Math.round((10 * added) / MORE_ROUNDS) / 10, unit: 'latencies' };
  };
  const growth = on64.requests.length / on16.requests.length;
  return {
    timings: [],
    agreement: ['the tables of 4, 16 and 64 executors are the same bytes'],
    targets: [
      latencies(on4.latencies),
      { ...(await further(4, on4)), atMost: 2 },
      requests(on16.requests.length),
      { what: '16 executors, end to end', value: on16.latencies, unit: 'latencies' },
      await further(16, on16),
      { what: 'Requests of 64 executors over 16', value: growth, unit: 'x', atMost: 8 },
    ],
  };
}

/** The same with real processes, the real client and a real server. */
export async function stepsOnGcs(bench: Bench): Promise<Outcome> {
  const path = wikiVotePath(bench);
  const specOf = (uri: string): object => ({ edges: { uri }, analyses: analysesOf(1) });
  const run = (executors: number, delayMs: number) => {
    const name = `${executors} executors, ${delayMs} ms a request`;
    return runOnSlowStore(bench, { name, path, specOf, delayMs, executors, runs: 1, report: true });
  };
  const results = [await run(4, LONG_MS), await run(16, SHORT_MS)];
  const [few, many] = results;
  return {
    timings: results.map(({ timing }) => timing),
    agreement: [await sameTables(results)],
    targets: [latencies((1000 * few.timing.seconds) / LONG_MS), requests(many.requests)],
  };
}
