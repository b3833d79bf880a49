// Graphs with about one edge a node, beside a SciPy script. Each figure is a median of turns.
import type { Bench, GraphJobResult } from '../bench.ts';
import type { Outcome, Target, Timing } from '../figures.ts';
import { inTurn, ratioByTurn } from '../in-turn.ts';
import { python } from '../peers.ts';
import { sameTables } from '../same-tables.ts';
import { headlineSpec, ROUNDS } from './peers.ts';

const MIB = 2 ** 20;
const ONCE = { runs: 1, again: true };

function script(bench: Bench, path: string, rounds: number) {
  const program = (output: string) => python('with_scipy.py', [path, output, `${rounds}`]);
  return bench.peer('SciPy script', program, 1);
}

function speedOverScript(peer: Timing, ours: Timing, atLeast: number): Target {
  return { what: 'Speed over the script', value: ratioByTurn(peer, ours), unit: 'x', atLeast };
}

export async function ranked(bench: Bench, input: 'sparse' | 'hub', atLeast: number) {
  const path = await bench.input(input);
  const [ours, peer] = await inTurn(bench.settings.runs, [
    () => bench.graphJob('GraphJob', headlineSpec(path), ONCE),
    () => script(bench, path, ROUNDS),
  ]);
  return {
    timings: [ours.timing, peer.timing],
    agreement: [await bench.check('tables', ours, peer.output)],
    targets: [speedOverScript(peer.timing, ours.timing, atLeast)],
  };
}

export async function largeHub(bench: Bench): Promise<Outcome> {
  const path = await bench.input('largeHub');
  const ours = await bench.graphJob('8 executors', headlineSpec(path), { runs: 1, executors: 8 });
  const [, ...peaks] = ours.timing.peakBytes;
  const value = (Math.max(...peaks) * peaks.length) / peaks.reduce((sum, peak) => sum + peak);
  return {
    timings: [ours.timing],
    agreement: [await bench.check('settled', ours, path, `${ROUNDS}`)],
    targets: [{ what: 'Largest executor over the mean', value, unit: 'x', atMost: 1.5 }],
  };
}

function merge(bench: Bench, name: string, uri: string, mib?: number, again = true) {
  const cap = mib === undefined ? undefined : { bytes: mib * MIB, inputs: [uri] };
  return bench.graphJob(
    name,
    { edges: { uri }, analyses: { components: {} } },
    { runs: 1, again, cap },
  );
}

export async function duplicates(bench: Bench): Promise<Outcome> {
  const path = await bench.input('duplicates');
  const [free, peer, held] = await inTurn(bench.settings.runs, [
    async () => merge(bench, 'No cap', await bench.input('duplicates')),
    () => script(bench, path, 0),
    () => merge(bench, 'In 768 MiB', path, 768),
  ]);
  const slowdown = ratioByTurn(held.timing, free.timing);
  return {
    timings: [free.timing, peer.timing, held.timing],
    agreement: [
      await bench.check('groups', free, peer.output),
      await sameTables([free, held] as GraphJobResult[]),
    ],
    targets: [
      speedOverScript(peer.timing, free.timing, 1.5),
      { what: 'Time in 768 MiB over that with no cap', value: slowdown, unit: 'x', atMost: 3 },
    ],
  };
}

export async function duplicatesTenfold(bench: Bench): Promise<Outcome> {
  const tenth = await merge(bench, 'In 768 MiB', await bench.input('duplicates'), 768, false);
  const path = await bench.input('duplicatesTenfold', 'cold');
  const whole = await merge(bench, 'Ten times as many, in 4 GiB', path, 4096);
  const value = whole.timing.seconds / 10 / tenth.timing.seconds;
  return {
    timings: [tenth.timing, whole.timing],
    agreement: [await bench.check('matches', whole, path)],
    targets: [{ what: 'Time per pair over that of a tenth', value, unit: 'x', atMost: 2 }],
  };
}
