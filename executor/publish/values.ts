import type { ReportData } from '../../report/report-data.ts';
import { concatRows, takeRows } from '../columns/frame.ts';
import { rowsWhere, sum } from '../columns/rows.ts';
import { textAt, textColumn } from '../columns/text-column.ts';
import type { Exchange } from '../exchange/exchange.ts';
import type { Spread } from '../exchange/spread-rows.ts';
import { rankTable, type Ranked } from './ranking.ts';
import type { TableColumn } from './table-part.ts';
import type { Findings, PublishContext } from '../analyses/analysis.ts';
import { correlate, type Correlation } from './correlation.ts';
import type { History } from '../analyses/page-rank/history.ts';
import type { Ranks } from '../analyses/page-rank/page-rank.ts';

const SCATTER_POINTS = 2000;

type Written = Spread<Ranked<{ value: Float64Array }>>;
type Scatter = NonNullable<ReportData['scatter']>;
type Compared = { value: Float64Array; other: Float64Array };

function historyColumns({ graph }: PublishContext, history: History): TableColumn[] {
  const rounds = history[0].scores.map((_, round) => round);
  const rows = rounds.flatMap((round) => history.map((line) => ({ round, line })));
  const text = (name: 'id' | 'kind' | 'label'): TableColumn => {
    return { name, type: 'text', values: textColumn(rows.map(({ line }) => line[name] ?? '')) };
  };
  const scores = Float64Array.from(rows, ({ round, line }) => line.scores[round]);
  return [
    { name: 'round', type: 'integer', values: Uint32Array.from(rows, ({ round }) => round) },
    text('id'),
    { name: 'score', type: 'float', values: scores },
    ...(['kind', 'label'] as const).filter((name) => graph.names[name] !== undefined).map(text),
  ];
}

/** The written rows that have a value in a column, and every so many of them for a chart. */
function withValues(
  partition: number,
  kinds: Written[],
  column: number,
): { all: Compared; points: Scatter[0]['points'][] } {
  const total = sum(kinds.map(({ starts }) => starts[starts.length - 1]));
  const stride = Math.ceil(total / SCATTER_POINTS);
  const parts = kinds.map(({ rows, starts }) => {
    const pairs = { value: rows.value, other: rows[`number${column}`] };
    const present = rowsWhere(rows.value.length, (row) => !Number.isNaN(pairs.other[row]));
    const sampled = present.filter((row) => (starts[partition] + row) % stride === 0);
    const points = Array.from(sampled, (row) => {
      return { id: textAt(rows.id, row), score: pairs.value[row], value: pairs.other[row] };
    });
    return { pairs: takeRows(pairs, present), points };
  });
  return { all: concatRows(parts.map(({ pairs }) => pairs)), points: parts.map((p) => p.points) };
}

async function correlateColumns(
  exchange: Exchange,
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
    scatter.push({
      column,
      points: kinds.flatMap((_, kind) => shared.flatMap((own) => own[kind])),
    });
  }
  return { correlations: Object.fromEntries(correlations), scatter };
}

export async function publishRanks(exchange: Exchange, context: PublishContext): Promise<Findings> {
  const { scores, residuals, stoppedBy, converged, history } = context.computed.pageRank as Ranks;
  const [iterations, residual] = [residuals.length, residuals[residuals.length - 1]];
  const warnings: string[] = [];
  if (stoppedBy === 'maxIterations') {
    warnings.push(
      `PageRank had not converged after ${iterations} rounds (the last changed the scores by ${residual.toPrecision(2)}); raise pageRank.maxIterations or pageRank.tolerance`,
    );
  }
  const report = { residuals: [...residuals], history };
  const settings = context.spec.analyses.pageRank;
  if (settings === undefined) return { summary: {}, report, warnings };

  const { written, top } = await rankTable(exchange, context, {
    table: 'pagerank',
    measures: { value: scores },
    columnsOf: (rows) => [{ name: 'score', type: 'float', values: rows.value }],
    figuresOf: (rows, row) => ({ score: rows.value[row] }),
  });
  if (settings.track !== undefined) {
    await context.tables.writeSmall('pagerank_rounds', historyColumns(context, history as History));
  }
  const { correlateWith } = settings;
  const compared = correlateWith && (await correlateColumns(exchange, correlateWith, written));
  const correlations = compared?.correlations;
  return {
    summary: { pageRank: { iterations, converged, stoppedBy, residual, top, correlations } },
    report: { ...report, scatter: compared?.scatter },
    warnings,
  };
}
