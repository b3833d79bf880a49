import { spawnSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { expect, test } from '@jest/globals';

const main = fileURLToPath(new URL('../engine/simulation/main.ts', import.meta.url));

// The search goes on from a seed at which it was last seen to fail.
test.each([
  ['commit-first', 0, 'a finished result was lost'],
  ['keep-commit', 2, 'a finished result was lost'],
  ['overwrite-now', 1, 'a result was replaced without overwrite'],
  ['every-process', 42, 'lost its claim while healthy'],
  ['remember-runs', 6, 'an older run undid a newer one'],
  ['flush', 0, 'after a power cut'],
])('the simulation fails without %s', (safeguard, seed, verdict) => {
  const args = [main, '300', `${seed}`, '--only', 'rivals', '--without', safeguard];
  const { stderr, status } = spawnSync(process.execPath, args, { encoding: 'utf8' });
  expect(stderr).toContain(verdict);
  expect(status).toBe(1);
});
