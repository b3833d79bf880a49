// One run at a time may write to an output: the holder of its claims. Claims are numbered and
// create-only, so of two runs that try for a number one wins.
import { InputError } from '../../api/errors.ts';
import { REPORT } from '../../api/result-names.ts';
import type { ObjectInfo, ObjectStore, Storage } from '../../storage/object-store.ts';
import {
  parseJson,
  readIfThere,
  surveyOutput,
  WORK_FOLDER,
  type Footprint,
  type Survey,
} from '../publish/stored-result.ts';
import { createJson } from './json-objects.ts';
import { isRunning, type LocalProcess } from './local-process.ts';
import { SupersededError } from './output-survey.ts';
import { HEARTBEATS, scratchFolder } from './places.ts';

export interface Claim {
  runId: string;
  name: string;
  executors: number;
  scratchUri: string;
  /** A digest of the manifest and the input. */
  fingerprint?: string;
  /** The runs that had the output before this one, the latest first. */
  supersedes: string[];
  /** What the run writes straight to its place, having found the output vacant. Else it stages. */
  inPlace?: Footprint;
  /** What earlier runs wrote. It is not touched until this one has committed. */
  replaces: Footprint;
  /** The process of a laptop run. Each that joins the run adds a claim. */
  local?: LocalProcess & { release: string };
}

export type FoundClaim = Claim & Omit<ObjectInfo, 'size'>;

/** A claim as the first release wrote it. */
interface FirstClaim {
  tables: string[];
  report: boolean;
  stale: { key: string }[];
}

const PREFIX = `${WORK_FOLDER}/claim-`;
/** The time from a claim to its first heartbeat. */
const STARTING_MS = 30_000;
/** Far above the heartbeat's period, since it compares this clock with the store's. */
export const ABANDONED_MS = 120_000;

function upgraded(claim: Claim & Partial<FirstClaim>): Claim {
  const { tables, report, stale } = claim;
  if (tables === undefined || stale === undefined) return claim;
  const files = [...stale.map(({ key }) => key), ...(report ? [REPORT] : [])];
  return { ...claim, supersedes: [], replaces: { tables, files } };
}

/** A claim that was made in ignorance of the holder, by a process that had stalled, is void. */
export function holderOf(claims: FoundClaim[]): FoundClaim | undefined {
  let holder: FoundClaim | undefined;
  for (const claim of claims) {
    if (holder === undefined || claim.supersedes.includes(holder.runId)) holder = claim;
  }
  return holder;
}

/** The claims on one output. */
export class Claims {
  readonly #output: ObjectStore;
  /** A claim never changes, so checking one costs a single listing. */
  readonly #read = new Map<string, Claim>();
  #lastNumber = 0;

  constructor(output: ObjectStore) {
    this.#output = output;
  }

  /** Oldest first. */
  async list(): Promise<FoundClaim[]> {
    return this.#readAll(await this.#output.list(PREFIX));
  }

  /** The claims, and a later look at the output. Claims go only once the summary is written, so one of the two is seen. */
  async listAndSurvey(): Promise<[FoundClaim[], Survey]> {
    const objects = await this.#output.list(PREFIX);
    const [claims, survey] = await Promise.all([
      this.#readAll(objects),
      surveyOutput(this.#output),
    ]);
    // A look can also miss a result as its commit gives way to its summary.
    const mayHaveMissed = survey.pending === undefined && claims.some(({ inPlace }) => !inPlace);
    const isStale = claims.length < objects.length || mayHaveMissed;
    return [claims, isStale ? await surveyOutput(this.#output) : survey];
  }

  /** Tries for the number after the last one listed. Only a new listing tells who holds. */
  async add(claim: Claim): Promise<void> {
    const number = String(this.#lastNumber + 1).padStart(6, '0');
    await createJson(this.#output, `${PREFIX}${number}.json`, claim);
  }

  /** Throws unless the run still holds the output, on the same terms. */
  async check({ runId, inPlace }: Claim): Promise<void> {
    const holder = holderOf(await this.list());
    if (holder?.runId === runId && !holder.inPlace === !inPlace) return;
    if (holder?.supersedes.includes(runId)) throw new SupersededError(this.#output, holder.name);
    throw new InputError(
      `this run may no longer write to ${this.#output.uri('')}: its claim was removed`,
    );
  }

  async #readAll(objects: ObjectInfo[]): Promise<FoundClaim[]> {
    this.#lastNumber = parseInt(objects.at(-1)?.key.slice(PREFIX.length) ?? '') || 0;
    const claims: FoundClaim[] = [];
    for (const { key, version, modifiedMs } of objects) {
      const claim = this.#read.get(key + version) ?? (await this.#fetch(key, version));
      if (claim === undefined) continue;
      this.#read.set(key + version, claim);
      claims.push({ ...claim, key, version, modifiedMs });
    }
    return claims.sort((a, b) => a.modifiedMs - b.modifiedMs);
  }

  async #fetch(key: string, version: string): Promise<Claim | undefined> {
    const bytes = await readIfThere(this.#output, key);
    if (bytes === undefined) return undefined;
    const claim = parseJson<Claim>(bytes);
    if (typeof claim?.runId === 'string') return upgraded(claim);
    // Only a crash of the machine does this to a claim, and its run did not survive that.
    await this.#output.delete(key, version);
    return undefined;
  }
}

/** Another run's scratch may be out of our reach, and what a claim says is not trusted further. */
export async function inScratchOf<Value>(
  claim: Claim,
  storage: Storage,
  work: (scratch: ObjectStore) => Promise<Value>,
): Promise<Value | undefined> {
  if (!claim.scratchUri.endsWith(`/${scratchFolder(claim.runId)}`)) return undefined;
  const [outcome] = await Promise.allSettled([storage.open(claim.scratchUri).then(work)]);
  return outcome.status === 'fulfilled' ? outcome.value : undefined;
}

/** Whether it is certain that a run will never write again: every process that ran it is gone. */
export function hasEnded(runId: string, claims: Claim[]): boolean {
  return claims
    .filter((claim) => claim.runId === runId)
    .every(({ local }) => local !== undefined && isRunning(local) === false);
}

export async function isActive(
  holder: FoundClaim,
  claims: FoundClaim[],
  storage: Storage,
): Promise<boolean> {
  if (hasEnded(holder.runId, claims)) return false;
  const own = claims.filter(({ runId }) => runId === holder.runId);
  if (own.some(({ modifiedMs }) => Date.now() - modifiedMs < STARTING_MS)) return true;
  const beats = await inScratchOf(holder, storage, (scratch) => scratch.list(HEARTBEATS));
  return beats?.some(({ modifiedMs }) => Date.now() - modifiedMs < ABANDONED_MS) ?? true;
}

/** Another job, named `holder`, seems to be writing to the output. */
export class OutputBusy extends InputError {
  readonly holder: string;

  constructor(holder: string, message: string) {
    super(message);
    this.holder = holder;
  }
}
