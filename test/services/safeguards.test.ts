import { expect, test } from '@jest/globals';
import { runSimulation } from '../engine/simulation/command.ts';

test.each([
  ['commit-first', 'a finished result was lost'],
  ['keep-commit', 'a finished result was lost'],
  ['overwrite-now', 'a result was replaced without overwrite'],
  ['every-process', 'lost its claim while healthy'],
  ['remember-runs', 'an older run undid a newer one'],
  ['flush', 'after a power cut'],
])('the simulation fails without %s', (safeguard, verdict) => {
  const { stderr, status } = runSimulation(
    '1000',
    '--only',
    'rivals',
    '--without',
    safeguard,
    '--until',
    verdict,
  );
  expect(stderr).toContain(verdict);
  expect(status).toBe(1);
});
