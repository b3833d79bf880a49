// Reads this partition's share of the input into edges between locally numbered ids.
import { normalizeId } from '../../api/normalize-ids.ts';
import type { ReadAs, SourceSummary } from '../../api/summary.ts';
import { frameBytes, lengthOf } from '../columns/frame.ts';
import type { IdBatch } from '../columns/id-sorter.ts';
import { sum } from '../columns/rows.ts';
import { textAt, textColumn } from '../columns/text-column.ts';
import type { Exchange } from '../exchange/exchange.ts';
import type { Share } from '../sources/plan.ts';
import { reviewScan, scanEdges, scanNodes, type SourcePlan } from '../sources/source.ts';
import { EdgeCollector } from './edge-collector.ts';
import { declaredNodes, shapeOf, type LoadContext } from './load-context.ts';
import { NodeRowCollector, type NodeRows } from './node-rows.ts';
import { FirstEdge, readAs } from './read-as.ts';
import { Stager, type Staged } from './stager.ts';

/** A dictionary of this size stays in the processor's cache. */
const TRIAL_BYTES = 12 * 2 ** 20;
/** A larger input gets larger batches, since numbering holds a block of each. */
const TRIAL_BYTES_PER_ROW = 0.5;
/** A `nodes` table that has taken this share of the memory is judged by how far it has been read. */
const TABLE_TRIAL_SHARE = 1 / 8;
const DECLARED_BATCH = 2 ** 17;

/** The ids of the rows that are nodes even if no edge names them. */
export function isolatedIds({ spec }: LoadContext, rows?: NodeRows): IdBatch | undefined {
  if (rows === undefined || spec.nodes?.includeIsolated !== true) return undefined;
  if (spec.edges.bipartite !== undefined && rows.kind === undefined) return undefined;
  return { ids: rows.id, kinds: rows.kind };
}

/** This partition's share of the ids 1 to `count`, for a file that declares its size. */
function* declaredIds({ partition, partitions }: Exchange, count: number): Generator<IdBatch> {
  const [first, end] = [partition, partition + 1].map((at) =>
    Math.floor((count * at) / partitions),
  );
  for (let from = first; from < end; from += DECLARED_BATCH) {
    const length = Math.min(DECLARED_BATCH, end - from);
    yield { ids: textColumn(Array.from({ length }, (_, i) => String(from + i + 1))) };
  }
}

/** Only distinct ids are respelt, not each edge. Numbering merges those that become one. */
function normalized({ spec }: LoadContext, batch: IdBatch): IdBatch {
  const rules = spec.edges.normalizeIds;
  if (!rules?.length) return batch;
  function* respelt(): Generator<string> {
    for (let row = 0; row < lengthOf(batch.ids); row++)
      yield normalizeId(textAt(batch.ids, row), rules);
  }
  return { ...batch, ids: textColumn(respelt()) };
}

export interface ScanResult {
  staged: Staged;
  edges: SourceSummary & { readAs: ReadAs };
  nodes?: SourceSummary;
  warnings: string[];
}

type Outcome = Awaited<ReturnType<typeof scanEdges>>;
type Review = { summary: SourceSummary; warnings: string[] };

function review(plan: SourcePlan, outcomes: Outcome[]): Review | undefined {
  const verdict = reviewScan(plan, outcomes);
  if (verdict.rescan) return undefined;
  const { rows, filtered, skipped, badRows, warnings } = verdict;
  const bytes = plan.files.reduce((total, { size }) => total + size, 0);
  const { files, detected } = plan;
  return {
    summary: { files: files.length, bytes, rows, filtered, detected, skipped, badRows },
    warnings: [...plan.warnings, ...warnings],
  };
}

async function scanNodeRows(
  { spec, plan, machine, signal, sized }: LoadContext,
  share: Share,
): Promise<{ nodes?: Outcome; nodeRows?: NodeRows }> {
  if (plan.nodes === undefined) return {};
  const rows = new NodeRowCollector(spec);
  const onProgress = (fraction: number): void => {
    if (fraction === 0 || rows.bytes < machine.memoryBytes * TABLE_TRIAL_SHARE) return;
    const tableBytes = (rows.bytes / fraction) * share.count;
    sized({ rows: plan.edges.estimatedRows, nodes: 0, idBytes: 0, tableBytes });
  };
  const nodes = await scanNodes(plan.nodes, share, rows, machine, { signal, onProgress });
  return { nodes, nodeRows: rows.finish() };
}

async function scanShare(
  exchange: Exchange,
  context: LoadContext,
  wholeFiles: boolean,
): Promise<ScanResult | undefined> {
  const { spec, plan, machine, signal } = context;
  const shape = shapeOf(context);
  const share = { index: exchange.partition, count: exchange.partitions, wholeFiles };
  const stager = new Stager(exchange, context);
  const first = new FirstEdge();
  const collector = new EdgeCollector({
    weighted: shape.weights === 'named',
    bipartite: spec.edges.bipartite !== undefined,
    chunkEdges: plan.sizes.chunkEdges,
    dictionaryBytes: plan.sizes.dictionaryBytes,
    trial: {
      bytes: Math.max(TRIAL_BYTES, plan.edges.estimatedRows * TRIAL_BYTES_PER_ROW),
      edges: plan.edges.estimatedRows / exchange.partitions,
    },
    onKeyedEdges(chunk) {
      first.seeKeyedEdges(chunk);
      return stager.addKeyedEdges(chunk);
    },
    onEdges(chunk) {
      first.seeEdges(chunk);
      return stager.addEdges(chunk);
    },
    onIds(batch) {
      first.seeIds(batch);
      return stager.addIds(normalized(context, batch));
    },
  });
  const onProgress = (fraction: number): void => context.onProgress({ stage: 'scan', fraction });
  const edges = await scanEdges(plan.edges, share, collector, machine, { signal, onProgress });
  await collector.finish();

  const { nodes, nodeRows } = await scanNodeRows(context, share);
  const isolated = isolatedIds(context, nodeRows);
  if (isolated !== undefined && lengthOf(isolated.ids) > 0) await stager.addIds(isolated);
  for (const batch of declaredIds(exchange, declaredNodes(context))) {
    await stager.addIds(batch);
    await exchange.yield();
  }

  const { staged, notes } = await stager.close({
    edges,
    nodes,
    first: first.sample,
    tableBytes: frameBytes(nodeRows ?? {}),
  });
  const outcomes = (role: 'edges' | 'nodes'): Outcome[] =>
    notes.map((note) => note[role] as Outcome);
  const ofEdges = review(plan.edges, outcomes('edges'));
  const ofNodes = ofEdges && plan.nodes && review(plan.nodes, outcomes('nodes'));
  if (ofEdges === undefined || (plan.nodes !== undefined && ofNodes === undefined))
    return undefined;
  return {
    staged: { ...staged, nodeRows, tableBytes: sum(notes.map((note) => note.tableBytes)) },
    edges: {
      ...ofEdges.summary,
      readAs: readAs(plan.edges, notes.find((note) => note.first)!.first!),
    },
    nodes: ofNodes?.summary,
    warnings: [...ofEdges.warnings, ...(ofNodes?.warnings ?? [])],
  };
}

export async function scanInput(exchange: Exchange, context: LoadContext): Promise<ScanResult> {
  // A split that fell inside a quoted line break shows afterwards, and then files are read whole.
  const result =
    (await scanShare(exchange.within('scan'), context, false)) ??
    (await scanShare(exchange.within('rescan'), context, true));
  if (result === undefined) throw new Error('whole files did not join up');
  return result;
}
