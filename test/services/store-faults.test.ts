import { randomBytes, randomUUID } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import { afterEach, beforeEach, describe, expect, test } from '@jest/globals';
import { checkCreateOnly } from '../../storage/create-only.ts';
import { createStorage } from '../../storage/storage.ts';
import { bytes, keys, text } from '../storage/conformance.ts';
import { faults, startFaultProxy } from '../support/fault-proxy.ts';
import { useServers } from './use-servers.ts';

const servers = useServers();
const ATTEMPTS = 4;
const content = randomBytes(600_000);
let proxy, store;

const s3Error = (status, code, headers) =>
  faults.status(status, `<Error><Code>${code}</Code><Message>${code}</Message></Error>`, headers);

function behindProxy(name) {
  beforeEach(async () => {
    proxy = await startFaultProxy(servers[name].endpoint);
    store = await openThroughProxy(name, 20_000);
    await store.create('there', [content]);
    proxy.requests.length = 0;
  });
  afterEach(() => proxy.stop());
}

let folder;
beforeEach(() => void (folder = randomUUID()));

const gcsError = (code, message, reason) =>
  faults.status(code, JSON.stringify({ error: { code, message, errors: [{ reason, message }] } }), {
    'content-type': 'application/json',
  });

function openThroughProxy(name, deadlineMs, settings) {
  const retry = { attempts: ATTEMPTS, deadlineMs, sleep: async () => {} };
  const storage = createStorage({
    gcsEndpoint: proxy.endpoint,
    s3Endpoint: proxy.endpoint,
    retry,
    ...settings,
  });
  return storage.open(`${servers[name].uri}/${folder}`);
}

const operations = {
  read: async () => expect(content.equals(await store.read('there'))).toBe(true),
  stat: async () => expect(await store.stat('there')).toMatchObject({ size: content.length }),
  list: async () => expect(keys(await store.list(''))).toEqual(['there']),
  create: async () => {
    await store.create('new', [content]);
    expect(content.equals(await store.read('new'))).toBe(true);
  },
  delete: async () => {
    await store.delete('there');
    expect(await store.stat('there')).toBeUndefined();
  },
};

describe.each([
  ['gcs', { write: 'storage.objects.create', read: 'storage.objects.get' }],
  ['s3', { write: 's3:PutObject', read: 's3:GetObject' }],
])('%s', (name, permissions) => {
  behindProxy(name);

  describe.each(Object.keys(operations))('%s', (operation) => {
    test.each([
      ['408, 429 and 500', [408, 429, 500].map((status) => faults.status(status))],
      ["a gateway's page", [faults.status(502, '<html>Bad gateway</html>'), faults.status(503)]],
      ['a reset', [faults.reset]],
      ['a lost reply', [faults.lostReply]],
      ['a cut body', [faults.cutBody]],
    ])('gets past %s', async (_, plan) => {
      proxy.plan.push(...plan);
      await operations[operation]();
      expect(proxy.plan).toEqual([]);
    });
  });

  test.each([
    ['read', 'hungBody'],
    ['read', 'silence'],
    ['list', 'hungBody'],
    ['create', 'silence'],
  ])('%s gets past %s', async (operation, fault) => {
    store = await openThroughProxy(name, 1000);
    proxy.plan.push(faults[fault]);
    await operations[operation]();
    expect(proxy.requests.length).toBeGreaterThan(1);
  });

  test('a slow read that keeps moving is not given up', async () => {
    store = await openThroughProxy(name, 2000);
    proxy.plan.push(async ({ response, pass }) => {
      const { status, headers, body } = await pass();
      response.writeHead(status, headers);
      for (let at = 0; at < body.length; at += 20_000) {
        response.write(body.subarray(at, at + 20_000));
        await sleep(100);
      }
      response.end();
    });
    await operations.read();
    expect(proxy.requests).toHaveLength(1);
  });

  test('a reply of no stated length is read whole', async () => {
    proxy.plan.push(async ({ response, pass }) => response.writeHead(200).end((await pass()).body));
    await operations.read();
  });

  test('a page that is no listing does not pass for an empty one', async () => {
    proxy.plan.push(faults.status(200, '<html>Sign in</html>'));
    await operations.list();
  });

  test('an upload damaged on the way is refused and sent again', async () => {
    proxy.plan.push(faults.altered(({ body }) => (body[body.length >> 1] ^= 1)));
    await operations.create();
  });

  test('each operation is one request, with no Google token', async () => {
    await store.create('large', [randomBytes(30 * 2 ** 20)]);
    await store.read('large', { offset: 5, length: 5 });
    await store.stat('absent');
    await store.list('');
    await store.delete('large');
    expect(proxy.requests).toHaveLength(5);
    expect(proxy.requests.map(({ headers }) => headers.authorization).join()).not.toMatch(/Bearer/);
  });

  test('tries are bounded, and the failure names the object', async () => {
    proxy.plan.push(...Array(10).fill(faults.status(503)));
    const message = expect.stringMatching(`^Cannot read ${store.uri('there')}: HTTP 503.*4 tries`);
    await expect(store.read('there')).rejects.toMatchObject({ fault: 'unavailable', message });
    expect(proxy.requests).toHaveLength(ATTEMPTS);
  });

  test.each([
    [403, 'read', 'denied', permissions.read],
    [403, 'create', 'denied', permissions.write],
    [401, 'list', 'denied', 'no valid credentials'],
    [507, 'create', 'full', 'the store is full'],
    [400, 'list', 'unusable', 'refused the request'],
  ])('%d on %s fails at once as %s', async (status, operation, fault, words) => {
    proxy.plan.push(faults.status(status));
    const message = expect.stringMatching(`${store.uri('')}.*${words}`);
    await expect(operations[operation]()).rejects.toMatchObject({ fault, message });
    expect(proxy.requests).toHaveLength(1);
  });

  test('a store that ignores create-only writes is refused', async () => {
    proxy.plan.push(...Array(4).fill(faults.unconditional));
    const message = expect.stringContaining(`${store.uri('')} ignores create-only writes`);
    const refusal = { fault: 'unusable', message };
    await expect(checkCreateOnly(store, 'probe')).rejects.toMatchObject(refusal);
    await operations.list();
  });

  test('a key that is said to be taken but is not there ends the loop of its caller', async () => {
    const taken =
      name === 's3' ? s3Error(412, 'PreconditionFailed') : gcsError(412, 'Precondition failed');
    proxy.plan.push(taken, ...Array(ATTEMPTS).fill([taken, faults.none]).flat());
    expect(await store.create('new', bytes('x'))).toBe(false);
    await expect(store.create('new', bytes('x'))).rejects.toThrow(/412.*does not have it.*4 tries/);
  });

  test('a listing that never ends is given up', async () => {
    const again =
      name === 's3'
        ? faults.status(
            200,
            '<ListBucketResult><Name>b</Name><NextContinuationToken>a</NextContinuationToken></ListBucketResult>',
          )
        : faults.status(200, '{"nextPageToken":"a"}', { 'content-type': 'application/json' });
    proxy.plan.push(...Array(2 * ATTEMPTS).fill(again));
    await expect(store.list('')).rejects.toThrow(/round in a circle/);
  });

  test('a store that ignores ranges is refused', async () => {
    proxy.plan.push(faults.altered(({ headers }) => delete headers.range));
    await expect(store.read('there', { offset: 1 })).rejects.toThrow(/ignores byte ranges/);
  });

  test('results carry their content type', async () => {
    await store.create('report.html', bytes('<p>'));
    const [{ headers, body }] = proxy.requests;
    expect(headers['content-type'] + text(body)).toContain('text/html');
  });
});

describe('gcs alone', () => {
  behindProxy('gcs');

  describe.each([
    [
      'The type of authentication token used for this request requires that Uniform Bucket Level Access be enabled',
      '--uniform-bucket-level-access',
    ],
    ["Request violates constraint 'constraints/gcp.restrictNonCmekServices'", ''],
  ])('412: %s', (words, remedy) => {
    test.each(Object.keys(operations))('fails %s in those words', async (operation) => {
      proxy.plan.push(gcsError(412, words, 'conditionNotMet'));
      const message = expect.stringMatching(`\\(HTTP 412: ${words}\\).*${remedy}`);
      await expect(operations[operation]()).rejects.toMatchObject({ fault: 'unusable', message });
    });
  });

  test('a taken key is recognized in any words', async () => {
    proxy.plan.push(gcsError(412, 'Taken', 'conditionNotMet'));
    expect(await store.create('there', bytes('x'))).toBe(false);
  });

  test('a 403 for the rate of requests is tried again', async () => {
    proxy.plan.push(gcsError(403, 'Slow down', 'userRateLimitExceeded'));
    await operations.read();
  });
});

describe('s3 alone', () => {
  behindProxy('s3');

  test.each([
    [400, 'ExpiredToken', 'no valid credentials'],
    [403, 'InvalidAccessKeyId', 'no valid credentials'],
    [403, 'AccessDenied', 'permission denied'],
  ])('a HEAD refused with %d is explained by a GET: %s', async (status, code, words) => {
    proxy.plan.push(faults.status(status), s3Error(status, code));
    const message = expect.stringContaining(`${words} (HTTP ${status}: ${code})`);
    await expect(store.stat('there')).rejects.toMatchObject({ fault: 'denied', message });
  });

  test.each([
    ['ExpiredToken', 'unavailable', ATTEMPTS],
    ['InvalidAccessKeyId', 'denied', 1],
  ])('in a pod, %s is %s', async (code, fault, tries) => {
    store = await openThroughProxy('s3', 20_000, { lateCredentials: true });
    proxy.plan.push(...Array(ATTEMPTS).fill(s3Error(400, code)));
    await expect(store.read('there')).rejects.toMatchObject({ fault });
    expect(proxy.requests).toHaveLength(tries);
  });

  test('a conflict between conditional writes is tried again', async () => {
    proxy.plan.push(s3Error(409, 'ConditionalRequestConflict'));
    expect(await store.create('new', bytes('x'))).toBe(true);
  });

  test('a version is deleted where deletes take no condition', async () => {
    const { version } = await store.stat('there');
    proxy.plan.push(faults.none, s3Error(501, 'NotImplemented'));
    await store.delete('there', version);
    expect(await store.list('')).toEqual([]);
  });

  test('304 means that the key is taken', async () => {
    proxy.plan.push(faults.status(304));
    expect(await store.create('there', bytes('x'))).toBe(false);
  });

  test('a bucket in another region is followed there, once', async () => {
    proxy.plan.push(s3Error(301, 'PermanentRedirect', { 'x-amz-bucket-region': 'eu-west-2' }));
    await operations.create();
    const regions = proxy.requests.map(({ headers }) => headers.authorization.split('/')[2]);
    expect(regions).toEqual(['us-east-1', 'eu-west-2', 'eu-west-2']);
  });
});
