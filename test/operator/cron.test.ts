import { describe, expect, test } from '@jest/globals';
import {
  cronGraphJobSpecSchema,
  cronGraphJobStatusSchema,
  scheduledGraphJob,
} from '../../api/cron-graph-job.ts';
import { graphJobSchema } from '../../api/graph-job.ts';
import { LIMITS } from '../../api/limits.ts';
import { cronController } from '../../operator/cron/controller.ts';
import { merge } from './support/api-server.ts';
import { decideIn, resource, SPEC, UID } from './support/builders.ts';

const at = (time) => `2026-06-01T${time}:00Z`;

const cron = (changes = {}) =>
  resource(
    'nightly',
    cronGraphJobSpecSchema.parse({ schedule: '0 * * * *', jobTemplate: { spec: SPEC } }),
    merge({ metadata: { creationTimestamp: at('00:30') } }, changes),
  );

function run(time, phase = 'Running', uid = UID) {
  const completionTime = phase === 'Running' ? undefined : at(time).replace(':00Z', ':30Z');
  return merge(scheduledGraphJob(cron(), new Date(at(time))), {
    metadata: { ownerReferences: [{ uid }] },
    status: { phase, completionTime },
  });
}

const nameAt = (time) => run(time).metadata.name;
const last = (time, spec = {}) => ({ spec, status: { lastScheduleTime: at(time) } });
const starts = (time) => ({ does: ['create GraphJob'], status: { lastScheduleTime: at(time) } });

test.each([
  [
    'nothing is due from before its creation',
    '00:59',
    {},
    [],
    { does: [], status: { nextScheduleTime: at('01:00') }, recheckIn: 60 },
  ],
  [
    'a run starts on the second',
    '01:00',
    {},
    [],
    { ...starts('01:00'), events: ['Normal RunStarted'], recheckIn: 3600 },
  ],
  [
    'a run recorded in the status is not repeated, though it is gone',
    '01:10',
    last('01:00'),
    [],
    { does: [] },
  ],
  [
    'a run made just before a crash is not repeated',
    '01:10',
    {},
    [run('01:00')],
    { does: [], status: { lastScheduleTime: at('01:00'), active: [nameAt('01:00')] } },
  ],
  ['of several missed runs only the latest starts', '09:40', last('01:00'), [], starts('09:00')],
  [
    'a late run starts within its deadline',
    '02:05',
    last('01:00', { startingDeadlineSeconds: 300 }),
    [],
    starts('02:00'),
  ],
  [
    'and is skipped after it',
    '02:06',
    last('01:00', { startingDeadlineSeconds: 300 }),
    [],
    { does: [], events: ['Warning RunMissed'], status: { nextScheduleTime: at('03:00') } },
  ],
  [
    'Allow overlaps runs',
    '02:00',
    last('01:00'),
    [run('01:00')],
    { does: ['create GraphJob'], status: { active: [nameAt('02:00'), nameAt('01:00')] } },
  ],
  [
    'Forbid holds a run back',
    '02:00',
    last('01:00', { concurrencyPolicy: 'Forbid' }),
    [run('01:00')],
    { does: [], conditions: { Ready: 'True RunHeldBack' } },
  ],
  [
    'until the earlier one ends',
    '02:20',
    last('01:00', { concurrencyPolicy: 'Forbid' }),
    [run('01:00', 'Failed')],
    starts('02:00'),
  ],
  [
    'Replace deletes the unfinished run first',
    '02:00',
    last('01:00', { concurrencyPolicy: 'Replace' }),
    [run('01:00')],
    { does: ['delete GraphJob', 'create GraphJob'], status: { active: [nameAt('02:00')] } },
  ],
  [
    'Replace keeps the run that it just made',
    '02:01',
    last('01:00', { concurrencyPolicy: 'Replace' }),
    [run('02:00')],
    { does: [] },
  ],
  [
    "another owner's runs are not its own",
    '02:00',
    last('01:00', { concurrencyPolicy: 'Replace' }),
    [run('01:00', 'Running', 'other')],
    starts('02:00'),
  ],
  [
    'suspend starts nothing',
    '02:00',
    last('01:00', { suspend: true }),
    [],
    {
      does: [],
      conditions: { Ready: 'True Suspended', Reconciling: 'False Suspended' },
      recheckIn: undefined,
    },
  ],
  [
    'history limits delete the oldest of each outcome',
    '05:30',
    last('05:00', { successfulJobsHistoryLimit: 2 }),
    [
      run('03:00', 'Succeeded'),
      run('01:00', 'Succeeded'),
      run('02:00', 'Failed'),
      run('04:00', 'Succeeded'),
      run('05:00', 'Failed'),
    ],
    {
      actions: ['01:00', '02:00'].map((time) => ({
        verb: 'delete',
        object: { metadata: { name: nameAt(time) } },
      })),
      status: { lastSuccessfulTime: '2026-06-01T04:00:30Z' },
    },
  ],
  [
    'a limit of 0 keeps a run until the status has recorded it',
    '02:30',
    last('01:00', { successfulJobsHistoryLimit: 0 }),
    [run('02:00', 'Succeeded')],
    { does: [] },
  ],
  [
    'a step from a number is accepted, as by a CronJob',
    '00:50',
    { spec: { schedule: '5/15 * * * *' } },
    [],
    starts('00:50'),
  ],
])('%s', async (_, time, changes, graphjobs, expected) => {
  const decision = await decideIn(
    cronController(),
    'nightly',
    { crongraphjobs: [cron(changes)], graphjobs },
    Date.parse(at(time)),
  );
  expect(decision).toMatchObject(expected);
  expect(cronGraphJobStatusSchema.parse(decision.status)).toEqual(decision.status);
});

test.each([
  [{ schedule: '61 * * * *' }, /"61 \* \* \* \*" is not valid \(Invalid value for minute/],
  [{ schedule: '* * * * * *' }, /exactly 5 parts/],
  [{ schedule: '@every 1h' }, /"@every 1h" is not valid/],
  [{ schedule: '2026-06-01T01:00:00' }, /not a cron expression/],
  [{ schedule: '0 0 30 2 *' }, /never comes/],
  [{ timeZone: 'Mars/Olympus' }, /"Mars\/Olympus" is unknown/],
])('%j is named in the status', async (spec, message) => {
  expect(
    await decideIn(cronController(), 'nightly', { crongraphjobs: [cron({ spec })] }),
  ).toMatchObject({
    does: [],
    events: ['Warning InvalidSchedule'],
    conditions: { Ready: 'False InvalidSchedule', Stalled: 'True InvalidSchedule' },
    notices: [{ message: expect.stringMatching(message) }],
  });
});

test('a refused run is named, and is tried again', async () => {
  const world = { crongraphjobs: [cron()], refusal: { invalid: false, message: 'exceeded quota' } };
  expect(await decideIn(cronController(), 'nightly', world)).toMatchObject({
    conditions: { Ready: 'False CreateRefused', Reconciling: 'True CreateRefused' },
    status: { lastScheduleTime: undefined },
    recheckIn: 10,
  });
});

describe('a run that is asked for', () => {
  const decide = (changes, graphjobs = [], time = '01:10') => {
    const asked = { metadata: { annotations: { 'graphjob.io/run-now': 'a' } }, ...last('01:00') };
    const world = { crongraphjobs: [cron(merge(asked, changes))], graphjobs };
    return decideIn(cronController(), 'nightly', world, Date.parse(at(time)));
  };

  test('starts once, even while suspended, in a folder that no scheduled run has', async () => {
    const { actions, status } = await decide({ spec: { suspend: true } });
    const [{ object }] = actions;
    expect(object.spec.output.uri).toBe('gs://bucket/out/2026-06-01T01-10-01Z');
    expect(object.metadata.name).toHaveLength(nameAt('01:00').length);
    expect((await decide({ status })).does).toEqual([]);
    const afterCrash = await decide({}, [object], '01:11');
    expect(afterCrash).toMatchObject({ does: [], status: { lastRunNowRequest: 'a' } });
  });

  test('starts each time that the value changes, even to one that it had before', async () => {
    const runs = [];
    let { status } = last('01:00');
    for (const value of 'abab') {
      const metadata = { annotations: { 'graphjob.io/run-now': value } };
      const spec = { concurrencyPolicy: 'Allow' };
      const decision = await decide({ metadata, spec, status }, runs);
      runs.push(...decision.actions.map(({ object }) => object));
      ({ status } = decision);
    }
    expect(new Set(runs.map(({ metadata }) => metadata.name)).size).toBe(4);
  });

  test('waits under Forbid', async () => {
    expect(await decide({ spec: { concurrencyPolicy: 'Forbid' } }, [run('01:00')])).toMatchObject({
      does: [],
      conditions: { Ready: 'True RunHeldBack' },
      status: { lastRunNowRequest: undefined },
    });
  });

  test('does not take the place of one that is due', async () => {
    const { status } = await decide({}, [], '02:00');
    expect(status).toMatchObject({ active: [nameAt('02:00')], lastRunNowRequest: undefined });
  });
});

describe('with the clock moved on in steps of half an hour', () => {
  test.each([
    [
      'a zone off the hour',
      'Asia/Kathmandu',
      '@daily',
      '2026-06-01T00:00',
      48,
      ['06-01T18:15', '06-02T18:15'],
    ],
    [
      'a time that spring skips runs once, when the clocks jump',
      'America/New_York',
      '30 2 * * *',
      '2026-03-07T00:00',
      60,
      ['03-07T07:30', '03-08T07:00', '03-09T06:30'],
    ],
    [
      'a time that autumn repeats runs once',
      'America/New_York',
      '30 1 * * *',
      '2026-10-31T00:00',
      60,
      ['10-31T05:30', '11-01T05:30', '11-02T06:30'],
    ],
    [
      'hourly runs stay an hour apart in spring',
      'Europe/Paris',
      '0 * * * *',
      '2026-03-28T23:30',
      3,
      ['03-29T00:00', '03-29T01:00', '03-29T02:00'],
    ],
    [
      'and in autumn',
      'Europe/Paris',
      '0 * * * *',
      '2026-10-24T23:30',
      3,
      ['10-25T00:00', '10-25T01:00', '10-25T02:00'],
    ],
  ])('%s', async (_, timeZone, schedule, from, hours, expected) => {
    const creationTimestamp = `${from}:00Z`;
    const current = cron({ metadata: { creationTimestamp }, spec: { timeZone, schedule } });
    const started = [];
    for (let step = 0; step <= hours * 2; step++) {
      const now = Date.parse(creationTimestamp) + step * 1_800_000;
      const { status, does } = await decideIn(
        cronController(),
        'nightly',
        { crongraphjobs: [current] },
        now,
      );
      if (does.length > 0) {
        expect(status.lastScheduleTime).toBe(current.status.nextScheduleTime);
        started.push(status.lastScheduleTime.slice(5, 16));
      }
      current.status = status;
    }
    expect(started).toEqual(expected);
  });
});

test('a run has its own folder, the scheduled time as a parameter, and a name that fits', () => {
  const spec = {
    edges: { uri: null, bigquery: { query: 'SELECT @scheduled_time', parameters: { least: 5 } } },
    nodes: { bigquery: { table: 'p.d.users' } },
    output: { uri: 'gs://bucket/out/' },
  };
  const jobTemplate = { metadata: { labels: { team: 'a' } }, spec: merge(SPEC, spec) };
  const metadata = { name: 'n'.repeat(LIMITS.cronGraphJobName) };
  const made = scheduledGraphJob({ metadata, spec: { jobTemplate } }, new Date(at('03:00')));
  expect(graphJobSchema.parse(made)).toMatchObject({
    metadata: { labels: { team: 'a' } },
    spec: {
      edges: { bigquery: { parameters: { least: 5, scheduled_time: '2026-06-01T03:00:00Z' } } },
      output: { uri: 'gs://bucket/out/2026-06-01T03-00-00Z' },
    },
  });
  expect(made.spec.nodes).toEqual(spec.nodes);
});
