// Whole nodes are drained, killed and cut off. kind's cluster has only one, so it skips these.
import { describe, expect } from '@jest/globals';
import { capture } from './harness/commands.ts';
import { until } from './harness/until.ts';
import { submitSlow } from './support/job.ts';
import { cutOff, hasSeveralNodes, switchPower } from './support/node.ts';
import { leaderPod } from './support/operator.ts';
import { soleScenario } from './support/scenario.ts';

const spread = {
  maxSkew: 1,
  topologyKey: 'kubernetes.io/hostname',
  whenUnsatisfiable: 'DoNotSchedule',
  nodeTaintsPolicy: 'Honor',
  labelSelector: { matchLabels: { 'graphjob.io/graph-job': 'job' } },
};

/** A job with no retries, mid-run, with one executor on each node. */
async function startOnEveryNode(world, executors = {}) {
  const job = await submitSlow(world, {
    // It takes two minutes to give a node up and replace its pod.
    minutes: 6,
    backoffLimit: 0,
    executors: { count: 3, topologySpreadConstraints: [spread], ...executors },
  });
  const pods = await Promise.all([0, 1, 2].map((index) => job.untilPod(index)));
  expect(pods.map(({ spec }) => spec.nodeName).sort()).toEqual(['node-1', 'node-2', 'node-3']);
  for (const pod of pods) await job.untilLoggedRound(pod, 1);
  return { job, pods };
}

(hasSeveralNodes ? describe : describe.skip)('a job on three nodes has the same result', () => {
  soleScenario("after the leading operator's node is drained", async (world) => {
    const { job, pods } = await startOnEveryNode(world);
    const node = (await until(() => leaderPod(world.api))).spec.nodeName;
    const index = pods.findIndex(({ spec }) => spec.nodeName === node);
    try {
      // Without --force, which a pod with no controller would need.
      await capture(['kubectl', 'drain', node, '--delete-emptydir-data', '--timeout=3m']);

      const replacement = await job.untilPod(index, pods[index].metadata.name);
      expect(replacement.spec.nodeName).not.toBe(node);
      world.link.speedUp();
      const { executors } = await job.expectLaptopResult();
      expect(executors).toMatchObject({ succeeded: 3, failedAttempts: 0 });
    } finally {
      await capture(['kubectl', 'uncordon', node]);
    }
  });

  soleScenario('after one node is killed, and another is cut off and let back', async (world) => {
    const unreachable = { key: 'node.kubernetes.io/unreachable', operator: 'Exists' };
    const tolerations = [{ ...unreachable, effect: 'NoExecute', tolerationSeconds: 15 }];
    const { job, pods } = await startOnEveryNode(world, { tolerations });
    const [killed, isolated, survivor] = pods;
    const takenOver = async () =>
      new Set((await job.logged(survivor, 'takeover')).map(({ partition }) => partition));

    async function cutOffAndLetBack() {
      const letBack = await cutOff(isolated.spec.nodeName, world.link.endpoint);
      try {
        await until(async () => expect(await takenOver()).toEqual(new Set([0, 1])));
        await job.untilLoggedRound(survivor, (await job.lastRound(survivor)) + 2);
        expect(await job.lastRound(isolated)).toBeLessThan(await job.lastRound(survivor));
      } finally {
        await letBack();
      }
      await job.untilLoggedRound(isolated, await job.lastRound(survivor));
    }

    await switchPower(killed.spec.nodeName, 'off');
    try {
      const lost = `The node of executor ${killed.metadata.name} does not answer`;
      await Promise.all([
        cutOffAndLetBack(),
        job.untilStatus(({ message }) => expect(message).toContain(lost)),
      ]);
      const replacement = await job.untilPod(0, killed.metadata.name);
      expect(replacement.spec.nodeName).not.toBe(killed.spec.nodeName);
    } finally {
      await switchPower(killed.spec.nodeName, 'on');
    }
    world.link.speedUp();
    expect((await job.expectLaptopResult()).executors.failedAttempts).toBe(0);
    await capture(['kubectl', 'wait', '--for=condition=Ready', 'nodes', '--all', '--timeout=3m']);
  });
});
