import { afterEach, describe, expect, jest, test } from '@jest/globals';
import stringWidth from 'string-width';
import { formatCount } from '../../api/wording.ts';
import { byteSize } from '../../api/wording.ts';
import { columnFormat, duration } from '../../cli/terminal/figures.ts';
import { printable, printableLines } from '../../cli/terminal/printable.ts';
import { ProgressDisplay } from '../../cli/terminal/progress.ts';
import { table } from '../../cli/terminal/table.ts';
import { widthOf } from '../../cli/terminal/width.ts';

const PIPE = { terminal: false, columns: Infinity, paint: (_, text) => text };
const terminal = (columns) => ({ ...PIPE, terminal: true, columns });

test('control characters are spelt out, and JSON keeps its meaning', () => {
  const text = '\x1b]0;x\x07\n\x9b\u202e漢';
  expect(printable(text)).toBe('\\u001b]0;x\\u0007\\u000a\\u009b\\u202e漢');
  expect(JSON.parse(printableLines(JSON.stringify([text], undefined, 2)))).toEqual([text]);
});

test('figures', () => {
  expect([999, 1000, 16_777_216].map(formatCount)).toEqual(['999', '1,000', '16,777,216']);
  expect([0.44, 61, 3720].map(duration)).toEqual(['0.4 s', '1 min 1 s', '1 h 2 min']);
  expect([1, 1024, 1.5 * 2 ** 40].map(byteSize)).toEqual(['1 byte', '1.0 KiB', '1.5 TiB']);
});

test.each(['plain', 'Zoe\u0308', 'Ж漢한', '😀❤️', '👩‍👩‍👧', '🇳🇿', 'a\u200bb'])(
  'the width of %s',
  (text) => {
    expect(widthOf(text)).toBe(stringWidth(text));
  },
);

describe('a table', () => {
  const columns = [
    { title: 'id', cell: ([id]) => id },
    { title: 'label', cell: () => undefined },
    { title: 'size', cell: ([, size]) => String(size), figure: true },
  ];
  const draw = (rows, look) => table(rows, columns, look, ([, size]) => size);

  test('aligns wide characters, and has no bars in a pipe', () => {
    expect(
      draw(
        [
          ['漢字漢', 10],
          ['a', 5],
        ],
        PIPE,
      ),
    ).toEqual(['  id      size', '  漢字漢    10', '  a          5']);
  });

  test('cuts long ids to fit a terminal, with bars in proportion', () => {
    expect(
      draw(
        [
          ['漢'.repeat(50), 10],
          ['a', 5],
        ],
        terminal(28),
      ),
    ).toEqual(['  id          size', '  漢漢漢漢…     10  ████████', '  a              5  ████']);
  });
});

describe('progress', () => {
  afterEach(() => jest.useRealTimers());

  function watch(look) {
    jest.useFakeTimers();
    const written = [];
    const display = new ProgressDisplay({ write: (text) => written.push(text) }, look, Date.now);
    const round = (round, executor = 0) =>
      display.update({ event: 'progress', stage: 'pageRank', round, rounds: 20, executor });
    return { display, written, round };
  }

  test('in a pipe is a line per stage, and one more every few seconds', () => {
    const { display, written, round } = watch(PIPE);
    display.update({ event: 'progress', stage: 'scan', executor: 1 });
    round(1);
    round(2);
    display.update({ event: 'progress', stage: 'scan', executor: 1 });
    jest.advanceTimersByTime(5000);
    round(3, 1);
    display.close();
    expect(written).toEqual(['Reading the input\n', 'PageRank\n', 'PageRank: round 3 of 20\n']);
  });

  test('on a terminal is a bar with the stage and round, erased at the end', () => {
    const { display, written, round } = watch(terminal(80));
    round(5);
    jest.advanceTimersByTime(100);
    display.close();
    expect(written[0]).toMatch(/PageRank +━{6}─{18} {2}round 5 of 20 · 0.1 s$/);
    expect(written.slice(1)).toEqual(['\r\x1b[K']);
  });

  test.each([10, 30, 47, 50])('never wraps in %i columns', (columns) => {
    const { written, round } = watch(terminal(columns));
    round(5);
    jest.advanceTimersByTime(100);
    expect(stringWidth(written[0])).toBeLessThan(columns);
  });
});

test.each([
  [[0, 0.4, 1.5, 1201.75], '0 0.4 1.5 1,202'],
  [[0.004, 120.25], '0.004 120'],
  [[0.125, 0.0625], '0.1250 0.0625'],
])('a column of %j rounds no value away', (values, printed) => {
  expect(values.map(columnFormat(values)).join(' ')).toBe(printed);
});
