// `npm run cluster -- COMMAND`: the real cluster that the tests and the benchmark run on.
import { constants } from 'node:os';
import { delimiter, join } from 'node:path';
import { TIED_TREE, attach, capture } from './commands.ts';
import { IMAGE, buildImages } from './image.ts';
import { buildKueueImage, installKueue } from './kueue.ts';
import { CHECKOUT, provision } from './provision.ts';
import { checkOutRelease } from './release.ts';
import * as sandbox from './sandbox.ts';

const USAGE = `Usage: npm run cluster -- COMMAND
  up           start the cluster with this checkout's image and chart, and leave it running
  load         rebuild the image, upgrade the chart and restart the operator
  run ARGS...  run a program that can reach the cluster; without \`up\`, on one made for it
  run --with-release ARGS...  the same, with the first release's image on the nodes too
  run --with-kueue ARGS...    the same, with Kueue installed
  down         remove the cluster`;

async function step<Value>(title: string, work: Promise<Value>): Promise<Value> {
  const start = Date.now();
  const value = await work;
  console.error(`${title} in ${Math.round((Date.now() - start) / 1000)} s`);
  return value;
}

async function prepare(): Promise<void> {
  const folders = await provision();
  process.env.PATH = [...folders, process.env.PATH].join(delimiter);
  Object.assign(process.env, sandbox.SANDBOX_ENV, { CLUSTER_IMAGE: IMAGE });
}

async function start(options: { outlivesUs: boolean }): Promise<number> {
  const archives = await step('Built the image', buildImages());
  const pid = await step('Started the cluster', sandbox.startSandbox(options));
  await step('Installed the operator', install(pid, archives));
  return pid;
}

async function importImages(pid: number, archives: string[]): Promise<void> {
  for (const archive of archives) {
    const load = ['ctr', '-n', 'k8s.io', 'images', 'import', archive];
    await Promise.all(
      sandbox.NODES.map((node) => capture([...sandbox.onNode(pid), node, ...load])),
    );
  }
}

async function install(pid: number, archives: string[]): Promise<void> {
  await importImages(pid, archives);
  await capture([...sandbox.onNetwork(pid), join(CHECKOUT, 'scripts/kind/install.sh'), IMAGE]);
}

async function runOn(pid: number, command: string[]): Promise<number> {
  if (command[0] === '--with-release') {
    const release = await checkOutRelease();
    await importImages(pid, await step("Built the release's image", buildImages(release)));
    process.env.CLUSTER_RELEASE_IMAGE = release.image;
    process.env.CLUSTER_RELEASE_SOURCE = release.source;
    return runOn(pid, command.slice(1));
  }
  if (command[0] === '--with-kueue') {
    await importImages(pid, [await step("Built Kueue's image", buildKueueImage())]);
    await step('Installed Kueue', installKueue(sandbox.onNetwork(pid)));
    return runOn(pid, command.slice(1));
  }
  const env = { ...process.env, CLUSTER_NODE_SHELL: sandbox.onNode(pid).join(' ') };
  return attach([...sandbox.onNetwork(pid), ...TIED_TREE, ...command], { env });
}

async function runOnOwnCluster(command: string[]): Promise<number> {
  for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP'] as const) {
    process.on(signal, async () => {
      await sandbox.stopOwnSandbox();
      process.exit(128 + constants.signals[signal]);
    });
  }
  try {
    return await runOn(await start({ outlivesUs: false }), command);
  } finally {
    await sandbox.stopOwnSandbox();
  }
}

async function main([command, ...args]: string[]): Promise<number> {
  const pid = sandbox.runningSandbox();
  if (command === 'down') {
    await sandbox.stopSandbox();
  } else if (command === 'up' || command === 'load') {
    await prepare();
    if (pid === undefined) await start({ outlivesUs: true });
    else await step('Loaded the image', install(pid, await step('Built the image', buildImages())));
  } else if (command === 'run' && args.length > 0) {
    await prepare();
    if (pid === undefined) return runOnOwnCluster(args);
    console.error('Using the running cluster, with the image that was last loaded');
    return runOn(pid, args);
  } else {
    console.error(USAGE);
    return 2;
  }
  return 0;
}

process.exitCode = await main(process.argv.slice(2));
