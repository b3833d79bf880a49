import { InputError } from '../../api/errors.ts';
import type { Machine } from '../machine.ts';
import { isParquet } from './bytes/signatures.ts';
import { StoredFile } from './bytes/stored-file.ts';
import { listSource } from './listing.ts';
import type { ScanOutcome } from './outcome.ts';
import type { ScanHooks, Share, SourceFacts, SourceFile, SourcePlan } from './plan.ts';
import type { NodesRequest, SourceRequest } from './request.ts';
import { scanShare } from './scan.ts';
import type { EdgeSink, NodeSink } from './sinks.ts';
import { planText } from './text/plan-text.ts';

export { listSource } from './listing.ts';
export type { ScanOutcome } from './outcome.ts';
export type { ScanHooks, Share, SourceFile, SourcePlan } from './plan.ts';
export type { SourceRequest } from './request.ts';
export { reviewScan, type ScanReview } from './review.ts';

/** Fixes the list of input files and detects how to read them. */
export async function planSource(
  request: SourceRequest,
  machine: Machine,
  { origin, exclude }: { origin?: string; exclude?: string[] } = {},
): Promise<SourcePlan> {
  if (origin && request.role === 'nodes') request = { ...request, exported: true };
  const files = await listSource(request.spec.uri!, machine.storage, exclude);
  const facts = await detect(request, files, machine).catch((error: unknown) => {
    if (!origin || !(error instanceof InputError)) throw error;
    const named = files.find(({ uri }) => error.message.includes(uri));
    throw named ? new InputError(error.message.replaceAll(named.uri, () => origin)) : error;
  });
  if (facts) return { request, files, origin, ...facts };
  if (request.role === 'edges') throw new InputError(`${origin ?? request.spec.uri} has no edges.`);
  const warnings = [`${origin ?? request.spec.uri} has no nodes.`];
  return { request, files, origin, estimatedRows: 0, detected: {}, warnings, symmetric: false };
}

async function detect(
  request: SourceRequest,
  files: SourceFile[],
  machine: Machine,
): Promise<SourceFacts | undefined> {
  const first = files.find(({ size }) => size > 0);
  if (!first) return undefined;
  const file = await StoredFile.open(first, machine.storage);
  const { format } = request.spec;
  if (format ? format !== 'parquet' : !isParquet(file.head)) {
    return planText(request, files, machine.storage);
  }
  const { planParquet } = await import('./parquet/plan-parquet.ts');
  return planParquet(request, files, file, machine);
}

/** The same plan and share always give the same calls to the sink, in the same order. */
export function scanEdges(
  plan: SourcePlan,
  share: Share,
  sink: EdgeSink,
  machine: Machine,
  hooks: ScanHooks,
): Promise<ScanOutcome> {
  return scanShare(plan, share, { role: 'edges', sink, drain: () => sink.drain() }, machine, hooks);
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
