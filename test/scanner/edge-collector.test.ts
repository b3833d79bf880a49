import { describe, expect, test } from '@jest/globals';
import * as fc from 'fast-check';
import { LIMITS } from '../../api/limits.ts';
import { textAt } from '../../executor/columns/text-column.ts';
import { EdgeCollector } from '../../executor/load/edge-collector.ts';

const COMMA = { delimiter: 44, source: 0, target: 1, weight: -1, fields: 2, beyondAscii: true };
const BLANKS = { ...COMMA, delimiter: 32 };
const WEIGHTED = { ...COMMA, weight: 2, fields: 3 };
const seeded = (numRuns) => ({ seed: 20, numRuns });

/** A collector whose output is turned back into edges, and checked against a Map on the way. */
function recorder(options = {}) {
  const seen = { edges: [], chunkSizes: [], batchSizes: [] };
  let chunks = [];
  const collector = new EdgeCollector({
    weighted: false,
    bipartite: false,
    chunkEdges: 100_000,
    dictionaryBytes: 2 ** 26,
    ...options,
    async onEdges(chunk) {
      chunks.push(chunk);
      seen.chunkSizes.push(chunk.pairs.length / 2);
    },
    async onIds({ ids, kinds }) {
      const numbers = new Map();
      const idOf = (row, end) => {
        const id = textAt(ids, row);
        const key = options.bipartite ? `${end} ${id}` : id;
        if (!numbers.has(key)) numbers.set(key, numbers.size);
        if (numbers.get(key) !== row) throw new Error(`${key} is not numbered by first sight`);
        if (kinds?.[row] !== (options.bipartite ? end : undefined)) throw new Error('wrong kind');
        return id;
      };
      for (const { pairs, weights } of chunks) {
        for (let edge = 0; edge < pairs.length / 2; edge++) {
          const ends = [idOf(pairs[2 * edge], 0), idOf(pairs[2 * edge + 1], 1)];
          seen.edges.push(weights ? [...ends, weights[edge]] : ends);
        }
      }
      expect(ids.offsets.length - 1).toBe(numbers.size);
      seen.batchSizes.push(numbers.size);
      chunks = [];
    },
  });
  return { collector, seen };
}

function addOne(collector, [source, target, weight]) {
  const bytes = Buffer.from(`.${source}${target}.`);
  const middle = 1 + Buffer.byteLength(source);
  collector.add(bytes, 1, middle, middle, bytes.length - 1, weight);
}

function addText(collector, text, layout) {
  const bytes = Buffer.concat([Buffer.from('x,'), Buffer.from(text), Buffer.from('\n1,2\n')]);
  const { stoppedAt, lines } = collector.addPlainLines(bytes, 2, bytes.length - 5, layout);
  return { taken: stoppedAt - 2, lines };
}

async function scan(text, layout) {
  const { collector, seen } = recorder({ weighted: layout.weight >= 0, dictionaryBytes: 2 ** 16 });
  const result = addText(collector, text, layout);
  await collector.finish();
  return { ...result, edges: seen.edges };
}

/** The definition of a plain line, by regular expressions. */
function plainEdge(line, layout) {
  const text = line.replace(/\r$/, '');
  if (/^[#%]/.test(text) || (!layout.beyondAscii && /[^\0-\x7f]/.test(text))) return undefined;
  const blanks = layout.delimiter === 32;
  const fields = text.split(blanks ? /[ \t]+/ : String.fromCharCode(layout.delimiter));
  if (fields.length !== layout.fields || (blanks && fields.includes(''))) return undefined;
  if (fields.some((field) => /["\p{Cc}]/u.test(field))) return undefined;
  const ends = [fields[layout.source], fields[layout.target]];
  if (ends.some((id) => /^$|^ | $/.test(id))) return undefined;
  if (layout.weight < 0) return ends;
  const weight = fields[layout.weight];
  return /^\d+(\.\d+)?$/.test(weight) ? [...ends, Number(weight)] : undefined;
}

describe('plain lines', () => {
  test.each([
    ['leading zeros', '007,7\n0,00\n', COMMA, '007>7 0>00'],
    ['2^63', '9223372036854775808,-1\n', COMMA, '9223372036854775808>-1'],
    ['CRLF', '1,2\r\n3,4\n', COMMA, '1>2 3>4'],
    ['runs of blanks', '1 \t 2\n3\t4\n', BLANKS, '1>2 3>4'],
    ['inner spaces and accents', "San José,O'Hare\n", COMMA, "San José>O'Hare"],
    ['chosen columns', 'a,,b,c\n', { ...COMMA, source: 3, target: 0, fields: 4 }, 'c>a'],
  ])('takes %s', async (_, text, layout, expected) => {
    const { edges, taken } = await scan(text, layout);
    expect(edges.map((edge) => edge.join('>')).join(' ')).toBe(expected);
    expect(taken).toBe(Buffer.byteLength(text));
  });

  test.each([
    ['no line end', '3,4', COMMA],
    ['a lone CR', '3,4\r5,6\n', COMMA],
    ['a comment', '#3,4\n', COMMA],
    ['an empty line', '\n', COMMA],
    ['a quote', '"3",4\n', COMMA],
    ['space around an id', '3, 4\n', COMMA],
    ['an extra field', '3,4,5\n', COMMA],
    ['an id over the limit', `${'x'.repeat(LIMITS.idBytes + 1)},4\n`, COMMA],
    ['a line longer than the input buffer', `${'x'.repeat(300_000)},4\n`, COMMA],
    ['bytes of an unknown encoding', 'é,4\n', { ...COMMA, beyondAscii: false }],
  ])('stops at %s', async (_, text, layout) => {
    expect(await scan(`1,2\n${text}`, layout)).toEqual({ taken: 4, lines: 1, edges: [['1', '2']] });
  });

  test('takes ids of the longest length', async () => {
    const id = 'x'.repeat(LIMITS.idBytes);
    expect((await scan(`${id},${id}\n`, COMMA)).edges).toEqual([[id, id]]);
  });

  test('agrees with the definition on damaged text', async () => {
    const layouts = fc.record({
      delimiter: fc.constantFrom(9, 32, 44, 59),
      columns: fc.constantFrom([0, 1, -1, 2], [1, 0, -1, 2], [0, 1, 2, 3], [2, 0, 1, 4]),
      beyondAscii: fc.boolean(),
    });
    const noise = fc.constantFrom(...'\t\n\r "#%,.-;:/0e\0\x7fé', '', 'abcdefghijklmnopq');
    const damage = fc.array(fc.tuple(fc.nat(), noise), { maxLength: 3 });
    const cells = fc.array(fc.nat(1e9), { minLength: 24, maxLength: 24 });
    await fc.assert(
      fc.asyncProperty(layouts, cells, damage, async ({ columns, ...syntax }, values, edits) => {
        const [source, target, weight, fields] = columns;
        const layout = { ...syntax, source, target, weight, fields };
        const after = (at) => String.fromCharCode((at + 1) % fields ? layout.delimiter : 10);
        let text = values.map((value, at) => (value % 10 ** (1 + (at % 9))) + after(at)).join('');
        for (const [place, piece] of edits) {
          const at = place % text.length;
          text = text.slice(0, at) + piece + text.slice(at + (place % 2));
        }
        const lines = text.split('\n').slice(0, -1);
        const parsed = [...lines.map((line) => plainEdge(line, layout)), undefined];
        const count = parsed.indexOf(undefined);
        const taken = Buffer.byteLength(lines.slice(0, count).join('')) + count;
        const edges = parsed.slice(0, count);
        expect(await scan(text, layout)).toEqual({ taken, lines: count, edges });
      }),
      seeded(400),
    );
  });

  test('a weight equals Number(text), and only long ones are left', async () => {
    const texts = await fc.sample(fc.stringMatching(/^\d{1,10}(\.\d{1,11})?$/), seeded(3000));
    const { collector, seen } = recorder({ weighted: true });
    const taken = [...texts, '9007199254740992', '9007199254740993', '0.1'].filter((text) => {
      const { lines } = addText(collector, `a,b,${text}\n`, WEIGHTED);
      if (text.length <= 15) expect(lines).toBe(1);
      return lines === 1;
    });
    await collector.finish();
    expect(seen.edges.map((edge) => edge[2])).toEqual(taken.map(Number));
    expect(taken).not.toContain('9007199254740993');
  });
});

describe('numbering', () => {
  test('an id is one node by whichever way it arrives', async () => {
    const integer = fc.oneof(
      fc.bigInt(-3n, 300n),
      fc.constantFrom(2n ** 24n, 99_999_999n, 10n ** 8n, 2n ** 32n, 2n ** 63n - 1n, -(2n ** 63n)),
    );
    const id = fc.oneof(integer.map(String), fc.stringMatching(/^[01é]{1,20}$/));
    const edges = (end) => fc.array(fc.tuple(end, end, fc.nat(9)), { maxLength: 30 });
    const call = fc.oneof(
      fc.tuple(fc.constantFrom('add', 'lines', 'drain'), edges(id)),
      fc.tuple(fc.constant('integers'), edges(integer.map(String))),
    );
    const settings = fc.record({
      bipartite: fc.boolean(),
      chunkEdges: fc.constantFrom(1, 20, 1000),
      dictionaryBytes: fc.constantFrom(1, 2000, 2 ** 28),
    });
    await fc.assert(
      fc.asyncProperty(settings, fc.array(call, { maxLength: 12 }), async (options, calls) => {
        const { collector, seen } = recorder({ ...options, weighted: true });
        for (const [how, rows] of calls) {
          const column = (type, at) => type.from(rows.map((row) => row[at]));
          if (how === 'lines') addText(collector, rows.map((row) => `${row}\n`).join(''), WEIGHTED);
          else if (how === 'integers') {
            const ends = [0, 1].map((at) => column(BigInt64Array, at));
            collector.addIntegers(...ends, column(Float64Array, 2));
          } else for (const row of rows) addOne(collector, row);
          if (how === 'drain') await collector.drain();
        }
        await collector.finish();
        expect(seen.edges).toEqual(calls.flatMap(([, rows]) => rows));
      }),
      seeded(150),
    );
  });

  test.each(['add', 'lines', 'integers'])('keeps 200,000 ids apart through %s', async (how) => {
    const id = (edge) => String((edge % 200_000) * 7919);
    const rows = Array.from({ length: 220_000 }, (_, edge) => [id(edge), id(edge * 31)]);
    const { collector, seen } = recorder();
    const column = (at) => BigInt64Array.from(rows.map((row) => row[at]));
    if (how === 'add') for (const row of rows) addOne(collector, row);
    if (how === 'lines') addText(collector, `${rows.join('\n')}\n`, COMMA);
    if (how === 'integers') collector.addIntegers(column(0), column(1));
    await collector.finish();
    expect(seen.batchSizes).toEqual([200_000]);
    expect(seen.edges.join(' ') === rows.join(' ')).toBe(true);
  });
});

describe('chunks and batches', () => {
  test('nothing is emitted without edges', async () => {
    const { collector, seen } = recorder();
    addText(collector, '# only a comment\n', COMMA);
    await collector.drain();
    await collector.finish();
    expect(seen).toEqual({ edges: [], chunkSizes: [], batchSizes: [] });
  });

  test.each([
    [{ chunkEdges: 3 }, [4, 4, 2], [20]],
    [{ dictionaryBytes: 300 }, [6, 4], [12, 8]],
  ])('a drain closes them at %j', async (options, chunkSizes, batchSizes) => {
    const { collector, seen } = recorder(options);
    for (const step of [1, 2, 3, 4, 5]) {
      addText(collector, `a${step},b${step}\nc${step},d${step}\n`, COMMA);
      await collector.drain();
    }
    await collector.finish();
    expect(seen).toMatchObject({ chunkSizes, batchSizes });
  });

  test('a dictionary that overflows between drains loses nothing', async () => {
    const rows = Array.from({ length: 10_000 }, (_, edge) => [`${edge}`.padEnd(4000, 'x'), 'hub']);
    const { collector, seen } = recorder({ dictionaryBytes: 1000 });
    addText(collector, `${rows.join('\n')}\n`, COMMA);
    await collector.finish();
    expect(seen.batchSizes).toHaveLength(2);
    expect(seen.edges.join(' ') === rows.join(' ')).toBe(true);
  });
});
