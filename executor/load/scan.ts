// Reads this partition's share of the input into edges between locally numbered ids.
import { normalizeId } from '../../api/normalize-ids.ts';
import type { ReadAs, SourceSummary } from '../../api/summary.ts';
import { lengthOf } from '../columns/frame.ts';
import { textAt, textColumn } from '../columns/text-column.ts';
import type { Exchange } from '../exchange/exchange.ts';
import { reviewScan, scanEdges, scanNodes, type SourcePlan } from '../sources/source.ts';
import type { EdgeChunk } from '../compute/shuffle/shipment.ts';
import { EdgeCollector } from './edge-collector.ts';
import { keysOfIds } from './id-keys.ts';
import { allPlainIntegers } from '../columns/id-order.ts';
import { IdRanges, IdSampler, type IdSample } from './id-ranges.ts';
import { shapeOf, type LoadContext } from './load-context.ts';
import { NodeRowCollector, type NodeRows } from './node-rows.ts';
import { FirstEdge, readAs } from './read-as.ts';
import type { IdBatch } from './scanned.ts';
import { Spool, type Kept } from './spool.ts';

export interface Batch {
  ids: Kept<IdBatch>;
  chunks: Kept<EdgeChunk>[];
}

/** What the other partitions need to know of a partition's batches. */
export interface Inventory {
  batches: number;
  chunks: number;
  edges: number;
  allIntegers: boolean;
  allKeyed: boolean;
  sample: IdSample;
}

/** Edges that are ready to be numbered and shuffled. */
export interface Staged {
  batches: Batch[];
  nodeRows?: NodeRows;
  /** By partition. */
  inventories: Inventory[];
  ranges: IdRanges;
}

/** Takes chunks and batches as they come, counting them. */
export class Stager {
  readonly #batches: Batch[] = [];
  readonly #spool: Spool;
  readonly #sampler: IdSampler;
  #chunks: Kept<EdgeChunk>[] = [];
  #edges = 0;
  #allIntegers = true;
  #allKeyed = true;

  constructor(exchange: Exchange, spoolBytes: number, bothWays: boolean) {
    this.#spool = new Spool(exchange, spoolBytes);
    this.#sampler = new IdSampler(exchange.partitions, bothWays);
  }

  async addEdges(chunk: EdgeChunk): Promise<void> {
    this.#sampler.addEdges(chunk);
    this.#edges += chunk.pairs.length / 2;
    const bytes = chunk.pairs.byteLength + (chunk.weights?.byteLength ?? 0);
    this.#chunks.push(await this.#spool.keep(chunk, bytes));
  }

  async addIds(batch: IdBatch): Promise<void> {
    this.#sampler.addIds(batch.ids);
    this.#allKeyed &&= keysOfIds(batch) !== undefined;
    this.#allIntegers &&= this.#allKeyed || allPlainIntegers(batch.ids);
    const bytes = batch.ids.bytes.length + batch.ids.offsets.byteLength;
    this.#batches.push({ ids: await this.#spool.keep(batch, bytes), chunks: this.#chunks });
    this.#chunks = [];
  }

  /** Waits for all partitions, and returns their notes too. */
  async close<Note>(exchange: Exchange, note: Note): Promise<{ staged: Staged; notes: Note[] }> {
    const batches = this.#batches;
    const inventory: Inventory = {
      batches: batches.length,
      chunks: batches.reduce((count, { chunks }) => count + chunks.length, 0),
      edges: this.#edges,
      allIntegers: this.#allIntegers,
      allKeyed: this.#allKeyed,
      sample: this.#sampler.finish(),
    };
    const shared = await exchange.share('inventory', { inventory, note });
    const inventories = shared.map((from) => from.inventory);
    const samples = inventories.map(({ sample }) => sample);
    const numeric = inventories.every(({ allIntegers }) => allIntegers);
    const staged = { batches, inventories, ranges: await IdRanges.from(samples, numeric) };
    return { staged, notes: shared.map((from) => from.note) };
  }
}

/** The ids of the rows that are nodes even if no edge names them. */
export function isolatedIds({ spec }: LoadContext, rows?: NodeRows): IdBatch | undefined {
  if (rows === undefined || spec.nodes?.includeIsolated !== true) return undefined;
  if (spec.edges.bipartite !== undefined && rows.kind === undefined) return undefined;
  return { ids: rows.id, kinds: rows.kind };
}

/** The ids 1 to `count`, shared among the partitions, for a file that declares its size. */
function declaredIds(exchange: Exchange, context: LoadContext, count: number): IdBatch {
  const rows = new NodeRowCollector(context.spec);
  const edge = (partition: number): number => Math.floor((count * partition) / exchange.partitions);
  for (let id = edge(exchange.partition) + 1; id <= edge(exchange.partition + 1); id++) {
    rows.add({ id: String(id), label: '', texts: [], numbers: [] });
  }
  return { ids: rows.finish().id };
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

async function scanShare(
  exchange: Exchange,
  context: LoadContext,
  wholeFiles: boolean,
): Promise<ScanResult | undefined> {
  const { spec, plan, machine, signal } = context;
  const shape = shapeOf(context);
  const share = { index: exchange.partition, count: exchange.partitions, wholeFiles };
  const stager = new Stager(exchange, plan.sizes.spoolBytes, shape.bothWays);
  const first = new FirstEdge();
  const collector = new EdgeCollector({
    weighted: shape.weights === 'named',
    bipartite: spec.edges.bipartite !== undefined,
    chunkEdges: plan.sizes.chunkEdges,
    dictionaryBytes: plan.sizes.dictionaryBytes,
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

  const rows = new NodeRowCollector(spec);
  const quietly = { signal, onProgress: (): void => undefined };
  const nodes = plan.nodes && (await scanNodes(plan.nodes, share, rows, machine, quietly));
  const nodeRows = plan.nodes && rows.finish();
  const declared = spec.edges.bipartite === undefined ? plan.edges.declaredNodes : undefined;
  for (const batch of [
    isolatedIds(context, nodeRows),
    declared === undefined ? undefined : declaredIds(exchange, context, declared),
  ]) {
    if (batch !== undefined && lengthOf(batch.ids) > 0) await stager.addIds(batch);
  }

  const { staged, notes } = await stager.close(exchange, { edges, nodes, first: first.sample });
  const outcomes = (role: 'edges' | 'nodes'): Outcome[] =>
    notes.map((note) => note[role] as Outcome);
  const ofEdges = review(plan.edges, outcomes('edges'));
  const ofNodes = ofEdges && plan.nodes && review(plan.nodes, outcomes('nodes'));
  if (ofEdges === undefined || (plan.nodes !== undefined && ofNodes === undefined))
    return undefined;
  return {
    staged: { ...staged, nodeRows },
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
