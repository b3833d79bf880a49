// Each job is disturbed mid-run, and must still write the tables of an undisturbed laptop run.
import { expect } from '@jest/globals';
import { until } from './harness/until.ts';
import { largeGraph } from './support/graphs.ts';
import { conditionOf, submit, submitSlow } from './support/job.ts';
import { signalPod } from './support/node.ts';
import { leaderPod, leaseHolder } from './support/operator.ts';
import { scenario } from './support/scenario.ts';

/** Gives the node room for this many pods that ask for the returned resources. */
async function offerSlots({ api }, slots, memory = '512Mi') {
  const slot = `test.graphjob.io/${api.namespace}`;
  const [node] = await api.in(undefined).list('Node');
  const status = { capacity: { [slot]: String(slots) }, allocatable: { [slot]: String(slots) } };
  await api.in(undefined).patch('Node', `${node.metadata.name}/status`, { status });
  return { requests: { cpu: '10m' }, limits: { memory, [slot]: '1' } };
}

scenario('six executors finish on a node with room for two', async (world) => {
  const resources = await offerSlots(world, 2);
  const job = await submit(world, { executors: { count: 6, resources } });
  await job.untilStatus(({ executors }) =>
    expect(executors).toMatchObject({ running: 2, pending: 4 }),
  );
  await job.expectLaptopResult();
});

scenario('six executors wait, saying why, while the graph cannot fit in two', async (world) => {
  const resources = await offerSlots(world, 2, '240Mi');
  const job = await submit(world, { ...largeGraph(world), executors: { count: 6, resources } });

  const { message } = await job.untilCondition('Progressing', { reason: 'WaitingForExecutors' });
  expect(message).toMatch(/no room for more.*2 of 6 executors are running.*Insufficient/);

  await offerSlots(world, 6);
  await job.expectLaptopResult();
});

scenario('a stalled executor is taken over, and its late return does no harm', async (world) => {
  const job = await submitSlow(world, { executors: { count: 2 } });
  await job.untilPastRound(1);
  const [survivor, stalled] = [await job.untilPod(0), await job.untilPod(1)];
  await job.untilLoggedRound(stalled, 1);

  await signalPod(stalled, 'SIGSTOP');
  const stalledAt = await job.lastRound(stalled);
  await job.untilPastRound(stalledAt + 6);
  expect(await job.logged(survivor, 'takeover')).not.toEqual([]);

  await signalPod(stalled, 'SIGCONT');
  await job.untilLoggedRound(stalled, stalledAt + 1);
  world.link.speedUp();
  expect((await job.expectLaptopResult()).executors.failedAttempts).toBe(0);
});

scenario('an executor that wakes after the job has finished changes nothing', async (world) => {
  const job = await submitSlow(world, { executors: { count: 2 } });
  await job.untilPastRound(1);
  const stalled = await job.untilPod(0);

  await signalPod(stalled, 'SIGSTOP');
  world.link.speedUp();
  const summary = await until(() => world.bucket.read('out/summary.json'));
  await signalPod(stalled, 'SIGCONT');

  await until(async () => expect(await job.pods()).not.toContainEqual(running));
  await job.expectLaptopResult();
  expect(await world.bucket.read('out/summary.json')).toBe(summary);
});

const running = expect.objectContaining({ status: expect.objectContaining({ phase: 'Running' }) });

scenario('a deleted and an evicted executor are replaced, using no retry', async (world) => {
  const job = await submitSlow(world, { backoffLimit: 0, executors: { count: 3 } });
  const round = await job.untilPastRound(1);
  const [deleted, evicted] = [await job.untilPod(0), await job.untilPod(1)];

  await world.api.delete('Pod', deleted.metadata.name);
  await world.api.evict(evicted.metadata.name);

  await job.untilPod(0, deleted.metadata.name);
  await job.untilPod(1, evicted.metadata.name);
  await job.untilPastRound(round + 3);
  world.link.speedUp();
  const { executors } = await job.expectLaptopResult();
  expect(executors).toMatchObject({ succeeded: 3, failed: 0, failedAttempts: 0 });
});

scenario('a killed executor uses one retry, and resumes from a checkpoint', async (world) => {
  const job = await submitSlow(world, { backoffLimit: 1 });
  // A small graph gets a checkpoint every 16 steps.
  await job.untilPastRound(24);
  const killed = await job.untilPod(0);

  await signalPod(killed, 'SIGKILL');

  const replacement = await job.untilPod(0, killed.metadata.name);
  const resumedAt = await until(async () => {
    const progress = await job.logged(replacement, 'progress');
    return progress.find((event) => event.stage === 'pageRank' && event.round > 0).round;
  });
  expect(resumedAt).toBeGreaterThan(8);
  world.link.speedUp();
  expect((await job.expectLaptopResult()).executors).toMatchObject({ failedAttempts: 1 });
});

scenario('suspend stops the pods, and resume finishes with no retry', async (world) => {
  const job = await submitSlow(world, { backoffLimit: 0, executors: { count: 2 } });
  await job.untilPastRound(1);

  await world.api.patch('GraphJob', job.name, { spec: { suspend: true } });
  expect(conditionOf(await job.untilPhase('Suspended'), 'Suspended').status).toBe('True');
  await until(async () => expect(await job.pods()).toEqual([]));

  world.link.speedUp();
  await world.api.patch('GraphJob', job.name, { spec: { suspend: false } });
  const status = await job.expectLaptopResult();
  expect(status.executors.failedAttempts).toBe(0);
  expect(conditionOf(status, 'Suspended').status).toBe('False');
});

scenario('a new leader adopts the Job of one that was killed mid-run', async (world) => {
  const { api, link } = world;
  const job = await submitSlow(world, { executors: { count: 2 } });
  const round = await job.untilPastRound(1);
  const { uid } = (await api.get('Job', job.name)).metadata;
  const [holder, leader] = [await leaseHolder(api), await leaderPod(api)];

  await signalPod(leader, 'SIGKILL');
  // As if it had died between creating the Job and first writing the status.
  await api.patch('GraphJob', `${job.name}/status`, { status: null });

  await until(async () => expect(await leaseHolder(api)).not.toBe(holder));
  await job.untilPastRound(round);
  link.speedUp();
  await job.expectLaptopResult();
  const owner = { kind: 'GraphJob', uid: job.uid, controller: true };
  expect(await api.list('Job', `graphjob.io/graph-job=${job.name}`)).toMatchObject([
    { metadata: { uid, ownerReferences: [owner] } },
  ]);
});
