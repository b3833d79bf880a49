// Publishes values of nodes: a table by rank or by id, and the top nodes.
import type { Chosen } from '../../api/analyses/catalogue.ts';
import type { Values } from '../../api/analyses/declaration.ts';
import type { ValuesAnswer } from '../analyses/algorithm.ts';
import { concatRows } from '../columns/frame.ts';
import { shifted } from '../columns/rows.ts';
import type { Exchange } from '../exchange/exchange.ts';
import { evenBins } from './bins.ts';
import { writeById } from './by-id.ts';
import { correlateColumns } from './correlated-columns.ts';
import { measuredColumns, measureFrame, readMeasures, type Measured } from './measures.ts';
import { ownNames } from './naming.ts';
import { describeNode } from './node-columns.ts';
import type { Published, PublishContext } from './publisher.ts';
import { ownTopNodes, topOfAll, writeRanked, type Ranking } from './ranking.ts';

async function writeTable(
  exchange: Exchange,
  context: PublishContext,
  { table, order }: Values,
  columns: Measured[],
): Promise<Ranking> {
  if (order === 'rank') return writeRanked(exchange, context, table, columns);
  const { spec, nodes } = context;
  const holds = (local: number): boolean => Number.isFinite(columns[0].values[local]);
  await writeById(exchange, context, { table, columns, holds });
  const [read, own] = [ownNames(exchange, nodes.names), [] as Ranking['tops']];
  for (const best of ownTopNodes(exchange, nodes, measureFrame(columns), spec.output.top)) {
    const names = await read(shifted(best.node, -nodes.starts[exchange.partition]));
    own.push({ ...best, ...names } as Ranking['tops'][0]);
  }
  return { tops: await topOfAll(exchange, own, spec.output.top), written: [] };
}

export async function publishValues(
  exchange: Exchange,
  context: PublishContext,
  analysis: Chosen & { output: Values },
  { values }: ValuesAnswer,
): Promise<Published> {
  const { spec, nodes } = context;
  const { output, correlateWith } = analysis;
  const columns = measuredColumns(analysis, values);
  const { tops, written, movers } = await writeTable(
    exchange.within('table'),
    context,
    output,
    columns,
  );
  const best = concatRows(tops);
  const keyed = measuredColumns(analysis, values, (_, key) => key);
  const measuresAt = await readMeasures(exchange, context, keyed, best);
  const top = Array.from(best.value, (_, row) => ({
    ...describeNode(nodes, best, row),
    ...measuresAt(row),
    previousRank: best.previousRank?.[row] || undefined,
  }));
  const compared =
    correlateWith && (await correlateColumns(exchange, context, correlateWith, written));
  const isCharted = spec.output.report && !output.ownChart;
  const bins =
    isCharted && (await evenBins(exchange, columns[0].values, columns[0].type === 'integer'));
  return {
    section: { top, correlations: compared?.correlations },
    distributions: bins ? [{ bins }] : undefined,
    scatter: compared?.scatter,
    movers,
  };
}
