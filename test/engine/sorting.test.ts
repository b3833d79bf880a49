import { expect, test } from '@jest/globals';
import { concatRows, sliceRows, take } from '../../executor/columns/frame.ts';
import { distinct, fallingOrder, risingOrder, topRows } from '../../executor/columns/orders.ts';
import { groupRows, sequence, startsOf } from '../../executor/columns/rows.ts';
import { textAt, textColumn } from '../../executor/columns/text-column.ts';
import { Exchange } from '../../executor/exchange/exchange.ts';
import { Mailbox } from '../../executor/exchange/mailbox.ts';
import { sortFalling } from '../../executor/exchange/spread-rows.ts';
import { idsOfKeys, keysOfIds } from '../../executor/load/id-keys.ts';
import { sortIds } from '../../executor/columns/id-sorter.ts';
import { MemoryStorage } from './support/memory-storage.ts';
import { seeded } from './support/random.ts';

const byBytes = (a, b) => Buffer.compare(Buffer.from(a), Buffer.from(b));
const byValue = (a, b) => Number(BigInt(a) - BigInt(b));

test.each([
  [
    'text',
    byBytes,
    ({ below, pick }) =>
      pick(['', 'github.com/org/']) +
      Array.from({ length: 1 + below(9) }, () => pick(['a', 'b', 'é', '😀'])).join(''),
  ],
  [
    'integers',
    byValue,
    ({ below, pick }) =>
      String(pick([1n, -1n]) * (BigInt(below(50)) + pick([0n, 999_999_990n, 10n ** 20n]))),
  ],
])('ids that are %s sort as the contract says', (name, compare, make) => {
  const random = seeded(1);
  const ids = Array.from({ length: 6000 }, () => make(random));
  const { distinct: found, positions } = sortIds({ ids: textColumn(ids) }, name === 'integers');
  const expected = [...new Set(ids)].sort(compare);
  expect(Array.from(found.ids.offsets.slice(1), (_, row) => textAt(found.ids, row))).toEqual(
    expected,
  );
  expect(Array.from(positions, (position) => expected[position])).toEqual(ids);
});

test('values of any sign and size sort falling, ties in their order', () => {
  const { below } = seeded(2);
  const values = Float64Array.from(
    { length: 5000 },
    () => (below(40) - 20) * 1.1 ** (below(4) * 999 - 999),
  );
  const expected = [...values.keys()].sort((a, b) => values[b] - values[a]);
  expect([...fallingOrder(values)]).toEqual(expected);
  expect([...topRows(values, 70)]).toEqual(expected.slice(0, 70));
});

test.each([
  [0, 1],
  [1, 1],
  [5000, 1],
  [5000, 300],
  [5000, 2 ** 32],
])('%i numbers below %i sort rising, and give their distinct values', (length, limit) => {
  const { below } = seeded(length);
  const numbers = Uint32Array.from({ length }, () => below(limit));
  const expected = [...numbers.keys()].sort((a, b) => numbers[a] - numbers[b]);
  expect([...risingOrder(numbers)]).toEqual(expected);
  const { values, positions } = distinct(numbers);
  expect(values).toEqual(Uint32Array.from(new Set(numbers)).sort());
  expect(take(values, positions)).toEqual(numbers);
});

test('texts of any length are taken whole, also from the end of a view', () => {
  const { below } = seeded(4);
  const texts = Array.from({ length: 300 }, (_, i) => `${i}é`.repeat(below(16)));
  const rows = Uint32Array.from({ length: 2000 }, () => below(texts.length));
  const { offsets, bytes } = take(textColumn(texts), rows);
  const expected = textColumn(Array.from(rows, (row) => texts[row]));
  expect([offsets, Buffer.from(bytes)]).toEqual([expected.offsets, expected.bytes]);
});

test('keys order short integer ids and their kinds, and give them back', () => {
  const texts = ['0', '0', '9', '10', '10', '9999', '10000', '10000000', '99999999'];
  const [ids, kinds] = [textColumn(texts), Uint8Array.of(0, 1, 1, 0, 1, 0, 0, 1, 1)];
  const keys = keysOfIds({ ids, kinds });
  expect(distinct(keys).values).toEqual(keys);
  expect(idsOfKeys(keys)).toEqual({ ids: { ...ids, bytes: new Uint8Array(ids.bytes) }, kinds });
});

test.each(['100000000', '007', '00', '-1', '+1', '1a', '1.0', '/', ':', ''])(
  'the id %j has no key',
  (id) => expect(keysOfIds({ ids: textColumn(['1', id, '2']) })).toBeUndefined(),
);

test('a ranking too long for one window or bucket is sorted across partitions', async () => {
  const { below } = seeded(5);
  const starts = [0, 600_000, 600_000, 700_000];
  // A third are tied, and the rest lie close together or far apart.
  const value = new Float64Array(700_000);
  for (let i = 0; i < value.length; i++)
    value[i] = [1, 1 + below(999) / 2 ** 30, below(2e5) - 1e5][below(3)];
  const all = { value, row: sequence(value.length) };
  const store = await new MemoryStorage().storage().open('gs://scratch/run');
  const { signal } = new AbortController();
  const sorted = await Promise.all(
    [0, 1, 2].map(async (partition) => {
      const mailbox = await Mailbox.open({ store, partition, signal, auditMs: 60_000 });
      const options = {
        mailbox,
        partition,
        partitions: 3,
        timed: (wait) => wait,
        async yield() {},
      };
      return sortFalling(
        new Exchange(options),
        sliceRows(all, starts[partition], starts[partition + 1]),
      );
    }),
  );
  const sizes = sorted.map(({ rows }) => rows.row.length);
  expect(sorted[1].starts).toEqual(startsOf(sizes));
  expect(Math.max(...sizes)).toBeLessThan(1.25 * (value.length / 3));
  const { row, value: found } = concatRows(sorted.map(({ rows }) => rows));
  const isMisplaced = (own, at) =>
    found[at] !== value[own] || (at > 0 && (value[own] - found[at - 1] || row[at - 1] - own) >= 0);
  expect([row.length, row.findIndex(isMisplaced)]).toEqual([value.length, -1]);
});

test('rows keep their groups, however many of those there are', () => {
  const groups = groupRows(3, 70_000, (row) => [65_536, 0, 69_999][row]);
  const filled = groups.flatMap((rows, group) => (rows.length > 0 ? [[group, ...rows]] : []));
  expect(filled).toEqual([
    [0, 1],
    [65_536, 0],
    [69_999, 2],
  ]);
});
