// What a second executor, on a second core, is worth.
import type { Bench, GraphJobResult } from '../bench.ts';
import { speedOver, type Outcome, type Timing } from '../figures.ts';
import type { InputName } from '../inputs.ts';
import { allowedCores } from '../process-tree.ts';
import { sameTables } from '../same-tables.ts';
import { headlineSpec } from './peers.ts';

function bySpeed(results: GraphJobResult[]): Timing[] {
  return results.map(({ timing }) => timing).sort((a, b) => a.seconds - b.seconds);
}

function fastest(results: GraphJobResult[]): Timing {
  return { ...bySpeed(results)[0], everyRunSeconds: results.map(({ timing }) => timing.seconds) };
}

function medianSeconds(results: GraphJobResult[]): number {
  return bySpeed(results)[results.length >> 1].seconds;
}

export async function twoCores(bench: Bench, input: InputName, atLeast?: number): Promise<Outcome> {
  const cores = allowedCores().slice(0, 2);
  if (cores.length < 2) throw new Error('This job needs two cores');
  const spec = headlineSpec(await bench.input(input));
  const run = (name: string, on: number[]) =>
    bench.graphJob(name, spec, { executors: on.length, cores: on, runs: 1, again: true });
  const [one, two, beside]: GraphJobResult[][] = [[], [], []];
  // In turn, so that a busy minute of the machine falls on all alike.
  for (let turn = 0; turn < bench.settings.runs; turn++) {
    one.push(await run('1 executor', cores.slice(0, 1)));
    two.push(await run('2 executors', cores));
    // Two unrelated jobs at once show what a second core is worth on this machine.
    const pair = await Promise.all(cores.map((core) => run('1 executor, beside another', [core])));
    beside.push(pair.reduce((a, b) => (a.timing.seconds > b.timing.seconds ? a : b)));
  }
  const timings = [one, two, beside].map(fastest);
  const ceiling = (2 * timings[0].seconds) / timings[2].seconds;
  return {
    timings,
    agreement: [await sameTables([one[0], two[0]])],
    targets: [
      speedOver(timings[0], timings[1], atLeast),
      { what: 'The same, by medians', value: medianSeconds(one) / medianSeconds(two), unit: 'x' },
      { what: 'Two separate jobs: throughput over one', value: ceiling, unit: 'x' },
    ],
  };
}
