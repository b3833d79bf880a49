// Each manifest or command is refused, and then accepted once the advice is followed.
import { join } from 'node:path';
import { expect, test } from '@jest/globals';
import { generateGraph } from '../../cli/generate/generate.ts';
import { readManifestFile } from '../../cli/manifest/manifest-file.ts';
import { parseManifest } from '../../cli/manifest/read-manifest.ts';
import { parseMemory } from '../../cli/run/memory-limit.ts';
import { createStorage } from '../../storage/storage.ts';
import { folderWith, JOB, parse, withEdges, withPageRank } from './manifests.ts';

const withUri = (uri) => JOB.replace('edges.csv', uri);

/** The advice, the manifest, and the text in it to replace. */
test.each([
  ['did you mean weight', withEdges('wieght: 3'), 'wieght', 'weight'],
  ['did you mean skip', withEdges('onBadRow: skipp'), 'skipp', 'skip'],
  ['use .*degree', JOB.replace('pageRank', 'wizardry'), 'wizardry', 'degree'],
  ['put text in quotes', withEdges('source: y'), ': y', ': "y"'],
  ['remove the quotes', withPageRank('damping: "0.5"'), '"0.5"', '0.5'],
  ['write \\["a"\\]', withPageRank('track: a'), 'track: a', 'track: ["a"]'],
  ['put the id in quotes', withPageRank('track: [010]'), '010', '"010"'],
  ['write pageRank: {}', JOB.replace(' {}', ''), 'pageRank:', 'pageRank: {}'],
  ['put it in quotes', withUri('*.csv'), '*.csv', '"*.csv"'],
  ['with forward slashes', withUri('"C:\\data"'), '\\', '/'],
  ['or in single quotes', withUri('"C:\\data"'), '"', "'"],
  ['quote a value that holds', withUri('a: b'), 'a: b', '"a: b"'],
  ['indent with spaces', JOB.replace('    uri: edges', '\turi: edges'), '\t', '    '],
  ['remove the ``` lines', `\`\`\`yaml\n${JOB}\`\`\`\n`, /```.*\n/g, ''],
  ['type a plain one', JOB.replace(': ', ':\u00a0'), '\u00a0', ' '],
  ['a comment starts with #', `// mine\n${JOB}`, '//', '#'],
])('a manifest: %s', (advice, text, from, to) => {
  expect(() => parse(text)).toThrow(RegExp(advice));
  expect(parse(text.replaceAll(from, to)).resources).toHaveLength(1);
});

test.each([
  ['save the manifest as UTF-8', 'latin1.yaml'],
  ['name the manifest in it', ''],
])('a manifest file: %s', async (advice, name) => {
  const text = `# café\n${JOB}`;
  const folder = folderWith({ 'job.yaml': text, 'latin1.yaml': Buffer.from(text, 'latin1') });
  const read = async (file) =>
    parseManifest(await readManifestFile(join(folder, file), createStorage()));
  await expect(read(name)).rejects.toThrow(advice);
  expect((await read('job.yaml')).resources).toHaveLength(1);
});

test.each([
  ['end the name in .txt', { name: 'graph.xlsx' }, { name: 'graph.txt' }],
  ['choose another name', { name: 'mine.csv' }, { name: 'other.csv' }],
  ['pass --overwrite', { name: 'mine.csv' }, { overwrite: true }],
  ['raise --nodes', { nodes: 3 }, { nodes: 100 }],
  ['lower --edges', { nodes: 3 }, { edges: 2 }],
  ['needs 11 nodes; raise --nodes', { shape: 'hub', nodes: 3 }, { nodes: 11 }],
  ['or leave it out', { shape: 'hub', nodes: 3 }, { nodes: undefined }],
  ['lower --nodes', { ids: 'text', nodes: 2 ** 25 + 1 }, { nodes: 100 }],
])('generate: %s', async (advice, fault, change) => {
  const folder = folderWith({ 'mine.csv': 'mine' });
  const generate = ({ name = 'graph.csv', ...options }) =>
    generateGraph(join(folder, name), { shape: 'rmat', nodes: 50, edges: 10, seed: 1, ...options });
  await expect(generate(fault)).rejects.toThrow(advice);
  expect(await generate({ ...fault, ...change })).toBe(change.edges ?? 10);
});

test('--memory takes the sizes that it gives as examples', () => {
  expect(() => parseMemory('lots')).toThrow('such as 512Mi or 2Gi');
  expect(['512Mi', '2Gi'].map(parseMemory)).toEqual([2 ** 29, 2 ** 31]);
});
