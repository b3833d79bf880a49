// Where a run keeps what.
import type { ObjectStore } from '../../storage/object-store.ts';
import { joinUri } from '../../storage/uri.ts';
import type { Run } from './options.ts';

/** Under the output, while a run is unfinished: its claim, and by default its scratch. */
export const WORK_FOLDER = '_graphjob';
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
  for (let first = 0; first < objects.length; first += DELETES_AT_ONCE) {
    const group = objects.slice(first, first + DELETES_AT_ONCE);
    await Promise.all(group.map(({ key, version }) => store.delete(key, version)));
  }
}

export async function deleteFolder(store: ObjectStore, prefix = ''): Promise<void> {
  await deleteAll(
    store,
    (await store.list(prefix)).map(({ key }) => ({ key })),
  );
}
