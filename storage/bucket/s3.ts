import type { Readable } from 'node:stream';
import {
  DeleteObjectCommand,
  GetObjectCommand,
  HeadObjectCommand,
  ListObjectsV2Command,
  type S3ServiceException,
} from '@aws-sdk/client-s3';
import type { ObjectInfo } from '../object-store.ts';
import { SignInFailure, type Refusal } from '../refusal.ts';
import type { BucketApi } from './bucket-api.ts';
import { withPublicReads } from './public-reads.ts';
import { inBucketRegion, UNSIGNED, type S3Settings, type Send } from './s3-client.ts';
import { isDirectoryBucket, uploadToS3 } from './s3-upload.ts';

const NOT_IMPLEMENTED = 501;
// Some compatible stores answer a failed create-only write with 304.
const CONDITION_FAILED = [412, 304];
const REFUSED = [400, 403];

// S3 denies a request that has not agreed to pay as it denies any other.
const OR_PAY = 'If the requester pays there, set GRAPHJOB_S3_REQUESTER_PAYS=true.';

const ADVICE = {
  read: `This identity needs s3:GetObject, and s3:ListBucket to be told that a key is absent. ${OR_PAY}`,
  list: `This identity needs s3:ListBucket on the bucket. ${OR_PAY}`,
  write: 'This identity needs s3:PutObject on the bucket.',
  delete: 'This identity needs s3:DeleteObject on the bucket.',
  signIn:
    'Set AWS_PROFILE, or AWS_ACCESS_KEY_ID and AWS_SECRET_ACCESS_KEY; in a pod, use ' +
    'executors.serviceAccountName or executors.envFrom.',
};

const CAUSES: Record<string, Refusal['cause']> = {
  NoSuchBucket: 'no-bucket',
  InvalidAccessKeyId: 'bad-credentials',
  InvalidToken: 'bad-credentials',
  SignatureDoesNotMatch: 'bad-credentials',
  TokenRefreshRequired: 'no-credentials',
  ExpiredToken: 'no-credentials',
  QuotaExceeded: 'full',
  XMinioAdminBucketQuotaExceeded: 'full',
  BadDigest: 'passing',
  IncompleteBody: 'passing',
  RequestTimeout: 'passing',
  ConditionalRequestConflict: 'passing',
  OperationAborted: 'passing',
  NoSuchUpload: 'passing',
  // The client sets its clock by the reply.
  RequestTimeTooSkewed: 'passing',
};

export function connectToS3(settings: S3Settings): (bucket: string) => BucketApi {
  const buckets = new Map<string, BucketApi>();
  const RequestPayer = settings.s3RequesterPays ? 'requester' : undefined;
  return (Bucket) => {
    const api =
      buckets.get(Bucket) ??
      withPublicReads(
        s3Bucket({ Bucket, RequestPayer }, inBucketRegion(settings)),
        s3Bucket({ Bucket }, inBucketRegion(settings, UNSIGNED)),
      );
    buckets.set(Bucket, api);
    return api;
  };
}

function adviceFor(bucket: string): BucketApi['advice'] {
  if (!isDirectoryBucket(bucket)) return ADVICE;
  const grant = 'This identity needs s3express:CreateSession on the bucket.';
  return { ...ADVICE, read: grant, list: grant, write: grant, delete: grant };
}

function s3Bucket(bucket: { Bucket: string; RequestPayer?: 'requester' }, send: Send): BucketApi {
  const api: BucketApi = {
    advice: adviceFor(bucket.Bucket),
    understand,
    isSameObject,

    put: (Key, body, attempt) => send((s3) => uploadToS3(s3, { ...bucket, Key }, body, attempt)),

    async get(Key, { range, version }, { signal: abortSignal }) {
      const input = { ...bucket, Key, Range: range, IfMatch: version && etagOf(version) };
      const reply = await send((s3) => s3.send(new GetObjectCommand(input), { abortSignal }));
      return {
        body: reply.Body as Readable,
        length: reply.ContentLength,
        ranged: reply.ContentRange !== undefined,
        version: reply.ETag && versionOf(reply),
      };
    },

    async head(Key, attempt) {
      const command = new HeadObjectCommand({ ...bucket, Key });
      try {
        const reply = await send((s3) => s3.send(command, { abortSignal: attempt.signal }));
        return describe({ ...reply, Key, Size: reply.ContentLength });
      } catch (error) {
        const { status = 0, cause } = understand(error);
        if (cause || !REFUSED.includes(status)) throw error;
        // The reply to a HEAD has no body, so S3 gives its reason only for a GET.
        const again = await api.get(Key, { range: 'bytes=0-0' }, attempt);
        again.body.destroy();
        throw new Error(`a HEAD was refused with ${status}, but a GET was not`, { cause: error });
      }
    },

    async list(prefix, ContinuationToken, { signal: abortSignal }) {
      // A directory bucket lists only whole folders.
      const whole = prefix.replace(/[^/]*$/, '');
      const byLevel = isDirectoryBucket(bucket.Bucket) && whole !== prefix;
      const scope = byLevel ? { Prefix: whole, Delimiter: '/' } : { Prefix: prefix };
      const input = { ...bucket, ...scope, ContinuationToken };
      const reply = await send((s3) => s3.send(new ListObjectsV2Command(input), { abortSignal }));
      if (reply.Name === undefined) throw new Error('the reply was not a listing');
      const folders = (reply.CommonPrefixes ?? []).map(({ Prefix = '' }) => Prefix);
      return {
        objects: (reply.Contents ?? []).map(describe).filter(({ key }) => key.startsWith(prefix)),
        folders: byLevel ? folders.filter((folder) => folder.startsWith(prefix)) : [],
        next: reply.NextContinuationToken,
      };
    },

    async remove(Key, version, { signal: abortSignal }) {
      const remove = (IfMatch?: string): Promise<unknown> =>
        send((s3) =>
          s3.send(new DeleteObjectCommand({ ...bucket, Key, IfMatch }), { abortSignal }),
        );
      await remove(version && etagOf(version)).catch((error: unknown) => {
        if (version === undefined || understand(error).status !== NOT_IMPLEMENTED) throw error;
        return remove();
      });
    },
  };
  return api;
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
  if (thrown instanceof SignInFailure) return thrown.refusal;
  const { name, message, $metadata } = thrown as Partial<S3ServiceException>;
  const status = $metadata?.httpStatusCode;
  // An error under a status of success is a body that was cut short.
  const answered = status !== undefined && status >= 300;
  return {
    status: answered ? status : undefined,
    message: message || `${name}`,
    cause: CAUSES[`${name}`] ?? (CONDITION_FAILED.includes(status ?? 0) ? 'condition' : undefined),
  };
}
