import { homedir } from 'node:os';
import { expect, test } from '@jest/globals';
import { joinUri, parseUri, resolveUri } from '../../storage/uri.ts';

test.each([
  ['edges.csv', '/jobs/edges.csv'],
  ['../data/*.csv', '/data/*.csv'],
  ['/data/100%25.csv', '/data/100%25.csv'],
  ['~/edges.csv', `${homedir()}/edges.csv`],
  ['file:///data/part-?.csv', '/data/part-?.csv'],
  ['file://localhost/my%20data/50%/#1', '/my data/50%/#1'],
  ['gs://bucket/a/../b', 'gs://bucket/a/../b'],
])('%s resolves to %s', (uri, resolved) => {
  expect(resolveUri(uri, '/jobs')).toBe(resolved);
});

test.each([
  ['gs://bucket', 'a/b', { scheme: 'gs', bucket: 'bucket', path: 'a/b' }],
  ['s3://my.bucket/out/', 'a/', { scheme: 's3', bucket: 'my.bucket', path: 'out/a' }],
  ['gs://bucket/edges.csv', '', { scheme: 'gs', bucket: 'bucket', path: 'edges.csv' }],
  ['file:///data', 'a%20b', { scheme: 'file', path: '/data/a%20b' }],
  ['/', 'a', { scheme: 'file', path: '/a' }],
])('%s joined to %j', (uri, key, location) => {
  expect(parseUri(joinUri(uri, key))).toEqual(location);
});

test.each(['https://example.com/edges.csv', 'gs://', 's3://a?b/c', 'file://relative/path'])(
  '%s is refused',
  (uri) => {
    expect(() => parseUri(resolveUri(uri, '/jobs'))).toThrow(`${uri} is not a storage location`);
  },
);
