// GraphJob beside another program, on the same file.
import { existsSync } from 'node:fs';
import { totalmem } from 'node:os';
import type { Bench, Result } from '../bench.ts';
import { memoryInAll, speedOver, type Outcome } from '../figures.ts';
import type { InputName } from '../inputs.ts';
import { graphFramesJars, python } from '../peers.ts';

export const ROUNDS = 20;

export function headlineSpec(uri: string, iterations = ROUNDS): object {
  return { edges: { uri }, analyses: { pageRank: { iterations }, components: {} } };
}

function withScript(bench: Bench, name: string, script: string, path: string): Promise<Result> {
  return bench.peer(name, (output) => python(script, [path, output, `${ROUNDS}`]));
}

function compared(ours: Result, peer: Result, agreement: string, atLeast: number): Outcome {
  return {
    timings: [ours.timing, peer.timing],
    agreement: [agreement],
    targets: [speedOver(peer.timing, ours.timing, atLeast)],
  };
}

export async function besideSciPy(bench: Bench, input: InputName, speed = 1): Promise<Outcome> {
  const path = await bench.input(input);
  const ours = await bench.graphJob('GraphJob', headlineSpec(path));
  const peer = await withScript(bench, 'SciPy script', 'with_scipy.py', path);
  return compared(ours, peer, await bench.check('tables', ours, peer.output), speed);
}

export async function headline(bench: Bench): Promise<Outcome> {
  const outcome = await besideSciPy(bench, 'headline', 1.5);
  return { ...outcome, targets: [...outcome.targets, memoryInAll(outcome.timings[0], 1)] };
}

export async function besideNetworKit(bench: Bench): Promise<Outcome> {
  const path = await bench.input('headline');
  const ours = await bench.graphJob('GraphJob', headlineSpec(path));
  const peer = await withScript(bench, 'NetworKit', 'with_networkit.py', path);
  return compared(ours, peer, await bench.check('tables', ours, peer.output), 5);
}

export async function besideSpark(bench: Bench): Promise<Outcome> {
  const path = await bench.input('headline');
  const ours = await bench.graphJob('GraphJob', headlineSpec(path));
  const heap = `${Math.ceil((totalmem() / 2 ** 30) * (2 / 3))}g`;
  const rest = [`${ROUNDS}`, await graphFramesJars(), heap];
  const peer = await bench.peer(
    'Spark GraphFrames',
    (output) => python('with_spark.py', [path, output, ...rest], 'requirements-spark.txt'),
    1,
  );
  return compared(ours, peer, await bench.check('top-ten', ours, peer.output), 60);
}

export function wikiVotePath({ settings: { wikiVote: path } }: Bench): string {
  if (!existsSync(path)) throw new Error(`${path} is missing; name SNAP's file with --wiki-vote`);
  return path;
}

export async function wikiVote(bench: Bench): Promise<Outcome> {
  const uri = wikiVotePath(bench);
  const spec = { edges: { uri }, analyses: { pageRank: {}, components: {}, degree: {} } };
  const ours = await bench.graphJob('GraphJob', spec);
  const reported = await bench.graphJob('GraphJob with its report', spec, { report: true });
  const peer = await bench.peer('NetworkX', (output) => python('with_networkx.py', [uri, output]));
  return {
    timings: [ours.timing, reported.timing, peer.timing],
    // Either may stop a round before the other.
    agreement: [await bench.check('tables', ours, peer.output, '1e-6')],
    targets: [speedOver(peer.timing, ours.timing, 1), speedOver(peer.timing, reported.timing)],
  };
}
