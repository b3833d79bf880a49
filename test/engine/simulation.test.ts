import { expect, test } from '@jest/globals';
import { DECLARED } from '../../api/analyses/catalogue.ts';
import { runSimulation } from './simulation/command.ts';

test('40 schedules of faults each end in the same tables', () => {
  const { stdout, stderr } = runSimulation('40', '--only', 'one-job');
  expect(stderr).toBe('');
  expect(stdout).toContain('40 passed, 0 failed');
  const faults = ['kills', 'stalls', 'duplicates', 'takeovers', 'storeFaults', 'damagedObjects'];
  for (const seen of [
    ...faults,
    ...Object.keys(DECLARED),
    'comparisons',
    'relayed',
    'finished',
    'finishedDespiteDamage',
  ])
    expect(stdout).toContain(` ${seen} `);
});

test('8 schedules of jobs that compete for an output lose no result', () => {
  const { stdout, stderr } = runSimulation('8', '--only', 'rivals');
  expect(stderr).toBe('');
  expect(stdout).toContain('8 passed, 0 failed');
  for (const seen of ['kills', 'denials', 'refusedRuns', 'overwrittenTwice'])
    expect(stdout).toContain(` ${seen} `);
});
