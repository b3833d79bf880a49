// Leiden on planted communities, beside NetworKit's and igraph's, and at ten times the size.
import type { Bench, GraphJobResult, Result } from '../bench.ts';
import { memoryInAll, type Outcome, type Target } from '../figures.ts';
import { inTurn, ratioByTurn } from '../in-turn.ts';
import { measure } from '../measure.ts';
import { python } from '../peers.ts';
import { sameTables } from '../same-tables.ts';

const SCRIPT = 'communities.py';

function cluster(
  bench: Bench,
  name: string,
  uri: string,
  executors?: number,
): Promise<GraphJobResult> {
  const spec = { edges: { uri, directed: false }, analyses: { communities: {} } };
  return bench.graphJob(name, spec, { executors, runs: 1, again: true });
}

/** Each executor writes once a step, so its writes are a bound on the steps of the whole run. */
function steps({ timing, summary }: GraphJobResult): Target {
  const value = summary.store.writes / summary.executors;
  return { what: `${timing.name}: writes by each executor`, value, unit: '', atMost: 200 };
}

export async function communities(bench: Bench): Promise<Outcome> {
  const uri = await bench.input('planted');
  const peer = (name: string) => () =>
    bench.peer(name, (output) => python(SCRIPT, [name.toLowerCase(), uri, output]), 1);
  const modularityOf = async ({ output }: Result): Promise<number> =>
    Number((await measure(await python(SCRIPT, ['modularity', uri, output]))).stdout);

  const igraphScores: number[] = [];
  const [ours, networkit, igraph] = await inTurn<Result>(bench.settings.runs, [
    () => cluster(bench, 'GraphJob', uri),
    peer('NetworKit'),
    async () => {
      const result = await peer('igraph')();
      igraphScores.push(await modularityOf(result));
      return result;
    },
  ]);
  const run = ours as GraphJobResult;
  const [told, found] = [run.summary.communities!.modularity, await modularityOf(run)];
  if (!(Math.abs(told - found) < 1e-9)) throw new Error(`the modularity is ${found}, not ${told}`);
  const speed = ({ timing }: Result, atLeast: number): Target => {
    const value = ratioByTurn(timing, run.timing);
    return { what: `Speed over ${timing.name}`, value, unit: 'x', atLeast };
  };
  const quality = (100 * found) / Math.max(...igraphScores);
  return {
    timings: [run.timing, networkit.timing, igraph.timing],
    agreement: [
      `modularity ${found.toFixed(4)}, as the summary says; igraph's best is ${Math.max(...igraphScores).toFixed(4)}`,
      await sameTables([run, await cluster(bench, 'GraphJob, 3 executors', uri, 3)]),
    ],
    targets: [
      speed(networkit, 1.5),
      speed(igraph, 3),
      { what: "Modularity, of igraph's best", value: quality, unit: '%', atLeast: 99 },
      memoryInAll(run.timing, 1),
      steps(run),
    ],
  };
}

export async function communitiesTenfold(bench: Bench): Promise<Outcome> {
  const [small, large] = [await bench.input('planted'), await bench.input('plantedTenfold')];
  const [usual, tenfold] = await inTurn(bench.settings.runs, [
    () => cluster(bench, 'Planted', small),
    () => cluster(bench, 'Ten times the size', large),
  ]);
  const edges = tenfold.summary.graph.edges / usual.summary.graph.edges;
  const value = ratioByTurn(tenfold.timing, usual.timing) / edges;
  return {
    timings: [usual.timing, tenfold.timing],
    agreement: [],
    targets: [
      { what: 'Time per edge at ten times the size', value, unit: 'x', atMost: 1.5 },
      steps(tenfold),
    ],
  };
}
