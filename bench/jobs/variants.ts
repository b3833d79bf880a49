// The headline job beside itself, with one thing changed.
import type { Bench, GraphJobResult } from '../bench.ts';
import { largestProcessBytes, totalBytes, type Outcome } from '../figures.ts';
import { inTurn, ratioByTurn } from '../in-turn.ts';
import { sameTables } from '../same-tables.ts';
import { headlineSpec, ROUNDS } from './peers.ts';

const EXECUTOR_COUNTS = [2, 4, 8, 16];
const EXTRA_ROUNDS = 80;

export async function executorCounts(bench: Bench): Promise<Outcome> {
  const path = await bench.input('headline');
  const results: GraphJobResult[] = [];
  const writes: number[] = [];
  for (const executors of EXECUTOR_COUNTS) {
    const name = `${executors} executors`;
    const run = (rounds: number) =>
      bench.graphJob(name, headlineSpec(path, rounds), { executors, runs: 1 });
    // Two runs that differ only in their rounds tell what a round costs.
    const [short, long] = [await run(ROUNDS), await run(ROUNDS + EXTRA_ROUNDS)];
    results.push(short);
    writes.push((long.summary.store.writes - short.summary.store.writes) / EXTRA_ROUNDS);
  }
  const timings = results.map(({ timing }) => timing);
  const peaks = timings.map(largestProcessBytes);
  const worstDoubling = (values: number[]) =>
    Math.max(...values.slice(1).map((value, index) => value / values[index]));
  return {
    timings,
    agreement: [await sameTables(results)],
    targets: [
      ...timings.map(({ name }, at) => ({
        what: `${name}: writes per round`,
        value: writes[at],
        unit: '',
      })),
      // Heartbeats are writes too and follow the clock, so the limit has a tenth to spare.
      { what: 'Writes, worst doubling', value: worstDoubling(writes), unit: 'x', atMost: 2.2 },
      {
        what: 'Largest executor, worst doubling',
        value: worstDoubling(peaks),
        unit: 'x',
        atMost: 1,
      },
    ],
  };
}

export async function reportCost(bench: Bench): Promise<Outcome> {
  const spec = headlineSpec(await bench.input('headline'));
  const [plain, reported] = await inTurn(bench.settings.runs, [
    () => bench.graphJob('GraphJob', spec, { runs: 1, again: true }),
    () => bench.graphJob('GraphJob with its report', spec, { runs: 1, again: true, report: true }),
  ]);
  const addedShare = ratioByTurn(reported.timing, plain.timing) - 1;
  const addedBytes = totalBytes(reported.timing) - totalBytes(plain.timing);
  return {
    timings: [plain.timing, reported.timing],
    agreement: [await sameTables([plain, reported])],
    targets: [
      { what: 'Time added', value: addedShare * plain.timing.seconds, unit: 's' },
      { what: 'As a share', value: addedShare, unit: 'x', atMost: 0.33 },
      { what: 'Memory added', value: addedBytes / 1e6, unit: 'MB' },
    ],
  };
}
