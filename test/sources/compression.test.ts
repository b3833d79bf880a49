import { constants, gzipSync, zstdCompressSync } from 'node:zlib';
import { describe, expect, test } from '@jest/globals';
import * as fc from 'fast-check';
import { decompress } from '../../executor/sources/bytes/decompress.ts';
import { StoredFile } from '../../executor/sources/bytes/stored-file.ts';
import { portableDecoder } from '../../executor/sources/bytes/zstd-decoders.ts';
import { unzstd } from '../../executor/sources/bytes/zstd.ts';
import { edgeList, readEveryWay, save } from './read.ts';

const zstd = (bytes) => zstdCompressSync(bytes, { params: { [constants.ZSTD_c_checksumFlag]: 1 } });
const lines = (count) =>
  Array.from({ length: count }, (_, row) => `${row} ${(row * 7919) % 10_007}\n`).join('');
const portable = await portableDecoder();

describe.each([
  ['gzip', gzipSync, (file) => decompress(file, 'gzip', { bytes: 0 })],
  ["Node's zstd", zstd, (file) => decompress(file, 'zstd', { bytes: 0 })],
  ['zstd for older Node releases', zstd, (file) => unzstd(file, { bytes: 0 }, portable)],
])('%s', (_name, pack, unpacker) => {
  const text = lines(30_000);
  const packed = pack(text);

  async function unpack(bytes) {
    const store = {
      read: async (_key, { offset, length }) => bytes.subarray(offset, offset + length),
    };
    const file = await StoredFile.open(
      { uri: 'input', size: bytes.length },
      { open: async () => store },
    );
    const chunks = [];
    for await (const chunk of unpacker(file)) chunks.push(chunk);
    return Buffer.concat(chunks).toString();
  }

  test('may have several members', async () => {
    const members = [text.slice(0, 5), '', text.slice(5), 'x'.repeat(300_000)];
    expect(
      (await unpack(Buffer.concat(members.map((part) => pack(part))))) === members.join(''),
    ).toBe(true);
  });

  test.each([
    ['cut in its header', packed.subarray(0, 5)],
    ['cut in the middle', packed.subarray(0, packed.length >> 1)],
    ['cut by a byte', packed.subarray(0, -1)],
    ['followed by text', Buffer.concat([packed, Buffer.from('1 2\n')])],
    ['broken by zeros', Buffer.concat([packed, Buffer.alloc(512), packed])],
    ['left unfinished in zeros', Buffer.from(packed).fill(0, packed.length >> 2)],
  ])('is refused if %s', async (_fault, bytes) => {
    await expect(unpack(bytes)).rejects.toThrow('input is cut short or damaged');
  });

  test('with any byte changed gives all of the text or a refusal', () => {
    const short = lines(300);
    const original = pack(short);
    const changed = fc.asyncProperty(fc.nat(original.length - 1), fc.nat(255), async (at, byte) => {
      const result = await unpack(Buffer.from(original).fill(byte, at, at + 1)).catch(
        (error) => error.name,
      );
      expect([short, 'InputError']).toContain(result);
    });
    return fc.assert(changed, { seed: 1, numRuns: 300 });
  });
});

test.each([
  ['gzip', Buffer.concat([gzipSync('1 2\n2'), gzipSync(' 3\n'), Buffer.alloc(512)])],
  [
    'zstd',
    Buffer.concat([Buffer.from('502a4d1802000000abcd', 'hex'), zstdCompressSync('1 2\n2 3\n')]),
  ],
])('%s is detected and read with its padding, and never half read', async (compression, bytes) => {
  const { items, detected } = await readEveryWay(save(bytes));
  expect([items, detected.compression]).toEqual([edgeList('1>2 2>3'), compression]);
  const cut = (compression === 'gzip' ? gzipSync : zstd)(lines(20_000)).subarray(0, -9);
  expect((await readEveryWay(save(cut), { onBadRow: 'skip' })).refusal).toMatch(/cut short/);
});
