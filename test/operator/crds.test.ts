import { readdirSync, readFileSync } from 'node:fs';
import { describe, expect, test } from '@jest/globals';
import { parse } from 'yaml';
import { crdFiles } from '../../scripts/crds/definitions.ts';
import { graphJobSchema } from '../../api/graph-job.ts';
import { merge } from './support/api-server.ts';
import { SPEC } from './support/builders.ts';

const folder = new URL('../../crds/', import.meta.url);
const files = crdFiles();

function undescribed({ properties = {}, items }, path) {
  return Object.entries(items?.properties ?? properties).flatMap(([name, field]) => [
    ...(field.description ? [] : [`${path}.${name}`]),
    ...undescribed(field, `${path}.${name}`),
  ]);
}

test('crds/ holds nothing but the generated files', () => {
  expect(readdirSync(folder).sort()).toEqual([...files.keys()].sort());
});

describe.each([...files])('%s', (name, text) => {
  test('is what `npm run crds` writes', () => {
    expect(readFileSync(new URL(name, folder), 'utf8')).toBe(text);
  });

  test('fits in the annotation of a client-side apply, with room to grow', () => {
    expect(JSON.stringify(parse(text)).length).toBeLessThan(262_144 / 2);
  });

  test('explains every field of the spec', () => {
    const { spec } = parse(text).spec.versions[0].schema.openAPIV3Schema.properties;
    expect(undescribed({ properties: { spec } }, '')).toEqual([]);
  });
});

test.each([
  ['the longest name', { metadata: { name: 'a'.repeat(59) } }, true],
  ['one character more', { metadata: { name: 'a'.repeat(60) } }, false],
  ['a name that cannot be a host name', { metadata: { name: 'a.b' } }, false],
  ['a misspelt key in its metadata', { metadata: { lables: {} } }, false],
  ['the metadata that kubectl get prints', { metadata: { uid: 'u', generation: 1 } }, true],
  ['the status that kubectl get prints', { status: { phase: 'Failed' } }, true],
  [
    'half a CPU as a number',
    { spec: { executors: { resources: { requests: { cpu: 0.5 } } } } },
    true,
  ],
  ['memory in GB', { spec: { executors: { resources: { limits: { memory: '2GB' } } } } }, false],
  [
    'a mount without its volume',
    { spec: { executors: { volumeMounts: [{ name: 'v', mountPath: '/v' }] } } },
    false,
  ],
  ['an unknown scheme', { spec: { edges: { uri: 'hdfs://host/e.csv' } } }, false],
  ['no bucket', { spec: { output: { uri: 'gs:///out' } } }, false],
  ['a Windows path', { spec: { output: { uri: 'C://out' } } }, true],
  ['a deadline of 0', { spec: { startDeadlineSeconds: 0 } }, false],
])('a GraphJob with %s', (_, changes, accepted) => {
  const manifest = {
    apiVersion: 'graphjob.io/v1alpha1',
    kind: 'GraphJob',
    metadata: { name: 'a' },
    spec: SPEC,
  };
  expect(graphJobSchema.safeParse(merge(manifest, changes)).success).toBe(accepted);
});
