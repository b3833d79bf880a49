import type { BucketApi } from './bucket/bucket-api.ts';
import { BucketStore } from './bucket/bucket-store.ts';
import { folderStores } from './folder/folder-store.ts';
import { metered } from './metering.ts';
import type { Storage } from './object-store.ts';
import { withRetries, type RetryOptions } from './retry.ts';
import { parseUri } from './uri.ts';

export interface StorageSettings {
  /** Where Cloud Storage is, if not at Google. With `http://` no credentials are used. */
  gcsEndpoint?: string;
  /** Where S3 is, if not at AWS. */
  s3Endpoint?: string;
  retry?: RetryOptions;
}

type Connection = Promise<(bucket: string) => BucketApi>;

export function createStorage({ gcsEndpoint, s3Endpoint, retry }: StorageSettings = {}): Storage {
  const usage = { reads: 0, writes: 0, lists: 0, deletes: 0, bytesRead: 0, bytesWritten: 0 };
  const openFolder = folderStores();
  const connections: { gs?: Connection; s3?: Connection } = {};
  // Each cloud's client takes longer to load than a small job takes to run.
  const connect = {
    gs: async () => (await import('./bucket/gcs.ts')).connectToGcs(gcsEndpoint),
    s3: async () => (await import('./bucket/s3.ts')).connectToS3(s3Endpoint),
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
      return withRetries(metered(new BucketStore(location, apiOf(location.bucket)), usage), retry);
    },
  };
}
