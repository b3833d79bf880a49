// What only a node can do. The harness says how to get there: `nsenter`, or `docker exec` for kind.
import { writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { capture } from '../harness/commands.ts';

const { CLUSTER_NODES_FOLDER } = process.env;

export const hasSeveralNodes = CLUSTER_NODES_FOLDER !== undefined;

function onNode(node, command, options) {
  return capture([...process.env.CLUSTER_NODE_SHELL.split(' '), node, ...command], options);
}

/** `off` ends every process of the node, with no word to anyone. `on` boots it from the same disk. */
export function switchPower(node, position) {
  return writeFile(join(CLUSTER_NODES_FOLDER, node, position), '\n');
}

/** Drops, without a reply, all that the node's pods send to this host. Returns what undoes it. */
export async function cutOff(node, endpoint) {
  const rule = ['iif', 'pods', 'to', new URL(endpoint).hostname, 'blackhole'];
  await onNode(node, ['ip', 'rule', 'add', ...rule]);
  return () => onNode(node, ['ip', 'rule', 'delete', ...rule]);
}

/** A container's first process ignores SIGSTOP and SIGKILL that come from inside the container. */
export function signalPod(pod, signal) {
  const id = pod.status.containerStatuses[0].containerID.replace('containerd://', '');
  return onNode(pod.spec.nodeName, [
    'ctr',
    '--namespace=k8s.io',
    'tasks',
    'kill',
    `--signal=${signal}`,
    id,
  ]);
}

/** Offers a new folder, which every node sees, to the claim of that name. */
export async function provideVolume(api, claim) {
  const name = `${api.namespace}-${claim}`;
  const path = `/var/lib/graphjob-test/${name}`;
  const node = (await api.in(undefined).list('Node'))[0].metadata.name;
  await onNode(node, ['mkdir', '--parents', '--mode=777', path]);
  await api.in(undefined).create({
    kind: 'PersistentVolume',
    metadata: { name },
    spec: {
      claimRef: { namespace: api.namespace, name: claim },
      hostPath: { path },
      capacity: { storage: '1Gi' },
      accessModes: ['ReadWriteOnce', 'ReadWriteMany'],
    },
  });
  return {
    read: (file) => onNode(node, ['cat', `${path}/${file}`]),
    write: (file, input) => onNode(node, ['tee', `${path}/${file}`], { input }),
  };
}
