// What a second executor, on a second core, is worth.
import type { Bench } from '../bench.ts';
import type { Outcome } from '../figures.ts';
import { inTurn, ratioByTurn } from '../in-turn.ts';
import type { InputName } from '../inputs.ts';
import { allowedCores } from '../process-tree.ts';
import { sameTables } from '../same-tables.ts';
import { headlineSpec } from './peers.ts';

export async function twoCores(bench: Bench, input: InputName, atLeast?: number): Promise<Outcome> {
  const cores = allowedCores().slice(0, 2);
  if (cores.length < 2) throw new Error('This job needs two cores');
  const spec = headlineSpec(await bench.input(input));
  const run = (name: string, on: number[]) =>
    bench.graphJob(name, spec, { executors: on.length, cores: on, runs: 1, again: true });
  // Two unrelated jobs at once show what a second core is worth on this machine.
  const slowerOfPair = async () => {
    const pair = await Promise.all(cores.map((core) => run('1 executor, beside another', [core])));
    return pair.reduce((a, b) => (a.timing.seconds > b.timing.seconds ? a : b));
  };
  const [one, two, beside] = await inTurn(bench.settings.runs, [
    () => run('1 executor', cores.slice(0, 1)),
    () => run('2 executors', cores),
    slowerOfPair,
  ]);
  const speed = ratioByTurn(one.timing, two.timing);
  const ceiling = 2 * ratioByTurn(one.timing, beside.timing);
  return {
    timings: [one.timing, two.timing, beside.timing],
    agreement: [await sameTables([one, two])],
    targets: [
      { what: '2 executors: speed over 1 executor', value: speed, unit: 'x', atLeast },
      { what: 'Two separate jobs: throughput over one', value: ceiling, unit: 'x' },
    ],
  };
}
