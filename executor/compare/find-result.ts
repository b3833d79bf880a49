// Finds the result that `previous` names, and reads its summary.
import { InputError } from '../../api/errors.ts';
import type { GraphJobSpec } from '../../api/graph-job.ts';
import { SUMMARY } from '../../api/result-names.ts';
import type { Summary, TableSummary } from '../../api/summary.ts';
import type { ObjectStore, Storage } from '../../storage/object-store.ts';
import {
  forReading,
  isSummary,
  readIfThere,
  stagedKey,
  surveyOutput,
} from '../publish/stored-result.ts';
import { lastRunUri } from './run-folders.ts';

export interface Found {
  uri: string;
  store: ObjectStore;
  summary: Summary;
  /** What its files' keys start with, if they are not in their places yet. */
  staged?: string;
  /** This run is going to replace it. */
  isOutput: boolean;
}

/** The run that compares itself. A dry run has no id. */
export interface Asker {
  id?: string;
  spec: GraphJobSpec;
}

/** A twin has replaced the earlier result with this run's own, so nothing is left to compute. */
export class AlreadyCommitted extends Error {
  override readonly name = 'AlreadyCommitted';
}

export function damaged(uri: string, problem: string): InputError {
  return new InputError(
    `previous: ${uri} ${problem}; restore that result, name another one in previous.uri, or run without previous`,
  );
}

const isText = (value: unknown): boolean => typeof value === 'string';

function isTable(table?: TableSummary): boolean {
  return (
    Number.isInteger(table?.rows) && Array.isArray(table?.columns) && table.columns.every(Boolean)
  );
}

/** Executors load no zod, so this checks only what a comparison reads. */
function isComparable({
  completionTime,
  graph,
  output,
  tables,
  files,
  previous,
}: Summary): boolean {
  if (!graph || !output || !tables) return false;
  return (
    [completionTime, ...files].every(isText) &&
    Number.isInteger(graph.nodes) &&
    Array.isArray(graph.kinds ?? []) &&
    ['csv', 'parquet', 'jsonl'].includes(output.format) &&
    Object.values(tables).every(isTable) &&
    Object.values(previous?.lastStableIds ?? {}).every(Number.isSafeInteger)
  );
}

function parseSummary(bytes: Uint8Array, uri: string): Summary {
  let json: Partial<Summary> | null;
  try {
    json = JSON.parse(new TextDecoder().decode(bytes));
  } catch (error) {
    throw damaged(uri, `is not JSON (${(error as Error).message})`);
  }
  if (Number(json?.formatVersion) > 1) {
    throw new InputError(`previous: ${uri} was written by a newer graphjob; upgrade`);
  }
  if (!isSummary(json) || !isComparable(json)) throw damaged(uri, 'is not a GraphJob summary');
  return json;
}

async function locate(
  { previous, output }: GraphJobSpec,
  storage: Storage,
): Promise<Omit<Found, 'summary' | 'staged'>> {
  const uri = previous?.uri ?? (await lastRunUri(output.uri, storage));
  const store = await storage.open(uri);
  const isOutput = store.uri(SUMMARY) === (await storage.open(output.uri)).uri(SUMMARY);
  return { uri, store, isOutput };
}

/** Differs if a killed run should not be resumed. Its own output it may have begun to replace. */
export async function earlierIdentity(spec: GraphJobSpec, storage: Storage): Promise<unknown> {
  const { uri, store, isOutput } = await locate(spec, storage);
  return isOutput ? uri : [uri, (await store.stat(SUMMARY))?.version];
}

async function look(store: ObjectStore): Promise<Pick<Found, 'summary' | 'staged'> | undefined> {
  const { pending } = await surveyOutput(forReading(store));
  if (pending !== undefined && isComparable(pending.summary)) {
    const staged = pending.staged ? stagedKey(pending.madeBy, '') : undefined;
    return { summary: pending.summary, staged };
  }
  const bytes = await readIfThere(store, SUMMARY);
  return bytes && { summary: parseSummary(bytes, store.uri(SUMMARY)) };
}

/** Undefined in a first run: one that looks in its own output, and finds no result there. */
export async function findResult(
  { id, spec }: Asker,
  storage: Storage,
): Promise<Found | undefined> {
  const place = await locate(spec, storage);
  // One look can fall between a new result's commit and its summary.
  const found = (await look(place.store)) ?? (await look(place.store));
  if (found !== undefined && found.summary.runId === id) throw new AlreadyCommitted();
  if (found !== undefined) return { ...place, ...found };
  if (place.isOutput) return undefined;
  throw new InputError(
    `previous: ${place.store.uri(SUMMARY)} does not exist; give previous.uri the output folder of a run that has finished`,
  );
}
