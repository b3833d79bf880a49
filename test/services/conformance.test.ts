import { randomBytes } from 'node:crypto';
import { gzipSync } from 'node:zlib';
import { afterAll, beforeAll, describe, expect, test } from '@jest/globals';
import { s3Client } from '../../storage/bucket/s3-client.ts';
import { uploadToS3 } from '../../storage/bucket/s3-upload.ts';
import { createStorage } from '../../storage/storage.ts';
import { bytes, keys, storeConformance } from '../storage/conformance.ts';
import { DIRECTORY_BUCKET, startDirectoryBucket } from '../support/directory-bucket.ts';
import { useServers } from './use-servers.ts';

const servers = useServers();

describe.each(['gcs', 's3'])('%s', (name) => {
  storeConformance(() => ({ storage: servers.storage, uri: servers[name].uri }));

  test('a bucket that does not exist is named', async () => {
    const store = await servers.storage.open(`${servers[name].uri}-absent/path`);
    const unusable = {
      fault: 'unusable',
      message: expect.stringMatching(/bucket-absent\/path.*the bucket does not exist/),
    };
    await expect(store.list('')).rejects.toMatchObject(unusable);
    await expect(store.create('key', bytes('x'))).rejects.toMatchObject(unusable);
  });

  test('the top of a bucket is a folder', async () => {
    const store = await servers.storage.open(servers[name].uri);
    await store.create('top', bytes('x'));
    expect(await store.stat('')).toBeUndefined();
    expect(keys(await store.list('to'))).toEqual(['top']);
  });
});

describe('an S3 directory bucket', () => {
  let front, storage;
  beforeAll(async () => {
    front = await startDirectoryBucket(servers.s3);
    storage = createStorage({ s3Endpoint: front.endpoint });
  });
  afterAll(() => front.stop());

  storeConformance(() => ({ storage, uri: `s3://${DIRECTORY_BUCKET}` }), { pages: false });

  test('part of a name finds files and whole folders, and looks into no other', async () => {
    const store = await storage.open(`s3://${DIRECTORY_BUCKET}/partial`);
    for (const key of ['ab', 'ac/d/e', 'b/f', 'c']) await store.create(key, bytes('x'));
    front.listed.length = 0;
    expect(keys(await store.list('a'))).toEqual(['ab', 'ac/d/e']);
    expect(front.listed).toEqual(['partial/', 'partial/ac/']);
  });
});

function uploadToGcs(query, body) {
  const url = `${servers.gcs.endpoint}/upload/storage/v1/b/bucket/o?uploadType=media&${query}`;
  return fetch(url, { method: 'POST', body });
}

test('an object under Content-Encoding: gzip is read as it is stored', async () => {
  const zipped = gzipSync('1,2\n'.repeat(1000));
  await uploadToGcs('name=zipped.csv&contentEncoding=gzip', zipped);
  const store = await servers.storage.open('gs://bucket/zipped.csv');
  expect(Buffer.from(await store.read(''))).toEqual(zipped);
  expect(Buffer.from(await store.read('', { offset: 5, length: 9 }))).toEqual(
    zipped.subarray(5, 14),
  );
});

test('a marker for a folder is not an object', async () => {
  for (const name of ['marked/', 'marked/inner/', 'marked/file'])
    await uploadToGcs(`name=${name}`, '');
  expect(keys(await (await servers.storage.open('gs://bucket/marked')).list(''))).toEqual(['file']);
});

test.each(['bucket', DIRECTORY_BUCKET])(
  'an object too large for one request goes up to %s in parts',
  async (Bucket) => {
    const front = Bucket === DIRECTORY_BUCKET ? await startDirectoryBucket(servers.s3) : undefined;
    const body = [randomBytes(7 * 2 ** 20), randomBytes(4 * 2 ** 20)];
    const attempt = { signal: new AbortController().signal, progress() {} };
    const client = s3Client({ s3Endpoint: (front ?? servers.s3).endpoint });
    const Key = `parts-${Bucket}`;
    await uploadToS3(client, { Bucket, Key }, body, attempt, 5 * 2 ** 20).finally(front?.stop);
    const store = await servers.storage.open('s3://bucket');
    expect(Buffer.concat(body).equals(await store.read(Key))).toBe(true);
  },
);
