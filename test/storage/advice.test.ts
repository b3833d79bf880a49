// A cloud refuses a request until the advice is followed. Every server is on loopback.
import childProcess from 'node:child_process';
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { globalAgent } from 'node:https';
import { dirname, join } from 'node:path';
import { afterAll, afterEach, beforeAll, beforeEach, expect, jest, test } from '@jest/globals';
import { readMachine } from '../../cli/machine.ts';
import { connect } from '../../executor/bigquery/connection.ts';
import { replyJson, serve } from '../support/loopback.ts';
import { enterSafeEnvironment } from '../support/servers.ts';
import { tempFolder } from '../support/temp-folder.ts';

let cloud, identities, safe;
/** The status and words with which Google refuses a signed request, if it does. */
let refusal;

function answerAsCloud({ url, headers }, response) {
  const [code, message] = headers.authorization ? (refusal ?? []) : [401, 'Anonymous caller'];
  if (code) return replyJson(response, code, { error: { code, message } });
  return url.startsWith('/bigquery') ? replyJson(response, 200, { url }) : response.end('a,b');
}

function answerAsIdentities({ url }, response) {
  response.setHeader('Metadata-Flavor', 'Google');
  if (!url.includes('/token')) return response.writeHead(404).end();
  return replyJson(response, 200, { access_token: 'made-up-token', expires_in: 3600 });
}

beforeAll(async () => {
  // Credentials go only to https://.
  const [key, cert] = ['key', 'cert'].map((name) => join(tempFolder(), name));
  const flags = `req -x509 -newkey ed25519 -nodes -subj /CN=test -addext subjectAltName=IP:127.0.0.1`;
  const args = [...flags.split(' '), '-keyout', key, '-out', cert];
  childProcess.execFileSync('openssl', args, { stdio: 'pipe' });
  globalAgent.options.ca = readFileSync(cert);
  cloud = await serve(answerAsCloud, { key: readFileSync(key), cert: readFileSync(cert) });
  identities = await serve(answerAsIdentities);
  // The client would ask the developer's own gcloud for a project.
  jest.spyOn(childProcess, 'exec').mockImplementation((_, done) => done(new Error('no gcloud')));
});

beforeEach(async () => {
  refusal = undefined;
  safe = await enterSafeEnvironment({ gcs: cloud, bigQuery: cloud });
  process.env.HOME = tempFolder();
});

afterEach(() => safe.stop());

afterAll(async () => {
  jest.restoreAllMocks();
  delete globalAgent.options.ca;
  await Promise.all([cloud.stop(), identities.stop()]);
});

/** Leaves what `gcloud auth application-default login` does, for an identity server of our own. */
function logIn() {
  const file = join(process.env.HOME, '.config/gcloud/application_default_credentials.json');
  const type = 'external_account_authorized_user';
  const secrets = { client_id: 'a', client_secret: 'b', refresh_token: 'c' };
  mkdirSync(dirname(file), { recursive: true });
  writeFileSync(
    file,
    JSON.stringify({ type, ...secrets, token_url: `${identities.endpoint}/token` }),
  );
}

function useWorkloadIdentity() {
  process.env.METADATA_SERVER_DETECTION = 'assume-present';
  process.env.GCE_METADATA_HOST = `127.0.0.1:${identities.port}`;
}

async function readObject(scheme = 'gs') {
  const store = await readMachine().storage.open(`${scheme}://my-bucket/edges.csv`);
  return Buffer.from(await store.read('')).toString();
}

const askBigQuery = async (project) =>
  (await (await connect(readMachine(), project)).send({ path: 'jobs' })).url;

test.each([
  ['gcloud auth application-default login', logIn],
  ['use Workload Identity', useWorkloadIdentity],
])('no credentials: %s', async (advice, signIn) => {
  await expect(readObject()).rejects.toThrow(advice);
  await expect(askBigQuery('p')).rejects.toThrow(advice);
  signIn();
  expect(await readObject()).toBe('a,b');
  expect(await askBigQuery('p')).toContain('/projects/p/jobs');
});

test('no project: either place that is advised names one', async () => {
  logIn();
  await expect(askBigQuery()).rejects.toThrow('Set bigquery.project or GOOGLE_CLOUD_PROJECT');
  expect(await askBigQuery('named')).toContain('/projects/named/');
  process.env.GOOGLE_CLOUD_PROJECT = 'usual';
  expect(await askBigQuery()).toContain('/projects/usual/');
});

test.each([
  [
    'roles/serviceusage.serviceUsageConsumer on the project that pays',
    [403, 'a@b does not have serviceusage.services.use access to the Google Cloud project.'],
  ],
  [
    '`gcloud storage buckets update gs://my-bucket --uniform-bucket-level-access`',
    [412, 'The operation requires that Uniform Bucket Level Access be enabled.'],
  ],
])('a setting of the cloud: %s', async (advice, said) => {
  logIn();
  refusal = said;
  await expect(readObject()).rejects.toThrow(advice);
  refusal = undefined;
  expect(await readObject()).toBe('a,b');
});

function useProfile() {
  const file = join(process.env.HOME, 'credentials');
  writeFileSync(file, '[mine]\naws_access_key_id = made-up\naws_secret_access_key = b\n');
  return { AWS_SHARED_CREDENTIALS_FILE: file, AWS_PROFILE: 'mine' };
}

test.each([
  ['Set AWS_PROFILE', useProfile],
  [
    'AWS_ACCESS_KEY_ID and AWS_SECRET_ACCESS_KEY',
    () => ({ AWS_ACCESS_KEY_ID: 'made-up', AWS_SECRET_ACCESS_KEY: 'b' }),
  ],
])('no credentials for S3: %s', async (advice, signIn) => {
  const s3 = await serve(({ headers }, response) =>
    headers.authorization?.includes('=made-up/')
      ? response.end('a,b')
      : response.writeHead(403).end('<Error><Code>AccessDenied</Code></Error>'),
  );
  process.env.AWS_ENDPOINT_URL_S3 = s3.endpoint;
  delete process.env.AWS_ACCESS_KEY_ID;
  delete process.env.AWS_SECRET_ACCESS_KEY;
  try {
    await expect(readObject('s3')).rejects.toThrow(advice);
    Object.assign(process.env, signIn());
    expect(await readObject('s3')).toBe('a,b');
    expect(safe.strays).toEqual([]);
  } finally {
    await s3.stop();
  }
});
