import type { ReportData } from '../../report/report-data.ts';
import { take, takeRows } from '../columns/frame.ts';
import { distinct, topRows } from '../columns/orders.ts';
import { rowsWhere, sum } from '../columns/rows.ts';
import type { Exchange } from '../exchange/exchange.ts';
import { lookUp, spread } from '../exchange/spread-rows.ts';
import type { NodeNames } from '../compute/graph.ts';
import { describeNode, detailColumns, kindFilters } from './node-columns.ts';
import type { Findings, PublishContext } from '../analyses/analysis.ts';
import type { Ranks } from '../analyses/page-rank/page-rank.ts';
import type { Recommended } from '../analyses/recommendations/recommendations.ts';

const SAMPLE_NODES = 12;
const SAMPLE_LENGTH = 10;

/** The distinct recommended nodes, and which of them each recommendation is. */
type Targets = { names: NodeNames; positions: Uint32Array };

function positionsInRuns(rows: Uint32Array): Uint32Array {
  const positions = new Uint32Array(rows.length);
  for (let i = 0; i < rows.length; i++) {
    positions[i] = i > 0 && rows[i] === rows[i - 1] ? positions[i - 1] + 1 : 1;
  }
  return positions;
}

async function sample(
  exchange: Exchange,
  { graph, computed }: PublishContext,
  firsts: Uint32Array,
  targets: Targets,
): Promise<ReportData['recommendations']> {
  const { row, score, hops } = computed.recommendations as Recommended;
  const ownScores = take((computed.pageRank as Ranks).scores, take(row, firsts));
  const own = Array.from(topRows(ownScores, SAMPLE_NODES), (chosen) => {
    const start = firsts[chosen];
    const length = Math.min((firsts[chosen + 1] ?? row.length) - start, SAMPLE_LENGTH);
    const recommended = Array.from({ length }, (_, i) => ({
      ...describeNode(graph, targets.names, targets.positions[start + i]),
      score: score[start + i],
      hops: hops[start + i],
    }));
    const entry = { ...describeNode(graph, graph.names, row[start]), recommended };
    return { score: ownScores[chosen], entry };
  });
  const all = (await exchange.share('sample', own)).flat().sort((a, b) => b.score - a.score);
  return all.slice(0, SAMPLE_NODES).map(({ entry }) => entry);
}

export async function publishRecommendations(
  exchange: Exchange,
  context: PublishContext,
): Promise<Findings> {
  const { spec, graph, tables } = context;
  const { row, node, score, hops } = context.computed.recommendations as Recommended;
  const { values, positions } = distinct(node);
  const names = await lookUp(
    exchange,
    'names',
    { rows: graph.names, starts: graph.starts },
    values,
  );
  const position = positionsInRuns(row);
  for (const [kind, fits] of kindFilters(graph).entries()) {
    const inner = exchange.within(`kind-${kind}`);
    const index = rowsWhere(row.length, (i) => fits?.(row[i]) ?? true);
    await tables.write(
      inner,
      'recommendations',
      await spread(inner, 'count', { index }),
      (part) => {
        const own = takeRows(graph.names, take(row, part.index));
        const target = takeRows(names, take(positions, part.index));
        return [
          { name: 'id', type: 'text', values: own.id },
          { name: 'position', type: 'integer', values: take(position, part.index) },
          { name: 'recommended', type: 'text', values: target.id },
          { name: 'score', type: 'float', values: take(score, part.index) },
          { name: 'hops', type: 'integer', values: take(hops, part.index) },
          ...detailColumns(graph, own),
          ...detailColumns(graph, target, 'recommended_'),
        ];
      },
    );
  }
  const firsts = rowsWhere(row.length, (i) => position[i] === 1);
  const counts = await exchange.share('counts', [row.length, firsts.length]);
  const [rows, nodes] = [0, 1].map((i) => sum(counts.map((own) => own[i])));
  const targets = { names, positions };
  const sampled = spec.output.report ? await sample(exchange, context, firsts, targets) : undefined;
  return { summary: { recommendations: { rows, nodes } }, report: { recommendations: sampled } };
}
