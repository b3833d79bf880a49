import { readFileSync } from 'node:fs';
import { describe, expect, test } from '@jest/globals';
import Ajv from 'ajv';
import { parse } from 'yaml';
import { referenceFiles } from '../../scripts/reference/files.ts';
import { flagName, SPEC_FLAGS } from '../../cli/run/spec-flags.ts';
import { CRON, JOB, STREAM, withEdges, withPageRank } from './manifests.ts';

const read = (path) => readFileSync(new URL(`../../${path}`, import.meta.url), 'utf8');

test.each([...referenceFiles()])('%s is current; `npm run reference` writes it', (path, text) => {
  expect(read(path)).toBe(text);
});

test('docs/cli.md pairs every flag with its field', () => {
  const lines = read('docs/cli.md').split('\n');
  const undocumented = Object.values(SPEC_FLAGS)
    .flat()
    .filter(
      (flag) =>
        !lines.some((line) => line.includes(flagName(flag)) && line.includes(`\`${flag.field}\``)),
    );
  expect(undocumented).toEqual([]);
});

describe('the schema for editors', () => {
  const isValid = new Ajv({ allowUnionTypes: true }).compile(
    JSON.parse(read('schema/graphjob.json')),
  );

  test('accepts each kind', () => {
    for (const text of [JOB, CRON, STREAM, read('examples/sample/job.yaml')]) {
      expect(isValid(parse(text))).toBe(true);
    }
  });

  test('refuses misspelt fields, wrong values and mixed-up kinds', () => {
    const mixedUp = STREAM.replace('RepoStream', 'GraphJob');
    for (const text of [withEdges('wieght: 3'), withPageRank('damping: 2'), mixedUp]) {
      expect(isValid(parse(text))).toBe(false);
    }
  });
});
