import { expect, test } from '@jest/globals';
import { cleanupController } from '../../operator/cleanup/controller.ts';
import { cleanupSidecarController } from '../../operator/cleanup/sidecars.ts';
import { cleanupTemplate } from '../../operator/cleanup/template.ts';
import {
  ago,
  decideIn,
  exited,
  graphJob,
  DEFAULTS,
  job,
  jobWith,
  pod,
  running,
} from './support/builders.ts';

const template = cleanupTemplate(graphJob(), DEFAULTS);
const { name } = template.metadata;
const decide = (world, executors) =>
  decideIn(cleanupController({ ...DEFAULTS, executors }), name, {
    podtemplates: [template],
    ...world,
  });

const CLEANS = ['create Job', 'delete PodTemplate'];
const ended = (phase, succeeded) =>
  graphJob({
    status: {
      phase,
      completionTime: ago(1),
      conditions: [{ type: 'Started', status: 'True' }],
      executors: { requested: 3, succeeded },
    },
  });
const terminating = (graceEnded) =>
  pod(0, 'Running', { running: {} }, { metadata: { deletionTimestamp: graceEnded } });

test.each([
  ['a run that is under way, even with no pods', { graphjobs: [graphJob()] }, []],
  ['a clean success', { graphjobs: [ended('Succeeded', 3)] }, []],
  ['a success that stopped an executor', { graphjobs: [ended('Succeeded', 2)] }, CLEANS],
  [
    'a failure',
    { graphjobs: [ended('Failed', 0)], jobs: [jobWith('Failed')], pods: [exited(0, 2)] },
    CLEANS,
  ],
  [
    'a failure whose Job could still make pods',
    { graphjobs: [ended('Failed', 0)], jobs: [job()] },
    [],
  ],
  ['a deleted GraphJob', {}, CLEANS],
  [
    'a GraphJob deleted and applied again',
    { graphjobs: [graphJob({ metadata: { uid: 'later' } })] },
    CLEANS,
  ],
  ['a deleted GraphJob whose executor still runs', { pods: [running(0)] }, []],
  ['an executor in its grace period', { pods: [terminating(ago(-10))] }, []],
  ['an executor on a dead node', { pods: [terminating(ago(30))] }, CLEANS],
  [
    'a clean-up Job made just before a crash',
    { jobs: [{ metadata: { name } }] },
    ['delete PodTemplate'],
  ],
  ['a quota that refuses the Job for now', { refusal: { invalid: false } }, []],
  ['a Job that can never be made', { refusal: { invalid: true } }, ['delete PodTemplate']],
])('%s', async (_, world, does) => {
  expect((await decide(world)).does).toEqual(does);
});

test("the clean-up Job has the job's labels and queue, but is not taken for its executors", async () => {
  const labels = { team: 'a', 'kueue.x-k8s.io/queue-name': 'batch' };
  const podtemplates = [cleanupTemplate(graphJob({ spec: { executors: { labels } } }), DEFAULTS)];
  const { metadata } = (await decide({ podtemplates })).actions[0].object;
  expect(metadata.labels).toMatchObject(labels);
  expect(metadata.labels['graphjob.io/run']).toBeUndefined();
});

test('default labels that came during the run reach the clean-up Job and its pod', async () => {
  const own = { executors: { labels: { team: 'a' } } };
  const podtemplates = [cleanupTemplate(graphJob({ spec: own }), DEFAULTS)];
  const defaults = { labels: { team: 'any', site: 'north' }, annotations: { note: 'n' } };
  const { object } = (await decide({ podtemplates }, defaults)).actions[0];
  const metadata = { labels: { team: 'a', site: 'north' }, annotations: { note: 'n' } };
  expect(object).toMatchObject({ metadata, spec: { template: { metadata } } });
});

test('the clean-up Job gives up and removes itself', async () => {
  const { actions } = await decide({});
  expect(actions[0].object.spec).toEqual({
    backoffLimit: 2,
    activeDeadlineSeconds: 600,
    ttlSecondsAfterFinished: 120,
    template: template.template,
  });
});

const ending = (exitCode, seconds) => ({ terminated: { exitCode, finishedAt: ago(seconds) } });

test.each([
  ['is at work', 'Running', { running: {} }, 'ours', { does: [], recheckIn: undefined }],
  ['has only just exited', 'Running', ending(0, 4), 'ours', { does: [], recheckIn: 6 }],
  ['succeeded beside a sidecar', 'Running', ending(0, 10), 'ours', { does: ['delete Job'] }],
  ['failed beside a sidecar', 'Running', ending(1, 10), 'ours', { does: ['patch Pod'] }],
  ['ended by itself', 'Succeeded', ending(0, 10), 'ours', { does: [] }],
  ["is an earlier run's", 'Running', ending(0, 10), 'another', { does: [] }],
])('a clean-up pod that %s', async (_, phase, state, owner, expected) => {
  const { labels } = template.metadata;
  const metadata = { labels, ownerReferences: [{ uid: owner, controller: true }] };
  const world = {
    jobs: [{ metadata: { name, uid: 'ours', labels } }],
    pods: [{ metadata, status: { phase, containerStatuses: [{ name: 'cleanup', state }] } }],
  };
  expect(await decideIn(cleanupSidecarController(), name, world)).toMatchObject(expected);
});
