// Finds the result that an output holds. That is `summary.json` and the files that it lists, unless
// a newer run has committed a result and has yet to put it in place.
import { crc32 } from 'node:zlib';
import { SUMMARY } from '../../api/result-names.ts';
import type { Checksum, Summary } from '../../api/summary.ts';
import { isStoreFault, type ObjectStore } from '../../storage/object-store.ts';

/** Under the output, while a run is unfinished: its claim, what it stages, and by default its scratch. */
export const WORK_FOLDER = '_graphjob';
const STAGED = `${WORK_FOLDER}/staged/`;

/** Files in an output: all parts of some tables, and others by name. */
export interface Footprint {
  tables: string[];
  files: string[];
}

/** One object, whose creation makes a run's files the result. */
export interface Commit {
  summary: Summary;
  /** The run that wrote the files. It is an earlier one if the summary's run only finishes its work. */
  madeBy: string;
  /** False if the files were written straight to their places. */
  staged: boolean;
  fingerprint?: string;
  /** What is left to remove of earlier runs. */
  replaces: Footprint;
}

export interface Survey {
  /** What `summary.json` is: ours, ours but unreadable, or someone else's. */
  standing?: Summary | 'damaged' | 'foreign';
  /** The commit that is newer than `summary.json`. */
  pending?: Commit;
  /** The summary of the result: the pending one, or else the one that stands. */
  current?: Summary;
  commits: Commit[];
  /** Everything that is staged, commits included. */
  staged: { key: string; version: string; runId: string }[];
}

export function stagedKey(runId: string, file: string): string {
  return `${STAGED}${runId}/${file}`;
}

export function commitKey(runId: string): string {
  return `${STAGED}${runId}.json`;
}

export function checksumOf(body: readonly Uint8Array[]): Checksum {
  const pieces = body.filter((piece) => piece.length > 0);
  const sum = pieces.reduce((before, piece) => crc32(piece, before), 0);
  return {
    bytes: pieces.reduce((total, piece) => total + piece.length, 0),
    crc32: sum.toString(16).padStart(8, '0'),
  };
}

/** Why the bytes are not those that the summary describes. Older summaries describe none. */
export function describeDamage(bytes: Uint8Array, written?: Checksum): string | undefined {
  if (written === undefined) return undefined;
  if (bytes.length !== written.bytes) {
    return `it has ${bytes.length} bytes, but ${written.bytes} were written`;
  }
  return checksumOf([bytes]).crc32 === written.crc32 ? undefined : 'its checksum is wrong';
}

export async function readIfThere(
  store: ObjectStore,
  key: string,
): Promise<Uint8Array | undefined> {
  try {
    return await store.read(key);
  } catch (error) {
    if (isStoreFault(error, 'missing')) return undefined;
    throw error;
  }
}

/** Undefined if the bytes are not JSON. */
export function parseJson<Value>(bytes: Uint8Array | undefined): Value | null | undefined {
  if (bytes === undefined) return undefined;
  try {
    return JSON.parse(new TextDecoder().decode(bytes));
  } catch {
    return undefined;
  }
}

export function isSummary(json?: Partial<Summary> | null): json is Summary {
  return typeof json?.runId === 'string' && Array.isArray(json.files);
}

export async function readSummary(output: ObjectStore): Promise<Survey['standing']> {
  const bytes = await readIfThere(output, SUMMARY);
  if (bytes === undefined) return undefined;
  const json = parseJson<Summary>(bytes);
  if (json !== undefined) return isSummary(json) ? json : 'foreign';
  // A crash leaves a file empty, cut short or filled with zeros.
  const text = new TextDecoder().decode(bytes).replace(/[\s\0]/g, '');
  const isOurs = '{"formatVersion"'.startsWith(text) || /"formatVersion":|"runId":/.test(text);
  return isOurs ? 'damaged' : 'foreign';
}

async function listStaged(output: ObjectStore): Promise<Pick<Survey, 'staged' | 'commits'>> {
  const objects = await output.list(STAGED);
  const staged = objects.map(({ key, version }) => ({
    key,
    version,
    runId: key.slice(STAGED.length).replace(/\/.*|\.json$/, ''),
  }));
  const keys = staged.filter(({ key, runId }) => key === commitKey(runId));
  const read = await Promise.all(keys.map(({ key }) => readIfThere(output, key)));
  const commits = read.map((bytes) => parseJson<Commit>(bytes));
  return { staged, commits: commits.filter((one): one is Commit => isSummary(one?.summary)) };
}

/** One look, which is no snapshot: it can miss a result that is being put in place. */
export async function surveyOutput(output: ObjectStore): Promise<Survey> {
  const [standing, { staged, commits }] = await Promise.all([
    readSummary(output),
    listStaged(output),
  ]);
  const survey: Survey = { standing, staged, commits };
  if (typeof standing === 'object') survey.current = standing;
  for (const commit of commits) {
    if (survey.current && !commit.summary.supersedes?.includes(survey.current.runId)) continue;
    survey.pending = commit;
    survey.current = commit.summary;
  }
  return survey;
}

/** Whoever may read but not list still gets the result that stands. */
export function forReading(store: ObjectStore): ObjectStore {
  const list: ObjectStore['list'] = (prefix) =>
    store.list(prefix).catch((error: unknown) => {
      if (isStoreFault(error, 'denied')) return [];
      throw error;
    });
  return { ...store, list };
}

const LOOKS = 3;

/** Looks again if it finds no result, since a look can miss a commit as it comes, and as it goes. */
export async function findResult(output: ObjectStore): Promise<Survey> {
  for (let looks = 1; ; looks++) {
    const survey = await surveyOutput(output);
    if (survey.current !== undefined || looks === LOOKS) return survey;
  }
}

/** A file of the result, from where it is staged or else from its place. Unchecked. */
export async function readResultFile(
  output: ObjectStore,
  pending: Commit | undefined,
  file: string,
): Promise<Uint8Array | undefined> {
  const staged = pending?.staged
    ? await readIfThere(output, stagedKey(pending.madeBy, file))
    : undefined;
  return staged ?? readIfThere(output, file);
}
