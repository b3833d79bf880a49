import { spawnSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { expect, test } from '@jest/globals';
import { DECLARED } from '../../api/analyses/catalogue.ts';

const main = fileURLToPath(new URL('simulation/main.ts', import.meta.url));

test('40 schedules of faults each end in the same tables', () => {
  const { stdout, stderr } = spawnSync(process.execPath, [main, '40', '--only', 'one-job'], {
    encoding: 'utf8',
  });
  expect(stderr).toBe('');
  expect(stdout).toContain('40 passed, 0 failed');
  const faults = ['kills', 'stalls', 'duplicates', 'takeovers', 'storeFaults', 'damagedObjects'];
  for (const seen of [
    ...faults,
    ...Object.keys(DECLARED),
    'comparisons',
    'finished',
    'finishedDespiteDamage',
  ])
    expect(stdout).toContain(` ${seen} `);
});

test('8 schedules of jobs that compete for an output lose no result', () => {
  const args = [main, '8', '--only', 'rivals'];
  const { stdout, stderr } = spawnSync(process.execPath, args, { encoding: 'utf8' });
  expect(stderr).toBe('');
  expect(stdout).toContain('8 passed, 0 failed');
  for (const seen of ['kills', 'denials', 'refusedRuns', 'overwrittenTwice'])
    expect(stdout).toContain(` ${seen} `);
});
