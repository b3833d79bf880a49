// Under the real Kueue, set to hold any Job of these namespaces that is in no queue.
import { expect } from '@jest/globals';
import { until } from '../cluster/harness/until.ts';
import { conditionOf, submit, submitSlow } from '../cluster/support/job.ts';
import { scenario } from '../cluster/support/scenario.ts';

const QUEUE = 'kueue.x-k8s.io/queue-name';

/** Makes a queue that admits nothing yet, and returns a way to give it room for some pods. */
async function createQueue({ api, kubectl }) {
  const name = api.namespace;
  await kubectl(['label', 'namespace', name, 'test.graphjob.io/queued=true']);
  const cluster = api.in(undefined);
  await cluster.create({ kind: 'ResourceFlavor', metadata: { name } });
  const quota = (pods) => {
    const resources = Object.entries({ pods, cpu: 1, memory: '1Gi' }).map(
      ([resource, nominalQuota]) => ({ name: resource, nominalQuota }),
    );
    const coveredResources = resources.map((resource) => resource.name);
    return { resourceGroups: [{ coveredResources, flavors: [{ name, resources }] }] };
  };
  const preemption = { withinClusterQueue: 'LowerPriority' };
  const spec = { namespaceSelector: {}, preemption, ...quota(0) };
  await cluster.create({ kind: 'ClusterQueue', metadata: { name }, spec });
  await api.create({
    kind: 'LocalQueue',
    metadata: { name: 'batch' },
    spec: { clusterQueue: name },
  });
  return (pods) => cluster.patch('ClusterQueue', name, { spec: quota(pods) });
}

const queued = { labels: { [QUEUE]: 'batch' } };

/** Waits for this condition on the Workload of the Job whose name starts so. */
const untilWorkload = ({ api }, prefix, type, fields) =>
  until(async () => {
    const workloads = await api.list('Workload');
    const own = workloads.find(({ metadata }) =>
      metadata.ownerReferences[0].name.startsWith(prefix),
    );
    expect(conditionOf(own?.status, type)).toMatchObject(fields);
    return own;
  });

const untilQueueIsEmpty = ({ api }) =>
  until(async () =>
    expect((await api.get('LocalQueue', 'batch')).status).toMatchObject({
      pendingWorkloads: 0,
      admittedWorkloads: 0,
    }),
  );

scenario('a job is queued, admitted, preempted and resumed, using no retry', async (world) => {
  const { api, bucket, kubectl, link } = world;
  const allowPods = await createQueue(world);
  const job = await submitSlow(world, {
    metadata: queued,
    backoffLimit: 0,
    executors: { count: 2 },
  });
  await untilWorkload(world, 'job', 'QuotaReserved', { status: 'False' });
  const waiting = await job.untilCondition('Started', { status: 'False', reason: 'Queued' });
  expect(waiting).toMatchObject({ phase: 'Pending', message: expect.stringContaining('batch') });
  expect(await job.pods()).toEqual([]);

  await allowPods(2);
  // A small graph gets a checkpoint every 16 steps.
  await job.untilPastRound(24);
  const first = await job.untilPod(0);

  const priority = { apiVersion: 'kueue.x-k8s.io/v1beta2', kind: 'WorkloadPriorityClass' };
  const input = JSON.stringify({ ...priority, metadata: { name: api.namespace }, value: 100 });
  await kubectl(['create', '--filename=-'], { input });
  const labels = { ...queued.labels, 'kueue.x-k8s.io/priority-class': api.namespace };
  const urgent = await submitSlow(world, {
    metadata: { name: 'urgent', labels },
    output: { uri: bucket.uri('urgent') },
  });
  await untilWorkload(world, 'job', 'Evicted', { status: 'True', reason: 'Preempted' });
  await job.untilCondition('Progressing', { status: 'False', reason: 'Queued' });
  await until(async () => expect(await job.pods()).toEqual([]));
  await urgent.untilPastRound(0);

  link.speedUp();
  await urgent.untilPhase('Succeeded');
  expect((await job.expectLaptopResult()).executors.failedAttempts).toBe(0);
  const resumed = await job.pods(',batch.kubernetes.io/job-completion-index=0');
  expect(resumed).toHaveLength(1);
  expect(resumed[0].metadata.name).not.toBe(first.metadata.name);
  const progress = await job.logged(resumed[0], 'progress');
  const { round } = progress.find((event) => event.stage === 'pageRank' && event.round > 0);
  expect(round).toBeGreaterThan(8);
  await untilQueueIsEmpty(world);
});

scenario("a deleted job's clean-up waits in its queue, and then runs", async (world) => {
  const { bucket, kubectl, link } = world;
  const allowPods = await createQueue(world);
  await allowPods(1);
  const job = await submitSlow(world, { metadata: queued });
  await job.untilPastRound(1);

  await allowPods(0);
  await kubectl(['delete', 'graphjob', job.name]);
  const { spec } = await untilWorkload(world, 'job-cleanup-', 'QuotaReserved', { status: 'False' });
  expect(spec.queueName).toBe('batch');
  expect(await bucket.list('out/')).not.toEqual([]);

  link.speedUp();
  await allowPods(1);
  await untilWorkload(world, 'job-cleanup-', 'Finished', { status: 'True', reason: 'Succeeded' });
  expect(await bucket.list('out/')).toEqual([]);
  await untilQueueIsEmpty(world);
});

scenario('a job that is applied again while its clean-up is queued succeeds', async (world) => {
  const allowPods = await createQueue(world);
  await allowPods(1);
  const deleted = await submitSlow(world, { metadata: queued });
  await deleted.untilPastRound(1);
  await allowPods(0);
  await world.kubectl(['delete', 'graphjob', deleted.name]);
  world.link.speedUp();

  const job = await submit(world, { metadata: queued, backoffLimit: 0 });
  await job.untilCondition('Started', { reason: 'CleaningUp' });
  await job.untilCondition('Started', { reason: 'Queued' });
  await allowPods(1);

  await job.expectLaptopResult();
});

scenario('evictions keep the admission, and a suspension gives it up', async (world) => {
  const { api, link } = world;
  await (
    await createQueue(world)
  )(3);
  const job = await submitSlow(world, {
    metadata: queued,
    backoffLimit: 0,
    executors: { count: 3 },
  });
  const indexes = [0, 1, 2];
  const pods = await Promise.all(indexes.map((index) => job.untilPod(index)));
  for (const pod of pods) await job.untilLoggedRound(pod, 1);
  const admission = async () => {
    const { metadata, status } = await untilWorkload(world, 'job', 'Admitted', { status: 'True' });
    return [metadata.uid, conditionOf(status, 'Admitted').lastTransitionTime];
  };
  const before = await admission();

  const names = pods.map(({ metadata }) => metadata.name);
  await Promise.all(names.map((name) => api.evict(name)));
  for (const index of indexes) await job.untilLoggedRound(await job.untilPod(index, ...names), 1);
  expect(await admission()).toEqual(before);

  await api.patch('GraphJob', job.name, { spec: { suspend: true } });
  await job.untilPhase('Suspended');
  await untilQueueIsEmpty(world);
  await until(async () => expect(await job.pods()).toEqual([]));

  link.speedUp();
  await api.patch('GraphJob', job.name, { spec: { suspend: false } });
  expect((await job.expectLaptopResult()).executors.failedAttempts).toBe(0);
});
