// The real Kueue, from its Go module: the program, and the chart that installs it.
import { join } from 'node:path';
import { goTool } from '../../support/go-tools.ts';
import { capture } from './commands.ts';
import { buildProgramImage } from './image.ts';
import { CHECKOUT } from './provision.ts';

const IMAGE = { repository: 'localhost/kueue', tag: 'test', pullPolicy: 'Never' };

/** The strictest setting: in a namespace with this label, a Job that is in no queue never starts. */
const CONFIGURATION = {
  apiVersion: 'config.kueue.x-k8s.io/v1beta2',
  kind: 'Configuration',
  integrations: { frameworks: ['batch/job', 'pod'] },
  manageJobsWithoutQueueName: true,
  managedJobsNamespaceSelector: { matchLabels: { 'test.graphjob.io/queued': 'true' } },
  leaderElection: { leaderElect: false },
};

const VALUES = {
  controllerManager: {
    manager: { image: IMAGE, resources: { requests: { cpu: '100m' } } },
    livenessProbe: { timeoutSeconds: 10 },
    readinessProbe: { timeoutSeconds: 10, periodSeconds: 2 },
  },
  managerConfig: { controllerManagerConfigYaml: JSON.stringify(CONFIGURATION) },
};

export async function buildKueueImage(): Promise<string> {
  const program = join(await goTool('kueue'), 'kueue');
  return buildProgramImage(`${IMAGE.repository}:${IMAGE.tag}`, program, ['/manager']);
}

export async function installKueue(onNetwork: string[]): Promise<void> {
  const cwd = join(CHECKOUT, 'test/tools/kueue');
  const download = await capture(['go', 'mod', 'download', '-json', 'sigs.k8s.io/kueue'], { cwd });
  const chart = join(JSON.parse(download).Dir, 'charts/kueue');
  const release = ['kueue', chart, '--namespace=kueue-system', '--create-namespace'];
  await capture(
    [...onNetwork, 'helm', 'upgrade', '--install', ...release, '--wait', '--values=-'],
    {
      input: JSON.stringify(VALUES),
    },
  );
  // This cluster serves no aggregated API, and one that is down keeps every namespace from going.
  const visibility = ['v1beta1', 'v1beta2'].map(
    (version) => `${version}.visibility.kueue.x-k8s.io`,
  );
  await capture([...onNetwork, 'kubectl', 'delete', 'apiservices', ...visibility]);
}
