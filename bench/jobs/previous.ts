// The headline job beside itself with `previous`, which names a result of the same graph.
import assert from 'node:assert/strict';
import type { Bench } from '../bench.ts';
import { totalBytes, type Outcome } from '../figures.ts';
import { inTurn, ratioByTurn } from '../in-turn.ts';
import { headlineSpec } from './peers.ts';

export async function comparisonCost(bench: Bench): Promise<Outcome> {
  const spec = headlineSpec(await bench.input('headline'));
  const earlier = await bench.graphJob('The earlier result', spec, { runs: 1 });
  const comparing = { ...spec, previous: { uri: earlier.output } };
  const [plain, compared] = await inTurn(bench.settings.runs, [
    () => bench.graphJob('GraphJob', spec, { runs: 1, again: true }),
    () => bench.graphJob('GraphJob with previous', comparing, { runs: 1, again: true }),
  ]);
  const { newNodes, lostNodes, rankings, groups } = compared.summary.previous!;
  const changes = [...Object.values(rankings.pageRank), groups[0].largest].flat();
  assert.deepEqual([newNodes, lostNodes, changes], [0, 0, []]);
  const addedShare = ratioByTurn(compared.timing, plain.timing) - 1;
  const addedBytes = totalBytes(compared.timing) - totalBytes(plain.timing);
  return {
    timings: [plain.timing, compared.timing],
    agreement: ['Every node was found in the earlier result, and nothing has changed.'],
    targets: [
      { what: 'Time added', value: addedShare * plain.timing.seconds, unit: 's' },
      { what: 'As a share', value: addedShare, unit: 'x', atMost: 0.5 },
      { what: 'Memory added', value: addedBytes / 1e6, unit: 'MB' },
    ],
  };
}
