// Pods that are evicted, that hang, or that a sidecar keeps alive.
import { expect } from '@jest/globals';
import { until } from './harness/until.ts';
import { storageEnv } from './support/bucket.ts';
import { SMALL_POD, conditionOf, submit, submitSlow } from './support/job.ts';
import { signalPod } from './support/node.ts';
import { scenario } from './support/scenario.ts';

/** Runs this before the executor's own code. */
const preload = (script) => ({
  name: 'NODE_OPTIONS',
  value: `--import=data:text/javascript;base64,${btoa(script)}`,
});

const SLEEP = ['sh', '-c', 'trap exit TERM; sleep 3600 & wait'];

/** The pod as a service mesh would change it. */
function withMesh(spec) {
  const [own] = spec.containers;
  const { image, imagePullPolicy, securityContext, resources } = own;
  const mesh = { name: 'mesh', command: SLEEP, image, imagePullPolicy, securityContext, resources };
  return { ...spec, nodeName: undefined, containers: [own, mesh] };
}

/** Returns the pod that emptied the output. */
async function deleteAndCleanUp({ api, bucket, link }, job) {
  await api.delete('GraphJob', job.name);
  const pod = await until(async () => {
    const [cleaner] = await api.list('Pod', `graphjob.io/cleanup-of=${job.name}`);
    expect(cleaner).toBeDefined();
    return cleaner;
  });
  link.speedUp();
  await until(async () => expect(await bucket.list('out/')).toEqual([]));
  return pod;
}

scenario(
  'after six evictions at once, every executor is back without a back-off',
  async (world) => {
    const indexes = [0, 1, 2, 3, 4, 5];
    const job = await submitSlow(world, { backoffLimit: 0, executors: { count: 6 } });
    const evicted = await Promise.all(indexes.map((index) => job.untilPod(index)));
    // Until then, SIGTERM would find no handler.
    for (const pod of evicted)
      await until(async () => expect(await job.logged(pod, 'progress')).not.toEqual([]));
    const names = evicted.map(({ metadata }) => metadata.name);

    await Promise.all(names.map((name) => world.api.evict(name)));

    // The Job alone would wait 320 s, which is longer than this does.
    await Promise.all(indexes.map((index) => job.untilPod(index, ...names)));
    await until(async () => expect((await world.api.get('Job', job.name)).status.active).toBe(6));
    world.link.speedUp();
    expect((await job.expectLaptopResult()).executors.failedAttempts).toBe(0);
  },
);

scenario('an eviction for a full disk uses a retry, and is named', async (world) => {
  const limits = { ...SMALL_POD.limits, 'ephemeral-storage': '1Mi' };
  const requests = { ...SMALL_POD.requests, 'ephemeral-storage': '1Mi' };
  const job = await submitSlow(world, {
    backoffLimit: 0,
    minutes: 5,
    executors: { resources: { requests, limits } },
  });
  await job.untilPastRound(0);
  const { name } = (await job.untilPod(0)).metadata;

  await world.kubectl(['exec', name, '--', 'sh', '-c', 'head -c 4M /dev/urandom >/tmp/fill']);

  const { message, executors } = await job.untilPhase('Failed');
  expect(message).toMatch(new RegExp(`${name} \\(Evicted: .*ephemeral.*raise ephemeral-storage`));
  expect(executors.failedAttempts).toBe(1);
});

scenario('an executor that crashes beside an injected sidecar is replaced', async (world) => {
  const { api, link } = world;
  const job = await submitSlow(world, { backoffLimit: 1 });
  await job.untilPastRound(0);
  const first = await job.untilPod(0);

  // No webhook runs here, so the test makes the pod that one would have made, and the Job adopts it.
  const { labels, annotations, ownerReferences, finalizers } = first.metadata;
  await api.delete('Pod', first.metadata.name);
  await api.create({
    kind: 'Pod',
    metadata: { name: 'meshed', labels, annotations, ownerReferences, finalizers },
    spec: withMesh(first.spec),
  });
  const meshed = await job.untilPod(0, first.metadata.name);
  expect(meshed.metadata.name).toBe('meshed');

  await signalPod(meshed, 'SIGKILL');

  await job.untilPod(0, first.metadata.name, 'meshed');
  expect((await api.get('Pod', 'meshed')).status.phase).toBe('Failed');
  link.speedUp();
  expect((await job.expectLaptopResult()).executors.failedAttempts).toBe(1);
});

scenario('a clean-up ends beside a native sidecar', async (world) => {
  const initContainers = [{ name: 'proxy', restartPolicy: 'Always', command: SLEEP }];
  const job = await submitSlow(world, { executors: { initContainers } });
  await job.untilPastRound(0);

  const pod = await deleteAndCleanUp(world, job);

  expect(pod.spec.initContainers).toMatchObject(initContainers);
  const [{ name }] = pod.metadata.ownerReferences;
  await world.kubectl(['wait', `job/${name}`, '--for=condition=Complete', '--timeout=4m']);
});

scenario('a clean-up ends beside an injected sidecar', async (world) => {
  const { api } = world;
  const job = await submitSlow(world);
  await job.untilPastRound(0);
  const [{ metadata, template }] = await api.list('PodTemplate');
  await api.patch('PodTemplate', metadata.name, { template: { spec: withMesh(template.spec) } });

  const pod = await deleteAndCleanUp(world, job);

  expect(pod.spec.containers).toHaveLength(2);
  await until(async () => expect([await api.list('Job'), await api.list('Pod')]).toEqual([[], []]));
});

scenario('an executor that hangs beside a native sidecar is ended, and named', async (world) => {
  const hang = preload(`
    process.on('SIGTERM', () => {});
    (await import('node:fs')).writeSync(1, JSON.stringify({ time: new Date(), pulse: 0.1 }) + '\\n');
    Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0);`);
  const initContainers = [{ name: 'proxy', restartPolicy: 'Always', command: SLEEP }];
  const job = await submit(world, {
    backoffLimit: 0,
    executors: { env: [...storageEnv(), hang], initContainers },
  });
  expect((await job.untilPhase('Failed')).message).toMatch(/^Executor job-0-\w+ hung/);
});

scenario('a run that stands still says so, and fails at its progress deadline', async (world) => {
  const job = await submitSlow(world, {
    progressDeadlineSeconds: 60,
    analyses: { pageRank: { iterations: 10_000 } },
  });
  const pod = await job.untilPod(0);
  await until(async () => expect(await job.logged(pod, 'progress')).not.toEqual([]));

  await signalPod(pod, 'SIGSTOP');

  const status = await job.untilPhase('Failed');
  await signalPod(pod, 'SIGCONT');
  expect(conditionOf(status, 'Failed')).toMatchObject({
    reason: 'ProgressDeadlineExceeded',
    message: expect.stringContaining('No progress since'),
  });
  expect(await world.kubectl(['events', '--for=graphjob/job'])).toMatch(/Warning +NoProgress/);
});

scenario(
  'a job that is applied again outlasts the claim of one that was not cleaned up',
  async (world) => {
    const { api, link } = world;
    const deleted = await submitSlow(world);
    await deleted.untilPastRound(0);
    const [{ metadata, template }] = await api.list('PodTemplate');
    // With this held back, nothing releases the old run's claim.
    await api.delete('PodTemplate', metadata.name);
    await world.kubectl(['delete', 'graphjob', deleted.name, '--cascade=foreground']);
    link.speedUp();

    const job = await submit(world);
    await job.untilStatus(({ message }) => expect(message).toContain('still holds the output'));
    await api.create({ kind: 'Job', metadata: { name: 'late-cleanup' }, spec: { template } });

    expect((await job.expectLaptopResult()).executors.failedAttempts).toBe(0);
  },
);
