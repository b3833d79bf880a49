// Each executor says which partitions it runs, in the name of an empty object that it replaces
// every few seconds. Silence is measured on the listener's own clock.
import { randomBytes } from 'node:crypto';
import type { ObjectStore } from '../../storage/object-store.ts';
import type { ExecutorOptions } from './options.ts';
import { HEARTBEATS } from './places.ts';

export const DEFAULT_SILENCE_MS = 20_000;
const BEATS_PER_SILENCE = 5;

export function beatMs({ silenceMs = DEFAULT_SILENCE_MS }: ExecutorOptions): number {
  return silenceMs / BEATS_PER_SILENCE;
}

/** Another executor has given up on the scratch of this epoch. */
export class NewEpoch extends Error {
  override readonly name = 'NewEpoch';
}

/** Among the heartbeats, so that hearing of it costs no request. */
const epochKey = (epoch: number): string => `${HEARTBEATS}epoch-${epoch}`;

export async function startEpoch(store: ObjectStore, epoch: number): Promise<void> {
  await store.create(epochKey(epoch), []);
}

export interface Peer {
  /** Unique to one start of one executor. */
  name: string;
  index: number;
  partitions: number[];
  /** All of them have long waited for others. */
  stuck?: boolean;
  /** When its heartbeat was last seen to change. */
  heardAt: number;
}

function toMask(partitions: number[]): string {
  return partitions.reduce((mask, partition) => mask | (1n << BigInt(partition)), 0n).toString(16);
}

function fromMask(mask: string): number[] {
  const bits = [...BigInt(`0x${mask}`).toString(2)].reverse();
  return bits.flatMap((bit, partition) => (bit === '1' ? [partition] : []));
}

export class Heartbeats {
  readonly name: string;
  readonly #store: ObjectStore;
  readonly #peers = new Map<string, Peer & { beat: number }>();
  #beat = 0;
  #key?: string;

  constructor(store: ObjectStore, index: number) {
    this.#store = store;
    this.name = `${index}-${randomBytes(4).toString('hex')}`;
  }

  async beat(partitions: number[], stuck = false): Promise<void> {
    const key = `${HEARTBEATS}${this.name}.${this.#beat++}.${toMask(partitions)}${stuck ? '.stuck' : ''}`;
    await this.#store.create(key, []);
    await this.stop();
    this.#key = key;
  }

  async stop(): Promise<void> {
    if (this.#key !== undefined) await this.#store.delete(this.#key);
  }

  /** Every other executor that has ever been heard. */
  async listen(epoch: number): Promise<Peer[]> {
    for (const { key } of await this.#store.list(HEARTBEATS)) {
      if (key === epochKey(epoch + 1)) throw new NewEpoch();
      const [, name, index, beat, mask, stuck] =
        /\/((\d+)-\w+)\.(\d+)\.([\da-f]+)(\.stuck)?$/.exec(key) ?? [];
      const isNews = Number(beat) > (this.#peers.get(name)?.beat ?? -1);
      if (!isNews || name === this.name) continue;
      const peer = {
        name,
        index: Number(index),
        partitions: fromMask(mask),
        stuck: Boolean(stuck),
      };
      this.#peers.set(name, { ...peer, beat: Number(beat), heardAt: performance.now() });
    }
    return [...this.#peers.values()];
  }
}
