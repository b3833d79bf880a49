// The whole controller against a local server. test/cluster has the same on a real one.
import { readFileSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import { afterEach, beforeEach, expect, test } from '@jest/globals';
import pino from 'pino';
import { runOperator } from '../../operator/operator.ts';
import { ApiServer, merge, reply } from './support/api-server.ts';
import {
  ago,
  graphJob,
  DEFAULTS,
  job,
  logLine,
  pod,
  running,
  SPEC,
  succeeded,
  waiting,
} from './support/builders.ts';
import { eventually } from './support/eventually.ts';

let server, operators;

beforeEach(async () => {
  server = await ApiServer.start();
  operators = [];
});

afterEach(async () => {
  await Promise.all(operators.map(({ stop }) => stop()));
  server.stop();
});

async function startOperator(namespaces = []) {
  const lines = [];
  const abort = new AbortController();
  const ended = runOperator({
    access: server.access,
    defaults: DEFAULTS,
    namespaces,
    lease: { namespace: 'team', name: 'graphjob' },
    identity: `replica-${operators.length}`,
    listen: { host: '127.0.0.1', port: 0 },
    log: pino({}, { write: (line) => lines.push(JSON.parse(line)) }),
    signal: abort.signal,
  });
  const port = await eventually(() => lines.find((line) => line.port).port);
  const get = (path) => fetch(`http://127.0.0.1:${port}${path}`);
  const metrics = async () => (await get('/metrics')).text();
  const stop = () => (abort.abort(), ended.catch(() => {}));
  operators.push({ ended, stop, get, metrics });
  return operators.at(-1);
}

const change = (resource, name, changes) =>
  server.put(resource, merge(server.get(resource, name), changes));
const statusBecomes = (status, name = 'follows', resource = 'graphjobs') =>
  eventually(() => expect(server.get(resource, name).status).toMatchObject(status));
const requests = (verb, resource) =>
  server.requests.filter((each) => each.verb === verb && each.resource === resource);
const writes = () => server.requests.filter(({ body, resource }) => body && resource !== 'leases');
const addJob = (name, spec = {}, metadata = {}) =>
  server.put('graphjobs', { metadata: { name, ...metadata }, spec: { ...SPEC, ...spec } });

test('a job runs from creation to its TTL, with only the rights that the controller lists', async () => {
  const { metrics } = await startOperator();
  server.put('graphjobs', graphJob());
  await statusBecomes({ phase: 'Pending' });
  server.logs['follows-0-x'] = logLine({ event: 'progress', stage: 'pageRank', round: 3 });
  server.put('pods', running(0));
  await statusBecomes({ phase: 'Running', progress: { round: 3 } });
  for (const index of [0, 1, 2]) server.put('pods', succeeded(index));
  await statusBecomes({ phase: 'Succeeded', graph: { nodes: 7 } });
  change('graphjobs', 'follows', {
    metadata: { generation: 2 },
    spec: { ttlSecondsAfterFinished: 0 },
  });
  await eventually(() => expect(server.all('graphjobs')).toEqual([]));

  expect(requests('delete', 'graphjobs')[0].body.propagationPolicy).toBe('Background');
  expect(server.all('events').map(({ reason }) => reason)).toEqual([
    'JobCreated',
    'Started',
    'Succeeded',
  ]);
  expect(await metrics()).toContain('graphjob_jobs_finished_total{phase="Succeeded"} 1');
  const builtIn = server.requests.filter(
    ({ verb, resource, group }) =>
      ['list', 'watch'].includes(verb) && group !== 'graphjob.io' && resource !== 'events',
  );
  expect(new Set(builtIn.map(({ query }) => query.labelSelector?.split(',')[0]))).toEqual(
    new Set(['app.kubernetes.io/managed-by=graphjob']),
  );
});

test('a controller that stops between the Job and the status leaves one Job, which the next adopts', async () => {
  server.put('graphjobs', graphJob());
  server.intercept = ({ subresource }) => subresource === 'status';
  const first = await startOperator();
  await eventually(() => expect(requests('update', 'graphjobs')).toHaveLength(1));
  await first.stop();
  server.intercept = () => false;
  await startOperator();
  await statusBecomes({ phase: 'Pending' });
  expect(requests('create', 'jobs')).toHaveLength(1);
});

test('a lagging cache neither makes a second Job nor fails the first', async () => {
  server.muted = new Set(['jobs', 'pods', 'podtemplates']);
  await startOperator();
  await eventually(() => expect(server.watchCount).toBe(8));
  server.put('jobs', job());
  server.put('pods', running(0));
  server.put('graphjobs', graphJob({ status: { phase: 'Pending', startTime: ago(9000) } }));
  await statusBecomes({ phase: 'Running' });
  expect(requests('create', 'jobs')).toEqual([]);
});

test.each([
  [500, 'Internal error occurred: failed calling webhook "mjob.kb.io"'],
  [400, 'admission webhook "validate.kyverno.svc-fail" denied the request: no team'],
  [422, "ValidatingAdmissionPolicy 'teams' with binding 'teams' denied request: no team"],
])('a refusal at admission is named, and waited for: %i %s', async (code, message) => {
  server.intercept = ({ verb, resource }, response) =>
    verb === 'create' && resource === 'jobs' && reply(response, code, { message });
  server.put('graphjobs', graphJob());
  await startOperator();
  await statusBecomes({ phase: 'Pending', message: expect.stringContaining(message) });
});

test('a policy against changing pods does not freeze the status', async () => {
  server.intercept = ({ verb, resource }, response) =>
    verb === 'patch' && resource === 'pods' && reply(response, 403, { message: 'no' });
  server.put('graphjobs', graphJob());
  server.put('jobs', job());
  server.put('pods', pod(0, 'Running', { terminated: { exitCode: 1, finishedAt: ago(60) } }));
  server.put('pods', running(1));
  await startOperator();
  await statusBecomes({ phase: 'Running', executors: { failedAttempts: 1 } });
  expect(requests('patch', 'pods')).not.toEqual([]);
});

test('of the Events about a pod, only one that blocks it is blamed', async () => {
  server.put('graphjobs', graphJob());
  server.put('jobs', job());
  const { uid } = server.put('pods', waiting(0, 'ContainerCreating')).metadata;
  for (const reason of ['FailedMount', 'MissingClusterDNS']) {
    server.put('events', {
      metadata: { name: reason },
      type: 'Warning',
      reason,
      involvedObject: { uid },
    });
  }
  await startOperator();
  await statusBecomes({ message: expect.stringContaining('FailedMount') });
});

test('a job deleted while no controller runs is still cleaned up after', async () => {
  const first = await startOperator();
  server.put('graphjobs', graphJob());
  await statusBecomes({ phase: 'Pending' });
  await first.stop();
  expect(server.get('graphjobs', 'follows').metadata.finalizers).toBeUndefined();
  server.remove('graphjobs', 'follows');
  server.remove('jobs', 'follows');
  await startOperator();
  await eventually(() => expect(server.all('podtemplates')).toEqual([]));
  expect(server.all('jobs')).toMatchObject([
    { spec: { template: { spec: { containers: [{ args: ['cleanup'] }] } } } },
  ]);
});

test('malformed resources, a refused Job and a forbidden namespace stop no others', async () => {
  server.intercept = ({ namespace, verb, resource, body }, response) => {
    if (namespace === 'forbidden') return reply(response, 403, {});
    const refuse = verb === 'create' && resource === 'jobs' && body.metadata.name === 'refused';
    return refuse && reply(response, 422, { message: 'volumes[0] is invalid' });
  };
  for (const resource of ['graphjobs', 'crongraphjobs', 'repostreams'])
    server.put(resource, { metadata: { name: 'no-spec' }, status: { conditions: 7 } });
  addJob('refused');
  addJob('sound');
  server.put('repostreams', {
    metadata: { name: 'live' },
    spec: { languages: ['Go'], output: SPEC.output },
  });
  const spec = { schedule: '@daily', jobTemplate: { spec: SPEC } };
  server.put('crongraphjobs', {
    metadata: { name: 'nightly', creationTimestamp: '2020-01-01T00:00:00Z' },
    spec,
  });
  const { get } = await startOperator(['forbidden', 'team']);

  await statusBecomes(
    { phase: 'Failed', message: expect.stringContaining('volumes[0] is invalid') },
    'refused',
  );
  await statusBecomes({ phase: 'Pending' }, 'sound');
  await statusBecomes({ phase: 'Pending' }, 'live', 'repostreams');
  await statusBecomes(
    { active: [expect.stringMatching(/^nightly-\d+$/)] },
    'nightly',
    'crongraphjobs',
  );
  expect(server.requests.filter(({ namespace }) => namespace === undefined)).toEqual([]);
  expect([(await get('/healthz')).status, (await get('/readyz')).status]).toEqual([200, 503]);
});

test('many jobs add no metric series, and once they settle only the Lease is written', async () => {
  const { metrics } = await startOperator();
  const series = async () => (await metrics()).replace(/ \S+$/gm, '');
  const before = await series();
  for (let index = 0; index < 30; index++)
    addJob(`job-${index}`, index % 2 ? { suspend: true } : { output: { uri: '/nowhere' } });
  await eventually(() => expect(server.all('events')).toHaveLength(30));
  const settled = writes().length;
  await sleep(2500);
  expect(writes()).toHaveLength(settled);
  expect(await metrics()).toContain('graphjob_jobs{phase="Suspended"} 15');
  expect(await series()).toBe(before);
});

test('a standby is ready but writes nothing, and a leader that loses its Lease stops', async () => {
  const leader = await startOperator();
  await eventually(async () => expect(await leader.metrics()).toContain('graphjob_leader 1'));
  const standby = await startOperator();
  await eventually(async () => expect((await standby.get('/readyz')).status).toBe(200));
  change('leases', 'graphjob', {
    spec: { holderIdentity: 'elsewhere', leaseDurationSeconds: 600 },
  });
  await expect(leader.ended).rejects.toThrow('another replica took the Lease');
  addJob('late');
  await sleep(200);
  expect(writes()).toEqual([]);
  change('leases', 'graphjob', { spec: { holderIdentity: '' } });
  await statusBecomes({ phase: 'Pending' }, 'late');
});

test('the manual lists every metric', async () => {
  const { metrics } = await startOperator();
  const manual = readFileSync(new URL('../../docs/status.md', import.meta.url), 'utf8');
  const served = (await metrics()).match(/(?<=^# TYPE )\w+/gm);
  expect(manual.match(/(?<=`)(graphjob|process)_\w+/g).sort()).toEqual(served.sort());
});
