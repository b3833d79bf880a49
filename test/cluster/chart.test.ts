import { cpSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, describe, expect, test } from '@jest/globals';
import { parse, parseAllDocuments, stringify } from 'yaml';
import { tempFolder } from '../support/temp-folder.ts';
import { capture } from './harness/commands.ts';
import { until } from './harness/until.ts';
import { specFor, submit, submitSlow } from './support/job.ts';
import { OPERATOR_NAMESPACE } from './support/operator.ts';
import { SCENARIO_TIMEOUT_MS, createWorld, soleScenario } from './support/scenario.ts';

const CHART = 'helm/graphjob';
const image = process.env.CLUSTER_IMAGE ?? '';
const [, repository, tag] = /^(.*):(.*)$/.exec(image) ?? [];

const helm = (...args) => capture(['helm', ...args]);
const RELEASE = ['--namespace', OPERATOR_NAMESPACE, '--wait', '--timeout=4m', 'graphjob'];

async function render(...settings) {
  const text = await helm('template', CHART, ...settings.map((setting) => `--set=${setting}`));
  return parseAllDocuments(text).map((document) => document.toJS());
}

test('the chart passes helm lint, and refuses a misspelt value', async () => {
  await helm('lint', '--strict', CHART);
  await expect(render('image.repo=graphjob')).rejects.toThrow('repo');
  await expect(render('executorDefaults.lables.a=b')).rejects.toThrow('lables');
  await expect(render('executorDefaults.labels.cost=123')).rejects.toThrow('want string');
  await expect(render('leaderElection.renewSeconds=15')).rejects.toThrow('less than leaseSeconds');
});

test('the optional ServiceMonitor selects the metrics Service', async () => {
  expect((await render()).map(({ kind }) => kind)).not.toContain('ServiceMonitor');
  const objects = await render('serviceMonitor.enabled=true');
  const [service, monitor] = ['Service', 'ServiceMonitor'].map((kind) =>
    objects.find((object) => object.kind === kind),
  );
  expect(service.metadata.labels).toMatchObject(monitor.spec.selector.matchLabels);
  expect(monitor.spec.endpoints).toMatchObject([{ port: service.spec.ports[0].name }]);
});

soleScenario('the operator, editors and viewers have just their rights', async ({ kubectl }) => {
  for (const role of ['view', 'edit']) {
    await kubectl(['create', 'rolebinding', role, `--clusterrole=${role}`, `--user=${role}-user`]);
  }
  const operator = `system:serviceaccount:${OPERATOR_NAMESPACE}:graphjob`;
  const rights = [
    [operator, 'create jobs', 'yes'],
    [operator, 'get secrets', 'no'],
    [operator, 'get configmaps', 'no'],
    [operator, 'create pods --subresource=exec', 'no'],
    [operator, 'update leases', 'no'],
    ['view-user', 'list graphjobs', 'yes'],
    ['view-user', 'create graphjobs', 'no'],
    ['edit-user', 'create repostreams', 'yes'],
    ['edit-user', 'update graphjobs --subresource=status', 'no'],
  ];
  for (const [user, right, expected] of rights) {
    const answer = await kubectl(['auth', 'can-i', ...right.split(' '), `--as=${user}`]).catch(
      (error) => error.message,
    );
    expect([user, right, /^(yes|no)\b/m.exec(answer)?.[1]]).toEqual([user, right, expected]);
  }
});

/** The chart as it would have been before GraphJobs had a TTL. */
function earlierChart() {
  const chart = tempFolder();
  cpSync(CHART, chart, { recursive: true });
  const file = join(chart, 'generated/crds/graphjobs.yaml');
  const crd = parse(readFileSync(file, 'utf8'));
  const { spec } = crd.spec.versions[0].schema.openAPIV3Schema.properties;
  delete spec.properties.ttlSecondsAfterFinished;
  writeFileSync(file, stringify(crd, { version: '1.1' }));
  return chart;
}

async function packagedChart() {
  const folder = tempFolder();
  await capture(['scripts/chart/package.sh', repository, folder]);
  return join(folder, `graphjob-${JSON.parse(readFileSync('package.json', 'utf8')).version}.tgz`);
}

async function enforceRestrictedScc({ api, kubectl }) {
  await kubectl(['apply', '--filename', 'test/cluster/support/restricted-scc.yaml']);
  await kubectl(['label', 'namespace', api.namespace, 'test.graphjob.io/policy=restricted-scc']);
  const securityContext = { allowPrivilegeEscalation: false, capabilities: { drop: ['ALL'] } };
  const spec = {
    securityContext: {
      fsGroup: 65_532,
      runAsNonRoot: true,
      seccompProfile: { type: 'RuntimeDefault' },
    },
    containers: [{ name: 'fixed', image, securityContext }],
  };
  const pod = { kind: 'Pod', metadata: { name: 'fixed', labels: { team: 'graphs' } }, spec };
  await until(() =>
    expect(api.create(pod, { dryRun: 'All' })).rejects.toThrow("namespace's range"),
  );
}

describe("in place of the suite's own release", () => {
  afterAll(() => capture(['scripts/kind/install.sh', image]), SCENARIO_TIMEOUT_MS);

  soleScenario('uninstalling keeps GraphJobs, and upgrading adds a field', async (world) => {
    const { api } = world;
    const job = await submit(world, { suspend: true });
    await helm('uninstall', ...RELEASE);
    expect((await api.get('GraphJob', job.name)).metadata.uid).toBe(job.uid);

    await helm('install', ...RELEASE, earlierChart(), '--set=replicas=0');
    const spec = specFor(world, { ttlSecondsAfterFinished: 600 });
    const tryNewField = () =>
      api.create({ kind: 'GraphJob', metadata: { name: 'new' }, spec }, { dryRun: 'All' });
    await until(() => expect(tryNewField()).rejects.toThrow('unknown field'));

    const archive = await packagedChart();
    const notes = await helm('upgrade', ...RELEASE, archive, `--set-string=image.tag=${tag}`);
    expect(notes).toContain('serves every namespace');
    await api.patch('GraphJob', job.name, { spec: { ...spec, suspend: false } });
    await job.untilPhase('Succeeded');
    expect((await api.get('GraphJob', job.name)).spec.ttlSecondsAfterFinished).toBe(600);
  });

  soleScenario("a namespace's admin installs it there, under strict policies", async (world) => {
    const { api, kubectl, link } = world;
    const { namespace } = api;
    await helm('uninstall', ...RELEASE, '--ignore-not-found');
    await kubectl('create rolebinding owner --clusterrole=admin --user=owner'.split(' '));
    await kubectl(['apply', '--filename', `${CHART}/generated/namespace-admin.yaml`]);
    await until(() => kubectl('auth can-i create podtemplates --as=owner'.split(' ')));
    await enforceRestrictedScc(world);
    const deploy = (...settings) =>
      helm(
        ...['upgrade', '--install', 'team', CHART, '--namespace', namespace, '--wait'],
        '--kube-as-user=owner',
        `--set=crds.install=false,namespaces={${namespace}},setFsGroup=false`,
        '--set=podLabels.team=graphs,executorDefaults.labels.team=graphs',
        '--set=executorDefaults.annotations.note=$(HOME)',
        '--set=networkPolicy.enabled=true,podDisruptionBudget.enabled=true',
        '--set=leaderElection.leaseSeconds=40,leaderElection.renewSeconds=30',
        '--set=env[0].name=TZ,env[0].value=UTC',
        `--set-string=image.repository=${repository},image.tag=${tag}`,
        ...settings.map((setting) => `--set=${setting}`),
      );
    const outside = await createWorld();
    try {
      const unserved = await submit(outside);
      await deploy();
      const job = await submitSlow(world, {
        executors: {
          volumes: [{ name: 'work', emptyDir: {} }],
          volumeMounts: [{ name: 'work', mountPath: '/work' }],
          // As OpenShift would assign.
          securityContext: { runAsUser: 1_000_680_000 },
        },
      });
      await job.untilPastRound(0);
      expect((await api.get('Job', job.name)).metadata.annotations.note).toBe('$(HOME)');
      expect((await api.get('Lease', 'team-graphjob')).spec.leaseDurationSeconds).toBe(40);
      expect((await outside.api.get('GraphJob', unserved.name)).status.phase).toBeUndefined();
      expect(await kubectl(['logs', 'deployment/team-graphjob'])).not.toMatch(/forbidden/i);

      // The job ends while no controller runs, and then its node is scaled down.
      await deploy('replicas=0');
      await until(async () =>
        expect(await api.list('Pod', 'app.kubernetes.io/name=graphjob')).toEqual([]),
      );
      link.speedUp();
      await kubectl(['wait', `job/${job.name}`, '--for=condition=Complete', '--timeout=4m']);
      await kubectl(['delete', 'pods', '--all']);
      await deploy();
      const { pageRank } = await job.expectLaptopResult();
      expect(pageRank).toEqual(JSON.parse(await world.bucket.read('out/summary.json')).pageRank);
      await until(async () => expect(await api.list('Job')).toHaveLength(1));
    } finally {
      await outside.remove();
    }
  });
});
