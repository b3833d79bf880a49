import { hostname } from 'node:os';
import { KubeConfig } from '@kubernetes/client-node';
import { InputError } from '../../api/errors.ts';
import { parseJson } from '../../api/parse-json.ts';
import { podSettingsSchema, type PodSettings } from '../../api/pod-settings.ts';
import { runOperator } from '../../operator/operator.ts';
import type { LeaseTiming } from '../../operator/runtime/leader-election.ts';
import { createLog } from './log.ts';

export interface OperatorFlags {
  image: string;
  imagePullPolicy?: string;
  imagePullSecret?: string[];
  executorDefaults?: string;
  fsGroup: boolean;
  namespace?: string[];
  leaseNamespace: string;
  leaseName: string;
  leaseSeconds: number;
  renewSeconds: number;
  retrySeconds: number;
  port: number;
  host?: string;
  logLevel: string;
}

export async function serveOperator(flags: OperatorFlags): Promise<void> {
  const executors = readExecutorDefaults(flags.executorDefaults);
  const leaseTiming = readLeaseTiming(flags);
  const access = loadKubeConfig();
  const log = createLog(flags.logLevel);
  const stop = new AbortController();
  for (const signal of ['SIGTERM', 'SIGINT']) process.once(signal, () => stop.abort());
  try {
    await runOperator({
      access,
      defaults: {
        image: {
          name: flags.image,
          pullPolicy: flags.imagePullPolicy,
          pullSecrets: flags.imagePullSecret ?? [],
        },
        executors,
        noFsGroup: !flags.fsGroup,
      },
      leaseTiming,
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

function readExecutorDefaults(json = '{}'): PodSettings {
  const parsed = podSettingsSchema.safeParse(parseJson(json));
  if (parsed.success) return parsed.data;
  const [{ path, message }] = parsed.error.issues;
  throw new InputError(
    `${['executorDefaults', ...path].join('.')}: ${message}; give an object with the pod fields of spec.executors.`,
  );
}

function readLeaseTiming({ leaseSeconds, renewSeconds, retrySeconds }: OperatorFlags): LeaseTiming {
  if (retrySeconds >= renewSeconds || renewSeconds >= leaseSeconds) {
    throw new InputError(
      `--retry-seconds (${retrySeconds}), --renew-seconds (${renewSeconds}) and --lease-seconds (${leaseSeconds}) must each be more than the one before, or two replicas could lead at once.`,
    );
  }
  return { leaseSeconds, renewMs: renewSeconds * 1000, retryMs: retrySeconds * 1000 };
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
