// Identities, payers and proxies, as the command line finds them in its environment.
import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, beforeEach, describe, expect, test } from '@jest/globals';
import { graphjob, startGraphjob } from '../support/cli.ts';
import { forward, replyJson, serve } from '../support/loopback.ts';
import { safeEnvironment } from '../support/servers.ts';
import { tempFolder } from '../support/temp-folder.ts';
import { startTunnel } from '../support/tunnel.ts';
import { useServers } from './use-servers.ts';

const servers = useServers();
const home = tempFolder();
const [keyFile, certFile] = [join(home, 'key.pem'), join(home, 'cert.pem')];
const [GCS, S3] = ['gs', 's3'].map((scheme) => ({ uri: `${scheme}://bucket/edges.csv` }));
const BIGQUERY = { bigquery: { query: 'SELECT 1, 2' } };
const NO_AWS_KEYS = { AWS_ACCESS_KEY_ID: undefined, AWS_SECRET_ACCESS_KEY: undefined };
let cloud, identities, safe;
/** Gives the status and message with which the cloud refuses a request, if it does. */
let refuse;
/** Gives the status with which the source of credentials answers. */
let tokenStatus;

const deniedToWhom = ({ headers }) => [
  headers.authorization ? 403 : 401,
  `Denied to ${headers.authorization}`,
];
const signedOnly = (request) => (request.headers.authorization ? undefined : deniedToWhom(request));

async function answerAsCloud(request, response) {
  const isS3 = request.url.startsWith('/bucket');
  const [code, message] = refuse(request) ?? [];
  if (code && isS3) {
    return response
      .writeHead(403)
      .end(`<Error><Code>AccessDenied</Code><Message>${message}</Message></Error>`);
  }
  if (code) return replyJson(response, code, { message, error: { code, message } });
  if (request.url.startsWith('/bigquery')) return replyJson(response, 200, {});
  const { status, headers, body } = await forward(
    (isS3 ? servers.s3 : servers.gcs).endpoint,
    request,
  );
  return response.writeHead(status, headers).end(body);
}

function answerAsIdentities({ url }, response) {
  response.setHeader('Metadata-Flavor', 'Google');
  if (!url.includes('/token')) return response.writeHead(404).end();
  const status = tokenStatus();
  if (status === undefined) return response.destroy();
  if (status !== 200) return response.writeHead(status).end('Unable to generate access token');
  return replyJson(response, 200, {
    access_token: 'made-up-token',
    expires_in: 3600,
    AccessKeyId: 'test',
    SecretAccessKey: 'test',
    Token: 'made-up-token',
    Expiration: '2100-01-01T00:00:00Z',
  });
}

beforeAll(async () => {
  const flags =
    'req -x509 -newkey rsa:2048 -nodes -subj /CN=test -addext subjectAltName=IP:127.0.0.1';
  execFileSync('openssl', [...flags.split(' '), '-keyout', keyFile, '-out', certFile], {
    stdio: 'pipe',
  });
  cloud = await serve(answerAsCloud, { key: readFileSync(keyFile), cert: readFileSync(certFile) });
  identities = await serve(answerAsIdentities);
  safe = await safeEnvironment({ gcs: cloud, s3: cloud, bigQuery: cloud });
  for (const { uri } of [GCS, S3])
    await (await servers.storage.open(uri)).create('', [Buffer.from('1,2\n')]);
});

beforeEach(() => {
  refuse = signedOnly;
  tokenStatus = () => 200;
});

afterAll(async () => {
  await Promise.all([cloud, identities, safe].map(({ stop }) => stop()));
  expect(safe.strays).toEqual([]);
});

function optionsFor(kind, spec, env) {
  const own = { HOME: home, NODE_EXTRA_CA_CERTS: certFile, GOOGLE_CLOUD_PROJECT: 'test-project' };
  const manifest = {
    apiVersion: 'graphjob.io/v1alpha1',
    kind,
    metadata: { name: 'a' },
    spec: { ...spec, output: { uri: tempFolder() } },
  };
  return { input: JSON.stringify(manifest), env: { ...safe.env, ...own, ...env } };
}

const dryRun = (edges, env) =>
  graphjob(
    ['run', '-', '--dry-run'],
    optionsFor('GraphJob', { edges, analyses: { degree: {} } }, env),
  );

const refusal = (words) => ({ code: 2, stderr: expect.stringMatching(words) });

const onGke = () => ({
  KUBERNETES_SERVICE_HOST: '127.0.0.1',
  METADATA_SERVER_DETECTION: 'assume-present',
  GCE_METADATA_HOST: `127.0.0.1:${identities.port}`,
});

describe.each([GCS, BIGQUERY])('on GKE, %j', (edges) => {
  test("is read with the metadata server's token", async () => {
    refuse = deniedToWhom;
    expect(await dryRun(edges, onGke())).toMatchObject(refusal('Denied to Bearer made-up-token'));
  });

  test('names the annotation if there is no token for the account', async () => {
    tokenStatus = () => 404;
    const words = /no valid credentials.*404.*Unable to generate.*iam.gke.io\/gcp-service-account/;
    expect(await dryRun(edges, onGke())).toMatchObject(refusal(words));
  });

  test('waits for a metadata server that is not up yet', async () => {
    let asked = 0;
    tokenStatus = () => (++asked > 4 ? 200 : undefined);
    expect(await dryRun(edges, onGke())).toMatchObject({ code: 0 });
  });
});

test('on EKS, a pod waits for the identity agent', async () => {
  // The client itself asks four times, and then once more in an older way.
  let asked = 0;
  tokenStatus = () => (++asked > 5 ? 200 : undefined);
  let unsigned = 0;
  refuse = (request) => signedOnly(request) && ++unsigned && [403, 'Access Denied'];
  const env = {
    ...NO_AWS_KEYS,
    AWS_CONTAINER_CREDENTIALS_FULL_URI: `${identities.endpoint}/token`,
  };
  expect(await dryRun(S3, env)).toMatchObject({ code: 0 });
  expect(unsigned).toBeGreaterThan(0);
});

test.each([
  [GCS, 'gcloud auth application-default login'],
  [BIGQUERY, 'gcloud auth application-default login'],
  [S3, 'Set AWS_PROFILE'],
])('%j with no credentials says how to sign in', async (edges, advice) => {
  expect(await dryRun(edges, NO_AWS_KEYS)).toMatchObject(refusal(advice));
});

test.each([GCS, S3])('%j needs no credentials if it is public', async (edges) => {
  refuse = (request) => (request.headers.authorization ? deniedToWhom(request) : undefined);
  expect(await dryRun(edges, NO_AWS_KEYS)).toMatchObject({ code: 0 });
});

test.each([
  [GCS, 'payer', 400, 'Bucket is a requester pays bucket but no user project provided.'],
  [S3, 'true', 403, 'Access Denied'],
])(
  '%j, where the requester pays, is read once the advice is followed',
  async (edges, value, ...no) => {
    refuse = ({ url, headers }) =>
      url.includes('userProject=payer') || headers['x-amz-request-payer'] ? undefined : no;
    const refused = await dryRun(edges, onGke());
    expect(refused).toMatchObject(refusal(no[1].slice(0, -1)));
    const [variable] = /GRAPHJOB_\w+/.exec(refused.stderr);
    expect(await dryRun(edges, { ...onGke(), [variable]: value })).toMatchObject({ code: 0 });
  },
);

describe('behind a proxy', () => {
  let tunnel, closed;
  beforeAll(async () => ([tunnel, closed] = [await startTunnel([cloud]), await startTunnel([])]));
  afterAll(() => Promise.all([tunnel.stop(), closed.stop()]));
  beforeEach(() => void (tunnel.asked.length = 0));

  const through = ({ endpoint }, exempt = '') => ({
    ...onGke(),
    HTTPS_PROXY: endpoint,
    NO_PROXY: `${identities.endpoint},${exempt}`,
  });

  test.each([GCS, S3, BIGQUERY])('%j goes through it unless exempt', async (edges) => {
    expect(await dryRun(edges, through(tunnel, '127.0.0.0/8'))).toMatchObject({ code: 0 });
    expect(tunnel.asked).toEqual([]);
    expect(await dryRun(edges, through(tunnel))).toMatchObject({ code: 0 });
    expect(new Set(tunnel.asked)).toEqual(new Set([`127.0.0.1:${cloud.port}`]));
  });

  test.each([
    ['reaches GitHub', () => tunnel, /answered 422 \(Seen\)/],
    [
      "tells the proxy's refusal from GitHub's",
      () => closed,
      /the proxy \S+ answered 403 Forbidden/,
    ],
  ])('a stream %s', async (_, proxy, told) => {
    refuse = ({ url }) => (url.startsWith('/search') ? [422, 'Seen'] : undefined);
    const spec = {
      languages: ['Go'],
      pollSeconds: 1,
      windowSeconds: 1,
      github: { apiUrl: cloud.endpoint },
    };
    const stream = startGraphjob(['run', '-'], optionsFor('RepoStream', spec, through(proxy())));
    // The first warning, whatever it says, so that a failure does not leave the stream running.
    const [warning] = await stream.untilStderr(/warning: (?!Polls).*\n/);
    stream.child.kill('SIGKILL');
    expect(warning).toMatch(told);
    expect(proxy().asked).toContain(`127.0.0.1:${cloud.port}`);
  });
});
