import { expect } from '@jest/globals';
import { until } from './harness/until.ts';
import { storageEnv } from './support/bucket.ts';
import { TOKEN, gitHub } from './support/github.ts';
import { generatedEdges } from './support/graphs.ts';
import { SMALL_POD, TestJob, conditionOf, specFor } from './support/job.ts';
import { scenario } from './support/scenario.ts';
import { serveToPods } from './support/stand-in.ts';

scenario('a RepoStream serves its dashboard, rolls out an edit and cleans up', async (world) => {
  const { api, bucket, kubectl } = world;
  await api.create({ kind: 'Secret', metadata: { name: 'github' }, stringData: { token: TOKEN } });
  const spec = {
    languages: ['Go'],
    pollSeconds: 5,
    windowSeconds: 5,
    github: { apiUrl: await serveToPods(gitHub), tokenSecret: { name: 'github' } },
    output: { uri: bucket.uri('stream') },
    pod: { env: storageEnv(), resources: SMALL_POD },
  };
  await api.create({ kind: 'RepoStream', metadata: { name: 'pushes' }, spec });
  const untilReported = (...languages) =>
    until(async () => {
      const { status } = await api.get('RepoStream', 'pushes');
      expect(conditionOf(status, 'Ready').status).toBe('True');
      expect(status.languages).toMatchObject(
        languages.map((language) => ({ language, repositories: 2, averageStars: 20 })),
      );
      return status;
    });

  const before = await untilReported('Go');
  const [service] = await api.list('Service');
  expect(service.spec.type).toBe('ClusterIP');
  const page = (path) =>
    until(() => api.read('Service', `${service.metadata.name}:http/proxy${path}`));
  expect(await page('/')).toMatch(/<!doctype html>/i);
  expect(JSON.parse(await page('/api/stats')).languages[0]).toMatchObject({ repositories: 2 });
  expect(await bucket.list('stream/')).not.toEqual([]);
  const shown = await kubectl(['get', 'repostreams,deployments,pods,events', '--output=yaml']);
  expect(shown + (await kubectl(['logs', 'deployment/pushes']))).not.toContain(TOKEN);

  await api.patch('RepoStream', 'pushes', { spec: { languages: ['Go', 'Rust'] } });
  const after = await untilReported('Go', 'Rust');
  expect(after.languages[0].since).toBe(before.languages[0].since);
  expect(after.window.number).toBeGreaterThan(before.window.number);

  await api.delete('RepoStream', 'pushes');
  await until(async () => {
    for (const kind of ['Deployment', 'Service', 'Pod']) expect(await api.list(kind)).toEqual([]);
  });
});

scenario('a CronGraphJob runs on the minute, into a folder named for it', async (world) => {
  const { api, bucket } = world;
  await bucket.write('edges', generatedEdges());
  const spec = { schedule: '* * * * *', jobTemplate: { spec: specFor(world) } };
  const cron = await api.create({ kind: 'CronGraphJob', metadata: { name: 'minutely' }, spec });

  const run = await until(async () => {
    const [first] = await api.list('GraphJob');
    expect(first.metadata.ownerReferences).toMatchObject([{ uid: cron.metadata.uid }]);
    return first;
  });
  await api.patch('CronGraphJob', 'minutely', { spec: { suspend: true } });
  await new TestJob(world, run).untilPhase('Succeeded');

  const time = run.metadata.annotations['graphjob.io/scheduled-time'];
  expect(time).toMatch(/:00Z$/);
  expect(await bucket.list('out/')).toContain(`${time.replaceAll(':', '-')}/summary.json`);
  await until(async () => {
    expect((await api.get('CronGraphJob', 'minutely')).status.lastSuccessfulTime).toBeDefined();
  });

  await api.delete('CronGraphJob', 'minutely');
  await until(async () => expect(await api.list('GraphJob')).toEqual([]));
});

scenario('a bad schedule is named in the status', async (world) => {
  const spec = { schedule: '61 * * * *', jobTemplate: { spec: specFor(world) } };
  await world.api.create({ kind: 'CronGraphJob', metadata: { name: 'never' }, spec });
  await until(async () => {
    const { status } = await world.api.get('CronGraphJob', 'never');
    expect(conditionOf(status, 'Ready')).toMatchObject({
      status: 'False',
      message: expect.stringContaining('61 * * * *'),
    });
  });
});
