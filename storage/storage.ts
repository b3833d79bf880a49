import type { BucketApi } from './bucket/bucket-api.ts';
import { BucketStore } from './bucket/bucket-store.ts';
import type { GcsSettings } from './bucket/gcs.ts';
import type { S3Settings } from './bucket/s3-client.ts';
import { folderStores } from './folder/folder-store.ts';
import { metered } from './metering.ts';
import type { Storage } from './object-store.ts';
import { withRetries } from './retry.ts';
import { parseUri } from './uri.ts';

export type StorageSettings = GcsSettings & S3Settings;

type Connection = Promise<(bucket: string) => BucketApi>;

export function createStorage(settings: StorageSettings = {}): Storage {
  const { retry } = settings;
  const usage = { reads: 0, writes: 0, lists: 0, deletes: 0, bytesRead: 0, bytesWritten: 0 };
  const openFolder = folderStores();
  const connections: { gs?: Connection; s3?: Connection } = {};
  // Each cloud's client takes longer to load than a small job takes to run.
  const connect = {
    gs: async () => (await import('./bucket/gcs.ts')).connectToGcs(settings),
    s3: async () => (await import('./bucket/s3.ts')).connectToS3(settings),
  };
  return {
    usage: () => ({ ...usage }),
    async open(uri, openOptions) {
      const location = parseUri(uri);
      if (location.scheme === 'file') {
        // A call into the file system cannot be abandoned, so a deadline would only start a second.
        const options = { ...retry, deadlineMs: Infinity };
        return withRetries(metered(openFolder(location.path, openOptions), usage), options);
      }
      const apiOf = await (connections[location.scheme] ??= connect[location.scheme]());
      const bucket = new BucketStore(location, apiOf(location.bucket), settings);
      return withRetries(metered(bucket, usage), retry);
    },
  };
}
