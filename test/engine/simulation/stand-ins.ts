// What a virtual clock cannot wait for, or one process cannot be: BigQuery, DuckDB's Parquet writer
// and other processes. `substitutions.ts` puts these in the place of the real ones.
import assert from 'node:assert/strict';
import { AsyncLocalStorage } from 'node:async_hooks';
import { InputError } from '../../../api/errors.ts';

/** `{ pid, world }` of the simulated process that is running. */
export const acting = new AsyncLocalStorage();

export const thisProcess = () => ({ host: 'laptop', pid: acting.getStore()?.pid });

export const isRunning = ({ pid }) => acting.getStore().world.running.has(pid);

export async function encodeParquet(slices) {
  let total = 0;
  for await (const { rows } of slices) total += rows;
  return Buffer.from(`${total} rows`);
}

export async function checkDataset() {}

export async function loadTables({ runId, tables }) {
  const { world } = acting.getStore();
  if (!world.loaded.has(runId)) {
    if (world.refusesLoad()) throw new InputError('BigQuery refused the load');
    for (const { uri } of tables.flatMap(({ parts }) => parts)) {
      assert(world.store.objects.has(uri), `BigQuery cannot find ${uri}`);
    }
    world.loaded.add(runId);
  }
  return tables.map(({ name }) => name);
}
