// Requests go through the client's transport, for its credentials, and not through `File`, whose
// calls cannot be cancelled, copy an upload whole and checksum it byte by byte in JavaScript.
import type { Readable } from 'node:stream';
import { Storage, type FileMetadata } from '@google-cloud/storage';
import { byteLength } from '../body.ts';
import {
  GOOGLE_SIGN_IN,
  googleOptions,
  lacksCredentials,
  parsed,
  type GoogleError,
} from '../google.ts';
import type { ObjectInfo } from '../object-store.ts';
import type { BucketApi, Refusal } from './bucket-api.ts';
import { multipartRelated } from './multipart-related.ts';
import { contentTypeOf, md5Of, uploadStream } from './transfer.ts';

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

export async function connectToGcs(endpoint?: string): Promise<(bucket: string) => BucketApi> {
  const client = new Storage({
    ...(await googleOptions(endpoint)),
    // Objects need no project. Without one the client would run gcloud to look for it.
    projectId: 'unused',
    retryOptions: { autoRetry: false },
  });
  return (bucket) => gcsBucket(client, bucket);
}

function gcsBucket({ storageTransport, apiEndpoint }: Storage, bucket: string): BucketApi {
  const objects = `${apiEndpoint}/storage/v1/b/${bucket}/o`;
  const urlOf = (name: string): string => `${objects}/${encodeURIComponent(name)}`;
  return {
    advice: ADVICE,
    understand,
    isSameObject: (earlier, seen) => earlier === seen,

    async put(name, body, attempt) {
      const contentType = contentTypeOf(name);
      const wrap = multipartRelated({ name, contentType, md5Hash: md5Of(body) }, contentType);
      const whole = [wrap.opening, ...body, wrap.closing];
      await storageTransport.makeRequest({
        method: 'POST',
        url: `${apiEndpoint}/upload/storage/v1/b/${bucket}/o`,
        queryParameters: { uploadType: 'multipart', name, ifGenerationMatch: 0, fields: 'name' },
        headers: { 'Content-Type': wrap.type, 'Content-Length': String(byteLength(whole)) },
        data: uploadStream(whole, attempt),
        signal: attempt.signal,
      });
    },

    async get(name, { range, version }, { signal }) {
      const { data, headers } = await storageTransport.makeRequest<Readable>({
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
      return describe(parsed((await storageTransport.makeRequest<FileMetadata>(request)).data));
    },

    async list(prefix, pageToken, { signal }) {
      const { data } = await storageTransport.makeRequest<{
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
      await storageTransport.makeRequest({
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

function understand(thrown: unknown): Refusal {
  const error = thrown as GoogleError;
  const { message } = error;
  const status = error.response?.status;
  if (lacksCredentials(error)) return { message, cause: 'no-credentials' };
  if (/bucket does not exist/i.test(message)) return { status, message, cause: 'no-bucket' };
  const damagedOnTheWay = status === 400 && /MD5/i.test(message);
  return { status, message, cause: damagedOnTheWay ? 'passing' : undefined };
}
