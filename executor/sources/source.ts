import { InputError } from '../../api/errors.ts';
import type { Machine } from '../machine.ts';
import { isParquet } from './bytes/signatures.ts';
import { StoredFile } from './bytes/stored-file.ts';
import { listSource } from './listing.ts';
import type { ScanOutcome } from './outcome.ts';
import { findPartitions } from './partitions.ts';
import type { ScanHooks, Share, SourceFacts, SourceFile, SourcePlan } from './plan.ts';
import type { NodesRequest, SourceRequest } from './request.ts';
import { scanShare } from './scan.ts';
import type { EdgeSink, NodeSink } from './sinks.ts';
import { planText } from './text/plan-text.ts';
import type { Condition } from './where/condition.ts';

export { listSource } from './listing.ts';
export type { ScanOutcome } from './outcome.ts';
export type { ScanHooks, Share, SourceFile, SourcePlan } from './plan.ts';
export { requestsOf, type SourceRequest } from './request.ts';
export { reviewScan, type ScanReview } from './review.ts';

/** Fixes the list of input files and detects how to read them. */
export async function planSource(
  request: SourceRequest,
  machine: Machine,
  { origin, exclude }: { origin?: string; exclude?: string[] } = {},
): Promise<SourcePlan> {
  if (origin && request.role === 'nodes') request = { ...request, exported: true };
  const files = await listSource(request.spec.uri!, machine.storage, exclude);
  const where = request.spec.where === undefined ? undefined : await import('./where/condition.ts');
  const condition = await where?.parseCondition(request.role, request.spec.where!);
  request = { ...request, partitions: findPartitions(files), whereColumns: condition?.columns };
  const facts = await detect(request, files, machine, condition).catch((error: unknown) => {
    if (!origin || !(error instanceof InputError)) throw error;
    const named = files.find(({ uri }) => error.message.includes(uri));
    throw named ? new InputError(error.message.replaceAll(named.uri, () => origin)) : error;
  });
  if (facts) {
    const plan = { request, files, origin, condition, ...facts };
    if (where && facts.whereTypes)
      plan.whereTypes = await where.settleTypes(condition!, facts.whereTypes);
    return plan;
  }
  if (request.role === 'edges') throw new InputError(`${origin ?? request.spec.uri} has no edges.`);
  const warnings = [`${origin ?? request.spec.uri} has no nodes.`];
  return { request, files, origin, estimatedRows: 0, detected: {}, warnings, symmetric: false };
}

async function detect(
  request: SourceRequest,
  files: SourceFile[],
  machine: Machine,
  condition?: Condition,
): Promise<SourceFacts | undefined> {
  const first = files.find(({ size }) => size > 0);
  if (!first) return undefined;
  const file = await StoredFile.open(first, machine.storage);
  const { format } = request.spec;
  if (format ? format !== 'parquet' : !isParquet(file.head)) {
    return planText(request, files, machine.storage);
  }
  const { planParquet } = await import('./parquet/plan-parquet.ts');
  return planParquet(request, files, file, machine, condition);
}

/** The same plan and share always give the same calls to the sink, in the same order. */
export async function scanEdges(
  plan: SourcePlan,
  share: Share,
  sink: EdgeSink,
  machine: Machine,
  hooks: ScanHooks,
): Promise<ScanOutcome> {
  const drain = (): Promise<void> => sink.drain();
  const outcome = await scanShare(plan, share, { role: 'edges', sink, drain }, machine, hooks);
  if (plan.ownNodes) {
    const nodes: NodeSink = { add: ({ id }) => sink.addNode(id) };
    const { fault } = await scanNodes(plan.ownNodes, share, nodes, machine, {
      ...hooks,
      onProgress() {},
    });
    outcome.fault ??= fault;
  }
  return outcome;
}

export function scanNodes(
  plan: SourcePlan,
  share: Share,
  sink: NodeSink,
  machine: Machine,
  hooks: ScanHooks,
): Promise<ScanOutcome> {
  const request = plan.request as NodesRequest;
  const drain = (): Promise<void> => Promise.resolve();
  return scanShare(plan, share, { role: 'nodes', sink, request, drain }, machine, hooks);
}
