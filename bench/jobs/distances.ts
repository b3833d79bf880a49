// Hops on deep graphs, where a step through the store for each hop would be ruinous.
import { existsSync } from 'node:fs';
import type { Bench } from '../bench.ts';
import type { Outcome } from '../figures.ts';
import { inTurn, ratioByTurn } from '../in-turn.ts';
import { shuffledPath } from '../inputs.ts';
import { python } from '../peers.ts';
import { sameTables } from '../same-tables.ts';

const ORIGIN = '1';
const EXECUTORS = 8;

export async function distances(bench: Bench): Promise<Outcome> {
  const { roads, runs, scale } = bench.settings;
  if (!existsSync(roads)) throw new Error(`${roads} is missing; name the file with --roads`);
  const search = (name: string, uri: string, executors?: number) => {
    const analyses = { distances: { from: [ORIGIN] } };
    const spec = { edges: { uri, directed: false }, analyses };
    return bench.graphJob(name, spec, { executors, runs: 1, again: true });
  };
  const igraph = (uri: string) =>
    bench.peer('igraph script', (output) => python('with_igraph.py', [uri, output, ORIGIN]), 1);

  const [ours, peer] = await inTurn(runs, [() => search('New York', roads), () => igraph(roads)]);
  const spread = await search(`New York, ${EXECUTORS} executors`, roads, EXECUTORS);
  // Each executor writes once a step, so its writes are a bound on the steps of the whole run.
  const writes = spread.summary.store.writes / EXECUTORS;
  const path = await shuffledPath(Math.max(2, Math.ceil(1e6 * scale)));
  const deep = await search(`A shuffled path, ${EXECUTORS} executors`, path, EXECUTORS);

  const speed = ratioByTurn(peer.timing, ours.timing);
  return {
    timings: [ours.timing, peer.timing, spread.timing, deep.timing],
    agreement: [
      await bench.check('distances', ours, peer.output),
      await sameTables([await search('New York, 1 executor', roads, 1), spread]),
      await bench.check('distances', deep, (await igraph(path)).output),
    ],
    targets: [
      { what: 'New York: speed over the igraph script', value: speed, unit: 'x', atLeast: 1 },
      { what: `${spread.timing.name}: writes by each`, value: writes, unit: '', atMost: 60 },
      { what: deep.timing.name, value: deep.timing.seconds, unit: 's', atMost: 30 },
    ],
  };
}
