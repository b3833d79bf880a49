import type { z } from 'zod';
import { InputError } from '../../api/errors.ts';
import { isStoreFault, type ObjectStore } from '../../storage/object-store.ts';
import {
  damaged,
  decodeStateFile,
  encodeStateFile,
  entrySchema,
  FORMAT_VERSION,
  snapshotSchema,
  type StateFile,
} from './format.ts';
import { Totals, type Closing } from './totals.ts';

const LOG = 'state/log-';
const SNAPSHOT = 'state/snapshot-';

// A snapshot is due when the log holds as many rows as it would, or would take long to read.
const FEWEST_ROWS_TO_SNAPSHOT = 10_000;
const MOST_LOG_ENTRIES = 360;
const LOAD_TRIES = 3;

/**
 * A stream's totals in the object store: a snapshot, and one log entry for each window since.
 *
 * Creating entry N is what closes window N. Writes are create-only, so of two pods one succeeds
 * and the other loads what it wrote. Snapshots and window files follow from the log alone, so
 * either pod may write them. After any failure this object is unusable: load another.
 */
export class Checkpoint {
  readonly totals: Totals;
  readonly #store: ObjectStore;
  readonly #mostLogEntries: number;
  #loggedEntries = 0;
  #loggedRows = 0;

  private constructor(store: ObjectStore, totals: Totals, mostLogEntries: number) {
    this.#store = store;
    this.totals = totals;
    this.#mostLogEntries = mostLogEntries;
  }

  static async load(
    store: ObjectStore,
    name: string,
    { mostLogEntries = MOST_LOG_ENTRIES } = {},
  ): Promise<Checkpoint> {
    for (let tries = 1; ; tries++) {
      try {
        return await Checkpoint.#load(store, name, mostLogEntries);
      } catch (error) {
        // Another pod can fold the log into a snapshot while it is being read.
        if (!isStoreFault(error, 'missing')) throw error;
        if (tries < LOAD_TRIES) continue;
        throw damaged(`A file is missing from ${store.uri('state')} (${error.message})`, error);
      }
    }
  }

  static async #load(
    store: ObjectStore,
    name: string,
    mostLogEntries: number,
  ): Promise<Checkpoint> {
    const read = async <Head>(key: string, schema: z.ZodType<Head>): Promise<StateFile<Head>> =>
      decodeStateFile(await store.read(key), schema, store.uri(key));
    // In this order, an entry that is gone from the first listing has a snapshot in the second.
    const newest = (await numbersAt(store, LOG)).at(-1) ?? 0;
    const base = (await numbersAt(store, SNAPSHOT)).at(-1) ?? 0;
    const totals =
      base > 0 ? Totals.restore(await read(keyOf(SNAPSHOT, base), snapshotSchema)) : new Totals();
    const checkpoint = new Checkpoint(store, totals, mostLogEntries);
    for (let number = base + 1; number <= newest; number++) {
      const entry = await read(keyOf(LOG, number), entrySchema);
      totals.apply(entry);
      checkpoint.#countLogged(entry);
    }
    if (totals.last && totals.last.name !== name) {
      throw new InputError(
        `${store.uri('')} holds the state of the stream "${totals.last.name}". Use that name to resume it, or choose another output.uri.`,
      );
    }
    await checkpoint.#writeWindowFile();
    return checkpoint;
  }

  /** False if another pod closed a window first. The totals here are then wrong: load again. */
  async close(closing: Closing): Promise<boolean> {
    const entry = this.totals.close(closing);
    const { number } = entry.head.window;
    if (!(await this.#store.create(keyOf(LOG, number), await encodeStateFile(entry)))) return false;
    // A pod that slept through a snapshot finds the key free again, and must not take it as a win.
    if ((await numbersAt(this.#store, SNAPSHOT)).some((base) => base >= number)) return false;
    this.#countLogged(entry);
    await this.#writeWindowFile();
    const worthIt = this.#loggedRows >= Math.max(this.totals.size, FEWEST_ROWS_TO_SNAPSHOT);
    if (worthIt || this.#loggedEntries >= this.#mostLogEntries) await this.#foldLog(number);
    return true;
  }

  #countLogged({ batches }: StateFile<unknown>): void {
    this.#loggedEntries++;
    for (const { rows } of batches) this.#loggedRows += [...rows].length;
  }

  /** Also on loading, since a kill can fall between the log entry and this file. */
  async #writeWindowFile(): Promise<void> {
    if (!this.totals.last) return;
    const { name, window } = this.totals.last;
    const languages = [...this.totals.standings().values()].map(({ stats }) => stats);
    const file = JSON.stringify({ formatVersion: FORMAT_VERSION, name, window, languages });
    const key = `windows/${window.start.slice(0, 10)}/${window.start.replace(/[-:]/g, '')}.json`;
    await this.#store.create(key, [Buffer.from(`${file}\n`)]);
  }

  async #foldLog(number: number): Promise<void> {
    const snapshot = await encodeStateFile(this.totals.snapshot());
    await this.#store.create(keyOf(SNAPSHOT, number), snapshot);
    this.#loggedEntries = this.#loggedRows = 0;
    for (const [prefix, keepFrom] of [
      [LOG, number + 1],
      [SNAPSHOT, number],
    ] as const) {
      for (const old of await numbersAt(this.#store, prefix)) {
        if (old < keepFrom) await this.#store.delete(keyOf(prefix, old));
      }
    }
  }
}

function keyOf(prefix: string, number: number): string {
  return `${prefix}${String(number).padStart(10, '0')}.jsonl.gz`;
}

/** Rising. Files that are not ours are passed over. */
async function numbersAt(store: ObjectStore, prefix: string): Promise<number[]> {
  const keys = (await store.list(prefix)).map(({ key }) => key.slice(prefix.length));
  return keys.filter((rest) => /^\d{10}\.jsonl\.gz$/.test(rest)).map((rest) => parseInt(rest, 10));
}
