import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { DuckDBInstance } from '@duckdb/node-api';
import { describe, expect, test } from '@jest/globals';
import * as fc from 'fast-check';
import { textColumn } from '../../executor/columns/text-column.ts';
import { decodePart } from '../../executor/publish/formats/decode-part.ts';
import { encodePart } from '../../executor/publish/formats/encode-part.ts';
import { seeded } from '../engine/support/random.ts';
import { tempFolder } from '../support/temp-folder.ts';

const tempDir = tempFolder();

const partOf = (rows) => ({
  rows: rows.length,
  columns: [
    { name: 'id', type: 'text', values: textColumn(rows.map(({ id }) => id)) },
    { name: 'rank', type: 'integer', values: Float64Array.from(rows, ({ rank }) => rank) },
    { name: 'score', type: 'float', values: Float64Array.from(rows, ({ score }) => score) },
  ],
});

async function encode(part, format, escapeFormulas = true) {
  const { body, escapedFormulas } = await encodePart(
    [part],
    { format, escapeFormulas },
    { tempDir },
  );
  return { bytes: Buffer.concat(body), escapedFormulas };
}

async function query(sql, bytes) {
  const file = join(tempFolder(), 'part');
  writeFileSync(file, bytes);
  const database = await DuckDBInstance.create(':memory:', {
    autoinstall_known_extensions: 'false',
  });
  const result = await (await database.connect()).runAndReadAll(sql, { file });
  database.closeSync();
  return result.getRowObjectsJS();
}

const awkward = fc.constantFrom(...'ab07 ,;"\\\n\r\t\x1b#%=+-@é漢😀\uFEFF');
const rows = fc.array(
  fc.record({
    id: fc.string({ unit: awkward, minLength: 1, maxLength: 6 }),
    rank: fc.oneof(fc.nat(), fc.maxSafeNat()),
    score: fc.double({ min: 0, noNaN: true, noDefaultInfinity: true }),
  }),
  { minLength: 1, maxLength: 40, size: 'max' },
);

describe.each(['csv', 'jsonl', 'parquet'])('%s', (format) => {
  const decode = ({ bytes, escapedFormulas }, part, where) =>
    decodePart(bytes, { format, escapedFormulas, columns: part.columns, where, tempDir });

  test('gives back every id and number exactly, and finds a row by its id', async () => {
    const property = fc.asyncProperty(rows, async (written) => {
      const part = partOf(written);
      const encoded = await encode(part, format);
      expect(await decode(encoded, part)).toEqual(written);
      const text = written.at(-1).id;
      const found = await decode(encoded, part, { column: 'id', text });
      expect(found).toEqual(written.filter(({ id }) => id === text));
    });
    await fc.assert(property, { seed: 1, numRuns: format === 'parquet' ? 8 : 150 });
  });

  test('has the same bytes whole and in slices', async () => {
    const written = ['a', '=b', 'c,d', '=e'].map((id, rank) => ({ id, rank, score: rank / 3 }));
    const slices = [written.slice(0, 1), written.slice(1, 2), written.slice(2)].map(partOf);
    const settings = { format, escapeFormulas: true };
    const { body, escapedFormulas } = await encodePart(slices, settings, { tempDir });
    const whole = await encode(partOf(written), format);
    expect({ bytes: Buffer.concat(body), escapedFormulas }).toEqual(whole);
  });

  test('holds no rows, and missing numbers', async () => {
    expect(await decode(await encode(partOf([]), format), partOf([]))).toEqual([]);
    const part = partOf([{ id: 'a', rank: NaN, score: NaN }]);
    expect(await decode(await encode(part, format), part)).toEqual([
      { id: 'a', rank: null, score: null },
    ]);
  });
});

describe('CSV', () => {
  const csvOf = async (id, escapeFormulas) => {
    const { bytes, escapedFormulas } = await encode(
      partOf([{ id, rank: 10, score: 0.1 }]),
      'csv',
      escapeFormulas,
    );
    return [bytes.toString(), escapedFormulas];
  };

  test.each([
    ...['007', '-5', '+1.5e-3', '-.5', '@alice', '@zoë_2', '-word', 'a=b'].map((id) => [id, id, 0]),
    ...['=1', '=', '-2+3', '@SUM(A1)', '+cmd|x', '-', '@a b'].map((id) => [id, `'${id}`, 1]),
    ['=A("b",1)', `"'=A(""b"",1)"`, 1],
    ...[' a', 'a ', '#a', '%a', 'a;=b', 'a\t=b', 'a\nb'].map((id) => [id, `"${id}"`, 0]),
  ])('writes %j as %j', async (id, cell, escaped) => {
    expect(await csvOf(id)).toEqual([`id,rank,score\n${cell},10,0.1\n`, escaped]);
  });

  test('prints every float as JavaScript does', async () => {
    const { below, next } = seeded(3);
    const anyBits = Uint32Array.from({ length: 200_000 }, () => below(2 ** 32));
    const range = (from, to) => Array.from({ length: to - from + 1 }, (_, i) => from + i);
    const beside = (value) => [value, value * (1 + 2 ** -52), value * (1 - 2 ** -53), -value];
    const values = Float64Array.from([
      ...new Float64Array(anyBits.buffer),
      ...range(-1074, 1023).flatMap((power) => beside(2 ** power)),
      ...range(-323, 308).flatMap((power) => beside(Number(`1e${power}`))),
      ...range(0, 2000).map((units) => units * Number.MIN_VALUE),
      ...range(1, 20_000).map(() => Number(`${below(10 ** below(18))}e${below(50) - 30}`)),
      ...range(1, 20_000).map(() => next() * 1e-6),
      ...[0.5, 1 / 3, -1e-6 / 0.3, -1e-300 / 3].flatMap((tie) => [
        tie,
        tie,
        7,
        tie,
        NaN,
        tie,
        -tie,
      ]),
      ...[-0, 0.3, 2 ** 53 + 2, 5e-324, Number.MAX_VALUE, Infinity, -Infinity, NaN],
    ]);
    const columns = [{ name: 'value', type: 'float', values }];
    const { bytes } = await encode({ rows: values.length, columns }, 'csv');
    const lines = bytes.toString().split('\n').slice(1, -1);
    const expected = Array.from(values, (value) => (Number.isFinite(value) ? String(value) : ''));
    expect(lines.length).toBe(values.length);
    expect(expected.filter((text, row) => text !== lines[row])).toEqual([]);
  });

  test('keeps long texts whole, with a special character at any place', async () => {
    const ids = Array.from({ length: 120 }, (_, i) => `${'x'.repeat(i % 40)}${'",é'[i % 3]}y`);
    ids.push('"'.repeat(3 * 2 ** 20), 'z'.repeat(20 * 2 ** 20), '=1');
    const { bytes, escapedFormulas } = await encode(
      partOf(ids.map((id, rank) => ({ id, rank, score: 0.5 }))),
      'csv',
    );
    const cell = (id) =>
      /[",]/.test(id) ? `"${id.replaceAll('"', '""')}"` : id.replace('=', "'=");
    const expected = `id,rank,score\n${ids.map((id, rank) => `${cell(id)},${rank},0.5\n`).join('')}`;
    expect([bytes.equals(Buffer.from(expected)), escapedFormulas]).toEqual([true, 1]);
  });

  test('leaves formulas alone when asked to', async () => {
    expect(await csvOf('=1', false)).toEqual(['id,rank,score\n=1,10,0.1\n', 0]);
  });

  test('treats the header like any other text', async () => {
    const columns = ['=a', 'b,c'].map((name) => ({
      name,
      type: 'float',
      values: new Float64Array(),
    }));
    const { bytes, escapedFormulas } = await encode({ rows: 0, columns }, 'csv');
    expect([bytes.toString(), escapedFormulas]).toEqual([`'=a,"b,c"\n`, 1]);
  });
});

describe('Parquet', () => {
  const part = partOf(
    Array.from({ length: 5000 }, (_, rank) => ({
      id: `0${rank % 99}`,
      rank,
      score: 1 / (rank + 1),
    })),
  );

  test('has ids as strings and integers as INT64', async () => {
    const sql = 'SELECT name, type FROM parquet_schema($file) WHERE type IS NOT NULL';
    expect(await query(sql, (await encode(part, 'parquet')).bytes)).toEqual([
      { name: 'id', type: 'BYTE_ARRAY' },
      { name: 'rank', type: 'INT64' },
      { name: 'score', type: 'DOUBLE' },
    ]);
  });

  test('is the same bytes each time', async () => {
    const [first, second] = await Promise.all([encode(part, 'parquet'), encode(part, 'parquet')]);
    expect(first.bytes.equals(second.bytes)).toBe(true);
  });

  test('takes any text as a column name', async () => {
    const name = 'a" INT); DROP TABLE part; --';
    const { bytes } = await encode(
      { rows: 1, columns: [{ name, type: 'text', values: textColumn(['=x']) }] },
      'parquet',
    );
    expect(await query('FROM read_parquet($file)', bytes)).toEqual([{ [name]: '=x' }]);
  });
});
