// A real Kubernetes of three nodes in namespaces of its own, with no route out.
// There is one per machine.
import { spawn } from 'node:child_process';
import { existsSync, mkdirSync, openSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { childCgroups, createCgroup, removeCgroup } from './cgroups.ts';
import { TIED, capture } from './commands.ts';
import { CACHE } from './provision.ts';
import { Hopeless, until } from './until.ts';

const STATE = join(CACHE, 'sandbox');
const RECORD = join(STATE, 'sandbox.json');
const BOOT = join(import.meta.dirname, 'boot.sh');
const ENTER = join(import.meta.dirname, 'node', 'enter.sh');
const HOST_IP = '10.244.0.1';
const GCS_PORT = '4443';

export const NODES = ['node-1', 'node-2', 'node-3'];

export const SANDBOX_ENV = {
  KUBECONFIG: join(STATE, 'kubeconfig'),
  CLUSTER_GCS_ENDPOINT: `http://${HOST_IP}:${GCS_PORT}`,
  CLUSTER_NODES_FOLDER: join(STATE, 'nodes'),
};

interface SandboxRecord {
  pid: number;
  startedBy: number;
  cgroups: string[];
}

function readRecord(): SandboxRecord | undefined {
  return existsSync(RECORD) ? JSON.parse(readFileSync(RECORD, 'utf8')) : undefined;
}

/** The process that holds the namespaces. Its arguments tell it from a later one with its id. */
export function runningSandbox(): number | undefined {
  const pid = readRecord()?.pid;
  const file = `/proc/${pid}/cmdline`;
  return existsSync(file) && readFileSync(file, 'utf8').includes(STATE) ? pid : undefined;
}

/** The prefix that runs a command on the sandbox's network, with this machine's files. */
export function onNetwork(pid: number): string[] {
  return ['nsenter', `--target=${pid}`, '--net'];
}

/** The prefix that runs a command on a node, whose name must follow. */
export function onNode(pid: number): string[] {
  return [...onNetwork(pid), '--mount', ENTER, SANDBOX_ENV.CLUSTER_NODES_FOLDER];
}

export async function startSandbox({ outlivesUs }: { outlivesUs: boolean }): Promise<number> {
  if (runningSandbox() !== undefined) throw new Error('Another run has just started the cluster');
  await stopSandbox();
  mkdirSync(STATE, { recursive: true, mode: 0o700 });
  const cgroups = childCgroups(`graphjob-test-${process.pid}`);
  cgroups.forEach(createCgroup);

  const joinCgroups = 'while [ "$1" != -- ]; do echo $$ >"$1/cgroup.procs"; shift; done; shift';
  const namespaces = ['--net', '--mount', '--pid', '--uts', '--ipc', '--cgroup'];
  const command = [
    ...['sh', '-ec', `${joinCgroups}; exec "$@"`, 'sh', ...cgroups, '--'],
    ...['unshare', ...namespaces, '--fork', '--kill-child', '--mount-proc'],
    ...['bash', BOOT, STATE, HOST_IP, GCS_PORT, ...NODES],
  ];
  const [program, ...args] = outlivesUs ? command : [...TIED, ...command];
  const log = openSync(join(STATE, 'boot.log'), 'w');
  const child = spawn(program, args, {
    detached: true,
    stdio: ['ignore', log, log],
    env: { PATH: process.env.PATH, HOME: STATE },
  });
  child.unref();
  const pid = child.pid as number;
  writeFileSync(RECORD, JSON.stringify({ pid, startedBy: process.pid, cgroups }));

  await until(async () => {
    if (child.exitCode !== null) throw new Hopeless(`The cluster ended:\n${await lastLogLines()}`);
    // The kubeconfig is written inside, so the namespaces exist once it does.
    readFileSync(SANDBOX_ENV.KUBECONFIG);
    const kubectl = [...onNetwork(pid), 'kubectl', '--kubeconfig', SANDBOX_ENV.KUBECONFIG];
    await capture([...kubectl, 'wait', '--for=condition=Ready', 'nodes', ...NODES]);
  });
  return pid;
}

function lastLogLines(): Promise<string> {
  return capture(['sh', '-c', 'tail -n 8 boot.log log/*.log log/node-?/*.log || true'], {
    cwd: STATE,
  });
}

export async function stopOwnSandbox(): Promise<void> {
  if (readRecord()?.startedBy === process.pid) await stopSandbox();
}

/** Also clears what a killed run left behind. */
export async function stopSandbox(): Promise<void> {
  const pid = runningSandbox();
  // unshare ignores SIGTERM. Its death kills the first process, and the kernel ends the rest.
  if (pid !== undefined) process.kill(pid, 'SIGKILL');
  const cgroups = readRecord()?.cgroups ?? [];
  await until(() => cgroups.forEach(removeCgroup), { seconds: 60 });
  rmSync(STATE, { recursive: true, force: true });
}
