import { join } from 'node:path';
import { describe, expect, test } from '@jest/globals';
import * as fc from 'fast-check';
import { parse as parseYaml } from 'yaml';
import { DECLARED } from '../../api/analyses/catalogue.ts';
import { InputError } from '../../api/errors.ts';
import { LIMITS } from '../../api/limits.ts';
import { isManifest, readManifestFile } from '../../cli/manifest/manifest-file.ts';
import { parseManifest } from '../../cli/manifest/read-manifest.ts';
import { createStorage } from '../../storage/storage.ts';
import { tempFolder } from '../support/temp-folder.ts';
import { CRON, folderWith, JOB, parse, STREAM, withEdges, withPageRank } from './manifests.ts';

const NAMES = Object.keys(DECLARED);

const specOf = (text, folder) => parse(text, folder).resources[0].spec;

function refusal(text) {
  try {
    parse(text);
  } catch (error) {
    expect(error).toBeInstanceOf(InputError);
    return error.message;
  }
  throw new Error('the manifest was accepted');
}

const save = (name, content) => join(folderWith({ [name]: content }), name);

const read = async (path) => parseManifest(await readManifestFile(path, createStorage()));

describe('a wrong manifest', () => {
  test.each(
    [
      [withEdges('wieght: 3'), '7: spec.edges.wieght: unknown field; did you mean weight?'],
      [
        withEdges('on_bad_row: skip'),
        '7: spec.edges.on_bad_row: unknown field; did you mean onBadRow?',
      ],
      [
        withEdges('undirected: true'),
        '7: spec.edges.undirected: unknown field; did you mean directed?',
      ],
      [JOB.replace('output', 'ouptut'), '9: spec.ouptut: unknown field; did you mean output?'],
      [
        JOB.replace('pageRank', 'pagerank'),
        '8: spec.analyses.pagerank: unknown field; did you mean pageRank?',
      ],
      [
        withEdges('damping: 0.5'),
        '7: spec.edges.damping: unknown field; damping belongs under spec.analyses.pageRank or spec.analyses.hits',
      ],
      [
        JOB.replace('pageRank', 'wizardry'),
        `8: spec.analyses.wizardry: unknown field; use ${NAMES.slice(0, -1).join(', ')} or ${NAMES.at(-1)}`,
      ],
      [
        withEdges('onBadRow: skipp'),
        '7: spec.edges.onBadRow: must be fail or skip, not "skipp"; did you mean skip?',
      ],
      [
        withEdges('directed: "false"'),
        '7: spec.edges.directed: must be true or false, not "false"',
      ],
      [withEdges('source: 0'), '7: spec.edges.source: must be at least 1, not 0'],
      [
        withEdges('source: y'),
        '7: spec.edges.source: must be text or a number, not true; put text in quotes',
      ],
      [
        withEdges('minWeight: 2'),
        '7: spec.edges.minWeight: minWeight needs weights; name a weight column or set duplicates: count',
      ],
      [withPageRank('damping: 85'), '8: spec.analyses.pageRank.damping: must be at most 1, not 85'],
      [
        withPageRank('iterations: 2.5'),
        '8: spec.analyses.pageRank.iterations: must be a whole number, not 2.5',
      ],
      [
        withPageRank('track: a'),
        '8: spec.analyses.pageRank.track: must be a list, not "a"; write ["a"]',
      ],
      [
        withPageRank('restartAt: [7, 010]'),
        '8: spec.analyses.pageRank.restartAt[1]: YAML reads 010 as the number 8; put the id in quotes',
      ],
      [
        withPageRank('track: [1e5]'),
        '8: spec.analyses.pageRank.track[0]: YAML reads 1e5 as the number 100000; put the id in quotes',
      ],
      [
        JOB.replace(' {}', ''),
        '8: spec.analyses.pageRank: a cluster would drop a field with no value; write pageRank: {}',
      ],
      [JOB.replace('uri: results', 'top: 3'), '9: spec.output.uri: this field is required'],
      [
        JOB.replace('GraphJob', 'Graphjob'),
        '2: kind: must be GraphJob, CronGraphJob or RepoStream, not "Graphjob"; did you mean GraphJob?',
      ],
      [
        JOB.replace('v1alpha1', 'v1'),
        '1: apiVersion: must be graphjob.io/v1alpha1, not "graphjob.io/v1"',
      ],
      [withEdges('uri: other.csv'), '7: uri is given twice'],
      [
        JOB.replace('edges.csv', '*.csv'),
        '6: *.csv names no anchor; if it is a glob, put it in quotes',
      ],
      [
        CRON.replace('degree', 'degre'),
        '9: spec.jobTemplate.spec.analyses.degre: unknown field; did you mean degree?',
      ],
      [
        `${JOB}---\n${STREAM}  pollSecs: 5\n`,
        '19: spec.pollSecs: unknown field; did you mean pollSeconds?',
      ],
      ['a,b\nb,c\n', '1: this is not a manifest, which has apiVersion, kind, metadata and spec'],
    ].map(([text, message]) => [message, text]),
  )('job.yaml:%s', (message, text) => {
    expect(refusal(text)).toBe(`job.yaml:${message}`);
  });

  test.each([
    ['a tab', JOB.replace('    uri: edges', '\turi: edges'), /^job.yaml:6: .*indent with spaces/],
    [
      'backslashes',
      JOB.replace('edges.csv', '"C:\\data\\x.csv"'),
      /^job.yaml:6: .*forward slashes/,
    ],
    ['a no-break space', JOB.replace(': ', ':\u00a0'), /^job.yaml:1: .*no-break space/],
    ['a Markdown fence', `\`\`\`yaml\n${JOB}`, /^job.yaml:1: .*remove the ```/],
    ['a quoted number', withPageRank('damping: "0.5"'), /^job.yaml:8: .*remove the quotes/],
    ['a bad schedule', CRON.replace('0 3', '0 25'), /^job.yaml:5: spec.schedule: "0 25/],
    ['an unknown zone', `${CRON}  timeZone: Paris\n`, /^job.yaml:11: spec.timeZone: "Paris"/],
    ['an id beyond 2^53', withPageRank('track: [9007199254740993]'), /^job.yaml:8: .*in quotes$/],
    ['only comments', '# nothing\n', /^job.yaml holds no GraphJob/],
  ])('with %s', (_, text, message) => {
    expect(refusal(text)).toMatch(message);
  });

  test('has all its problems listed in line order', () => {
    const text = `${withEdges('header: 1')}    tpo: 3\n`;
    expect(refusal(text).match(/^job.yaml:\d+/gm)).toEqual(['job.yaml:7', 'job.yaml:12']);
  });

  test('gives a named error however it is damaged', () => {
    const edit = fc.tuple(fc.nat(JOB.length), fc.constantFrom(...'\t\n :-[]{}&*!|>"#%?<\0'));
    const damaged = fc.array(edit, { minLength: 1, maxLength: 4 });
    const property = fc.property(damaged, (edits) => {
      const text = edits.reduce((all, [at, put]) => all.slice(0, at) + put + all.slice(at), JOB);
      try {
        expect(parse(text).resources).toHaveLength(1);
      } catch (error) {
        expect(error).toBeInstanceOf(InputError);
      }
    });
    fc.assert(property, { seed: 1, numRuns: 300 });
  });
});

describe('as with kubectl', () => {
  const utf16 = (text) => Buffer.from(text, 'utf16le');
  const crlf = JOB.replace('edges.csv', 'édges.csv').replaceAll('\n', '\r\n');

  test.each([
    ['CRLF', crlf],
    ['bare CR', crlf.replaceAll('\n', '')],
    ['a byte-order mark', `\uFEFF${crlf}`],
    ['UTF-16', utf16(`\uFEFF${crlf}`)],
    ['big-endian UTF-16', utf16(`\uFEFF${crlf}`).swap16()],
    ['UTF-16 with no mark', utf16(crlf)],
    ['JSON indented with tabs', JSON.stringify(parseYaml(crlf), undefined, '\t')],
  ])('%s is read, and recognised without its name', async (_, content) => {
    const path = save('job.txt', content);
    expect(await isManifest(path, createStorage())).toBe(true);
    expect((await read(path)).resources[0].spec.edges.uri).toBe(join(path, '../édges.csv'));
  });

  test('a legacy code page is refused, not guessed', async () => {
    const path = save('job.yaml', Buffer.from(crlf, 'latin1'));
    await expect(read(path)).rejects.toThrow(`${path}:6: this is not UTF-8 text`);
  });

  test('a file may hold several documents, lists and objects of other kinds', () => {
    const account = 'apiVersion: v1\nkind: ServiceAccount\nmetadata: { name: reader }\n';
    const list = JSON.stringify({ apiVersion: 'v1', kind: 'List', items: [parseYaml(CRON)] });
    const { resources, skipped } = parse(
      ['', account, JOB, '# gap\n', `${list}\n`, STREAM, ''].join('---\n'),
    );
    expect(resources.map(({ kind }) => kind)).toEqual(['GraphJob', 'CronGraphJob', 'RepoStream']);
    expect(skipped).toEqual(['ServiceAccount reader']);
  });

  test('YAML 1.1 booleans, octals and merges work, and dates stay text', () => {
    const { edges, nodes, output, executors } = specOf(
      `${JOB.replace('edges:', 'edges: &file')}    limit: 1_000
    overwrite: yes
  nodes: { <<: *file, label: 2024-01-01, includeIsolated: Off, id: e5 }
  executors: { volumes: [{ name: key, secret: { defaultMode: 0400 } }] }`,
    );
    expect(output).toMatchObject({ limit: 1000, overwrite: true });
    expect(nodes).toMatchObject({
      uri: edges.uri,
      label: '2024-01-01',
      includeIsolated: false,
      id: 'e5',
    });
    expect(executors.volumes[0].secret.defaultMode).toBe(256);
  });

  test('empty fields and a status are dropped', () => {
    expect(parse(`${withEdges('weight:')}status: { phase: Failed }\n`)).toEqual(parse(JOB));
  });
});

describe('paths', () => {
  test.each([
    ['data/*.csv', '/jobs', '/jobs/data/*.csv'],
    ['../e.csv', '/jobs/a', '/jobs/e.csv'],
    ['file:///a%20b/e.csv', '/jobs', '/a b/e.csv'],
    ['s3://other/e.csv', '/jobs', 's3://other/e.csv'],
    ['../e.csv', 'gs://bucket/jobs/a', 'gs://bucket/jobs/e.csv'],
    ['/e.csv', 'gs://bucket/jobs', '/e.csv'],
  ])('%s in %s is %s', (uri, folder, resolved) => {
    expect(specOf(JOB.replace('edges.csv', uri), folder).edges.uri).toBe(resolved);
  });

  test('are resolved in every kind', () => {
    const job = `${JOB}  nodes: { uri: n.csv }\n  scratch: { uri: tmp }\n`;
    const uris = JSON.stringify(parse([job, CRON, STREAM].join('---\n'))).match(/"uri":"[^"]*/g);
    expect(uris).toHaveLength(8);
    for (const uri of uris) expect(uri).toMatch(/^"uri":"\/jobs\//);
  });

  test('of an unknown scheme are refused with their line', () => {
    expect(refusal(JOB.replace('edges.csv', 'hdfs://e.csv'))).toMatch(
      /^job.yaml:6: spec.edges.uri: .*gs:\/\//,
    );
  });
});

describe('limits', () => {
  const padded = (bytes) => save('job.yaml', `${JOB}#`.padEnd(bytes, '#'));

  test('size', async () => {
    expect((await read(padded(LIMITS.manifestBytes))).resources).toHaveLength(1);
    await expect(read(padded(LIMITS.manifestBytes + 1))).rejects.toThrow(/larger .* \(1 MiB\)/);
  });

  test('aliases', () => {
    const aliased = (times) => withPageRank(`restartAt: [&a a${', *a'.repeat(times)}]`);
    expect(specOf(aliased(100)).analyses.pageRank.restartAt).toHaveLength(101);
    expect(refusal(aliased(101))).toMatch(/^job.yaml:8: .*aliases at most 100 times/);
  });

  test.each([
    ['text', 'x'],
    ['empty lists', '[]'],
  ])('aliases that multiply %s', (_, seed) => {
    const levels = Array.from(
      { length: 30 },
      (_, n) => `a${n + 1}: &a${n + 1} [*a${n}, *a${n}, *a${n}]`,
    );
    expect(refusal([`a0: &a0 ${seed}`, ...levels].join('\n'))).toMatch(/aliases at most 100 times/);
  });

  test('an alias inside itself', () => {
    expect(refusal('a: &a [*a]')).toBe('job.yaml:1: *a contains itself');
  });

  test('tokens, with room for the longest list', () => {
    const ids = Array.from({ length: LIMITS.restartNodes }, (_, id) => id);
    expect(specOf(withPageRank(`restartAt: [${ids}]`)).analyses.pageRank.restartAt).toEqual(ids);
    expect(refusal(']'.repeat(1_000_000))).toMatch(/^job.yaml:1: more than 50000 /);
  });

  test('depth', () => {
    expect(refusal(withEdges(`source: ${'['.repeat(20_000)}${']'.repeat(20_000)}`))).toMatch(
      /^job.yaml:7: .*nested/,
    );
  });
});

test('edge lists, folders and globs are not taken for manifests', async () => {
  const jsonLines = save('edges.json', '{"source":"kind","target":"apiVersion"}\n');
  for (const file of [jsonLines, tempFolder(), 'missing/*.csv', 'gs://bucket/edges.csv']) {
    expect(await isManifest(file, createStorage())).toBe(false);
  }
});
