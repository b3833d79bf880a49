import { globSync, readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { expect, test } from '@jest/globals';
import { parse } from 'yaml';
import { podSettingsFields } from '../../api/pod-settings.ts';
import { GENERATED_FOLDER, generatedFiles } from '../../scripts/chart/generated-files.ts';

const read = (path) => readFileSync(new URL(`../../${path}`, import.meta.url), 'utf8');
const values = parse(read('helm/graphjob/values.yaml'));
const schema = JSON.parse(read('helm/graphjob/values.schema.json'));

/** Dotted names, as far down as the schema spells them out. */
function namesIn(tree, { properties }, prefix = '') {
  return Object.entries(tree).flatMap(([key, value]) =>
    properties[key]?.properties
      ? namesIn(value.properties ?? value, properties[key], `${prefix}${key}.`)
      : [prefix + key],
  );
}

test("the chart's CRDs and permissions are current (npm run crds)", () => {
  const paths = globSync('**/*.yaml', { cwd: fileURLToPath(GENERATED_FOLDER) });
  const stored = paths.map((path) => [path, readFileSync(new URL(path, GENERATED_FOLDER), 'utf8')]);
  expect(Object.fromEntries(stored)).toEqual(Object.fromEntries(generatedFiles()));
});

test('executorDefaults takes every pod setting', () => {
  expect(Object.keys(schema.definitions.podSettings.properties)).toEqual(
    Object.keys(podSettingsFields.shape),
  );
});

test("the chart has the package's version", () => {
  const { version } = JSON.parse(read('package.json'));
  expect(parse(read('helm/graphjob/Chart.yaml'))).toMatchObject({ version, appVersion: version });
});

test('the values, their schema and their manual name the same settings', () => {
  const names = namesIn(values, schema).sort();
  const inSchema = namesIn(schema.properties, schema).filter((name) => name !== 'global');
  const table = read('docs/kubernetes.md').split('## Chart values')[1].split('\n## ')[0];
  const documented = [...table.matchAll(/^\| (`.*?) \|/gm)].flatMap(([, cell]) =>
    cell.replaceAll('`', '').split(', '),
  );
  expect(inSchema.sort()).toEqual(names);
  expect(documented.sort()).toEqual(names);
});
