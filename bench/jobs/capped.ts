// Graphs larger than their memory. The cap is the container's limit, which is all that GraphJob is told.
import { join } from 'node:path';
import type { Bench, GraphJobResult } from '../bench.ts';
import { speedOver, type Outcome } from '../figures.ts';
import { sameTables } from '../same-tables.ts';
import { headlineSpec, ROUNDS } from './peers.ts';

const GIB = 2 ** 30;
const DUCKDB_SCRIPT = join(import.meta.dirname, '../peers/with-duckdb.ts');

async function within(bench: Bench, input: 'follows' | 'billion', gib: number) {
  const uri = await bench.input(input, 'cold');
  const cap = { bytes: gib * GIB, inputs: [uri] };
  const ours = await bench.graphJob(`In ${gib} GiB`, headlineSpec(uri), { runs: 1, cap });
  return { uri, cap, ours };
}

export async function capped(bench: Bench): Promise<Outcome> {
  const spec = headlineSpec(await bench.input('follows'));
  const free = await bench.graphJob('No cap', spec, { runs: 1 });
  const { ours } = await within(bench, 'follows', 1);
  const value = ours.timing.seconds / free.timing.seconds;
  return {
    timings: [free.timing, ours.timing],
    agreement: [await sameTables([free, ours])],
    targets: [{ what: 'Time in 1 GiB over that with no cap', value, unit: 'x', atMost: 2.5 }],
  };
}

export async function besideDuckDb(bench: Bench): Promise<Outcome> {
  const { uri, cap, ours } = await within(bench, 'follows', 1);
  const program = async (output: string) => ({
    command: [process.execPath, DUCKDB_SCRIPT, uri, output, `${ROUNDS}`, `${cap.bytes}`],
    cap,
  });
  const peer = await bench.peer('DuckDB SQL', program, 1);
  return {
    timings: [ours.timing, peer.timing],
    agreement: [await bench.check('tables', ours, peer.output)],
    targets: [speedOver(peer.timing, ours.timing, 6)],
  };
}

export async function billion(bench: Bench): Promise<Outcome> {
  const fifth = await within(bench, 'follows', 1);
  const { uri, ours } = await within(bench, 'billion', 4);
  const perEdge = ({ timing, summary }: GraphJobResult) => timing.seconds / summary.graph.edges;
  const value = perEdge(ours) / perEdge(fifth.ours);
  return {
    timings: [fifth.ours.timing, ours.timing],
    agreement: [await bench.check('settled', ours, uri, `${ROUNDS}`)],
    targets: [{ what: 'Time per edge over that of a fifth', value, unit: 'x', atMost: 2 }],
  };
}
