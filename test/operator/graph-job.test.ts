import { describe, expect, test } from '@jest/globals';
import { graphJobStatusSchema } from '../../api/graph-job-status.ts';
import { cleanupTemplate } from '../../operator/cleanup/template.ts';
import { graphJobController } from '../../operator/graph-job/controller.ts';
import { summaryJob } from '../../operator/graph-job/summary-job.ts';
import {
  ago,
  decideIn,
  exited,
  graphJob,
  DEFAULTS,
  job,
  jobWith,
  logLine,
  NOW,
  pod,
  running,
  succeeded,
  summary,
  UID,
  unschedulable,
  waiting,
} from './support/builders.ts';

const decide = ({ resource, defaults, ...world }, now) =>
  decideIn(
    graphJobController({ ...DEFAULTS, executors: defaults }),
    'follows',
    { graphjobs: [graphJob(resource)], jobs: [job()], ...world },
    now,
  );

const says = expect.stringMatching;
const STARTED = [{ type: 'Started', status: 'True', reason: 'Started' }];
const QUEUED = { labels: { 'kueue.x-k8s.io/queue-name': 'batch' } };
const STOPPED = {
  metadata: { annotations: { 'graphjob.io/stopped': 'true' } },
  spec: { suspend: true },
};
const NO_CLAIM =
  '0/1 nodes are available: persistentvolumeclaim "data" not found. preemption: 0/1 nodes';
const template = cleanupTemplate(graphJob(), DEFAULTS);
const earlier = cleanupTemplate(graphJob({ metadata: { uid: 'earlier' } }), DEFAULTS);
const reapplied = (secondsAgo) => ({ metadata: { creationTimestamp: ago(secondsAgo) } });
const everyLog = (log) => ({ 'follows-0-x': log, 'follows-1-x': log, 'follows-2-x': log });

const DONE = job({ status: { succeeded: 3 } });
const fetchJob = (status) => ({ ...summaryJob(graphJob(), DEFAULTS), status });
const fetched = (message) => ({
  metadata: { name: 'fetcher', ...fetchJob().spec.template.metadata },
  status: {
    containerStatuses: [{ name: 'summary', state: { terminated: { exitCode: 0, message } } }],
  },
});

const ACTIVE = job({ status: { startTime: ago(900) } });
const underWay = (status = {}, spec = {}) => ({
  spec,
  status: { phase: 'Running', startTime: ago(900), conditions: STARTED, ...status },
});
const missingFor = (seconds) => underWay({ executors: { missingSince: ago(seconds) } });
const another = (pod, name) => ({ ...pod, metadata: { ...pod.metadata, name } });
const crashedThrice = (secondsAgo) =>
  ['a', 'b', 'c'].map((name) => another(exited(0, 1, { finishedAt: ago(secondsAgo) }), name));
const evicted = (message, conditions) =>
  exited(0, 143, {}, { status: { reason: 'Evicted', message, conditions } });
const DISRUPTED = [{ type: 'DisruptionTarget', status: 'True' }];
const FULL_NODE = evicted(
  'The node was low on resource: ephemeral-storage. Container executor was using 24Ki, request is 0, has larger consumption of ephemeral-storage.',
  DISRUPTED,
);
const besideSidecar = (secondsAgo, changes) =>
  pod(0, 'Running', { terminated: { exitCode: 1, finishedAt: ago(secondsAgo) } }, changes);
const notReady = (index, containersReady, reason) => {
  const conditions = [
    { type: 'Ready', status: 'False', reason },
    { type: 'ContainersReady', status: containersReady },
  ];
  return pod(index, 'Running', { running: {} }, { status: { conditions } });
};
const stoodStill = (secondsAgo, entry) => ({
  pods: [0, 1, 2].map(running),
  logs: everyLog(logLine({ event: 'progress', stage: 'scan', ...entry }, secondsAgo)),
});
/** The note that a pod's last line, of `line` seconds ago, was found old `seen` seconds ago. */
const silent = (line, seen) => ({
  metadata: {
    annotations: { 'graphjob.io/silent': `${JSON.parse(logLine({}, line)).time} ${ago(seen)}` },
  },
});
const foundSilent = (line, seen) => [pod(0, 'Running', { running: {} }, silent(line, seen))];
const notProgressing = (secondsAgo, reason) => ({
  conditions: [
    ...STARTED,
    { type: 'Progressing', status: 'False', reason, lastTransitionTime: ago(secondsAgo) },
  ],
});
const RETRY = { metadata: { annotations: { 'graphjob.io/retry': '1' } } };
const RETRIED_POD = {
  template: { spec: { containers: [{ env: [{ value: says(`"id":"${UID}-2"`) }] }] } },
};

const ended = (phase, spec = {}, changes = {}) => ({
  spec,
  status: {
    phase,
    completionTime: ago(100),
    conditions: STARTED,
    executors: { requested: 3, succeeded: 3 },
    ...changes,
  },
});

const CASES = {
  starting: {
    'a new job gets its clean-up template, then its Job': [
      { jobs: [] },
      {
        does: ['create PodTemplate', 'create Job'],
        status: { phase: 'Pending', startTime: ago(0) },
        events: ['Normal JobCreated'],
      },
    ],
    "both have the installation's defaults": [
      { jobs: [], defaults: { labels: { site: 'north' } } },
      { actions: Array(2).fill({ object: { metadata: { labels: { site: 'north' } } } }) },
    ],
    'a Job made just before a crash is adopted': [{}, { does: [], status: { phase: 'Pending' } }],
    "an earlier GraphJob's Job of the same name is left alone": [
      { jobs: [job({}, graphJob({ metadata: { uid: 'earlier' } }))] },
      { does: [], conditions: { Started: 'False NameTaken' }, recheckIn: 10 },
    ],
    'a job that is applied again waits for its old run to be cleaned up after': [
      { jobs: [], podtemplates: [earlier], resource: reapplied(1) },
      { does: [], conditions: { Started: 'False CleaningUp' }, events: [] },
    ],
    'and for that clean-up to end': [{ jobs: [earlier], resource: reapplied(30) }, { does: [] }],
    'but only for a minute': [
      { jobs: [earlier], resource: reapplied(60) },
      { events: ['Normal JobCreated'] },
    ],
    'and not for a clean-up that cannot start': [
      {
        jobs: [earlier],
        pods: [{ ...unschedulable(0, NO_CLAIM), metadata: earlier.template.metadata }],
        resource: reapplied(1),
      },
      { events: ['Normal JobCreated'] },
    ],
    'a Job that was deleted is made again': [
      {
        jobs: [],
        podtemplates: [template],
        resource: { status: { phase: 'Running', conditions: STARTED, startTime: ago(9000) } },
      },
      { does: ['create Job'], status: { phase: 'Pending' } },
    ],
    'with the image that the run began with': [
      {
        jobs: [],
        podtemplates: [
          cleanupTemplate(graphJob(), { image: { name: 'graphjob:0', pullSecrets: [] } }),
        ],
      },
      {
        actions: [
          { object: { spec: { template: { spec: { containers: [{ image: 'graphjob:0' }] } } } } },
        ],
      },
    ],
    'a retry is a new run, to its executors and to its clean-up': [
      { jobs: [], resource: { status: { retries: 2 } } },
      { actions: [{ object: RETRIED_POD }, { object: { spec: RETRIED_POD } }] },
    ],
    'a job that is being deleted is left alone': [
      { jobs: [], resource: { metadata: { deletionTimestamp: ago(0) } } },
      { does: [], conditions: {} },
    ],
    'pod settings that Kubernetes finds invalid fail the job': [
      { jobs: [], refusal: { invalid: true, message: 'unknown field "hostPat"' } },
      { conditions: { Failed: 'True InvalidSpec' }, status: { message: says(/hostPat/) } },
    ],
    'a quota is waited for': [
      { jobs: [], refusal: { invalid: false, message: 'exceeded quota' } },
      { does: [], conditions: { Started: 'False CreateRefused' }, recheckIn: 10 },
    ],
    'a malformed spec fails': [
      { jobs: [], resource: { spec: { edges: null } } },
      {
        does: [],
        conditions: { Failed: 'True InvalidSpec' },
        status: { message: says(/^spec\.edges/) },
      },
    ],
    'a field from a newer CRD waits for the newer controller': [
      { jobs: [], resource: { spec: { novelty: true } } },
      { does: [], status: { phase: 'Pending' }, conditions: { Started: 'False UnknownField' } },
    ],
    'a path on no volume is refused': [
      { jobs: [], resource: { spec: { edges: { uri: 'file:///data/e.csv' } } } },
      {
        does: [],
        conditions: { Failed: 'True PathNotOnVolume' },
        status: { message: says(/^edges.uri .* is on no volume/) },
      },
    ],
  },

  'pods that do not start': {
    'a bad image is named': [
      { pods: [waiting(0, 'ImagePullBackOff', 'Back-off pulling image')] },
      {
        conditions: { Started: 'False ImagePullBackOff' },
        status: { message: says(/graphjob:1 cannot be pulled/) },
        events: ['Warning ImagePullBackOff'],
      },
    ],
    'an image name that can never work fails at once': [
      { pods: [waiting(0, 'InvalidImageName')] },
      { conditions: { Failed: 'True InvalidImageName' } },
    ],
    'a missing Secret is named': [
      { pods: [waiting(0, 'CreateContainerConfigError', 'secret "keys" not found')] },
      { status: { message: says(/secret "keys" not found/) } },
    ],
    "a volume that will not mount is named from the pod's Events": [
      {
        pods: [waiting(0, 'ContainerCreating')],
        warnings: { 'pod-0': { reason: 'FailedMount', message: 'configmap "c" not found' } },
      },
      { conditions: { Started: 'False FailedMount' } },
    ],
    "a missing service account is named from the Job's Events": [
      {
        warnings: {
          'job-uid': { reason: 'FailedCreate', message: 'serviceaccount "a" not found' },
        },
      },
      { status: { message: says(/serviceaccount "a" not found/) } },
    ],
    'a missing claim is waited for until the start deadline': [
      { pods: [unschedulable(0, NO_CLAIM)], resource: { status: { startTime: ago(597) } } },
      { conditions: { Started: 'False Unschedulable' }, recheckIn: 3 },
    ],
    'and then fails the job': [
      { pods: [unschedulable(0, NO_CLAIM)], resource: { status: { startTime: ago(600) } } },
      {
        final: true,
        conditions: { Failed: 'True StartDeadlineExceeded' },
        status: { message: says(/within 600 s.*"data" not found; add/) },
      },
    ],
    'one running executor meets the start deadline': [
      {
        pods: [running(0), unschedulable(1, 'Insufficient cpu')],
        resource: { status: { startTime: ago(9000) } },
      },
      {
        status: {
          phase: 'Running',
          message: says(/1 of 3 .*Insufficient cpu/),
          executors: { running: 1, pending: 2 },
        },
      },
    ],
    'losing every node later does not bring the start deadline back': [
      {
        pods: [unschedulable(0, 'no nodes')],
        resource: { status: { phase: 'Running', conditions: STARTED, startTime: ago(9000) } },
      },
      { status: { phase: 'Running' }, conditions: { Progressing: 'False Unschedulable' } },
    ],
  },

  running: {
    'the stage and round come from the log, whatever else is in it': [
      {
        pods: [running(0)],
        logs: everyLog(
          `cut line"}\n${logLine({ event: 'progress', stage: 'pageRank', round: 4, rounds: 20 })}null\n`,
        ),
      },
      {
        status: { progress: { stage: 'pageRank', round: 4, text: 'pageRank round 4/20' } },
        conditions: {
          Progressing: 'True Running',
          Ready: 'False Running',
          Reconciling: 'True Running',
        },
        events: ['Normal Started'],
        recheckIn: 2,
      },
    ],
    "a stalled executor's old lines do not turn progress back": [
      {
        pods: [running(0)],
        logs: everyLog(logLine({ event: 'progress', stage: 'scan' }, 50)),
        resource: {
          status: {
            progress: { stage: 'write', text: 'write', time: new Date(NOW - 2000).toISOString() },
          },
        },
      },
      { status: { progress: { stage: 'write' } } },
    ],
    'a graph too big for the running executors waits, and says why': [
      {
        pods: [running(0), unschedulable(1, 'Insufficient memory')],
        logs: everyLog(logLine({ event: 'waiting', message: 'No room for partition 1.' })),
      },
      {
        conditions: { Progressing: 'False WaitingForExecutors' },
        status: {
          phase: 'Running',
          message: says(/^No room for partition 1\. 1 of 3.*Insufficient memory/),
        },
      },
    ],
    'the next progress ends the wait': [
      {
        pods: [running(0)],
        logs: everyLog(
          logLine({ event: 'waiting', message: 'No room' }, 9) +
            logLine({ event: 'progress', stage: 'scan', fraction: 0.5 }),
        ),
      },
      { conditions: { Progressing: 'True Running' }, status: { progress: { text: 'scan 50%' } } },
    ],
    'a crash is retried and reported': [
      {
        pods: [running(0), exited(1, 1, { message: 'store unavailable' })],
        resource: { status: { conditions: STARTED } },
      },
      {
        status: {
          phase: 'Running',
          message: says(/Retrying.*store unavailable/),
          executors: { failed: 0, failedAttempts: 1 },
        },
        events: ['Warning ExecutorFailed'],
      },
    ],
    'an eviction or a deletion is no failed attempt': [
      {
        pods: [
          running(0),
          exited(1, 143),
          exited(
            2,
            137,
            {},
            { status: { conditions: [{ type: 'DisruptionTarget', status: 'True' }] } },
          ),
        ],
      },
      { status: { executors: { failedAttempts: 0 } } },
    ],
  },

  'replacing executors': {
    'a kill is no failure until its pod has ended, which is when a disruption is told': [
      { pods: [pod(0, 'Running', { terminated: { exitCode: 137, finishedAt: ago(1) } })] },
      { status: { executors: { failedAttempts: 0 } } },
    ],
    'the Job has the first go': [
      { jobs: [ACTIVE], resource: underWay() },
      { does: [], status: { executors: { missingSince: ago(0) } } },
    ],
    'and then the missing pods are made for it': [
      { jobs: [ACTIVE], pods: [exited(0, 143), running(1)], resource: missingFor(15) },
      {
        actions: ['0', '2'].map((index) => ({
          kind: 'Pod',
          object: {
            metadata: {
              annotations: { 'batch.kubernetes.io/job-completion-index': index },
              ownerReferences: [{ uid: 'job-uid', controller: true }],
            },
            spec: {
              containers: [
                { env: expect.arrayContaining([{ name: 'JOB_COMPLETION_INDEX', value: index }]) },
              ],
            },
          },
        })),
        events: expect.arrayContaining(['Normal ExecutorsReplaced']),
      },
    ],
    'even if they were evicted before any had started': [
      {
        jobs: [ACTIVE],
        resource: { status: { startTime: ago(60), executors: { missingSince: ago(15) } } },
      },
      { does: ['create Pod', 'create Pod', 'create Pod'], status: { phase: 'Pending' } },
    ],
    'but no more than its parallelism': [
      {
        jobs: [job({ ...ACTIVE, spec: { parallelism: 2 } })],
        pods: [running(1)],
        resource: missingFor(15),
      },
      { does: ['create Pod'] },
    ],
    'a refusal is left to the Job to report': [
      { jobs: [ACTIVE], resource: missingFor(15), refusal: { invalid: false, message: 'quota' } },
      { does: [], status: { phase: 'Running', executors: { missingSince: ago(0) } } },
    ],
    'a pod is waited for in its grace period, and no longer': [
      {
        jobs: [ACTIVE],
        pods: [
          running(0),
          ...[-1, 1].map((past, at) =>
            pod(at + 1, 'Running', { running: {} }, { metadata: { deletionTimestamp: ago(past) } }),
          ),
        ],
        resource: missingFor(15),
      },
      { actions: [{ object: { spec: { hostname: 'follows-2' } } }] },
    ],
    'a pod whose node is silent is named, and does not count as running': [
      {
        jobs: [ACTIVE],
        pods: [
          notReady(0, 'False'),
          notReady(1, 'True'),
          notReady(2, 'True', 'ReadinessGatesNotReady'),
        ],
        resource: underWay(),
      },
      { does: [], status: { message: says(/^2 of 3 .* node of executor follows-1-x does not/) } },
    ],
    'and the progress deadline applies, though no log can be read': [
      {
        jobs: [job({ ...ACTIVE, spec: { completions: 1 } })],
        pods: [notReady(0, 'True')],
        resource: underWay(notProgressing(60), { progressDeadlineSeconds: 60 }),
      },
      { status: { phase: 'Failed', message: says(/progressDeadlineSeconds.*does not answer/) } },
    ],
    'an executor that keeps crashing still backs off': [
      {
        jobs: [ACTIVE],
        pods: [...crashedThrice(58), running(1), running(2)],
        resource: missingFor(58),
      },
      { does: [], recheckIn: 2 },
    ],
    'but not after an eviction, for crashes of long ago': [
      {
        jobs: [ACTIVE],
        pods: [...crashedThrice(800), running(1), running(2)],
        resource: missingFor(15),
      },
      { does: ['create Pod'] },
    ],
    'a pod gets a moment to end after its executor': [
      { pods: [besideSidecar(5)], resource: underWay({}, { backoffLimit: 0 }) },
      { does: [], status: { phase: 'Running' } },
    ],
    'and is ended if a sidecar keeps it running': [
      { pods: [besideSidecar(10)], resource: underWay() },
      { actions: [{ kind: 'Pod', changes: { spec: { activeDeadlineSeconds: 1 } } }] },
    ],
    once: [
      {
        pods: [besideSidecar(10, { metadata: { annotations: { 'graphjob.io/ended': 'exited' } } })],
        resource: underWay(),
      },
      { does: [] },
    ],
    'an executor that has missed ten pulses is ended': [
      { ...stoodStill(302, { pulse: 30 }), pods: foundSilent(302, 151), resource: underWay() },
      { actions: [{ changes: { metadata: { annotations: { 'graphjob.io/ended': 'hung' } } } }] },
    ],
    'but not one that has missed nine': [
      { ...stoodStill(290, { pulse: 30 }), pods: foundSilent(290, 139), resource: underWay() },
      { does: [] },
    ],
    'nor one whose last line only looks old, as after the machine has slept': [
      { ...stoodStill(9000, { pulse: 30 }), pods: [running(0)], resource: underWay() },
      { actions: [{ changes: silent(9000, 0) }] },
    ],
    "nor one that still writes, though its node's clock is behind": [
      { ...stoodStill(600, { pulse: 30 }), pods: foundSilent(751, 151), resource: underWay() },
      { actions: [{ changes: silent(600, 0) }] },
    ],
    'nor one of a release that has no pulse': [
      { ...stoodStill(800), resource: underWay() },
      { does: [] },
    ],
  },

  'standing still': {
    'five minutes with no progress are reported': [
      { ...stoodStill(300), resource: underWay() },
      {
        conditions: { Progressing: 'False NoProgress', Stalled: 'False NoProgress' },
        status: { phase: 'Running', message: says(/^No progress since .*11:55:00Z, at scan/) },
        events: ['Warning NoProgress'],
      },
    ],
    'a log that cannot be read neither takes that back nor fails the job': [
      {
        pods: [running(0)],
        resource: underWay(notProgressing(600, 'NoProgress'), { progressDeadlineSeconds: 60 }),
      },
      { conditions: { Progressing: 'False NoProgress' }, status: { phase: 'Running' }, events: [] },
    ],
    'time before a resume does not count': [
      { ...stoodStill(800), resource: underWay({ startTime: ago(5) }) },
      { conditions: { Progressing: 'True Running' } },
    ],
    'the progress deadline fails the job, with the cause': [
      {
        pods: [unschedulable(0, 'no nodes')],
        resource: underWay(notProgressing(60), { progressDeadlineSeconds: 60 }),
      },
      {
        conditions: { Failed: 'True ProgressDeadlineExceeded' },
        status: { message: says(/no nodes/) },
      },
    ],
    'also if its Job cannot be made again': [
      {
        jobs: [],
        refusal: { invalid: false, message: 'exceeded quota' },
        resource: underWay(notProgressing(60), { progressDeadlineSeconds: 60 }),
      },
      { status: { phase: 'Failed', message: says(/progressDeadlineSeconds.*exceeded quota/) } },
    ],
    'but not before every log has been read': [
      {
        ...stoodStill(100),
        resource: underWay(notProgressing(10), { progressDeadlineSeconds: 10 }),
      },
      { status: { phase: 'Running' } },
    ],
    'nor just after an eviction, when the progress before it went unseen': [
      {
        pods: [waiting(0, 'ContainerCreating')],
        resource: underWay(notProgressing(20), { progressDeadlineSeconds: 600 }),
      },
      { status: { phase: 'Running' } },
    ],
    'nor while logs cannot be read': [
      {
        pods: [running(0)],
        resource: underWay(notProgressing(600), { progressDeadlineSeconds: 60 }),
      },
      { status: { phase: 'Running' } },
    ],
  },

  suspending: {
    'a job created suspended gets no Job': [
      { jobs: [], resource: { spec: { suspend: true } } },
      {
        does: [],
        status: { phase: 'Suspended', startTime: undefined },
        conditions: { Suspended: 'True Suspended' },
        recheckIn: undefined,
      },
    ],
    'a running job has its Job suspended': [
      {
        pods: [running(0)],
        resource: { spec: { suspend: true }, status: { conditions: STARTED } },
      },
      { actions: [{ verb: 'patch', changes: STOPPED }], events: ['Normal Suspended'] },
    ],
    'resuming starts the clock again': [
      {
        jobs: [job(STOPPED)],
        resource: { status: { conditions: [{ type: 'Suspended', status: 'True' }] } },
      },
      {
        actions: [{ changes: { spec: { suspend: false } } }],
        status: { startTime: ago(0) },
        events: ['Normal Resumed'],
      },
    ],
    'a Job that Kueue holds is neither resumed nor timed': [
      {
        jobs: [job({ metadata: QUEUED, spec: { suspend: true } })],
        resource: { status: { startTime: ago(9000) } },
      },
      {
        does: [],
        conditions: { Started: 'False Queued' },
        status: { phase: 'Pending', startTime: undefined },
      },
    ],
    'a queued Job leaves its queue to be suspended': [
      { jobs: [job({ metadata: QUEUED })], resource: { spec: { suspend: true } } },
      { does: ['delete Job'] },
    ],
  },

  succeeding: {
    'the summary is in the status and the counts agree': [
      {
        jobs: [jobWith('Complete')],
        pods: [exited(3, 1), succeeded(0), succeeded(1), succeeded(2)],
      },
      {
        final: true,
        conditions: {
          Complete: 'True Succeeded',
          Ready: 'True Succeeded',
          Reconciling: 'False Succeeded',
        },
        status: {
          ...summary(),
          phase: 'Succeeded',
          topNode: 'user-0',
          completionTime: ago(0),
          executors: { running: 0, pending: 0, succeeded: 3, failed: 0 },
        },
      },
    ],
    'rows cut from the termination message come from the log': [
      {
        jobs: [jobWith('Complete')],
        pods: [succeeded(0, { message: JSON.stringify({ ...summary(1), truncated: true }) })],
        logs: everyLog(logLine({ event: 'finished', summary: summary(100) })),
      },
      { status: { ...summary(100), truncated: undefined } },
    ],
    'with the log gone, the termination message serves': [
      {
        jobs: [jobWith('Complete')],
        pods: [succeeded(0, { message: JSON.stringify({ ...summary(1), truncated: true }) })],
      },
      { status: { ...summary(1), truncated: true } },
    ],
    'with the pods gone, a Job fetches the summary before the job is complete': [
      { jobs: [DONE] },
      { does: ['create Job'], conditions: { Reconciling: 'True Finishing' } },
    ],
    "with the installation's defaults": [
      { jobs: [DONE], defaults: { labels: { site: 'north' } } },
      { actions: [{ object: { metadata: { labels: { site: 'north' } } } }] },
    ],
    'whose pod tells it': [
      { jobs: [DONE, fetchJob()], pods: [fetched(JSON.stringify(summary()))] },
      { status: { ...summary(), phase: 'Succeeded', executors: { succeeded: 3 } } },
    ],
    'unless that pod is gone as well, and it is done again': [
      { jobs: [DONE, fetchJob({ succeeded: 1 })] },
      { does: ['delete Job'], status: { phase: 'Running' } },
    ],
    'a quota that refuses that Job is waited for, as a hold-up': [
      { jobs: [DONE], refusal: { invalid: false, message: 'exceeded quota' } },
      {
        does: [],
        status: { phase: 'Running', message: says(/exceeded quota/) },
        conditions: { Progressing: 'False CreateRefused' },
        events: ['Warning CreateRefused'],
      },
    ],
    'a summary that cannot be fetched does not undo the success': [
      { jobs: [DONE, fetchJob({ conditions: [{ type: 'Failed', status: 'True' }] })] },
      { status: { phase: 'Succeeded', message: says(/could not be fetched/) } },
    ],
    'an executor that has logged the summary is left to exit': [
      { pods: [running(0)], logs: everyLog(logLine({ event: 'finished', summary: summary() })) },
      { status: expect.not.objectContaining({ graph: expect.anything() }) },
    ],
    'the other executors get a moment to exit': [
      { pods: [succeeded(0), running(1)] },
      { status: { phase: 'Running', graph: { nodes: 7 } }, recheckIn: 14 },
    ],
    'one that is stalled or unschedulable does not hold up the result': [
      { pods: [succeeded(0, { finishedAt: ago(15) }), running(1), unschedulable(2, 'full')] },
      { status: { phase: 'Succeeded', executors: { succeeded: 1, running: 0, failed: 0 } } },
    ],
    'a written result outweighs a failed Job': [
      { jobs: [jobWith('Failed', 'DeadlineExceeded')], pods: [succeeded(0), exited(1, 2)] },
      { status: { phase: 'Succeeded' } },
    ],
  },

  failing: {
    'bad input fails on the first attempt, in one line': [
      {
        pods: [
          running(0),
          exited(1, 2, { message: 'e.csv line 7: no target.\n\u001b[31mFix the row.' }),
        ],
        resource: { status: { conditions: STARTED } },
      },
      {
        conditions: {
          Failed: 'True InvalidInput',
          Stalled: 'True InvalidInput',
          Reconciling: 'False InvalidInput',
        },
        status: {
          message: 'e.csv line 7: no target. [31mFix the row.',
          executors: { failed: 1, running: 0 },
        },
        events: ['Warning InvalidInput'],
      },
    ],
    'exit code 137 is too little memory, though the others were stopped later': [
      {
        jobs: [jobWith('FailureTarget', 'BackoffLimitExceeded')],
        pods: [exited(0, 137, { reason: 'Error' }), exited(1, 143)],
        resource: { spec: { executors: { resources: { limits: { memory: '64Mi' } } } } },
      },
      {
        conditions: { Failed: 'True OutOfMemory' },
        status: { message: says(/limit of 64Mi; raise/) },
      },
    ],
    "a limit from the installation's defaults is named too": [
      {
        jobs: [jobWith('Failed')],
        pods: [exited(0, 137)],
        defaults: { resources: { limits: { memory: '1Gi' } } },
      },
      { status: { message: says(/limit of 1Gi; raise executors.resources.limits/) } },
    ],
    'so is a full JavaScript heap': [
      {
        jobs: [jobWith('Failed')],
        pods: [exited(0, 134, { message: 'FATAL ERROR: JavaScript heap out of memory' })],
      },
      { conditions: { Failed: 'True OutOfMemory' } },
    ],
    'but not a container that its node has lost': [
      { jobs: [jobWith('Failed')], pods: [exited(0, 137, { reason: 'ContainerStatusUnknown' })] },
      { status: { message: says(/^The node lost executor follows-0-x/) } },
    ],
    'nor an eviction for a full disk': [
      {
        jobs: [jobWith('Failed')],
        pods: [
          exited(
            0,
            137,
            {},
            { status: { reason: 'Evicted', message: 'ephemeral local storage exceeded' } },
          ),
        ],
      },
      {
        conditions: { Failed: 'True BackoffLimitExceeded' },
        status: { message: says(/ephemeral local storage/) },
      },
    ],
    'an eviction for its own disk uses a retry, though the Job ignores it': [
      {
        pods: [evicted('Pod ephemeral local storage usage exceeds the total limit')],
        resource: underWay({}, { backoffLimit: 0 }),
      },
      { status: { phase: 'Failed', message: says(/follows-0-x .*raise ephemeral-storage/) } },
    ],
    'as does one for its own memory': [
      {
        pods: [
          evicted(
            'Container executor was using 9Gi, request is 512Mi, has larger consumption of memory.',
            DISRUPTED,
          ),
        ],
      },
      { status: { executors: { failedAttempts: 1 } } },
    ],
    "and one from a node with a full disk, if it is that executor's second": [
      {
        pods: [another(FULL_NODE, 'earlier'), FULL_NODE],
        resource: underWay({}, { backoffLimit: 0 }),
      },
      {
        status: {
          phase: 'Failed',
          message: says(/follows-0-x .*raise ephemeral-storage/),
          executors: { failedAttempts: 1 },
        },
      },
    ],
    'but not its first': [
      { pods: [FULL_NODE, { ...FULL_NODE, metadata: running(1).metadata }] },
      { status: { executors: { failedAttempts: 0 } } },
    ],
    "nor one for another pod's memory": [
      { pods: [evicted('The node was low on resource: memory.', DISRUPTED)] },
      { status: { executors: { failedAttempts: 0 } } },
    ],
    'failures still count once their pods are removed': [
      {
        pods: [evicted('full')],
        resource: underWay({ executors: { failedAttempts: 3, lastFailureTime: ago(50) } }),
      },
      { status: { phase: 'Failed', executors: { failedAttempts: 4 } } },
    ],
    'a failed init container is named, and not the sidecar that was stopped after it': [
      {
        jobs: [jobWith('Failed')],
        pods: [
          pod(
            0,
            'Failed',
            { waiting: {} },
            {
              status: {
                initContainerStatuses: [
                  { name: 'proxy', state: { terminated: { exitCode: 143 } } },
                  { name: 'fetch', state: { terminated: { exitCode: 7 } } },
                ],
              },
            },
          ),
        ],
      },
      { status: { message: says(/init container fetch .* 7.* -c fetch$/) } },
    ],
    'a pod that the node turned away is explained': [
      {
        jobs: [jobWith('Failed')],
        pods: [pod(0, 'Failed', undefined, { status: { reason: 'OutOfcpu' } })],
      },
      { status: { message: says(/OutOfcpu/) } },
    ],
    'spent retries quote the last error': [
      {
        jobs: [jobWith('Failed')],
        pods: [exited(0, 1, { message: 'gs://bucket is unreachable' })],
      },
      {
        conditions: { Failed: 'True BackoffLimitExceeded' },
        status: { message: says(/unreachable; see kubectl logs follows-0-x/) },
      },
    ],
    'the run deadline says how far the run came': [
      {
        jobs: [jobWith('FailureTarget', 'DeadlineExceeded')],
        resource: {
          spec: { activeDeadlineSeconds: 30 },
          status: { progress: { stage: 'scan', text: 'scan 5%' } },
        },
      },
      {
        conditions: { Failed: 'True DeadlineExceeded' },
        status: { message: says(/30 s and had reached scan 5%/) },
      },
    ],
  },

  'after the end': {
    'the status outlasts the Job and pods': [
      { jobs: [], resource: ended('Succeeded') },
      { does: [], status: ended('Succeeded').status },
    ],
    'a job that an earlier release finished gains the newer conditions': [
      {
        jobs: [],
        resource: ended(
          'Failed',
          {},
          { conditions: [{ type: 'Failed', status: 'True', reason: 'OutOfMemory' }] },
        ),
      },
      { conditions: { Ready: 'False OutOfMemory', Stalled: 'True OutOfMemory' } },
    ],
    'a retry removes the old Job, and holds off the TTL': [
      { resource: { ...ended('Failed', { ttlSecondsAfterFinished: 0 }), ...RETRY } },
      { does: ['delete Job'], conditions: {} },
    ],
    'waits for the clean-up': [
      {
        jobs: [{ metadata: { name: template.metadata.name } }],
        resource: { ...ended('Failed'), ...RETRY },
      },
      { does: [], events: [], recheckIn: 2, status: { message: says(/waits for the clean-up/) } },
    ],
    'names a clean-up that has not got its Job': [
      { jobs: [], podtemplates: [template], resource: { ...ended('Failed'), ...RETRY } },
      { status: { message: says(`delete the PodTemplate ${template.metadata.name}`) } },
    ],
    'names a pod that has outlived its Job': [
      { jobs: [], pods: [exited(0, 1)], resource: { ...ended('Failed'), ...RETRY } },
      { status: { phase: 'Failed', message: says(/pod follows-0-x .*delete it/) } },
    ],
    'gives way to the cause again if it is withdrawn': [
      {
        jobs: [],
        resource: ended(
          'Failed',
          {},
          {
            message: 'The retry waits for the old Job to go',
            conditions: [
              { type: 'Failed', status: 'True', reason: 'OutOfMemory', message: 'Too big' },
            ],
          },
        ),
      },
      { status: { phase: 'Failed', message: 'Too big' } },
    ],
    'and then starts afresh': [
      { jobs: [], resource: { ...ended('Failed'), ...RETRY } },
      {
        status: { phase: 'Pending', completionTime: undefined, retries: 1, lastRetryRequest: '1' },
        conditions: { Started: 'False Starting', Stalled: 'False Starting' },
        events: ['Normal Retried'],
      },
    ],
    'only once for each request': [
      { jobs: [], resource: { ...ended('Failed', {}, { lastRetryRequest: '1' }), ...RETRY } },
      { status: { phase: 'Failed' } },
    ],
    'and never after a success': [
      { jobs: [], resource: { ...ended('Succeeded'), ...RETRY } },
      { status: { phase: 'Succeeded' } },
    ],
    'an edit to the TTL leaves the conditions current, for kubectl wait': [
      { jobs: [], resource: { ...ended('Succeeded'), metadata: { generation: 2 } } },
      { status: { observedGeneration: 2, conditions: [{ observedGeneration: 2 }] } },
    ],
    'after bad input the Job is left to fail by itself, which keeps the log': [
      {
        resource: ended(
          'Failed',
          {},
          { completionTime: ago(1), conditions: [{ type: 'Failed', reason: 'InvalidInput' }] },
        ),
      },
      { does: [], recheckIn: 29 },
    ],
    'pods that are left are stopped': [{ resource: ended('Failed') }, { does: ['patch Job'] }],
    'without a TTL, failed pods stay': [
      { jobs: [jobWith('Failed')], podtemplates: [template], resource: ended('Failed') },
      { does: [], recheckIn: undefined },
    ],
    'a TTL is waited for': [
      { jobs: [], resource: ended('Failed', { ttlSecondsAfterFinished: 130 }) },
      { does: [], recheckIn: 30 },
    ],
    'a TTL deletes the GraphJob, with no clean-up after a clean run': [
      {
        jobs: [jobWith('Complete')],
        podtemplates: [template],
        resource: ended('Succeeded', { ttlSecondsAfterFinished: 0 }),
      },
      { does: ['delete PodTemplate', 'delete GraphJob'] },
    ],
    'a job that never started needs no clean-up': [
      {
        jobs: [job(STOPPED)],
        podtemplates: [template],
        resource: ended('Failed', {}, { conditions: [] }),
      },
      { does: ['delete PodTemplate'] },
    ],
  },
};

describe.each(Object.entries(CASES))('%s', (_, cases) => {
  test.each(Object.entries(cases))('%s', async (_, [world, expected]) => {
    expect(await decide(world)).toMatchObject(expected);
  });
});

test('every status fits its schema, and a second pass changes nothing and sends no Event', async () => {
  const unfinished = { ...CASES, 'after the end': {} };
  for (const [world] of Object.values(unfinished).flatMap(Object.values)) {
    const first = await decide(world);
    if (!first.status || first.does.length > 0) continue;
    expect(graphJobStatusSchema.parse(first.status)).toEqual(first.status);
    const again = await decide(
      { ...world, resource: { ...world.resource, status: first.status } },
      NOW + 1000,
    );
    expect([again.status, again.events]).toEqual([first.status, []]);
  }
});

test('logs are read in turn, so progress comes from whichever executor does the work', async () => {
  const world = {
    pods: [0, 1, 2].map(running),
    logs: { 'follows-2-x': logLine({ event: 'progress', stage: 'write' }) },
  };
  const passes = await Promise.all([0, 2000, 4000].map((later) => decide(world, NOW + later)));
  expect(passes.map(({ status }) => status.progress?.stage)).toContain('write');
});

test('the status is bounded for any executor count and any log', async () => {
  const pods = Array.from({ length: 256 }, (_, index) => succeeded(index, { message: '' }));
  const huge = logLine({
    event: 'finished',
    summary: summary(100, (row) => `${row}`.padEnd(4096, 'x')),
  });
  const logs = Object.fromEntries(pods.map(({ metadata }) => [metadata.name, huge]));
  const { status } = await decide({ jobs: [jobWith('Complete')], pods, logs });
  expect(JSON.stringify(status).length).toBeLessThan(70_000);
  expect(status).toMatchObject({
    truncated: true,
    pageRank: { top: expect.arrayContaining([{ id: '0'.padEnd(4096, 'x'), score: 0.5 }]) },
  });
});
