// Each analysis as a whole process, beside the fastest Python library that has it.
import type { Bench } from '../bench.ts';
import { memoryInAll, type Outcome } from '../figures.ts';
import { inTurn, ratioByTurn } from '../in-turn.ts';
import { boundedDegrees, generatedInput } from '../inputs.ts';
import { python } from '../peers.ts';

interface Row {
  /** The library that the function of the row's name in peers/analyses.py uses. */
  peer: string;
  directed: boolean;
  settings?: object;
  /** A method of peers/check.py, with its arguments. */
  check(paths: { input: string; peer: string }): string[];
  /** Default: the headline graph. */
  input?(scale: number): Promise<string>;
  mostSeconds?: number;
}

/** Some columns of a table agree for every node, within a tolerance relative to their largest. */
const sameColumns =
  (table: string, columns: string, tolerance = 0): Row['check'] =>
  ({ peer }) => ['columns', peer, table, columns, `${tolerance}`];

export const ROWS: Record<string, Row> = {
  labelPropagation: {
    peer: 'NetworKit',
    directed: false,
    // NetworKit updates labels in place, in no fixed order, so NumPy gives the answer.
    check: ({ input }) => ['propagated', input, '10'],
  },
  triangles: {
    peer: 'NetworKit',
    directed: false,
    check: sameColumns('triangles', 'triangles,clustering', 1e-12),
    // What GAP's C++ takes on the same two cores, for the total alone.
    mostSeconds: 13,
  },
  similar: {
    peer: 'SciPy',
    directed: true,
    check: ({ peer }) => ['similar', peer],
    input: (scale) => boundedDegrees(Math.ceil(1e6 * scale)),
  },
  strongComponents: {
    peer: 'SciPy',
    directed: true,
    check: ({ peer }) => ['groups', peer, 'strong_components'],
  },
  cores: { peer: 'NetworKit', directed: false, check: sameColumns('cores', 'core') },
  // The peers draw other samples, so igraph gives the answer for ours.
  betweenness: {
    peer: 'igraph',
    directed: true,
    check: ({ input }) => ['sampled', input, 'betweenness', '64'],
  },
  harmonic: {
    peer: 'SciPy',
    directed: true,
    check: ({ input }) => ['sampled', input, 'harmonic', '64'],
  },
  hits: { peer: 'SciPy', directed: true, check: sameColumns('hits', 'authority,hub', 1e-9) },
};

export async function analysis(bench: Bench, name: string): Promise<Outcome> {
  const { peer: library, directed, settings = {}, check, mostSeconds, ...row } = ROWS[name];
  const { runs, scale } = bench.settings;
  const inputAt = row.input ?? ((share: number) => generatedInput('headline', share));
  const [input, smaller] = [await inputAt(scale), await inputAt(scale / 10)];
  const run = (title: string, uri: string) => {
    const spec = { edges: { uri, directed }, analyses: { [name]: settings } };
    return bench.graphJob(title, spec, { runs: 1, again: true });
  };
  const script = (output: string) => python('analyses.py', [name, input, output]);
  const [ours, peer, tenth] = await inTurn(runs, [
    () => run(name, input),
    () => bench.peer(`${name} by ${library}`, script, 1),
    () => run(`${name}, a tenth of the size`, smaller),
  ]);
  const [method, ...args] = check({ input, peer: peer.output });
  const speed = ratioByTurn(peer.timing, ours.timing);
  const time = { what: name, value: ours.timing.seconds, unit: 's', atMost: mostSeconds };
  return {
    timings: [ours.timing, peer.timing, tenth.timing],
    agreement: [`${name}: ${await bench.check(method, ours, ...args)}`],
    targets: [
      { what: `${name}: speed over ${library}`, value: speed, unit: 'x', atLeast: 2 },
      memoryInAll(ours.timing, 1.5),
      ...(mostSeconds === undefined ? [] : [time]),
    ],
  };
}
