import { availableParallelism, tmpdir, totalmem } from 'node:os';
import type { Machine } from '../executor/machine.ts';
import { createStorage } from '../storage/storage.ts';

/** This process's share of the machine. Node reads the container's memory and CPU limits for us. */
export function readMachine({ sharedBy = 1 }: { sharedBy?: number } = {}): Machine {
  const memoryBytes = Math.min(totalmem(), process.constrainedMemory() || Infinity);
  return {
    storage: createStorage({
      gcsEndpoint: setting('GRAPHJOB_GCS_ENDPOINT'),
      s3Endpoint: setting('AWS_ENDPOINT_URL_S3') ?? setting('AWS_ENDPOINT_URL'),
    }),
    memoryBytes: Math.floor(memoryBytes / sharedBy),
    threads: Math.max(1, Math.floor(availableParallelism() / sharedBy)),
    tempDir: tmpdir(),
    bigQueryEndpoint: setting('GRAPHJOB_BIGQUERY_ENDPOINT'),
  };
}

function setting(name: string): string | undefined {
  return process.env[name]?.trim() || undefined;
}
