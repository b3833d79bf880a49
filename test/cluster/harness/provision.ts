import { spawnSync } from 'node:child_process';
import { existsSync } from 'node:fs';
import { homedir } from 'node:os';
import { join } from 'node:path';
import { cachedFolder } from '../../support/cache.ts';
import { goTool } from '../../support/go-tools.ts';
import { capture } from './commands.ts';

export const CHECKOUT = join(import.meta.dirname, '../../..');
export const CACHE = join(homedir(), '.cache', 'graphjob', 'cluster');

const DEBIAN_PACKAGES = {
  buildah: '/usr/bin/buildah',
  catatonit: '/usr/bin/catatonit',
  containerd: '/usr/bin/containerd',
  'containernetworking-plugins': '/usr/lib/cni/bridge',
  iproute2: '/sbin/ip',
  iptables: '/usr/sbin/iptables',
  'lua5.1': '/usr/bin/lua5.1',
  mmdebstrap: '/usr/bin/mmdebstrap',
  openssl: '/usr/bin/openssl',
  runc: '/usr/sbin/runc',
};

const APT = ['apt-get', '--yes', '--no-install-recommends', '-o', 'DPkg::Lock::Timeout=600'];

const CONDA_PACKAGES = [
  'kubernetes-server=1.34.3',
  'kubernetes-node=1.34.3',
  'kubernetes-helm=4.2.0',
];

// Built from a module, Kubernetes does not know its own version.
const KUBERNETES_VERSION = Object.entries({ gitVersion: 'v1.34.4', gitMajor: 1, gitMinor: 34 })
  .map(([name, value]) => `-X k8s.io/component-base/version.${name}=${value}`)
  .join(' ');

/** Installs and builds what the sandbox needs, and returns the folders to put on the PATH. */
export async function provision(): Promise<string[]> {
  if (process.getuid?.() !== 0) {
    throw new Error('The built-in cluster needs root on Linux. Otherwise use npm run test:kind');
  }
  await capture(['kubectl', 'version', '--client']);
  await installDebianPackages();
  return [
    ...(await kubernetesAndHelm()),
    await goTool('etcd'),
    await goTool('fake-gcs-server'),
    await unpackPrometheus(),
  ];
}

/** conda-forge's builds save a quarter of an hour of compiling, where micromamba is at hand. */
async function kubernetesAndHelm(): Promise<string[]> {
  if (spawnSync('micromamba', ['--version']).status !== 0) {
    return [await goTool('kubernetes', KUBERNETES_VERSION), await goTool('helm')];
  }
  const folder = await cachedFolder('kubernetes', CONDA_PACKAGES, async (draft: string) => {
    const only = ['--override-channels', '--channel', 'conda-forge', '--no-deps'];
    const prefix = join(draft, 'env');
    await capture(['micromamba', 'create', '--yes', '-p', prefix, ...only, ...CONDA_PACKAGES]);
  });
  return [join(folder, 'env/bin')];
}

/** Installing the package would start a server on every interface. */
async function unpackPrometheus(): Promise<string> {
  const folder = await cachedFolder('prometheus', [], async (cwd: string) => {
    await capture([...APT, 'update']);
    await capture([...APT, 'download', 'prometheus'], { cwd });
    await capture(['sh', '-ec', 'dpkg-deb --extract *.deb .; rm *.deb'], { cwd });
  });
  return join(folder, 'usr/bin');
}

async function installDebianPackages(): Promise<void> {
  const missing = Object.entries(DEBIAN_PACKAGES)
    .filter(([, file]) => !existsSync(file))
    .map(([name]) => name);
  if (missing.length === 0) return;
  console.error(`Installing ${missing.join(', ')}`);
  const env = { ...process.env, DEBIAN_FRONTEND: 'noninteractive' };
  await capture([...APT, 'update'], { env });
  await capture([...APT, 'install', ...missing], { env });
}
