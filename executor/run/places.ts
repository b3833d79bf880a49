// Where a run keeps what.
import type { GraphJobSpec } from '../../api/graph-job.ts';
import { REPORT, SUMMARY, tableNames } from '../../api/result-names.ts';
import { inGroups } from '../../storage/in-groups.ts';
import type { ObjectStore, Storage } from '../../storage/object-store.ts';
import { joinUri } from '../../storage/uri.ts';
import { stagedKey, WORK_FOLDER } from '../publish/stored-result.ts';
import type { Job, Run } from './options.ts';

/** Under the scratch. */
export const HEARTBEATS = 'alive/';
export const BROKEN = 'broken';

const DELETES_AT_ONCE = 32;

export function scratchFolder(runId: string): string {
  return `scratch-${runId}`;
}

export function scratchUri({ id, spec }: Pick<Run, 'id' | 'spec'>): string {
  return joinUri(spec.scratch?.uri ?? joinUri(spec.output.uri, WORK_FOLDER), scratchFolder(id));
}

/** Where the partitions of one epoch exchange. */
export function epochUri(run: Run, epoch: number): string {
  return epoch === 0 ? scratchUri(run) : joinUri(scratchUri(run), `epoch-${epoch}`);
}

/** What a folder or glob of input must not pick up: the job's own files. */
export function notInput(spec: GraphJobSpec): string[] {
  const { output, scratch } = spec;
  const own = [SUMMARY, REPORT, ...tableNames(spec)].map((key) => joinUri(output.uri, key));
  return [output.uri, ...own, ...(scratch ? [scratch.uri] : [])];
}

/** What is written there survives a power cut, which scratch need not. */
export function openOutput({ spec }: Job, storage: Storage): Promise<ObjectStore> {
  return storage.open(spec.output.uri, { durable: true });
}

/** The Parquet copy of a part, for BigQuery to load. */
export function loadKey(runId: string, part: string): string {
  return stagedKey(runId, `load/${part.replace(/\w+$/, 'parquet')}`);
}

export function partKey(table: string, index: number, format: string): string {
  return `${table}/part-${String(index).padStart(5, '0')}.${format}`;
}

/** The table that a key is a part of, if it is named like one. */
export function tableOfPart(key: string): string | undefined {
  return /^([a-z_]+)\/part-\d{5,}\.(?:csv|parquet|jsonl)$/.exec(key)?.[1];
}

export async function deleteAll(
  store: ObjectStore,
  objects: { key: string; version?: string }[],
): Promise<void> {
  await inGroups(objects, DELETES_AT_ONCE, ({ key, version }) => store.delete(key, version));
}

/** Others may be deleting too, so it lists again now and then, and does not repeat all their work. */
export async function deleteFolder(store: ObjectStore, prefix = ''): Promise<void> {
  for (let most = DELETES_AT_ONCE; ; most *= 4) {
    const left = await store.list(prefix);
    await deleteAll(
      store,
      left.slice(0, most).map(({ key }) => ({ key })),
    );
    if (left.length <= most) return;
  }
}
