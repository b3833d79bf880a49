import * as Plot from '@observablehq/plot';
import { formatNumber } from '../../api/wording.ts';
import { legend, seriesColour } from './blocks.ts';
import { element } from './dom.ts';
import { formatShort } from './format.ts';
import { createRuler } from './text-fit.ts';

export function plot(options: Plot.PlotOptions): Element {
  const picture = Plot.plot({ ...options, className: 'plot', figure: false });
  // The content security policy would refuse Plot's own stylesheet; look.css stands in for it.
  picture.querySelector('style')?.remove();
  return picture;
}

/** A Plot chart that is drawn once it is in the page, and again whenever its width changes. */
export function chart(
  description: string,
  options: (width: number) => Plot.PlotOptions,
): HTMLElement {
  const frame = element('div', { class: 'chart', role: 'img', 'aria-label': description });
  let drawnWidth = 0;
  const observer = new ResizeObserver(() => requestAnimationFrame(draw));
  function draw(): void {
    if (!frame.isConnected) observer.disconnect();
    const width = frame.clientWidth;
    if (width === 0 || width === drawnWidth) return;
    drawnWidth = width;
    const margins = { marginTop: 28, marginRight: 18, marginBottom: 40, marginLeft: 56 };
    frame.replaceChildren(plot({ width, height: 280, ...margins, ...options(width) }));
  }
  observer.observe(frame);
  // Drawing before the next paint keeps a chart that replaces another from flickering.
  queueMicrotask(draw);
  return frame;
}

/** The look of an axis with numbers on it. */
export function numberAxis(label: string | null, more: Plot.ScaleOptions = {}): Plot.ScaleOptions {
  return {
    label,
    labelArrow: 'none',
    tickSize: 0,
    tickPadding: 8,
    ticks: 5,
    tickFormat: formatShort,
    ...more,
  };
}

/** A logarithmic axis over positive `values`, with a few whole powers of ten as ticks. */
export function logAxis(
  label: string,
  values: number[],
  more: Plot.ScaleOptions = {},
): Plot.ScaleOptions {
  const low = Math.floor(Math.log10(Math.min(...values)));
  const most = Math.max(...values, 10 ** (low + 1));
  const high = Math.floor(Math.log10(most));
  const step = Math.ceil((high - low + 1) / 6);
  const ticks = [];
  for (let power = low; power <= high; power += step) ticks.push(Number(`1e${power}`));
  return numberAxis(label, { type: 'log', domain: [ticks[0], most], ticks, ...more });
}

export interface Bar {
  name: string;
  value: number;
  colour?: string;
}

/** Horizontal bars in the order given, each with its name and value. Names may repeat. */
export function barChart(description: string, bars: Bar[], format = formatNumber): HTMLElement {
  const spoken = bars.map(({ name, value }) => `${name}: ${format(value)}`);
  return chart(`${description}. ${spoken.join('; ')}`, (width) => {
    const ruler = createRuler('12px');
    const names = bars.map(({ name }) => ruler.fit(name, width * 0.38));
    const widest = (texts: string[]): number => Math.max(0, ...texts.map(ruler.width)) + 12;
    const row = { y: (_: Bar, at: number) => at, title: (_: Bar, at: number) => spoken[at] };
    return {
      height: bars.length * 26,
      marginTop: 0,
      marginBottom: 0,
      marginLeft: widest(names),
      marginRight: widest(bars.map(({ value }) => format(value))),
      x: { axis: null, domain: [0, Math.max(0, ...bars.map(({ value }) => value)) || 1] },
      y: { axis: null, type: 'band', padding: 0.3, align: 0.5 },
      color: { type: 'identity' },
      marks: [
        Plot.barX(bars, {
          ...row,
          x: 'value',
          fill: (bar) => bar.colour ?? seriesColour(0),
          rx: 3,
        }),
        Plot.text(names, {
          ...row,
          frameAnchor: 'left',
          textAnchor: 'end',
          dx: -8,
          fill: 'var(--ink)',
        }),
        Plot.text(bars, {
          ...row,
          x: 'value',
          text: (bar) => format(bar.value),
          textAnchor: 'start',
          dx: 6,
        }),
      ],
    };
  });
}

export interface Series {
  name: string;
  colour?: string;
  points: { x: number | Date; y: number }[];
}

export interface LineChartOptions {
  x: Plot.ScaleOptions;
  y: Plot.ScaleOptions;
  /** Give even a single line a legend. */
  named?: boolean;
}

/** Lines with a tip under the pointer, and a legend if there are several. */
export function lineChart(
  description: string,
  series: Series[],
  { x, y, named }: LineChartOptions,
): HTMLElement {
  const entries = series.map(({ name, colour }, at) => ({
    name,
    colour: colour ?? seriesColour(at),
  }));
  const points = series.flatMap((line, z) =>
    line.points.map((point) => ({ ...point, ...entries[z], z })),
  );
  const dotted = series.every((line) => line.points.length <= 32) && series.length <= 4;
  const title = (point: (typeof points)[number]): string => {
    const place = point.x instanceof Date ? point.x.toLocaleTimeString() : formatNumber(point.x);
    return `${point.name}\n${x.label ?? 'At'} ${place}: ${formatNumber(point.y)}`;
  };
  const picture = chart(description, () => ({
    x: { labelAnchor: 'center', labelOffset: 36, ...x },
    y: { grid: true, ...y },
    color: { type: 'identity' },
    marks: [
      Plot.line(points, { x: 'x', y: 'y', z: 'z', stroke: 'colour', strokeWidth: 2 }),
      dotted ? Plot.dot(points, { x: 'x', y: 'y', fill: 'colour', r: 2.5 }) : null,
      Plot.tip(points, Plot.pointer({ x: 'x', y: 'y', title })),
    ],
  }));
  return element('div', {}, picture, (series.length > 1 || named) && legend(entries));
}

/** An axis over whole `values`, such as rounds, without ticks between them. */
export function wholeNumberAxis(label: string, values: number[]): Plot.ScaleOptions {
  return numberAxis(label, values.length <= 6 ? { ticks: values } : {});
}
