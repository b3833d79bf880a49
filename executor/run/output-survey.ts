// Tells which files in an output folder are GraphJob's to replace.
import { InputError } from '../../api/errors.ts';
import { REPORT, SUMMARY } from '../../api/result-names.ts';
import type { Summary } from '../../api/summary.ts';
import type { ObjectInfo, ObjectStore } from '../../storage/object-store.ts';
import { readJson } from './json-objects.ts';
import { tableOfPart } from './places.ts';

/** The files that a run may write. */
export interface Footprint {
  tables: string[];
  report: boolean;
}

export type StaleFile = Pick<ObjectInfo, 'key' | 'version'>;

/** `foreign` if the file is there but is not a summary of ours. */
export async function readSummary(output: ObjectStore): Promise<Summary | 'foreign' | undefined> {
  try {
    const summary = await readJson<Summary | null>(output, SUMMARY);
    if (summary === undefined) return undefined;
    const isOurs = typeof summary?.runId === 'string' && Array.isArray(summary.files);
    return isOurs ? summary : 'foreign';
  } catch (error) {
    if (error instanceof SyntaxError) return 'foreign';
    throw error;
  }
}

export async function summaryOfRun(
  output: ObjectStore,
  runId: string,
): Promise<Summary | undefined> {
  const summary = await readSummary(output);
  return summary !== 'foreign' && summary?.runId === runId ? summary : undefined;
}

function covers({ tables, report }: Footprint, key: string): boolean {
  return key === REPORT ? report : tables.includes(tableOfPart(key) ?? '');
}

/** The files that lie in some footprints. The rest of the folder may be large, and is not listed. */
export async function filesIn(output: ObjectStore, footprints: Footprint[]): Promise<ObjectInfo[]> {
  const tables = new Set(footprints.flatMap((footprint) => footprint.tables));
  const [report, ...parts] = await Promise.all([
    output.stat(REPORT),
    ...[...tables].map((table) => output.list(`${table}/part-`)),
  ]);
  const files = [...(report ? [report] : []), ...parts.flat()];
  return files.filter(({ key }) => footprints.some((footprint) => covers(footprint, key)));
}

export function footprintOf(keys: string[]): Footprint {
  const tables = keys.map(tableOfPart).filter((table) => table !== undefined);
  return { tables: [...new Set(tables)], report: keys.includes(REPORT) };
}

export function inTheWay(output: ObjectStore, key: string): InputError {
  return new InputError(
    `${output.uri(key)} is in the way, and is not part of a GraphJob result, so it is left alone; move it or choose another output`,
  );
}

export interface Occupants {
  /** A finished result. */
  earlier?: Summary;
  /** What an unfinished run may have written, and what it was about to replace. */
  abandoned?: Footprint & { stale: StaleFile[] };
}

/** The files to remove before writing, the summary first. Throws if someone else's is in the way. */
export async function staleFiles(
  output: ObjectStore,
  ours: Footprint,
  { earlier, abandoned }: Occupants,
): Promise<StaleFile[]> {
  const named = new Set(earlier?.files ?? abandoned?.stale.map(({ key }) => key));
  // No run writes while an earlier summary stands.
  const begun = earlier === undefined && abandoned !== undefined ? [abandoned] : [];
  const files = await filesIn(output, [ours, footprintOf([...named]), ...begun]);
  const isStale = (key: string): boolean => named.has(key) || begun.some((run) => covers(run, key));
  const foreign = files.find(({ key }) => !isStale(key) && covers(ours, key));
  if (foreign !== undefined) throw inTheWay(output, foreign.key);
  const summary = earlier && (await output.stat(SUMMARY));
  const stale = [...(summary ? [summary] : []), ...files.filter(({ key }) => isStale(key))];
  return stale.map(({ key, version }) => ({ key, version }));
}
