import { S3Client, type S3ClientConfig, type S3ServiceException } from '@aws-sdk/client-s3';
import type { CloudSettings } from '../cloud-settings.ts';
import { ProxyAgent } from '../proxy.ts';
import { isPassingStatus, SignInFailure } from '../refusal.ts';

export interface S3Settings extends CloudSettings {
  /** Where S3 is, if not at AWS. */
  s3Endpoint?: string;
  /** Agrees to pay for requests to S3 buckets that ask it. */
  s3RequesterPays?: boolean;
}

export type Send = <Reply>(request: (client: S3Client) => Promise<Reply>) => Promise<Reply>;

// The client wants credentials even when it signs nothing.
export const UNSIGNED: S3ClientConfig = {
  credentials: { accessKeyId: '', secretAccessKey: '' },
  signer: { sign: (request) => Promise.resolve(request) },
};

/** What STS answers while it cannot reach the cluster's identity provider. */
const PASSING_AT_STS = /^(?:IDPCommunicationError|InvalidIdentityToken|Throttling)/;

export function s3Client({ s3Endpoint, proxy }: S3Settings, more: S3ClientConfig = {}): S3Client {
  const quiet = (): void => {};
  const agent = { keepAlive: true, maxSockets: Infinity };
  return new S3Client({
    endpoint: s3Endpoint,
    forcePathStyle: s3Endpoint !== undefined,
    maxAttempts: 1,
    // Uploads carry Content-MD5, which every compatible store understands.
    requestChecksumCalculation: 'WHEN_REQUIRED',
    responseChecksumValidation: 'WHEN_REQUIRED',
    expectContinueHeader: false,
    // A request that queued for a socket would look stalled.
    requestHandler: { httpAgent: agent, httpsAgent: proxy ? new ProxyAgent(proxy) : agent },
    // It would print a warning for every refused upload.
    logger: { debug: quiet, info: quiet, warn: quiet, error: quiet },
    ...more,
  });
}

/** Runs requests in the bucket's own region, which S3 names when it is asked in another. */
export function inBucketRegion(settings: S3Settings, config: S3ClientConfig = {}): Send {
  const configured = s3Client(settings, config);
  let client = configured.config.region().then(
    () => configured,
    () => s3Client(settings, { ...config, region: 'us-east-1' }),
  );
  return async (request) => {
    const asked = await client;
    try {
      return await request(await signedIn(asked));
    } catch (error) {
      const region = (error as S3ServiceException).$response?.headers['x-amz-bucket-region'];
      if (!region || region === (await asked.config.region())) throw error;
      client = Promise.resolve(s3Client(settings, { ...config, region }));
      return request(await signedIn(await client));
    }
  };
}

/** Gets the credentials ahead of a request, so that a refusal of them is not taken for S3's. */
async function signedIn(client: S3Client): Promise<S3Client> {
  try {
    await client.config.credentials();
    return client;
  } catch (error) {
    const { name = '', message = '', $metadata } = error as Partial<S3ServiceException>;
    if (name.endsWith('ProviderError'))
      throw new SignInFailure({ message, cause: 'no-credentials' });
    const status = $metadata?.httpStatusCode;
    throw new SignInFailure({
      status,
      message: `no credentials were given out: ${message}`,
      cause: isPassingStatus(status) || PASSING_AT_STS.test(name) ? 'passing' : 'bad-credentials',
    });
  }
}
