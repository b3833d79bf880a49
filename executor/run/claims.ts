// One run at a time may write to an output. It holds the highest-numbered claim there; claims are
// create-only, so of two runs that try for a number one wins.
import { InputError } from '../../api/errors.ts';
import { SUMMARY, tableNames } from '../../api/result-names.ts';
import type { ObjectStore, Storage } from '../../storage/object-store.ts';
import { isRunning, type LocalProcess } from './local-process.ts';
import { createJson, readJson } from './json-objects.ts';
import type { Run } from './options.ts';
import {
  inTheWay,
  readSummary,
  staleFiles,
  type Footprint,
  type StaleFile,
} from './output-survey.ts';
import * as places from './places.ts';

export interface Claim extends Footprint {
  runId: string;
  name: string;
  executors: number;
  scratchUri: string;
  /** What this run removes before it writes. The versions keep a late executor off the new files. */
  stale: StaleFile[];
  /** Of a laptop run: its process, and a digest of its manifest and input. */
  local?: LocalProcess & { fingerprint: string };
}

export type FoundClaim = Claim & { key: string; modifiedMs: number };

const PREFIX = `${places.WORK_FOLDER}/claim-`;
/** The time from a claim to its first heartbeat. */
const STARTING_MS = 30_000;
/** Far above the heartbeat's period, since it compares this clock with the store's. */
const ABANDONED_MS = 120_000;

/** Oldest first. */
export async function listClaims(output: ObjectStore): Promise<FoundClaim[]> {
  const claims: FoundClaim[] = [];
  for (const { key, modifiedMs } of await output.list(PREFIX)) {
    const claim = await readJson<Claim>(output, key).catch((error: unknown) => {
      if (!(error instanceof SyntaxError)) throw error;
      throw new InputError(`${output.uri(key)} is damaged; if no job is running there, delete it`);
    });
    if (claim !== undefined) claims.push({ ...claim, key, modifiedMs });
  }
  return claims;
}

/** Another run's scratch may be out of our reach, and what a claim says is not trusted further. */
async function inScratchOf<Value>(
  claim: Claim,
  storage: Storage,
  work: (scratch: ObjectStore) => Promise<Value>,
): Promise<Value | undefined> {
  if (!claim.scratchUri.endsWith(`/${places.scratchFolder(claim.runId)}`)) return undefined;
  const [outcome] = await Promise.allSettled([storage.open(claim.scratchUri).then(work)]);
  return outcome.status === 'fulfilled' ? outcome.value : undefined;
}

async function isActive(claim: FoundClaim, storage: Storage): Promise<boolean> {
  if (claim.local !== undefined && isRunning(claim.local) === false) return false;
  if (Date.now() - claim.modifiedMs < STARTING_MS) return true;
  const beats = await inScratchOf(claim, storage, (scratch) => scratch.list(places.HEARTBEATS));
  return beats?.some(({ modifiedMs }) => Date.now() - modifiedMs < ABANDONED_MS) ?? true;
}

function busy(output: ObjectStore, { name, key }: FoundClaim): InputError {
  return new InputError(
    `another job (${name}) is writing to ${output.uri('')}; wait for it or choose another output. If it is gone for good, delete ${output.uri(key)}`,
  );
}

/** Removes claims, and with them the scratch of every run but `keptRun`. */
export async function dropClaims(
  output: ObjectStore,
  storage: Storage,
  claims: FoundClaim[],
  keptRun: string,
): Promise<void> {
  for (const claim of claims) {
    if (claim.runId !== keptRun) await inScratchOf(claim, storage, places.deleteFolder);
    await output.delete(claim.key);
  }
}

/** Undefined if the run has already finished. */
async function draftClaim(
  run: Run,
  output: ObjectStore,
  storage: Storage,
  holder: FoundClaim | undefined,
): Promise<Claim | undefined> {
  const earlier = await readSummary(output);
  if (earlier === 'foreign') throw inTheWay(output, SUMMARY);
  if (earlier?.runId === run.id) return undefined;
  if (holder?.runId === run.id) return holder;
  const holderFinished = holder?.runId === earlier?.runId;
  if (holder && !holderFinished && (await isActive(holder, storage))) throw busy(output, holder);
  if (earlier !== undefined && !run.spec.output.overwrite) {
    throw new InputError(
      `${output.uri('')} already holds a result; choose another output, or replace it with output.overwrite: true (--overwrite)`,
    );
  }
  const footprint = { tables: tableNames(run.spec), report: run.spec.output.report };
  return {
    runId: run.id,
    name: run.name,
    executors: run.executors,
    scratchUri: places.scratchUri(run),
    ...footprint,
    stale: await staleFiles(output, footprint, { earlier, abandoned: holder }),
  };
}

/**
 * Makes the run the output's holder, or returns undefined if it has finished. Given `local`, a new
 * claim is written even if the run holds one, to name the process that now runs it.
 */
export async function claimOutput(
  run: Run,
  output: ObjectStore,
  storage: Storage,
  local?: Claim['local'],
): Promise<Claim | undefined> {
  for (;;) {
    // Claims first: they go only after the summary is written, so one of the two is seen.
    const claims = await listClaims(output);
    const holder = claims.at(-1);
    let draft: Claim | undefined;
    try {
      draft = await draftClaim(run, output, storage, holder);
    } catch (error) {
      // What seemed to be in the way may belong to a claim that was made meanwhile.
      if ((await listClaims(output)).at(-1)?.key !== holder?.key) continue;
      throw error;
    }
    if (draft === undefined || (draft === holder && local === undefined)) return draft;
    const number = Number(/(\d+)\.json$/.exec(holder?.key ?? '')?.[1] ?? 0) + 1;
    const claim = { ...draft, local, key: undefined, modifiedMs: undefined };
    if (await createJson(output, `${PREFIX}${String(number).padStart(6, '0')}.json`, claim)) {
      await dropClaims(output, storage, claims, run.id);
      return claim;
    }
  }
}

/** Throws unless the run still holds the output. */
export async function checkClaim(output: ObjectStore, runId: string): Promise<void> {
  const holder = (await listClaims(output)).at(-1);
  if (holder?.runId === runId) return;
  const cause = holder ? `another job (${holder.name}) has taken it over` : 'its claim was removed';
  throw new InputError(`this job may no longer write to ${output.uri('')}: ${cause}`);
}
