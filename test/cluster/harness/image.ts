// Builds the real Dockerfile without a container engine, a registry or a network.
import * as fs from 'node:fs';
import { join } from 'node:path';
import { TIED_TREE, capture } from './commands.ts';
import { CACHE, CHECKOUT } from './provision.ts';

export const IMAGE = 'localhost/graphjob:test';
const BASE = 'localhost/node-stand-in:test';
const PAUSE = 'localhost/pause:test';
const FOLDER = join(CACHE, 'images');

type Buildah = (...args: string[]) => Promise<string>;

function openBuildah(): Buildah {
  const storage = layerStorage();
  return async (...args) => {
    const command = ['buildah', '--root', storage, '--runroot', join(storage, 'run'), ...args];
    const env = { ...process.env, BUILDAH_ISOLATION: 'chroot', TMPDIR: storage };
    return (await capture([...TIED_TREE, '--mount-proc', '--net', ...command], { env })).trim();
  };
}

/** Returns archives of the product's image and of the one that holds each pod's namespaces. */
export async function buildImages(product = { source: CHECKOUT, image: IMAGE }): Promise<string[]> {
  const buildah = openBuildah();
  const built = await buildah('images', '--format', '{{.Name}}:{{.Tag}}');
  if (!built.includes(BASE)) await buildBase(buildah);
  const pause = await buildProgramImage(PAUSE, '/usr/bin/catatonit', ['/pause', '-P']);
  await buildProduct(buildah, product).catch(async (error) => {
    if (!String(error).includes('ENOTCACHED')) throw error;
    await fillNpmCache(product.source);
    await buildProduct(buildah, product);
  });
  return [pause, await archiveOf(buildah, product.image)];
}

/** Returns the archive of an image that holds one static program, which `command` starts. */
export async function buildProgramImage(
  image: string,
  program: string,
  command: string[],
): Promise<string> {
  const buildah = openBuildah();
  const container = await buildah('from', 'scratch');
  await buildah('copy', container, program, command[0]);
  await buildah('config', '--entrypoint', JSON.stringify(command), '--user', '65535', container);
  // With a fixed time, the same program gives the same image.
  await buildah('commit', '--rm', '--timestamp=0', container, image);
  return archiveOf(buildah, image);
}

async function archiveOf(buildah: Buildah, image: string): Promise<string> {
  const archive = join(FOLDER, `${image.replace(/\W/g, '-')}.tar`);
  fs.rmSync(archive, { force: true });
  await buildah('push', '--quiet', image, `docker-archive:${archive}:${image}`);
  return archive;
}

/** Layers are kept for one day and one Node, which bounds the space that they take. */
function layerStorage(): string {
  const today = new Date().toISOString().slice(0, 10);
  const storage = join(FOLDER, 'layers', `${today}-node-${process.version}`);
  if (!fs.existsSync(storage)) fs.rmSync(join(FOLDER, 'layers'), { recursive: true, force: true });
  fs.mkdirSync(storage, { recursive: true });
  return storage;
}

/** What the official Node image offers: a small Debian, this Node and the machine's npm. */
async function buildBase(buildah: Buildah): Promise<void> {
  const npm = fs.realpathSync((await capture(['which', 'npm'])).trim());
  const container = await buildah('from', 'scratch');
  await buildah('add', container, await debianArchive(), '/');
  await buildah('copy', container, process.execPath, '/usr/local/bin/node');
  await buildah('copy', container, join(npm, '../..'), '/usr/local/lib/npm');
  await buildah('config', '--env', 'PATH=/usr/local/bin:/usr/bin:/usr/sbin:/bin', container);
  await buildah('run', container, 'ln', '-s', '../lib/npm/bin/npm-cli.js', '/usr/local/bin/npm');
  await buildah('commit', '--rm', container, BASE);
}

async function debianArchive(): Promise<string> {
  const archive = join(FOLDER, 'debian.tar');
  if (fs.existsSync(archive)) return archive;
  const sources = ['/etc/apt/sources.list.d/debian.sources', '/etc/apt/sources.list'];
  const release = /^VERSION_CODENAME=(.*)$/m.exec(fs.readFileSync('/etc/os-release', 'utf8'));
  const unfinished = join(FOLDER, 'unfinished.tar');
  await capture([
    ...[...TIED_TREE, '--mount-proc', 'mmdebstrap', '--variant=essential'],
    '--include=libstdc++6,ca-certificates',
    '--dpkgopt=path-exclude=/usr/share/locale/*',
    '--dpkgopt=path-exclude=/usr/share/doc/*',
    ...[release?.[1] ?? 'stable', unfinished, ...sources.filter(fs.existsSync).slice(0, 1)],
  ]);
  fs.renameSync(unfinished, archive);
  return archive;
}

/** `npm ci` reads the cache that installing the checkout filled. Mounts never enter a layer. */
async function buildProduct(
  buildah: Buildah,
  { source, image }: { source: string; image: string },
): Promise<void> {
  const setting = async (name: string) => (await capture(['npm', 'config', 'get', name])).trim();
  const npmrc = join(FOLDER, 'npmrc');
  fs.writeFileSync(npmrc, `offline=true\nregistry=${await setting('registry')}\n`, { mode: 0o600 });
  try {
    await buildah(
      ...['build', '--pull-never', '--layers', '--format=docker', '--tag', image],
      ...['--build-arg', `BASE_IMAGE=${BASE}`],
      ...['--volume', `${await setting('cache')}:/root/.npm`, '--volume', `${npmrc}:/root/.npmrc`],
      source,
    );
  } finally {
    fs.rmSync(npmrc);
  }
}

/** `npm install` leaves out of the cache some of what `npm ci` asks for. */
async function fillNpmCache(source: string): Promise<void> {
  const cwd = join(FOLDER, 'install');
  for (const file of ['package.json', 'package-lock.json']) {
    fs.cpSync(join(source, file), join(cwd, file));
  }
  await capture(['npm', 'ci', '--ignore-scripts', '--no-audit', '--include=dev'], { cwd });
  fs.rmSync(cwd, { recursive: true });
}
