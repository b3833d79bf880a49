import { readFileSync } from 'node:fs';
import { expect } from '@jest/globals';
import { parseAllDocuments, stringify } from 'yaml';
import { describeWithSharedData, sharedData } from '../support/shared-data.ts';
import { capture } from './harness/commands.ts';
import { until } from './harness/until.ts';
import { storageEnv } from './support/bucket.ts';
import { generatedEdges } from './support/graphs.ts';
import { SMALL_POD, TestJob, specFor, submit, submitSlow } from './support/job.ts';
import { readTables, tablesOnLaptop } from './support/laptop.ts';
import { provideVolume } from './support/node.ts';
import { scenario } from './support/scenario.ts';

describeWithSharedData('wiki-Vote in a bucket', () => {
  scenario('goes from kubectl apply to the tables of a laptop run on three pods', async (world) => {
    const { api, bucket, kubectl } = world;
    const input = readFileSync(sharedData('real/wiki-Vote.txt.gz'));
    await bucket.write('edges', input);
    const analyses = { pageRank: {}, components: {}, degree: {} };
    const manifest = {
      apiVersion: 'graphjob.io/v1alpha1',
      kind: 'GraphJob',
      metadata: { name: 'votes' },
      spec: specFor(world, { analyses, executors: { count: 3 } }),
    };

    await kubectl(['apply', '--filename=-'], { input: stringify(manifest) });
    await kubectl(['wait', 'graphjob/votes', '--for=condition=Complete', '--timeout=4m']);

    const job = new TestJob(world, await api.get('GraphJob', 'votes'), input);
    const status = await job.expectLaptopResult();
    expect(status.graph).toMatchObject({ nodes: 7115, edges: 103_689 });
    expect(status.pageRank.top).toHaveLength(10);
    expect(status.pageRank.top[0]).toEqual({ id: '4037', score: expect.closeTo(0.0046, 4) });
    expect(status.components.count).toBe(24);
    expect(status.components.top[0]).toEqual({ component: '3', size: 7066, leader: '4037' });
    expect(status.degree.top[0]).toMatchObject({ id: '4037', inDegree: 457 });
    expect(await kubectl(['get', 'gj'])).toMatch(/votes +Succeeded .* 7115 +103689 +4037 /);
    expect(await kubectl(['events', '--for=graphjob/votes'])).toMatch(/Normal +(Compl|Succeed)/);

    await kubectl(['delete', 'pods', '--all']);
    // An edit shows when the operator has looked again.
    await api.patch('GraphJob', 'votes', { spec: { ttlSecondsAfterFinished: 3600 } });
    const { executors } = await until(async () => {
      const latest = (await api.get('GraphJob', 'votes')).status;
      expect(latest.observedGeneration).toBe(2);
      return latest;
    });
    expect(executors).toMatchObject({ requested: 3, succeeded: 3, running: 0, failed: 0 });
  });
});

describeWithSharedData("New York's roads in a bucket", () => {
  scenario('are searched by three pods, and the status says how far', async (world) => {
    const job = await submit(world, {
      input: readFileSync(sharedData('graphs/road-NY.edges.gz')),
      edges: { uri: world.bucket.uri('edges'), directed: false },
      analyses: { distances: { from: ['1'] } },
      executors: { count: 3 },
    });
    const { distances } = await job.untilPhase('Succeeded');
    expect(distances).toMatchObject({ origins: 1, reached: 264_346, farthest: 619 });
    expect(distances.top[0]).toMatchObject({ distance: 619, origin: '1' });
  });
});

scenario('distances have their section in the status', async (world) => {
  const job = await submit(world, {
    input: 'source,target,km\na,b,1\nb,c,1.5\na,c,5\nd,a,1\n',
    edges: { uri: world.bucket.uri('edges'), weight: 'km' },
    analyses: { distances: { from: ['a'], weighted: true } },
    executors: { count: 2 },
  });
  expect((await job.untilPhase('Succeeded')).distances).toEqual({
    origins: 1,
    reached: 3,
    farthest: 2.5,
    weighted: true,
    top: [
      { id: 'c', distance: 2.5, origin: 'a', parent: 'b' },
      { id: 'b', distance: 1, origin: 'a', parent: 'a' },
      { id: 'a', distance: 0, origin: 'a' },
    ],
  });
  expect(await world.bucket.read('out/distances/part-00000.csv')).toBe(
    'id,distance,origin,parent\na,0,a,\nb,1,a,a\nc,2.5,a,b\n',
  );
});

scenario('the longest name runs every analysis', async (world) => {
  const job = await submit(world, {
    metadata: { name: 'n'.repeat(59) },
    analyses: {
      pageRank: { track: [1] },
      components: { similarity: 'jaccard', thresholds: [0.05, 0.1] },
      degree: {},
      distances: { from: [1] },
      recommendations: { topK: 2 },
    },
    executors: { count: 2 },
  });
  await job.expectLaptopResult();
});

scenario('the status stays small when the top ids are long', async (world) => {
  const id = (number) => String(number).padEnd(4000, 'x');
  const input = Array.from({ length: 120 }, (_, node) => `${id(node)},${id(node >> 1)}\n`).join('');
  const job = await submit(world, {
    input: `source,target\n${input}`,
    analyses: { pageRank: { iterations: 3 }, degree: {} },
    output: { uri: world.bucket.uri('out'), top: 100 },
  });
  const status = await job.untilPhase('Succeeded');
  const { pageRank } = JSON.parse(await world.bucket.read('out/summary.json'));
  expect(status).toMatchObject({ truncated: true, graph: { nodes: 120 } });
  expect(status.pageRank.top[0]).toEqual(pageRank.top[0]);
  expect(JSON.stringify(status).length).toBeLessThan(80_000);
});

scenario('the image can load every dependency that it was installed with', async (world) => {
  const pod = await (await submitSlow(world)).untilPod(0);
  const script = `for (const name of Object.keys(require('/app/package.json').dependencies)) {
    import(name).then(() => console.log(name));
  }`;
  const loaded = await world.kubectl(['exec', pod.metadata.name, '--', 'node', '-e', script]);
  const { dependencies } = JSON.parse(readFileSync('package.json', 'utf8'));
  expect(loaded.trim().split('\n').sort()).toEqual(Object.keys(dependencies).sort());
});

scenario('DuckDB works in the image, with a read-only root', async (world) => {
  const job = await submit(world, { output: { uri: world.bucket.uri('out'), format: 'parquet' } });
  const { graph } = await job.untilPhase('Succeeded');
  const edges = { uri: world.bucket.uri('out/pagerank/'), source: 'rank', target: 'id' };
  const output = { uri: world.bucket.uri('again') };
  const reader = await submit(world, { metadata: { name: 'reader' }, edges, output });
  expect((await reader.untilPhase('Succeeded')).graph.edges).toBe(graph.nodes);
});

scenario('three executors share a volume, with no bucket', async (world) => {
  const [volume, input] = [await provideVolume(world.api, 'data'), generatedEdges()];
  await volume.write('edges.csv', input);
  const resources = { requests: { storage: '1Gi' } };
  const claim = { accessModes: ['ReadWriteMany'], storageClassName: '', resources };
  await world.api.create({
    kind: 'PersistentVolumeClaim',
    metadata: { name: 'data' },
    spec: claim,
  });
  const job = await submit(world, {
    edges: { uri: 'file:///data/edges.csv' },
    output: { uri: 'file:///data/out' },
    executors: {
      count: 3,
      volumes: [{ name: 'data', persistentVolumeClaim: { claimName: 'data' } }],
      volumeMounts: [{ name: 'data', mountPath: '/data' }],
    },
  });

  await job.untilPhase('Succeeded');
  const tables = await readTables((file) => volume.read(`out/${file}`));
  expect(tables).toEqual(await tablesOnLaptop(input, job.spec));
});

scenario('the kind sample runs, and runs again', async ({ api }) => {
  const volume = await provideVolume(api, 'results');
  await capture(['scripts/kind/sample.sh', api.namespace]);
  const printed = await capture(['scripts/kind/sample.sh', api.namespace]);
  expect(printed).toMatch(/^api\t0\.\d+\nstorage\t/m);

  const sample = parseAllDocuments(readFileSync('scripts/kind/sample.yaml', 'utf8'));
  const [{ data }, , { spec }] = sample.map((document) => document.toJS());
  const tables = await readTables((file) => volume.read(`imports/${file}`));
  expect(tables).toEqual(await tablesOnLaptop(data['edges.csv'], spec));
});

scenario('every pod setting reaches the pod, which holds no API token', async (world) => {
  const { api, kubectl, link } = world;
  await api.create({ kind: 'ServiceAccount', metadata: { name: 'reader' } });
  await api.create({ kind: 'ConfigMap', metadata: { name: 'settings' }, data: { TEAM: 'graphs' } });
  const onLinux = { key: 'kubernetes.io/os', operator: 'In', values: ['linux'] };
  const preference = { weight: 1, preference: { matchExpressions: [onLinux] } };
  const podFields = {
    serviceAccountName: 'reader',
    nodeSelector: { 'kubernetes.io/os': 'linux' },
    affinity: { nodeAffinity: { preferredDuringSchedulingIgnoredDuringExecution: [preference] } },
    topologySpreadConstraints: [
      { maxSkew: 1, topologyKey: 'kubernetes.io/hostname', whenUnsatisfiable: 'ScheduleAnyway' },
    ],
    imagePullSecrets: [{ name: 'registry' }],
  };
  const toleration = { key: 'spot', operator: 'Exists', effect: 'NoSchedule' };
  const job = await submitSlow(world, {
    executors: {
      ...podFields,
      tolerations: [toleration],
      env: [...storageEnv(link.endpoint), { name: 'REGION', value: 'north' }],
      envFrom: [{ configMapRef: { name: 'settings' } }],
      volumes: [{ name: 'settings', configMap: { name: 'settings' } }],
      volumeMounts: [{ name: 'settings', mountPath: '/settings' }],
      podSecurityContext: { fsGroup: 2000 },
      securityContext: { runAsUser: 1234 },
      labels: { team: 'graphs' },
      annotations: { note: 'nightly' },
    },
  });

  const pod = await job.untilPod(0);
  expect(pod.spec).toMatchObject({ ...podFields, containers: [{ resources: SMALL_POD }] });
  expect(pod.spec.tolerations).toContainEqual(toleration);
  expect(pod.metadata).toMatchObject({
    labels: { team: 'graphs' },
    annotations: { note: 'nightly' },
  });
  const inside = (script) => kubectl(['exec', pod.metadata.name, '--', 'sh', '-c', script]);
  expect(await inside('echo $REGION $TEAM $(cat /settings/TEAM) $(id -u) $(id -G)')).toMatch(
    /^north graphs graphs 1234 .*2000/,
  );
  await expect(inside('ls /var/run/secrets/kubernetes.io')).rejects.toThrow('No such file');
  await expect(inside('touch /var/tmp/file')).rejects.toThrow('Read-only file system');
});

scenario('a Kueue queue label passes down to the Job', async (world) => {
  const labels = { 'kueue.x-k8s.io/queue-name': 'nightly' };
  const job = await submit(world, { metadata: { labels } });
  const { metadata } = await until(() => world.api.get('Job', job.name));
  expect(metadata.labels).toMatchObject(labels);
});

scenario('a TTL removes the GraphJob, its Job and its pods, but not the result', async (world) => {
  const { api, bucket } = world;
  const job = await submit(world);
  await job.untilPhase('Succeeded');
  const result = await bucket.list('out/');

  await api.patch('GraphJob', job.name, { spec: { ttlSecondsAfterFinished: 1 } });

  await until(async () => {
    for (const kind of ['GraphJob', 'PodTemplate', 'Job', 'Pod']) {
      expect(await api.list(kind)).toEqual([]);
    }
  });
  expect(result).toContain('summary.json');
  expect(await bucket.list('out/')).toEqual(result);
});
