import { randomUUID } from 'node:crypto';
import { afterAll, beforeAll, expect } from '@jest/globals';
import { createStorage } from '../../storage/storage.ts';
import { enterSafeEnvironment, startGcs, startS3 } from '../support/servers.ts';
import { tempFolder } from '../support/temp-folder.ts';

const COLD_START_MS = 900_000;

/** An unused URI on `folder`, `gcs` or `s3`. */
export function newPlace(kind) {
  if (kind === 'folder') return tempFolder();
  return `${kind === 'gcs' ? 'gs' : 's3'}://bucket/${randomUUID()}`;
}

/**
 * Runs both object stores for one test file, and BigQuery if given a way to start it. The file
 * fails if any client strayed towards a metadata server.
 */
export function useServers(startBigQuery) {
  const servers = {};
  beforeAll(async () => {
    servers.gcs = await startGcs();
    servers.s3 = await startS3();
    servers.bigQuery = await startBigQuery?.(servers.gcs);
    servers.safe = await enterSafeEnvironment(servers);
    const { gcs, s3 } = servers;
    servers.storage = createStorage({ gcsEndpoint: gcs.endpoint, s3Endpoint: s3.endpoint });
  }, COLD_START_MS);
  afterAll(async () => {
    await Promise.all(Object.values(servers).map((server) => server?.stop?.()));
    expect(servers.safe.strays).toEqual([]);
  });
  return servers;
}
