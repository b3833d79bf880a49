// From the first release to this checkout. It needs the whole history and builds a second image.
import { join } from 'node:path';
import { expect } from '@jest/globals';
import { capture } from '../cluster/harness/commands.ts';
import { until } from '../cluster/harness/until.ts';
import { storageEnv } from '../cluster/support/bucket.ts';
import { TOKEN, gitHub } from '../cluster/support/github.ts';
import { SMALL_POD, conditionOf, specFor, submit, submitSlow } from '../cluster/support/job.ts';
import { readTables, tablesOnLaptop } from '../cluster/support/laptop.ts';
import { OPERATOR_NAMESPACE } from '../cluster/support/operator.ts';
import { soleScenario } from '../cluster/support/scenario.ts';
import { serveToPods } from '../cluster/support/stand-in.ts';

const { CLUSTER_IMAGE, CLUSTER_RELEASE_IMAGE, CLUSTER_RELEASE_SOURCE } = process.env;

soleScenario(
  'jobs, a schedule and a stream of the release carry on after an upgrade',
  async (world) => {
    const { api, bucket, kubectl, link } = world;
    await capture(['helm', 'uninstall', 'graphjob', `--namespace=${OPERATOR_NAMESPACE}`, '--wait']);
    await capture([join(CLUSTER_RELEASE_SOURCE, 'scripts/kind/install.sh'), CLUSTER_RELEASE_IMAGE]);
    const named = (name) => ({ metadata: { name }, output: { uri: bucket.uri(name) } });
    const statusOf = async (kind, name) => (await api.get(kind, name)).status;

    const finished = await submit(world, named('finished'));
    const running = await submitSlow(world, { ...named('running'), executors: { count: 2 } });
    const suspended = await submitSlow(world, named('suspended'));
    const jobTemplate = { spec: specFor(world, { output: { uri: bucket.uri('scheduled') } }) };
    const schedule = { schedule: '* * * * *', concurrencyPolicy: 'Forbid', jobTemplate };
    await api.create({ kind: 'CronGraphJob', metadata: { name: 'minutely' }, spec: schedule });
    await api.create({
      kind: 'Secret',
      metadata: { name: 'github' },
      stringData: { token: TOKEN },
    });
    const stream = {
      languages: ['Go'],
      pollSeconds: 5,
      windowSeconds: 5,
      github: { apiUrl: await serveToPods(gitHub), tokenSecret: { name: 'github' } },
      output: { uri: bucket.uri('stream') },
      pod: { env: storageEnv(), resources: SMALL_POD },
    };
    await api.create({ kind: 'RepoStream', metadata: { name: 'pushes' }, spec: stream });

    const outcome = await finished.untilPhase('Succeeded');
    await Promise.all([running.untilPastRound(1), suspended.untilPastRound(1)]);
    await api.patch('GraphJob', suspended.name, { spec: { suspend: true } });
    await until(async () => expect(await suspended.pods()).toEqual([]));
    // As a suspension under Kueue does.
    await api.delete('Job', suspended.name);
    const streamed = await until(async () => {
      const status = await statusOf('RepoStream', 'pushes');
      expect(status.window.number).toBeGreaterThan(0);
      return status;
    });
    const podsBefore = (await running.pods()).map(({ metadata }) => metadata.uid);

    await capture(['scripts/kind/install.sh', CLUSTER_IMAGE]);
    await until(async () => {
      const operators = await api.in(OPERATOR_NAMESPACE).list('Pod');
      expect(operators.map(({ spec }) => spec.containers[0].image)).not.toContain(
        CLUSTER_RELEASE_IMAGE,
      );
    });
    const upgradedAt = Date.now();

    await until(async () => {
      const status = await statusOf('GraphJob', finished.name);
      expect({ ...status, conditions: [] }).toEqual({ ...outcome, conditions: [] });
      expect(conditionOf(status, 'Ready').status).toBe('True');
    });

    await api.patch('GraphJob', suspended.name, { spec: { suspend: false } });
    expect((await suspended.untilPod(0)).spec.containers[0].image).toBe(CLUSTER_RELEASE_IMAGE);
    link.speedUp();
    for (const job of [running, suspended]) {
      expect((await job.untilPhase('Succeeded')).executors.failedAttempts).toBe(0);
      const tables = await readTables((file) => bucket.read(`${job.name}/${file}`));
      expect(tables).toEqual(await tablesOnLaptop(job.input, job.spec));
    }
    expect((await running.pods()).map(({ metadata }) => metadata.uid)).toEqual(podsBefore);

    await kubectl(['rollout', 'status', 'deployment/pushes', '--timeout=4m']);
    await until(async () => {
      const [pod] = await api.list('Pod', 'graphjob.io/repo-stream=pushes');
      expect(pod.spec.containers[0].image).toBe(CLUSTER_IMAGE);
      const { window, languages } = await statusOf('RepoStream', 'pushes');
      expect(Date.parse(window.end)).toBeGreaterThan(Date.parse(pod.status.startTime));
      expect(window.number).toBeGreaterThan(streamed.window.number);
      expect(languages[0].since).toBe(streamed.languages[0].since);
    });

    await until(async () => {
      const runs = await api.list('GraphJob', 'graphjob.io/cron-graph-job=minutely');
      const later = runs.filter(
        ({ metadata }) => Date.parse(metadata.creationTimestamp) > upgradedAt,
      );
      expect(later.map(({ status }) => status.phase)).toContain('Succeeded');
    });
  },
);
