import { expect, test } from '@jest/globals';
import { countTroubles } from '../../operator/troubles.ts';
import { ago, graphJob, jobWith, NOW, resource } from './support/builders.ts';

const count = (world) => countTroubles({ graphJobs: [], schedules: [], jobs: [], ...world }, NOW);

test.each([
  ['a job that reports no progress', 'NoProgress', 1, {}, 1],
  ['a job that has just lost its nodes', 'Unschedulable', 60, {}, 0],
  ['one that lost them long ago', 'Unschedulable', 300, {}, 1],
  ['a queued job', 'Queued', 900, { startTime: undefined }, 0],
  ['a failed job', 'OutOfMemory', 900, { completionTime: ago(900) }, 0],
])('stalled: %s', (_, reason, seconds, fields, expected) => {
  const conditions = [
    { type: 'Progressing', status: 'False', reason, lastTransitionTime: ago(seconds) },
  ];
  const status = { startTime: ago(1000), conditions, ...fields };
  expect(count({ graphJobs: [{ ...graphJob(), status }] }).stalledJobs).toBe(expected);
});

test.each([
  ['a schedule whose latest run is under way', {}, 3000, 0],
  ['one that has missed a whole period', {}, 4000, 1],
  ['a suspended one', { suspend: true }, 4000, 0],
  ['one that cannot be read', { schedule: '61 * * * *' }, 1, 1],
])('overdue: %s', (_, changes, seconds, expected) => {
  const spec = { schedule: '0 * * * *', timeZone: 'UTC', ...changes };
  const schedule = resource('hourly', spec, { status: { lastSuccessfulTime: ago(seconds) } });
  expect(count({ schedules: [schedule] }).overdueSchedules).toBe(expected);
});

test("a failed clean-up counts, and the executors' failed Job does not", () => {
  const cleanup = (type) => ({
    ...jobWith(type),
    metadata: { labels: { 'graphjob.io/cleanup-of': 'follows' } },
  });
  expect(
    count({ jobs: [jobWith('Failed'), cleanup('Failed'), cleanup('Complete')] }).failedCleanups,
  ).toBe(1);
});
