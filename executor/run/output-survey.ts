// Tells which files in an output folder are GraphJob's to replace, and which run may replace them.
import { ANALYSES, tablesOf } from '../../api/analyses/catalogue.ts';
import { InputError } from '../../api/errors.ts';
import type { GraphJobSpec } from '../../api/graph-job.ts';
import { MAP_TABLE, REPORT, tableNames } from '../../api/result-names.ts';
import type { Summary } from '../../api/summary.ts';
import type { ObjectInfo, ObjectStore } from '../../storage/object-store.ts';
import { readSummary, type Footprint, type Survey } from '../publish/stored-result.ts';
import { tableOfPart } from './places.ts';

const ANALYSIS_TABLES = ANALYSES.flatMap((analysis) =>
  tablesOf({ ...analysis, chosenSettings: {}, asked: true }),
);

/** The run is older than the one that has the output, and must not undo its work. */
export class SupersededError extends InputError {
  constructor(output: ObjectStore, newer: string) {
    super(
      `this run may no longer write to ${output.uri('')}: a newer one (${newer}) has taken its place. To replace that, start a new run`,
    );
  }
}

export function inTheWay(output: ObjectStore, key: string): InputError {
  return new InputError(
    `${output.uri(key)} is in the way, and is not part of a GraphJob result, so it is left alone; move it or choose another output`,
  );
}

export function occupied(output: ObjectStore, { current }: Survey): InputError {
  return new InputError(
    `${output.uri('')} already holds a ${current ? '' : 'damaged '}result; choose another output, or replace it with output.overwrite: true (--overwrite)`,
  );
}

export function damagedFile(output: ObjectStore, key: string): InputError {
  return new InputError(
    `${output.uri(key)} is missing or damaged; run the job again with output.overwrite: true (--overwrite)`,
  );
}

/** Undefined until the run has finished. Throws if a newer one has. */
export async function summaryOfRun(
  output: ObjectStore,
  runId: string,
): Promise<Summary | undefined> {
  const summary = await readSummary(output);
  if (typeof summary !== 'object') return undefined;
  if (summary.supersedes?.includes(runId)) throw new SupersededError(output, summary.name);
  return summary.runId === runId ? summary : undefined;
}

/** The files that a job may write. */
export function footprintOf(spec: GraphJobSpec): Footprint {
  return { tables: tableNames(spec), files: spec.output.report ? [REPORT] : [] };
}

export function union(footprints: Footprint[]): Footprint {
  return {
    tables: [...new Set(footprints.flatMap(({ tables }) => tables))],
    files: [...new Set(footprints.flatMap(({ files }) => files))],
  };
}

export function covers({ tables, files }: Footprint, key: string): boolean {
  return tables.includes(tableOfPart(key) ?? '') || files.includes(key);
}

/** The files that lie in a footprint. The rest of the folder may be large, and is not listed. */
export async function filesIn(output: ObjectStore, footprint: Footprint): Promise<ObjectInfo[]> {
  const tables = new Set([
    ...footprint.tables,
    ...footprint.files.flatMap((key) => tableOfPart(key) ?? []),
  ]);
  const [report, ...parts] = await Promise.all([
    footprint.files.includes(REPORT) ? output.stat(REPORT) : undefined,
    ...[...tables].map((table) => output.list(`${table}/part-`)),
  ]);
  return [...(report ? [report] : []), ...parts.flat()].filter(({ key }) => covers(footprint, key));
}

/** The files of the results in an output, and those that they were still to remove. */
export function resultFootprint({ standing, commits }: Survey, ours: Footprint): Footprint {
  const summaries = commits.map(({ summary }) => summary);
  if (typeof standing === 'object') summaries.push(standing);
  return union([
    ...summaries.map(({ files }) => ({ tables: [], files })),
    ...commits.map(({ replaces }) => replaces),
    // Its list of files is lost, so names are all there is to go by.
    ...(standing === 'damaged'
      ? [ours, { tables: [...ANALYSIS_TABLES, MAP_TABLE], files: [REPORT] }]
      : []),
  ]);
}
