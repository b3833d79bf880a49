import { InputError } from '../../api/errors.ts';
import { tableNames } from '../../api/result-names.ts';
import { byteSize, counted, formatCount } from '../../api/wording.ts';
import { estimateBytes } from '../../executor/bigquery/dry-run.ts';
import { planComparison } from '../../executor/compare/plan-comparison.ts';
import type { Machine } from '../../executor/machine.ts';
import type { Job } from '../../executor/run/options.ts';
import { planSource, requestsOf, type SourceRequest } from '../../executor/sources/source.ts';
import { readMachine } from '../machine.ts';
import { printJson } from '../terminal/json.ts';
import { printable } from '../terminal/printable.ts';
import type { Work } from './work.ts';

type SourceEstimate =
  | { uri: string; files: number; bytes: number; detected: object; warnings?: string[] }
  | { bytesScanned: string; maximumBytesBilled?: string };

type Estimates = Partial<Record<SourceRequest['role'], SourceEstimate>>;

type Previous = { uri?: string; warnings: string[] };

/** Reads the start of each source and asks BigQuery for its free estimates. Writes nothing. */
export async function dryRun({ jobs, stream }: Work, json: boolean): Promise<void> {
  const machine = readMachine();
  const refusals: string[] = [];
  for (const job of jobs) {
    const estimates: Estimates = {};
    for (const request of requestsOf(job.spec).filter((one) => one !== undefined)) {
      const estimate = await estimateSource(request, job, machine);
      estimates[request.role] = estimate;
      refusals.push(...overBudget(request.role, estimate));
    }
    const previous = job.spec.previous && (await findPrevious(job, machine));
    const plan = { name: job.name, ...estimates, previous, output: job.spec.output.uri };
    if (json) printJson(plan);
    else console.log(describeJob(job, estimates, previous).map(printable).join('\n'));
  }
  if (stream !== undefined) {
    const plan = { name: stream.metadata.name, output: stream.spec.output.uri };
    if (json) printJson(plan);
    else console.log(printable(`${plan.name} would write its windows to ${plan.output}`));
  }
  if (refusals.length > 0) throw new InputError(refusals.join('\n'));
}

async function findPrevious(job: Job, { storage }: Machine): Promise<Previous> {
  const { result, warnings } = await planComparison(job, storage);
  return { uri: result?.uri, warnings };
}

async function estimateSource(
  request: SourceRequest,
  { spec: { output, scratch } }: Job,
  machine: Machine,
): Promise<SourceEstimate> {
  const { uri = '', bigquery } = request.spec;
  if (bigquery !== undefined) {
    const { maximumBytesBilled } = bigquery;
    return { bytesScanned: await estimateBytes(request, machine), maximumBytesBilled };
  }
  const exclude = [output.uri, scratch?.uri ?? output.uri];
  const { files, detected, warnings } = await planSource(request, machine, { exclude });
  const bytes = files.reduce((total, { size }) => total + size, 0);
  return { uri, files: files.length, bytes, detected, ...(warnings.length > 0 && { warnings }) };
}

function overBudget(role: string, estimate: SourceEstimate): string[] {
  if ('uri' in estimate || estimate.maximumBytesBilled === undefined) return [];
  const { bytesScanned, maximumBytesBilled } = estimate;
  if (BigInt(bytesScanned) <= BigInt(maximumBytesBilled)) return [];
  return [
    `${role}.bigquery would scan ${bytesScanned} bytes, and its maximumBytesBilled is ${maximumBytesBilled}; narrow the query or raise the limit`,
  ];
}

function describeJob({ name, spec }: Job, estimates: Estimates, previous?: Previous): string[] {
  const compared = [previous?.uri ?? [], previous?.warnings ?? []].flat();
  const facts = [
    ...Object.entries(estimates).flatMap(([role, estimate]) =>
      describeSource(estimate).map((line, index) => [index === 0 ? role : '', line]),
    ),
    ...compared.map((line, index) => [
      index === 0 ? 'previous' : '',
      line.replace(/^previous: /, ''),
    ]),
    ['analyses', Object.keys(spec.analyses).join(', ')],
    ['tables', tableNames(spec).join(', ')],
    ['output', spec.output.uri],
  ];
  const lines = facts.map(([title, text]) => `  ${title.padEnd(8)}  ${text}`);
  return [`${name}: a dry run, so nothing is written or billed`, ...lines];
}

function describeSource(estimate: SourceEstimate): string[] {
  if ('uri' in estimate) {
    const detected = Object.entries(estimate.detected).map(([name, value]) => `${name}: ${value}`);
    const size = `${counted(estimate.files, 'file')}, ${byteSize(estimate.bytes)}`;
    const warnings = (estimate.warnings ?? []).map((warning) => `warning: ${warning}`);
    return [estimate.uri, size, ...detected, ...warnings];
  }
  const [scanned, limit] = [estimate.bytesScanned, estimate.maximumBytesBilled].map(Number);
  return [
    `BigQuery would scan ${byteSize(scanned)}${scanned < 1024 ? '' : ` (${formatCount(scanned)} bytes)`}`,
    Number.isNaN(limit)
      ? 'no maximumBytesBilled is set'
      : `maximumBytesBilled is ${byteSize(limit)}`,
  ];
}
