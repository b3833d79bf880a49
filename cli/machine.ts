import { statfs } from 'node:fs/promises';
import { availableParallelism, tmpdir, totalmem } from 'node:os';
import { dirname } from 'node:path';
import type { Machine } from '../executor/machine.ts';
import type { CloudSettings } from '../storage/cloud-settings.ts';
import { createStorage } from '../storage/storage.ts';

/** This process's share of the machine. Node reads the container's memory and CPU limits for us. */
export function readMachine({ sharedBy = 1 }: { sharedBy?: number } = {}): Machine {
  const memoryBytes = Math.min(totalmem(), process.constrainedMemory() || Infinity);
  const clouds = readCloudSettings();
  return {
    clouds,
    storage: createStorage({
      ...clouds,
      gcsBillingProject: setting('GRAPHJOB_GCS_BILLING_PROJECT'),
      s3RequesterPays: /^(?:true|1)$/i.test(setting('GRAPHJOB_S3_REQUESTER_PAYS') ?? ''),
      gcsEndpoint: setting('GRAPHJOB_GCS_ENDPOINT'),
      s3Endpoint: setting('AWS_ENDPOINT_URL_S3') ?? setting('AWS_ENDPOINT_URL'),
    }),
    memoryBytes: Math.floor(memoryBytes / sharedBy),
    threads: Math.max(1, Math.floor(availableParallelism() / sharedBy)),
    freeDiskBytes,
    tempDir: tmpdir(),
    bigQueryEndpoint: setting('GRAPHJOB_BIGQUERY_ENDPOINT'),
  };
}

async function freeDiskBytes(folder: string): Promise<number | undefined> {
  const disk = await statfs(folder).catch(() => undefined);
  if (disk === undefined)
    return folder === dirname(folder) ? undefined : freeDiskBytes(dirname(folder));
  // Some network file systems give no size at all. Root may also use the reserved blocks.
  if (disk.blocks === 0) return undefined;
  return (process.getuid?.() === 0 ? disk.bfree : disk.bavail) * disk.bsize;
}

function readCloudSettings(): CloudSettings {
  const url = setting('HTTPS_PROXY') ?? setting('https_proxy');
  const inContainer =
    setting('KUBERNETES_SERVICE_HOST') ??
    setting('AWS_CONTAINER_CREDENTIALS_FULL_URI') ??
    setting('AWS_CONTAINER_CREDENTIALS_RELATIVE_URI');
  return {
    proxy: url ? { url, exempt: setting('NO_PROXY') ?? setting('no_proxy') } : undefined,
    lateCredentials: inContainer !== undefined,
  };
}

function setting(name: string): string | undefined {
  return process.env[name]?.trim() || undefined;
}
