import type { Readable } from 'node:stream';
import {
  DeleteObjectCommand,
  GetObjectCommand,
  HeadObjectCommand,
  ListObjectsV2Command,
  S3Client,
  type S3ServiceException,
} from '@aws-sdk/client-s3';
import type { ObjectInfo } from '../object-store.ts';
import type { BucketApi, Refusal } from './bucket-api.ts';
import { uploadToS3 } from './s3-upload.ts';

const NOT_IMPLEMENTED = 501;

const ADVICE = {
  read: 'This identity needs s3:GetObject, and s3:ListBucket to be told that a key is absent.',
  list: 'This identity needs s3:ListBucket on the bucket.',
  write: 'This identity needs s3:PutObject on the bucket.',
  delete: 'This identity needs s3:DeleteObject on the bucket.',
  signIn:
    'Set AWS_PROFILE, or AWS_ACCESS_KEY_ID and AWS_SECRET_ACCESS_KEY; in a pod, use ' +
    'executors.serviceAccountName or executors.envFrom.',
};

const CAUSES: Record<string, Refusal['cause']> = {
  NoSuchBucket: 'no-bucket',
  CredentialsProviderError: 'no-credentials',
  InvalidAccessKeyId: 'no-credentials',
  SignatureDoesNotMatch: 'no-credentials',
  ExpiredToken: 'no-credentials',
  QuotaExceeded: 'full',
  XMinioAdminBucketQuotaExceeded: 'full',
  BadDigest: 'passing',
  IncompleteBody: 'passing',
  RequestTimeout: 'passing',
  ConditionalRequestConflict: 'passing',
  OperationAborted: 'passing',
  NoSuchUpload: 'passing',
};

export function connectToS3(endpoint?: string): (bucket: string) => BucketApi {
  const buckets = new Map<string, BucketApi>();
  return (bucket) => {
    const api = buckets.get(bucket) ?? s3Bucket(bucket, endpoint);
    buckets.set(bucket, api);
    return api;
  };
}

export function s3Client(endpoint?: string, region?: string): S3Client {
  const quiet = (): void => {};
  const agent = { keepAlive: true, maxSockets: Infinity };
  return new S3Client({
    endpoint,
    region,
    forcePathStyle: endpoint !== undefined,
    maxAttempts: 1,
    // Uploads carry Content-MD5, which every compatible store understands.
    requestChecksumCalculation: 'WHEN_REQUIRED',
    responseChecksumValidation: 'WHEN_REQUIRED',
    expectContinueHeader: false,
    // A request that queued for a socket would look stalled.
    requestHandler: { httpAgent: agent, httpsAgent: agent },
    // It would print a warning for every refused upload.
    logger: { debug: quiet, info: quiet, warn: quiet, error: quiet },
  });
}

/** Runs requests in the bucket's own region, which S3 names when it is asked in another. */
function inBucketRegion(
  endpoint?: string,
): <Reply>(request: (client: S3Client) => Promise<Reply>) => Promise<Reply> {
  const configured = s3Client(endpoint);
  let client = configured.config.region().then(
    () => configured,
    () => s3Client(endpoint, 'us-east-1'),
  );
  return async (request) => {
    const asked = await client;
    try {
      return await request(asked);
    } catch (error) {
      const region = (error as S3ServiceException).$response?.headers['x-amz-bucket-region'];
      if (!region || region === (await asked.config.region())) throw error;
      client = Promise.resolve(s3Client(endpoint, region));
      return request(await client);
    }
  };
}

function s3Bucket(Bucket: string, endpoint?: string): BucketApi {
  const send = inBucketRegion(endpoint);
  return {
    advice: ADVICE,
    understand,
    isSameObject,

    put: (Key, body, attempt) => send((s3) => uploadToS3(s3, { Bucket, Key }, body, attempt)),

    async get(Key, { range, version }, { signal: abortSignal }) {
      const input = { Bucket, Key, Range: range, IfMatch: version && etagOf(version) };
      const reply = await send((s3) => s3.send(new GetObjectCommand(input), { abortSignal }));
      return {
        body: reply.Body as Readable,
        length: reply.ContentLength,
        ranged: reply.ContentRange !== undefined,
        version: reply.ETag && versionOf(reply),
      };
    },

    async head(Key, { signal: abortSignal }) {
      const input = { Bucket, Key };
      const reply = await send((s3) => s3.send(new HeadObjectCommand(input), { abortSignal }));
      return describe({ ...reply, Key, Size: reply.ContentLength });
    },

    async list(Prefix, ContinuationToken, { signal: abortSignal }) {
      const input = { Bucket, Prefix, ContinuationToken };
      const reply = await send((s3) => s3.send(new ListObjectsV2Command(input), { abortSignal }));
      if (reply.Name === undefined) throw new Error('the reply was not a listing');
      return { objects: (reply.Contents ?? []).map(describe), next: reply.NextContinuationToken };
    },

    async remove(Key, version, { signal: abortSignal }) {
      const remove = (IfMatch?: string): Promise<unknown> =>
        send((s3) => s3.send(new DeleteObjectCommand({ Bucket, Key, IfMatch }), { abortSignal }));
      await remove(version && etagOf(version)).catch((error: unknown) => {
        if (version === undefined || understand(error).status !== NOT_IMPLEMENTED) throw error;
        return remove();
      });
    },
  };
}

/** The time is part of it, because an object that is replaced by the same bytes keeps its ETag. */
function versionOf({ ETag = '', LastModified }: { ETag?: string; LastModified?: Date }): string {
  return `${ETag.replaceAll('"', '')}@${Math.floor(Number(LastModified ?? 0) / 1000)}`;
}

function etagOf(version: string): string {
  return `"${version.split('@')[0]}"`;
}

/** A listing may round the time up where a header rounds it down. */
function isSameObject(earlier: string, seen: string): boolean {
  const secondOf = (version: string): number => Number(version.split('@')[1]);
  return etagOf(earlier) === etagOf(seen) && secondOf(seen) <= secondOf(earlier);
}

function describe(object: {
  Key?: string;
  Size?: number;
  ETag?: string;
  LastModified?: Date;
}): ObjectInfo {
  const { Key = '', Size = 0, LastModified } = object;
  return { key: Key, size: Size, version: versionOf(object), modifiedMs: Number(LastModified) };
}

function understand(thrown: unknown): Refusal {
  const { name, message, $metadata } = thrown as Partial<S3ServiceException>;
  const status = $metadata?.httpStatusCode;
  // An error under a status of success is a body that was cut short.
  const answered = status !== undefined && status >= 300;
  return {
    status: answered ? status : undefined,
    message: message || `${name}`,
    cause: CAUSES[`${name}`],
  };
}
