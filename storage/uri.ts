import { homedir } from 'node:os';
import { join, resolve } from 'node:path';
import { unescape } from 'node:querystring';
import { StoreError } from './object-store.ts';

export interface BucketLocation {
  scheme: 'gs' | 's3';
  bucket: string;
  /** Without a slash at either end. */
  path: string;
}

export type Location = BucketLocation | { scheme: 'file'; path: string };

const SCHEME = /^[a-z][a-z0-9+.-]+:\/\//i;
// Not `new URL`, which would cut a glob at its `?`.
const FILE_URI = /^file:\/\/(?:localhost)?(\/.*)$/s;
const BUCKET_URI = /^(gs|s3):\/\/([A-Za-z0-9][\w.-]*)(?:\/(.*))?$/s;

/** The URI of a key under `uri`. */
export function joinUri(uri: string, key: string): string {
  if (key === '') return uri;
  const name = FILE_URI.test(uri) ? key.replaceAll('%', '%25') : key;
  return uri.endsWith('/') ? uri + name : `${uri}/${name}`;
}

/** Makes a path or `file://` URI an absolute path. Any other URI comes back as it is. */
export function resolveUri(uri: string, baseFolder: string): string {
  const filePath = FILE_URI.exec(uri)?.[1];
  if (filePath !== undefined) return resolve(unescape(filePath).replace(/^\/(?=[A-Z]:)/, ''));
  if (SCHEME.test(uri)) return uri;
  return resolve(baseFolder, uri.startsWith('~/') ? join(homedir(), uri.slice(2)) : uri);
}

export function parseUri(uri: string): Location {
  const [, scheme, bucket, path = ''] = BUCKET_URI.exec(uri) ?? [];
  if (scheme === 'gs' || scheme === 's3') {
    return { scheme, bucket, path: path.replace(/^\/+|\/+$/g, '') };
  }
  if (FILE_URI.test(uri) || !SCHEME.test(uri)) {
    return { scheme: 'file', path: resolveUri(uri, '.') };
  }
  throw new StoreError(
    'unusable',
    `${uri} is not a storage location. Give a path, file:///absolute/path, gs://bucket/path or s3://bucket/path.`,
  );
}
