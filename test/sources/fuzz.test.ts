import { writeFileSync } from 'node:fs';
import { expect, test } from '@jest/globals';
import * as fc from 'fast-check';
import { parseNumber, readShortDecimal } from '../../executor/sources/tables/numbers.ts';
import { listInto, readEdges, readNodes, save, testMachine, visible } from './read.ts';

// For a longer search: FUZZ_RUNS=5000 FUZZ_SEED=2 npm run jest -- test/sources/fuzz
const runs = {
  seed: Number(process.env.FUZZ_SEED ?? 1),
  numRuns: Number(process.env.FUZZ_RUNS ?? 80),
};
const [file, machine] = [save(''), testMachine()];

const TOKENS = [
  ...['1', '23', '007', 'a', 'from', 'to', 'id', '0.5', '1.', '.5', '-1', '1e3', '1,234', '1.234'],
  ...[
    ',',
    ';',
    '\t',
    ' ',
    '|',
    '"',
    '""',
    '\\',
    '#',
    '%',
    '{',
    '}',
    '[',
    ']',
    ':',
    '\n',
    '\r',
    '\r\n',
  ],
  ...['\0', '\x01', '\x1a', '\x7f', '\xe9', '\xc3\xa9', '\xef\xbb\xbf', '\xff\xfe', 'sep=', 'null'],
  '% sym unweighted\n',
  '%%MatrixMarket matrix coordinate real general\n',
];
const noise = fc
  .array(fc.constantFrom(...TOKENS), { maxLength: 6 })
  .map((tokens) => tokens.join(''));
const STARTS = [
  '',
  'from,to,w\n',
  '1,2,3\n'.repeat(12),
  'a,b\n'.repeat(12),
  '{"a":1,"b":"x","c":2}\n',
];

/** Good rows, with noise dropped into some of them. */
const nearlyTable = fc
  .tuple(
    fc.constantFrom(...STARTS),
    fc.constantFrom(',', ' ', '\t', ';'),
    fc.array(fc.tuple(fc.nat(8), fc.oneof(fc.constant(''), noise)), { maxLength: 30, size: 'max' }),
  )
  .map(([start, delimiter, rows]) => {
    const json = start.startsWith('{');
    const row = json ? start : `${start.startsWith('a') ? 'b,c' : '12,3,4.5'}\n`;
    const styled = (text) => (json ? text : text.replaceAll(',', delimiter));
    const lines = rows.map(([at, extra]) => {
      const cut = Math.floor((at * row.length) / 9);
      return styled(row.slice(0, cut)) + extra + styled(row.slice(cut));
    });
    return Buffer.from(styled(start) + lines.join(''), 'latin1');
  });

const fields = fc.record(
  { onBadRow: fc.constant('skip'), weight: fc.constant(3), header: fc.boolean() },
  { requiredKeys: [] },
);
const count = fc.integer({ min: 2, max: 5 });

test(
  'any bytes give rows or a refusal, the same from both parsers and any number of shares',
  () =>
    fc.assert(
      fc.asyncProperty(
        fc.oneof(
          { arbitrary: nearlyTable, weight: 6 },
          noise.map((text) => Buffer.from(text, 'latin1')),
          fc.uint8Array({ maxLength: 200 }),
        ),
        fields,
        count,
        async (bytes, spec, count) => {
          writeFileSync(file, bytes);
          const fast = await visible(readEdges(file, spec, { machine }));
          expect(
            await visible(readEdges(file, spec, { machine, count, sinkInto: listInto })),
          ).toEqual(fast);
          expect(fast.items?.length).toBe(fast.rows);
          const nodes = await visible(readNodes(file, { onBadRow: spec.onBadRow }, { machine }));
          expect(
            await visible(readNodes(file, { onBadRow: spec.onBadRow }, { machine, count })),
          ).toEqual(nodes);
        },
      ),
      runs,
    ),
  3_600_000,
);

const id = fc.oneof(
  fc.string({ unit: 'binary', minLength: 1, maxLength: 5 }).filter((text) => !text.includes('\0')),
  fc.string({ unit: fc.constantFrom(...'ab1,; \t"\\\r\n#'), minLength: 1, maxLength: 5 }),
);
const edges = fc.array(
  fc.tuple(id, id, fc.double({ min: 0, noNaN: true, noDefaultInfinity: true })),
  { minLength: 1 },
);

test(
  'any edges come back from CSV and from JSON Lines',
  () =>
    fc.assert(
      fc.asyncProperty(
        edges,
        fc.constantFrom(',', ';', '\t', ' ', 'json'),
        fc.constantFrom('\n', '\r\n', '\r'),
        count,
        async (rows, style, lineBreak, count) => {
          const cell = (value) =>
            /^[\w.+-]+$/.test(value) ? value : `"${value.replaceAll('"', '""')}"`;
          const lines =
            style === 'json'
              ? rows.map(([from, to, w]) => JSON.stringify({ from, to, w }))
              : [['from', 'to', 'w'], ...rows].map((row) => row.map(cell).join(style));
          writeFileSync(file, lines.join(lineBreak));
          expect(
            (await readEdges(file, { weight: 'w' }, { machine, count, sinkInto: listInto })).items,
          ).toEqual(rows);
        },
      ),
      runs,
    ),
  3_600_000,
);

test('a decimal is read to the nearest float', () =>
  fc.assert(
    fc.property(fc.stringMatching(/^\d{1,8}\.\d{0,7}$/), (text) => {
      expect(readShortDecimal(Buffer.from(text), 0, text.length)).toBe(Number(text));
      expect(parseNumber(text.replace('.', ','), ',')).toBe(Number(text));
    }),
    runs,
  ));
