// Requests go through the client's transport, for its credentials, and not through `File`, whose
// calls cannot be cancelled, copy an upload whole and checksum it byte by byte in JavaScript.
import type { Readable } from 'node:stream';
import { Storage, type FileMetadata } from '@google-cloud/storage';
import { byteLength } from '../body.ts';
import type { CloudSettings } from '../cloud-settings.ts';
import {
  GOOGLE_SIGN_IN,
  googleAgent,
  googleOptions,
  parsed,
  signInToGoogle,
  understandGoogle,
} from '../google.ts';
import type { ObjectInfo } from '../object-store.ts';
import type { Refusal } from '../refusal.ts';
import type { BucketApi } from './bucket-api.ts';
import { multipartRelated } from './multipart-related.ts';
import { withPublicReads } from './public-reads.ts';
import { contentTypeOf, md5Of, uploadStream } from './transfer.ts';

export interface GcsSettings extends CloudSettings {
  /** Where Cloud Storage is, if not at Google. With `http://` no credentials are used. */
  gcsEndpoint?: string;
  /** The project that pays for requests, as a requester-pays bucket demands. */
  gcsBillingProject?: string;
}

type Send = Storage['storageTransport']['makeRequest'];

const FIELDS = 'name,size,generation,updated';

const grant = (permission: string, role: string): string =>
  `This account needs ${permission} on the bucket, which roles/storage.${role} grants.`;

const ADVICE = {
  read: grant('storage.objects.get', 'objectViewer'),
  list: grant('storage.objects.list', 'objectViewer'),
  write: grant('storage.objects.create', 'objectUser'),
  delete: grant('storage.objects.delete', 'objectUser'),
  signIn: GOOGLE_SIGN_IN,
};

const REMEDIES: [words: RegExp, remedy: string][] = [
  [
    /Uniform Bucket Level Access/i,
    'Run `gcloud storage buckets update gs://BUCKET --uniform-bucket-level-access`.',
  ],
  [/requester pays/i, 'Set GRAPHJOB_GCS_BILLING_PROJECT to the project that is to pay.'],
  [
    /serviceusage\.services\.use/,
    'This account needs roles/serviceusage.serviceUsageConsumer on the project that pays.',
  ],
];

export async function connectToGcs(settings: GcsSettings): Promise<(bucket: string) => BucketApi> {
  const [signed, anonymous] = [await connect(settings), await connect(settings, true)];
  return (bucket) => withPublicReads(gcsBucket(signed, bucket), gcsBucket(anonymous, bucket));
}

async function connect(
  settings: GcsSettings,
  anonymous?: true,
): Promise<{ send: Send; apiEndpoint: string }> {
  const { gcsEndpoint, gcsBillingProject } = settings;
  const { storageTransport, apiEndpoint } = new Storage({
    ...(await googleOptions(gcsEndpoint, anonymous)),
    // Objects need no project. Without one the client would run gcloud to look for it.
    projectId: 'unused',
    retryOptions: { autoRetry: false },
  });
  const agent = await googleAgent(gcsEndpoint, settings);
  const userProject = anonymous ? undefined : gcsBillingProject;
  const send: Send = async (request) => {
    await signInToGoogle(storageTransport.authClient);
    const queryParameters = { ...request.queryParameters, userProject };
    return storageTransport.makeRequest({ ...request, queryParameters, agent });
  };
  return { send, apiEndpoint };
}

function gcsBucket(
  { send, apiEndpoint }: { send: Send; apiEndpoint: string },
  bucket: string,
): BucketApi {
  const objects = `${apiEndpoint}/storage/v1/b/${bucket}/o`;
  const urlOf = (name: string): string => `${objects}/${encodeURIComponent(name)}`;
  return {
    advice: ADVICE,
    understand: (thrown) => understand(thrown, bucket),
    isSameObject: (earlier, seen) => earlier === seen,

    async put(name, body, attempt) {
      const contentType = contentTypeOf(name);
      const wrap = multipartRelated({ name, contentType, md5Hash: md5Of(body) }, contentType);
      const whole = [wrap.opening, ...body, wrap.closing];
      await send({
        method: 'POST',
        url: `${apiEndpoint}/upload/storage/v1/b/${bucket}/o`,
        queryParameters: { uploadType: 'multipart', name, ifGenerationMatch: 0, fields: 'name' },
        headers: { 'Content-Type': wrap.type, 'Content-Length': String(byteLength(whole)) },
        data: uploadStream(whole, attempt),
        signal: attempt.signal,
      });
    },

    async get(name, { range, version }, { signal }) {
      const { data, headers } = await send<Readable>({
        url: urlOf(name),
        queryParameters: { alt: 'media', ifGenerationMatch: version },
        // The stored bytes, even under `Content-Encoding: gzip`, so that sizes and ranges hold.
        headers: { 'Accept-Encoding': 'gzip', ...(range && { Range: range }) },
        ...{ compress: false },
        responseType: 'stream',
        signal,
      });
      const length = headers.get('content-length');
      return {
        body: data,
        length: length === null ? undefined : Number(length),
        ranged: headers.has('content-range'),
        version: headers.get('x-goog-generation') ?? undefined,
      };
    },

    async head(name, { signal }) {
      const request = { url: urlOf(name), queryParameters: { fields: FIELDS }, signal };
      return describe(parsed((await send<FileMetadata>(request)).data));
    },

    async list(prefix, pageToken, { signal }) {
      const { data } = await send<{
        items?: FileMetadata[];
        nextPageToken?: string;
      }>({
        url: objects,
        queryParameters: { prefix, pageToken, fields: `nextPageToken,items(${FIELDS})` },
        signal,
      });
      return { objects: (parsed(data).items ?? []).map(describe), next: data.nextPageToken };
    },

    async remove(name, ifGenerationMatch, { signal }) {
      const queryParameters = { ifGenerationMatch };
      await send({
        method: 'DELETE',
        url: urlOf(name),
        queryParameters,
        signal,
      });
    },
  };
}

function describe({ name = '', size, generation, updated = '' }: FileMetadata): ObjectInfo {
  const modifiedMs = Date.parse(updated);
  return { key: name, size: Number(size ?? 0), version: String(generation), modifiedMs };
}

function understand(thrown: unknown, bucket: string): Refusal {
  const refusal = understandGoogle(thrown);
  if (refusal.cause) return refusal;
  const remedy = REMEDIES.find(([words]) => words.test(refusal.message))?.[1];
  return { ...refusal, cause: causeOf(refusal), remedy: remedy?.replace('BUCKET', bucket) };
}

function causeOf({
  status,
  message,
  reason = '',
}: Refusal & { reason?: string }): Refusal['cause'] {
  if (/bucket does not exist/i.test(message)) return 'no-bucket';
  // A policy of the bucket or the organization is refused with the same status and reason.
  if (status === 412 && /pre-?condition/i.test(message)) return 'condition';
  const damagedOnTheWay = status === 400 && /MD5/i.test(message);
  return damagedOnTheWay || /rateLimitExceeded$/i.test(reason) ? 'passing' : undefined;
}
