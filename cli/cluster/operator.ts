import { hostname } from 'node:os';
import { KubeConfig } from '@kubernetes/client-node';
import { InputError } from '../../api/errors.ts';
import { runOperator } from '../../operator/operator.ts';
import { createLog } from './log.ts';

export interface OperatorFlags {
  image: string;
  imagePullPolicy?: string;
  imagePullSecret?: string[];
  namespace?: string[];
  leaseNamespace: string;
  leaseName: string;
  port: number;
  host?: string;
  logLevel: string;
}

export async function serveOperator(flags: OperatorFlags): Promise<void> {
  const access = loadKubeConfig();
  const log = createLog(flags.logLevel);
  const stop = new AbortController();
  for (const signal of ['SIGTERM', 'SIGINT']) process.once(signal, () => stop.abort());
  try {
    await runOperator({
      access,
      image: {
        name: flags.image,
        pullPolicy: flags.imagePullPolicy,
        pullSecrets: flags.imagePullSecret ?? [],
      },
      namespaces: flags.namespace ?? [],
      lease: { namespace: flags.leaseNamespace, name: flags.leaseName },
      identity: `${hostname()}_${crypto.randomUUID()}`,
      listen: { port: flags.port, host: flags.host },
      log,
      signal: stop.signal,
    });
  } catch (error) {
    log.fatal((error as Error).message);
    process.exitCode = 1;
  }
}

function loadKubeConfig(): KubeConfig {
  const config = new KubeConfig();
  config.loadFromDefault();
  // Finding nothing, the client makes up this context, for whatever listens on localhost:8080.
  if (config.getCurrentContext() === 'loaded-context' || !config.getCurrentCluster()) {
    throw new InputError(
      'No cluster is configured: run in a pod, or set KUBECONFIG to a file with a current context.',
    );
  }
  return config;
}
