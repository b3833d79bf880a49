// Compares a written ranking with numeric columns of `nodes`.
import type { ReportData } from '../../report/report-data.ts';
import { concatRows, takeRows } from '../columns/frame.ts';
import { rowsWhere, sum } from '../columns/rows.ts';
import { textAt } from '../columns/text-column.ts';
import type { Exchange } from '../exchange/exchange.ts';
import type { Spread } from '../exchange/spread-rows.ts';
import { correlate, type Correlation } from './correlation.ts';
import { nameFew, type NameSource } from './naming.ts';
import type { Ranked } from './ranking.ts';

const SCATTER_POINTS = 2000;

type Written = Spread<Ranked>;
type Scatter = NonNullable<ReportData['scatter']>;
type Compared = { value: Float64Array; other: Float64Array };
type Points = Compared & { node: Uint32Array };

/** The written rows that have a value in a column, and every so many of them for a chart. */
function withValues(
  partition: number,
  kinds: Written[],
  column: number,
): { all: Compared; points: Points[] } {
  const total = sum(kinds.map(({ starts }) => starts[starts.length - 1]));
  const stride = Math.ceil(total / SCATTER_POINTS);
  const parts = kinds.map(({ rows, starts }) => {
    const pairs = { value: rows.value as Float64Array, other: rows[`number${column}`] };
    const present = rowsWhere(rows.value.length, (row) => !Number.isNaN(pairs.other[row]));
    const sampled = present.filter((row) => (starts[partition] + row) % stride === 0);
    const points = takeRows({ ...pairs, node: rows.node }, sampled);
    return { pairs: takeRows(pairs, present), points };
  });
  return { all: concatRows(parts.map(({ pairs }) => pairs)), points: parts.map((p) => p.points) };
}

export async function correlateColumns(
  exchange: Exchange,
  source: NameSource,
  columns: string[],
  kinds: Written[],
): Promise<{ correlations: Record<string, Correlation>; scatter: Scatter }> {
  const correlations: [string, Correlation][] = [];
  const scatter: Scatter = [];
  for (const [index, column] of columns.entries()) {
    const inner = exchange.within(`column-${index}`);
    const { all, points } = withValues(exchange.partition, kinds, index);
    correlations.push([column, await correlate(inner, all)]);
    const shared = await inner.share('points', points);
    const { node, value, other } = concatRows(
      kinds.flatMap((_, kind) => shared.map((own) => own[kind])),
    );
    const { id } = await nameFew(inner, source, node);
    const named = Array.from(node, (_, row) => ({
      id: textAt(id, row),
      score: value[row],
      value: other[row],
    }));
    scatter.push({ column, points: named });
  }
  return { correlations: Object.fromEntries(correlations), scatter };
}
