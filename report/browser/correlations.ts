import * as Plot from '@observablehq/plot';
import { counted, formatCount, formatNumber } from '../../api/wording.ts';
import { card, section, seriesColour } from '../look/blocks.ts';
import { chart, logAxis, numberAxis } from '../look/charts.ts';
import { createRuler } from '../look/text-fit.ts';
import type { PageData } from '../page-data.ts';

export function correlationsSection({ correlations }: PageData): HTMLElement | undefined {
  if (correlations.length === 0) return undefined;
  return section('correlations', 'Correlations', ...correlations.map(correlationCard));
}

function correlationCard(correlation: PageData['correlations'][number]): HTMLElement {
  const { column, points, pearson, spearman, rows } = correlation;
  const title = `PageRank against ${column}`;
  const coefficients =
    pearson === undefined
      ? 'No coefficient, as one side does not vary'
      : `Pearson ${pearson.toFixed(2)}${spearman === undefined ? '' : `, Spearman ${spearman.toFixed(2)}`}`;
  const sample = points.length < rows ? `, of which ${formatCount(points.length)} are drawn` : '';
  const picture = (width: number): Plot.PlotOptions => ({
    x: {
      ...axisFor(
        createRuler('12px').fit(column, width - 80),
        points.map(({ value }) => value),
      ),
      labelAnchor: 'center',
      labelOffset: 36,
    },
    y: axisFor(
      'PageRank',
      points.map(({ score }) => score),
    ),
    grid: true,
    inset: 6,
    marks: [
      Plot.dot(points, {
        x: 'value',
        y: 'score',
        r: 2.5,
        fill: seriesColour(0),
        fillOpacity: points.length > 200 ? 0.4 : 0.9,
      }),
      Plot.tip(
        points,
        Plot.pointer({
          x: 'value',
          y: 'score',
          title: ({ id, score, value }) =>
            `${id}\nPageRank: ${formatNumber(score)}\n${column}: ${value}`,
        }),
      ),
    ],
  });
  return card(
    title,
    `${coefficients}, over ${counted(rows, 'node')}${sample}.`,
    points.length > 0 && chart(title, picture),
  );
}

/** Logarithmic where the values are positive and too far apart for a plain axis. */
function axisFor(label: string, values: number[]): Plot.ScaleOptions {
  const least = Math.min(...values);
  return least > 0 && Math.max(...values) / least > 30
    ? logAxis(label, values)
    : numberAxis(label, { nice: true });
}
