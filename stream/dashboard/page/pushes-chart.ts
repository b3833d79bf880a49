import * as Plot from '@observablehq/plot';
import { formatCount } from '../../../api/wording.ts';
import { legend } from '../../../report/look/blocks.ts';
import { chart, numberAxis } from '../../../report/look/charts.ts';
import { element } from '../../../report/look/dom.ts';
import type { Point } from '../../state/format.ts';
import { coverageNote } from '../../view.ts';
import { clockTime, tickLabel } from './times.ts';

export interface Line {
  name: string;
  colour: string;
  history: Point[];
}

interface Mark {
  time: Date;
  pushed: number;
  whole: boolean;
  colour: string;
  /** The line breaks where this changes. */
  stretch: string;
  tip: string;
}

const WINDOWS_SHOWN = 120;
const MOST_DOTTED_WINDOWS = 24;

const lengthOf = ({ start, end }: Point): number => Date.parse(end) - Date.parse(start);

/** Windows that were skipped or got no answer are gaps, never zeros. Samples are hollow dots. */
export function pushesChart(lines: Line[]): HTMLElement {
  const marks = lines.flatMap(marksOf);
  const latest = lines[0].history.at(-1)!;
  const end = Date.parse(latest.end);
  const start = Math.min(end - 5 * lengthOf(latest), ...marks.map(({ time }) => time.getTime()));
  const few = marks.length <= MOST_DOTTED_WINDOWS * lines.length;
  const dotted = marks.filter(({ stretch }, at) => few || stretch !== marks[at + 1]?.stretch);
  const samples = marks.filter(({ whole }) => !whole);
  const at = { x: 'time', y: 'pushed' };
  const spoken = lines.map(({ name, history }) => `${name}: ${history.at(-1)!.pushedInWindow}`);
  const picture = chart(`Pushes per window. In the last, ${spoken.join('; ')}`, (width) => ({
    height: width < 480 ? 220 : 260,
    marginTop: 10,
    marginBottom: 26,
    marginLeft: 38,
    x: {
      type: 'time',
      domain: [start, end],
      label: null,
      ticks: Math.max(2, width / 140),
      tickSize: 0,
      tickPadding: 10,
      tickFormat: tickLabel,
    },
    y: numberAxis(null, {
      domain: [0, Math.max(5, ...marks.map(({ pushed }) => pushed))],
      grid: true,
      nice: true,
    }),
    color: { type: 'identity' },
    marks: [
      Plot.line(marks, {
        ...at,
        z: 'stretch',
        stroke: 'colour',
        strokeWidth: 2,
        curve: 'monotone-x',
      }),
      Plot.dot(dotted, { ...at, fill: 'colour', r: 3 }),
      Plot.dot(samples, { ...at, stroke: 'colour', fill: 'var(--surface)', r: 3.5 }),
      Plot.tip(marks, Plot.pointer({ ...at, title: 'tip' })),
    ],
  }));
  return element(
    'div',
    {},
    picture,
    legend(lines),
    samples.length > 0 &&
      element(
        'p',
        { class: 'note' },
        'A hollow dot is a lower bound: not every match was fetched.',
      ),
  );
}

function marksOf({ name, colour, history }: Line): Mark[] {
  const latest = history.at(-1)!;
  const earliest = Date.parse(latest.end) - WINDOWS_SHOWN * lengthOf(latest);
  const points = history.filter(
    (point) =>
      lengthOf(point) === lengthOf(latest) &&
      Date.parse(point.start) >= earliest &&
      (point.coverage !== 'interrupted' || point.pushedInWindow > 0),
  );
  let gaps = 0;
  return points.map((point, at) => {
    if (point.start !== points[at - 1]?.end) gaps++;
    const note = coverageNote(point);
    const count = `${name}: ${formatCount(point.pushedInWindow)}${note ? `, ${note}` : ''}`;
    return {
      time: new Date(point.end),
      pushed: point.pushedInWindow,
      whole: note === undefined,
      colour,
      stretch: `${gaps} ${name}`,
      tip: `${count}\n${clockTime(point.start)} to ${clockTime(point.end)}`,
    };
  });
}
