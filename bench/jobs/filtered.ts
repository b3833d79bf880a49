// A graph from raw events, beside DuckDB extracting the edges and then our plain job on them.
import { closeSync, openSync, writeSync } from 'node:fs';
import { join } from 'node:path';
import { Random } from '../../cli/generate/random.ts';
import { event } from '../../examples/github-archive/event.ts';
import { ROOT, type Bench } from '../bench.ts';
import type { Outcome } from '../figures.ts';
import { inTurn, ratioByTurn } from '../in-turn.ts';
import { sameTables } from '../same-tables.ts';
import { testSupport } from '../test-support.ts';

const BYTES = 2e9;
const WHERE = "type = 'WatchEvent'";
/** One event in ten is a star. */
const TYPES = ['WatchEvent', 'CreateEvent', 'CreateEvent', ...Array<string>(7).fill('PushEvent')];

async function generatedEvents(bytes: number): Promise<string> {
  const { cachedFolder } = await testSupport('cache');
  const folder = await cachedFolder('bench-events', [bytes, String(event)], async (draft) => {
    const [random, file] = [new Random(1), openSync(join(draft, 'events.json'), 'w')];
    let serial = 0;
    const line = (): string => {
      const [user, repo] = [random.skewedBelow(5e5, 2), random.skewedBelow(2e5, 3)];
      return `${event(++serial, TYPES[random.below(TYPES.length)], `user-${user}`, `owner/repo-${repo}`)}\n`;
    };
    for (let size = 0; size < bytes;)
      size += writeSync(file, Array.from({ length: 1000 }, line).join(''));
    closeSync(file);
  });
  return join(folder, 'events.json');
}

export async function filtered(bench: Bench): Promise<Outcome> {
  const uri = await generatedEvents(BYTES * bench.settings.scale);
  const job = (name: string, edges: object) => {
    const bipartite = { source: 'user', target: 'repo' };
    const spec = {
      edges: { ...edges, bipartite },
      analyses: { pageRank: {}, components: {}, degree: {} },
    };
    return bench.graphJob(name, spec, { runs: 1, again: true });
  };
  const script = join(ROOT, 'bench/peers/extract-edges.ts');
  const extract = () =>
    bench.peer(
      'DuckDB extracts the edges',
      async (output) => ({ command: [process.execPath, script, uri, output, WHERE] }),
      1,
    );
  const edges = join((await extract()).output, 'edges.csv');
  const raw = () =>
    job('From raw events', { uri, source: 'actor.login', target: 'repo.name', where: WHERE });
  const plain = () => job('From the extracted edges', { uri: edges });
  const [ours, duckDb, rest] = await inTurn(bench.settings.runs, [raw, extract, plain]);
  const everyRunSeconds = ours.timing.everyRunSeconds.map(
    (seconds, turn) => seconds - rest.timing.everyRunSeconds[turn],
  );
  const value = ratioByTurn({ ...ours.timing, everyRunSeconds }, duckDb.timing);
  return {
    timings: [ours.timing, duckDb.timing, rest.timing],
    agreement: [await sameTables([await raw(), await plain()])],
    targets: [{ what: "Time beyond the plain job, over DuckDB's", value, unit: 'x', atMost: 1.5 }],
  };
}
