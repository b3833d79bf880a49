import * as Plot from '@observablehq/plot';
import { formatNumber } from '../../../api/wording.ts';
import { barChart, chart, type Bar } from '../../../report/look/charts.ts';
import { createRuler } from '../../../report/look/text-fit.ts';

const MOST_COLUMNS = 5;

/** Columns while their names fit side by side, and rows after that. */
export function starsChart(bars: Required<Bar>[]): HTMLElement {
  if (bars.length > MOST_COLUMNS) return barChart('Average stars', bars);
  const spoken = bars.map(({ name, value }) => `${name}: ${formatNumber(value)}`);
  const ruler = createRuler('12px');
  const at = { x: 'name', y: 'value' };
  return chart(`Average stars. ${spoken.join('; ')}`, (width) => ({
    height: innerWidth < 860 ? 200 : 286,
    marginTop: 24,
    marginBottom: 26,
    marginLeft: 0,
    marginRight: 0,
    x: {
      type: 'band',
      domain: bars.map(({ name }) => name),
      label: null,
      paddingInner: 0.4,
      paddingOuter: 0.2 + Math.max(0, 3 - bars.length) / 2,
      tickSize: 0,
      tickPadding: 10,
      tickFormat: (name: string) => ruler.fit(name, width / bars.length - 6),
    },
    y: { axis: null, domain: [0, Math.max(...bars.map(({ value }) => value)) || 1] },
    color: { type: 'identity' },
    marks: [
      Plot.barY(bars, { ...at, fill: 'colour', ry1: 5 }),
      Plot.ruleY([0], { stroke: 'var(--line)' }),
      Plot.text(bars, {
        ...at,
        text: ({ value }) => formatNumber(value),
        dy: -12,
        fill: 'var(--ink)',
        fontWeight: 600,
      }),
    ],
  }));
}
