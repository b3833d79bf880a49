// Brings each partition what the earlier result says of its own nodes. The caller checkpoints the
// answer, and nothing else reads that result, so the run is then free to replace it.
import type { Chosen } from '../../api/analyses/catalogue.ts';
import { seriesName } from '../../api/group-changes.ts';
import type { Start } from '../analyses/algorithm.ts';
import { extremesOf } from '../columns/rows.ts';
import { longestText } from '../columns/text-column.ts';
import type { Nodes } from '../compute/partition.ts';
import type { Exchange } from '../exchange/exchange.ts';
import type { Machine } from '../machine.ts';
import type { Earlier, EarlierRanking } from '../publish/earlier.ts';
import { unescaper } from './apostrophes.ts';
import { readGrouping } from './earlier-groups.ts';
import { Joiner } from './join.ts';
import type { ComparisonPlan, EarlierResult } from './plan-comparison.ts';

export interface ReadContext {
  nodes: Nodes;
  machine: Pick<Machine, 'storage' | 'tempDir'>;
  spareBytes: number;
}

async function openJoiner(
  exchange: Exchange,
  result: EarlierResult,
  { nodes, machine: { storage, tempDir }, spareBytes }: ReadContext,
): Promise<Joiner> {
  const source = {
    result,
    store: await storage.open(result.uri),
    tempDir,
    kinds: nodes.summary.kinds?.map(({ kind }) => kind),
    unescape: result.output.escapedFormulas > 0 ? await unescaper(exchange, nodes) : undefined,
  };
  return Joiner.open(exchange, source, nodes, spareBytes);
}

function readRanking(
  exchange: Exchange,
  joiner: Joiner,
  table: ComparisonPlan['rankings'][string],
): Promise<EarlierRanking> {
  const { value } = table;
  if (value === undefined) {
    return joiner.join(exchange, {
      table,
      columns: ['rank'],
      names: ['rank'],
      valuesOf: (part) => ({ rank: part.numbers('rank', 1) }),
    });
  }
  return joiner.join(exchange, {
    table,
    columns: ['rank', value],
    names: ['rank', 'value'],
    valuesOf: (part) => ({ rank: part.numbers('rank', 1), value: part.numbers(value, 0) }),
  });
}

export async function readEarlier(
  exchange: Exchange,
  { result, rankings, groupings, census, lastStableIds, warnings }: ComparisonPlan,
  context: ReadContext,
): Promise<Earlier> {
  const { summary } = context.nodes;
  const earlier: Earlier = {
    about: { uri: result?.uri, runId: result?.runId, completionTime: result?.completionTime },
    rankings: {},
    groupings: {},
    lastStableIds: { ...lastStableIds },
    longestLabel: 0,
    warnings,
  };
  if (result === undefined) return earlier;
  const joiner = await openJoiner(exchange, result, context);
  for (const [name, table] of Object.entries(rankings)) {
    const ranking = await readRanking(exchange.within(name), joiner, table);
    earlier.rankings[name] = table.rows < result.nodes ? { ...ranking, cut: true } : ranking;
  }
  for (const [index, [name, table]] of Object.entries(groupings).entries()) {
    const inner = exchange.within(`grouping-${index}`);
    const grouping = await readGrouping(inner, joiner, table, summary.kinds !== undefined);
    const { id, stableId } = grouping.groups.rows;
    const notes = await inner.share('highest', {
      stableId: extremesOf(stableId)[1],
      label: longestText(id),
    });
    const highest = notes.map((note) => note.stableId);
    earlier.longestLabel = Math.max(earlier.longestLabel, ...notes.map((note) => note.label));
    earlier.groupings[name] = grouping;
    earlier.lastStableIds[name] = Math.max(lastStableIds[name] ?? 0, ...highest);
  }
  if (census !== undefined) {
    const reading = { table: census, columns: [], names: [], valuesOf: () => ({}) };
    await joiner.join(exchange.within('census'), reading);
  }
  if (joiner.common === undefined) return earlier;
  earlier.about.newNodes = summary.nodes - joiner.common;
  earlier.about.lostNodes = result.nodes - joiner.common;
  return earlier;
}

/** What an analysis begins from, if it asks for a warm start and one is to be had. */
export function startFor({ warmStart, output }: Chosen, earlier?: Earlier): Start {
  if (!warmStart || earlier === undefined) return {};
  if (output.shape === 'groups') return { groups: earlier.groupings[seriesName(output)]?.groupOf };
  return { values: earlier.rankings[output.table]?.value };
}
