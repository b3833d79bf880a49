// The score in each round of a few nodes, for the report and for a table of its own.
import type { ReportData } from '../../report/report-data.ts';
import type { History } from '../analyses/algorithm.ts';
import type { Exchange } from '../exchange/exchange.ts';
import { ownNames } from './naming.ts';
import { describedColumns, describeNode } from './node-columns.ts';
import type { PublishContext } from './publisher.ts';

/** In falling order of the final value. */
export async function publishHistory(
  exchange: Exchange,
  { nodes, tables }: PublishContext,
  { locals, tracked, scores }: History,
  { final, table }: { final: ArrayLike<number>; table?: string },
): Promise<ReportData['history']> {
  const names = await ownNames(exchange, nodes.names)(locals);
  const own = Array.from(locals, (local, i) => {
    const node = describeNode(nodes, names, i);
    return {
      line: { ...node, tracked: tracked.includes(local), scores: [...scores[i]] },
      final: final[local],
    };
  });
  const all = (await exchange.share('history', own)).flat();
  const lines = all.sort((a, b) => b.final - a.final).map(({ line }) => line);
  if (table === undefined) return lines;
  const rows = lines[0].scores.flatMap((_, round) => lines.map((line) => ({ round, line })));
  const values = Float64Array.from(rows, ({ round, line }) => line.scores[round]);
  await tables.writeSmall(table, [
    { name: 'round', type: 'integer', values: Uint32Array.from(rows, ({ round }) => round) },
    ...describedColumns(
      nodes,
      rows.map(({ line }) => line),
      [{ name: 'score', type: 'float', values }],
    ),
  ]);
  return lines;
}
