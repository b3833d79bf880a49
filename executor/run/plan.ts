// The plan fixes what every executor must agree on: the input files and the buffer sizes.
import { randomUUID } from 'node:crypto';
import { REPORT, SUMMARY, tableNames } from '../../api/result-names.ts';
import type { SourceSummary } from '../../api/summary.ts';
import { checkCreateOnly, checkFileName, checkFolder } from '../../storage/create-only.ts';
import type { ObjectStore } from '../../storage/object-store.ts';
import { joinUri } from '../../storage/uri.ts';
import { planComparison, type ComparisonPlan } from '../compare/plan-comparison.ts';
import { readSealed, sealEnvelope } from '../exchange/envelope.ts';
import { checkedRead, ExchangeError } from '../exchange/mailbox.ts';
import type { LoadPlan } from '../load/load-context.ts';
import { WORK_FOLDER } from '../publish/stored-result.ts';
import { planSource, requestsOf, type SourcePlan, type SourceRequest } from '../sources/source.ts';
import { checkScratchDisk } from './disk.ts';
import { bufferSizes } from './memory.ts';
import type { Machine } from '../machine.ts';
import type { Run } from './options.ts';
import { notInput, scratchUri } from './places.ts';

export interface Plan extends LoadPlan {
  startTime: string;
  previous?: ComparisonPlan;
}

export interface Stores {
  output: ObjectStore;
  scratch: ObjectStore;
}

type PlannedRole = { source: SourcePlan; bigquery?: SourceSummary['bigquery'] };
type PlannedInput = { previous?: ComparisonPlan; edges: PlannedRole; nodes?: PlannedRole };

const PLAN = 'plan';
const PLAN_TRIES = 3;

async function planRole(request: SourceRequest, run: Run, machine: Machine): Promise<PlannedRole> {
  const { role, spec } = request;
  if (spec.bigquery === undefined) {
    const exclude = notInput(run.spec);
    return { source: await planSource(request, machine, { exclude }) };
  }
  const { exportSource } = await import('../bigquery/export.ts');
  const { uri, format, jobId, bytesBilled, named } = await exportSource({
    input: request,
    runId: run.id,
    stagingUri: joinUri(scratchUri(run), 'bigquery'),
    machine,
  });
  const exported = { ...request, spec: { ...spec, ...named, bigquery: undefined, uri, format } };
  const origin = `the result of ${role}.bigquery`;
  const source = await planSource(exported as SourceRequest, machine, { origin });
  return { source, bigquery: { jobId, bytesBilled } };
}

async function checkDestinations(
  run: Run,
  machine: Machine,
  { output, scratch }: Stores,
): Promise<void> {
  const { bigquery, overwrite } = run.spec.output;
  const probe = `probe-${randomUUID()}`;
  await checkCreateOnly(scratch, probe);
  if (run.spec.scratch !== undefined) await checkCreateOnly(output, `${WORK_FOLDER}/${probe}`);
  for (const table of tableNames(run.spec)) await checkFolder(output, table);
  for (const file of [SUMMARY, ...(run.spec.output.report ? [REPORT] : [])])
    await checkFileName(output, file);
  if (bigquery === undefined) return;
  const { checkDataset } = await import('../bigquery/load.ts');
  const tables = tableNames(run.spec);
  const carried = run.spec.nodes?.columns;
  await checkDataset({
    dataset: bigquery.dataset,
    tables,
    carried,
    overwrite,
    runId: run.id,
    machine,
  });
}

async function makePlan(run: Run, machine: Machine, stores: Stores): Promise<Plan> {
  const startTime = new Date().toISOString();
  const [edgesRequest, nodesRequest] = requestsOf(run.spec);
  const checked = checkDestinations(run, machine, stores);
  const planInput = async (): Promise<PlannedInput> => {
    // A query is paid for, so it waits until its result is known to have somewhere to go.
    if (edgesRequest.spec.bigquery ?? nodesRequest?.spec.bigquery) await checked;
    const previous = run.spec.previous && (await planComparison(run, machine.storage));
    const edges = await planRole(edgesRequest, run, machine);
    return { previous, edges, nodes: nodesRequest && (await planRole(nodesRequest, run, machine)) };
  };
  const planned = planInput();
  await Promise.allSettled([checked, planned]);
  await checked;
  const { previous, edges, nodes } = await planned;
  const plan = {
    startTime,
    previous,
    edges: edges.source,
    nodes: nodes?.source,
    bigquery: { edges: edges.bigquery, nodes: nodes?.bigquery },
    sizes: bufferSizes(machine.memoryBytes, edges.source.estimatedRows / run.executors),
  };
  await checkScratchDisk(run, machine, plan);
  return plan;
}

export async function storedPlan(scratch: ObjectStore): Promise<Plan | undefined> {
  const read = async (): Promise<Plan> => readSealed(PLAN, await scratch.read(PLAN)) as Plan;
  return checkedRead(scratch.uri(PLAN), read);
}

/** Any executor may make the plan, so none is waited for. The first one stored counts. */
export async function agreeOnPlan(run: Run, machine: Machine, stores: Stores): Promise<Plan> {
  const { scratch } = stores;
  for (let tries = 1; ; tries++) {
    const stored = await storedPlan(scratch);
    if (stored !== undefined) return stored;
    if (tries > PLAN_TRIES) throw new ExchangeError(scratch.uri(PLAN), 'is missing');
    const sealed = sealEnvelope(PLAN, [await makePlan(run, machine, stores)]);
    if (await scratch.create(PLAN, sealed)) return readSealed(PLAN, Buffer.concat(sealed)) as Plan;
  }
}
