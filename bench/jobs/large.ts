// Graphs of the size of published runs, each timed once and checked by SciPy.
import type { Bench, GraphJobResult } from '../bench.ts';
import { largestProcessBytes, memoryInAll, type Outcome } from '../figures.ts';
import { sameTables } from '../same-tables.ts';

const TWITTER_ROUNDS = 5;
const GITHUB_ROUNDS = 20;

function nanosecondsPerEdge({ summary }: GraphJobResult): number {
  return (summary.seconds.pageRank * 1e9) / summary.graph.edges / TWITTER_ROUNDS;
}

export async function twitter(bench: Bench): Promise<Outcome> {
  const analyses = { pageRank: { iterations: TWITTER_ROUNDS }, recommendations: { hops: 2 } };
  const run = (name: string, uri: string, executors?: number) =>
    bench.graphJob(name, { edges: { uri }, analyses }, { executors, runs: 1 });
  const tenth = await run('A tenth', await bench.input('followsTenth'));
  const path = await bench.input('follows');
  const whole = await run('Whole', path);
  const eight = await run('Whole, 8 executors', path, 8);
  const [small, large] = [tenth, whole].map(nanosecondsPerEdge);
  return {
    timings: [tenth.timing, whole.timing, eight.timing],
    agreement: [
      await bench.check('follows', whole, path, `${TWITTER_ROUNDS}`),
      await sameTables([whole, eight]),
    ],
    targets: [
      { what: 'PageRank time per edge and round', value: large, unit: 'ns' },
      { what: 'That time over the same at a tenth', value: large / small, unit: 'x', atMost: 1.5 },
      memoryInAll(whole.timing, 6),
      {
        what: 'Largest of 8 executors',
        value: largestProcessBytes(eight.timing) / 2 ** 30,
        unit: 'GiB',
        atMost: 1,
      },
    ],
  };
}

export async function gitHub(bench: Bench): Promise<Outcome> {
  const uri = await bench.input('commits');
  const ends = { source: 'committer', target: 'repo' };
  const spec = {
    edges: { uri, ...ends, weight: 'commits', bipartite: ends },
    analyses: { pageRank: { iterations: GITHUB_ROUNDS } },
  };
  const ours = await bench.graphJob('GraphJob', spec, { runs: 1 });
  return {
    timings: [ours.timing],
    agreement: [await bench.check('commits', ours, uri, `${GITHUB_ROUNDS}`)],
    targets: [memoryInAll(ours.timing, 4)],
  };
}
