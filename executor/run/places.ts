// Where a run keeps what.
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

/** Works on a few items at a time. After a failure it lets the rest of the group end. */
export async function inGroups<Item, Result>(
  items: Item[],
  size: number,
  work: (item: Item) => Promise<Result>,
): Promise<Result[]> {
  const results: Result[] = [];
  for (let first = 0; first < items.length; first += size) {
    const group = items.slice(first, first + size).map(work);
    await Promise.allSettled(group);
    results.push(...(await Promise.all(group)));
  }
  return results;
}

export async function deleteAll(
  store: ObjectStore,
  objects: { key: string; version?: string }[],
): Promise<void> {
  await inGroups(objects, DELETES_AT_ONCE, ({ key, version }) => store.delete(key, version));
}

export async function deleteFolder(store: ObjectStore, prefix = ''): Promise<void> {
  await deleteAll(
    store,
    (await store.list(prefix)).map(({ key }) => ({ key })),
  );
}
