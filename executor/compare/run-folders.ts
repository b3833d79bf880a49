// Finds a scheduled run's neighbours, whose folders lie beside its own.
import { SUMMARY } from '../../api/result-names.ts';
import { isRunFolder } from '../../api/run-folders.ts';
import type { Summary } from '../../api/summary.ts';
import type { ObjectStore, Storage } from '../../storage/object-store.ts';
import { joinUri } from '../../storage/uri.ts';
import { forReading, readSummary } from '../publish/stored-result.ts';

/** Of a run folder's name: its day, month, year and nothing. */
const PREFIX_LENGTHS = [10, 7, 4, 0];

function split(outputUri: string): { parent: string; own: string } | undefined {
  const [, parent, own = ''] = /^(.+)\/([^/]+)\/*$/s.exec(outputUri) ?? [];
  return isRunFolder(own) ? { parent, own } : undefined;
}

/** Oldest first. */
async function finishedRuns(parent: ObjectStore, prefix: string): Promise<string[]> {
  return (await parent.list(prefix))
    .filter(({ key }) => key.endsWith(`/${SUMMARY}`))
    .map(({ key }) => key.slice(0, -SUMMARY.length - 1))
    .filter(isRunFolder);
}

/** A listing has every file at any depth, so the search widens only as far as it must. */
export async function lastRunUri(outputUri: string, storage: Storage): Promise<string> {
  const place = split(outputUri);
  if (place === undefined) return outputUri;
  const store = await storage.open(place.parent);
  for (const length of PREFIX_LENGTHS) {
    const runs = await finishedRuns(store, place.own.slice(0, length));
    const last = runs.findLast((folder) => folder < place.own);
    if (last !== undefined) return joinUri(place.parent, last);
  }
  return outputUri;
}

/** The output of the latest finished run, if that was scheduled after this one. */
export async function laterRun(
  outputUri: string,
  storage: Storage,
): Promise<Summary['output'] | undefined> {
  const place = split(outputUri);
  if (place === undefined) return undefined;
  const latest = (await finishedRuns(forReading(await storage.open(place.parent)), '')).at(-1);
  if (latest === undefined || latest <= place.own) return undefined;
  const summary = await readSummary(await storage.open(joinUri(place.parent, latest)));
  return typeof summary === 'object' ? summary.output : undefined;
}
