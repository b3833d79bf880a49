import { globSync, readFileSync } from 'node:fs';
import { afterAll, beforeAll, describe, expect, test } from '@jest/globals';
import { stringify } from 'yaml';
import { parseManifest } from '../../cli/manifest/read-manifest.ts';
import { until } from './harness/until.ts';
import { KINDS, LONGEST_NAMES, REFUSED_MANIFESTS, manifest } from './support/refused-manifests.ts';
import { createWorld } from './support/scenario.ts';

let world;

// These manifests name real buckets and services, so nothing may run here.
beforeAll(async () => {
  world = await createWorld();
  const spec = { hard: { pods: '0', 'count/jobs.batch': '0' } };
  await world.api.create({ kind: 'ResourceQuota', metadata: { name: 'nothing' }, spec });
  await until(async () => {
    expect((await world.api.get('ResourceQuota', 'nothing')).status.used).toBeDefined();
  });
});

afterAll(() => world?.remove());

const validate = (resource) =>
  parseManifest({ name: 'manifest.yaml', text: stringify(resource), folder: '/' });

describe('the API server and graphjob validate', () => {
  test.each(KINDS)('both accept a %s with the longest name', async (kind) => {
    const resource = manifest(kind, {}, 'n'.repeat(LONGEST_NAMES[kind]));
    expect(validate(resource).resources).toHaveLength(1);
    const { spec } = await world.api.create(resource, { dryRun: 'All' });
    expect(spec).toMatchObject(validate(resource).resources[0].spec);
  });

  const cases = REFUSED_MANIFESTS.map(([resource, text]) => [resource.kind, text, resource]);
  test.each(cases)('both refuse a %s: %s', async (_, text, resource) => {
    expect(() => validate(resource)).toThrow(text);
    const refusal = await world.api.create(resource, { dryRun: 'All' }).catch(String);
    expect(refusal).toMatch(/: (400|422) /);
    expect(JSON.parse(refusal.slice(refusal.indexOf('{'))).message).toContain(text);
  });
});

test("a GraphJob's spec is immutable, except for suspend and the TTL", async () => {
  await world.api.create(manifest('GraphJob', { suspend: true }, 'fixed'));
  const edit = (spec) => world.api.patch('GraphJob', 'fixed', { spec });

  await expect(edit({ edges: { uri: 'gs://other/edges.csv' } })).rejects.toThrow('immutable');
  await expect(edit({ analyses: { pageRank: { damping: 0.5 } } })).rejects.toThrow('immutable');
  await expect(edit({ executors: { count: 3 } })).rejects.toThrow('immutable');
  await edit({ suspend: false, ttlSecondsAfterFinished: 60 });
});

test('kubectl applies the CRDs client-side, and explains their fields', async () => {
  const applied = await world.kubectl(['apply', '--dry-run=server', '--filename=crds']);
  expect(applied.trim().split('\n')).toHaveLength(KINDS.length);
  const explained = await world.kubectl(['explain', 'graphjob.spec.analyses.pageRank.damping']);
  expect(explained).toContain('The chance of following a link.');
});

test.each(globSync('examples/**/*.{yaml,yml}'))('%s applies', async (file) => {
  const { resources } = parseManifest({
    name: file,
    text: readFileSync(file, 'utf8'),
    folder: '/',
  });
  const applied = await world.kubectl(['apply', '--filename', file]);
  for (const { metadata } of resources) expect(applied).toContain(`/${metadata.name} created`);
  await world.kubectl(['delete', '--filename', file]);
});
