// The headline beside an earlier commit. Times drift from day to day; a ratio within one run holds.
import { spawnSync } from 'node:child_process';
import { rm } from 'node:fs/promises';
import { join } from 'node:path';
import { ROOT, type Bench } from '../bench.ts';
import type { Outcome } from '../figures.ts';
import { inTurn, ratioByTurn } from '../in-turn.ts';
import { measure } from '../measure.ts';
import { sameTables } from '../same-tables.ts';
import { testSupport } from '../test-support.ts';
import { headlineSpec } from './peers.ts';

const COMMIT = '51c635c9fa06a8fe1f4a98a1e08aee4ce9a958c2';
export const BASELINE = `commit ${COMMIT.slice(0, 7)}`;

/** With its own dependencies, so that an upgrade of ours shows in the ratio. */
async function build(folder: string): Promise<void> {
  console.error(`Building ${BASELINE}, once`);
  const archive = join(folder, 'source.tar');
  await measure({ command: ['git', '-C', ROOT, 'archive', '--output', archive, COMMIT] });
  await measure({ command: ['tar', '-xf', archive, '-C', folder] });
  await rm(archive);
  await measure({ command: ['npm', 'ci', '--prefix', folder, '--include=dev', '--no-audit'] });
}

export async function besideBaseline(bench: Bench): Promise<Outcome> {
  if (spawnSync('git', ['-C', ROOT, 'cat-file', '-e', COMMIT]).status !== 0) {
    const skipped = `this clone lacks ${BASELINE}; if it is shallow, run \`git fetch --unshallow\``;
    return { timings: [], agreement: [], targets: [], skipped };
  }
  const { cachedFolder } = await testSupport('cache');
  const earlier = await cachedFolder('bench-baseline', COMMIT, build);
  const spec = headlineSpec(await bench.input('headline'));
  const variants = [
    () => bench.graphJob('GraphJob', spec, { runs: 1, again: true }),
    () => bench.graphJob(`At ${BASELINE}`, spec, { runs: 1, again: true, checkout: earlier }),
  ];
  // An untimed turn fills Node's compile cache for both.
  await inTurn(1, variants);
  const [ours, theirs] = await inTurn(bench.settings.runs, variants);
  const value = ratioByTurn(ours.timing, theirs.timing);
  return {
    timings: [ours.timing, theirs.timing],
    agreement: [await sameTables([theirs, ours])],
    targets: [{ what: `Time over that of ${BASELINE}`, value, unit: 'x', atMost: 1 }],
  };
}
