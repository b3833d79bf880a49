import { setImmediate } from 'node:timers/promises';
import { byteLength } from '../../storage/body.ts';
import { isStoreFault, type ObjectStore } from '../../storage/object-store.ts';
import * as format from './envelope.ts';
import { pause } from '../../storage/timers.ts';
import { folderOf, supersedes } from './step-names.ts';
import { WriteBehind } from './write-behind.ts';

/** The partition has to start again from what the store holds for it. */
export class Restart extends Error {
  override readonly name = 'Restart';
}

/** An object is lost or damaged, and what it was made from is gone. */
export class ExchangeError extends Error {
  override readonly name = 'ExchangeError';
  readonly problem: string;

  constructor(uri: string, problem: string) {
    super(
      `the exchange object ${uri} ${problem}. Check that nothing else changes the scratch folder, and run the job again`,
    );
    this.problem = `the exchange object ${uri} ${problem}`;
  }
}

export interface MailboxOptions {
  store: ObjectStore;
  partition: number;
  /** How many objects a step may read. */
  partitions?: number;
  signal: AbortSignal;
  /** How often a long wait looks for a reason why it will never end. */
  auditMs: number;
  onAudit?(awaited?: { sender: number; name: string }): void;
  /** Whether one more damaged object may be deleted, for its writer to make again. */
  mayRepair?(): boolean;
  /** The names in the partition's folder, if they have been listed already. */
  listed?: string[];
}

/** Where a message is in its object, and its bytes if they came with that news. */
export interface Sighting {
  place: format.MessagePlace;
  bytes?: Uint8Array;
}

interface Awaited {
  sender: number;
  name: string;
}

/** What is known of when an object will come, so that few requests are spent on looking for it. */
interface Forecast {
  /** If it is not there at once, it will hardly be before this has settled. */
  after?: Promise<unknown>;
  /** It is made by so many requests, one after another, that begin about now. */
  requestsAway?: number;
}

/** Lends a buffer of at least the given length. */
export type BufferPool = (length: number) => Uint8Array;

/** An object that has arrived. */
export interface Envelope {
  /** The message may be a view of the buffer that `into` lends. */
  read<Message>(index: number, into?: BufferPool): Promise<Message>;
  sight(index: number): Sighting;
}

/**
 * Lends the same buffer each time, since fresh memory costs more than filling it, but not one that
 * is over `mostRatio` times what is asked for.
 */
export function reusedBuffer(mostRatio = Infinity): BufferPool {
  let buffer = new Uint8Array();
  return (length) =>
    buffer.length < length || buffer.length > length * mostRatio
      ? (buffer = new Uint8Array(Math.ceil(length * 1.2)))
      : buffer;
}

const READ_TRIES = 3;
/** The first read of an object holds the whole of a small one. A step reads one from each sender. */
const HEAD_BYTES = { least: 64 * 1024, most: 256 * 1024, inAll: 4 * 2 ** 20 };
/** Objects up to this size are copied, and written while the partition goes on. */
const BEHIND_BYTES = 2 ** 19;
const WRITES_BEHIND = 8;
/** How many of the senders that are late are polled at a time. */
const WATCHED = 3;

/** Undefined while the object is not there. Damage may be the network's, so it is read again. */
export async function checkedRead<Value>(
  uri: string,
  read: () => Promise<Value>,
): Promise<Value | undefined> {
  for (let tries = 1; ; tries++) {
    try {
      return await read();
    } catch (error) {
      if (isStoreFault(error, 'missing')) return undefined;
      if (!(error instanceof format.DamageError)) throw error;
      if (tries === READ_TRIES) throw new ExchangeError(uri, `is damaged: ${error.message}`);
    }
  }
}

export async function namesOf(store: ObjectStore, partition: number): Promise<string[]> {
  const folder = folderOf(partition);
  return (await store.list(folder)).map(({ key }) => key.slice(folder.length));
}

/** One partition's access to the scratch store: its own objects, and waiting for the others'. */
export class Mailbox {
  readonly partition: number;
  readonly local: boolean;
  readonly #options: MailboxOptions;
  readonly #own: Set<string>;
  readonly #writes = new WriteBehind(WRITES_BEHIND);
  readonly #deletions = new Set<Promise<unknown>>();
  /** The least time that a write has taken. */
  #latencyMs?: number;

  private constructor(options: MailboxOptions, own: string[]) {
    this.partition = options.partition;
    this.local = options.store.local;
    this.#options = options;
    this.#own = new Set(own);
  }

  static async open(options: MailboxOptions): Promise<Mailbox> {
    const { store, partition, listed } = options;
    return new Mailbox(options, listed ?? (await namesOf(store, partition)));
  }

  /** What this partition has written and not deleted, before a restart too. */
  get own(): ReadonlySet<string> {
    return this.#own;
  }

  /** Returns once the messages may be changed. A small object may then still be on its way. */
  async post(name: string, messages: unknown[]): Promise<void> {
    this.#options.signal.throwIfAborted();
    if (this.#own.has(name)) return;
    const body = format.sealEnvelope(folderOf(this.partition) + name, messages);
    const isBehind = !this.local && byteLength(body) <= BEHIND_BYTES;
    await this.#writes.add(this.#write(name, isBehind ? [Buffer.concat(body)] : body));
    if (!isBehind) await this.#writes.flush();
  }

  /** Waits until all that has been posted is stored. */
  async flush(): Promise<void> {
    await this.#writes.flush();
    this.#options.signal.throwIfAborted();
  }

  /** Deletes in the background. What a failure leaves behind goes with the scratch folder. */
  discard(name: string): void {
    this.#own.delete(name);
    const { store, partition } = this.#options;
    const deletion = Promise.allSettled([store.delete(folderOf(partition) + name)]);
    this.#deletions.add(deletion);
    void deletion.then(() => this.#deletions.delete(deletion));
  }

  async close(): Promise<void> {
    await Promise.all([this.#writes.settle(), ...this.#deletions]);
  }

  async receive(sender: number, name: string, forecast: Forecast = {}): Promise<Envelope> {
    if (sender === this.partition) await this.flush();
    const awaited = { sender, name };
    return this.waitFor(() => this.#look(awaited), {
      awaited,
      ...(sender !== this.partition && forecast),
    });
  }

  /** For many senders. While a few late ones are polled, most of the others come too. */
  async receiveAll(senders: number[], name: string): Promise<Envelope[]> {
    const envelopes = new Map<number, Envelope | undefined>();
    for (let late = senders; late.length > 0;) {
      await Promise.all(
        late.map(async (sender) => envelopes.set(sender, await this.#look({ sender, name }))),
      );
      late = late.filter((sender) => envelopes.get(sender) === undefined);
      const watched = late.splice(0, WATCHED);
      await Promise.all(
        watched.map(async (sender) => envelopes.set(sender, await this.receive(sender, name))),
      );
    }
    return senders.map((sender) => envelopes.get(sender) as Envelope);
  }

  /** An object of which it is known where the messages are. */
  envelope(sender: number, name: string, sight: Envelope['sight']): Envelope {
    const key = folderOf(sender) + name;
    const read = async <Message>(index: number, into?: BufferPool): Promise<Message> => {
      const { place, bytes } = sight(index);
      const { offset, length } = place;
      // A copy that proves damaged is not tried again.
      const copies = bytes ? [bytes] : [];
      const open = async (): Promise<{ message: unknown }> => {
        const found =
          copies.pop() ??
          (await this.#options.store.read(key, { offset, length, into: into?.(length) }));
        return { message: format.openMessage(place, found) };
      };
      const awaited = { sender, name };
      const { message } = await this.waitFor(() => this.#readOrDrop(key, open), { awaited });
      return message as Message;
    };
    return { read, sight };
  }

  /** Polls, closely at first, until `look` finds something. */
  async waitFor<Value>(
    look: () => Promise<Value | undefined>,
    { awaited, after, requestsAway = 0 }: Forecast & { awaited?: Awaited } = {},
  ): Promise<Value> {
    const { store, signal, auditMs } = this.#options;
    const [shortest, longest, backOff] = store.local ? [1, 100, 1 / 32] : [10, 1000, 1 / 8];
    if (requestsAway > 0)
      await pause(Math.min(longest, requestsAway * (this.#latencyMs ?? 0)), signal);
    const start = performance.now();
    let auditAt = auditMs;
    let suspected = false;
    for (let looks = 1; ; looks++) {
      this.#writes.check();
      signal.throwIfAborted();
      const found = await look();
      if (found !== undefined) return found;
      if (looks === 1 && after !== undefined) {
        await after;
        continue;
      }
      const waited = performance.now() - start;
      if (waited >= auditAt) {
        const lost = await this.#audit(awaited);
        // A listing is no snapshot, so one sighting is not enough.
        if (lost !== undefined && suspected) throw new ExchangeError(store.uri(lost), 'is missing');
        suspected = lost !== undefined;
        auditAt = waited + auditMs;
      }
      // Executors in step miss each other by less than the shortest timer.
      if (store.local && waited < shortest) await setImmediate();
      else await pause(Math.max(shortest, Math.min(longest, waited * backOff)), signal);
    }
  }

  async #write(name: string, body: Uint8Array[]): Promise<void> {
    const start = performance.now();
    // Work is deterministic, so an object that a twin wrote first is as good as ours.
    await this.#options.store.create(folderOf(this.partition) + name, body);
    this.#own.add(name);
    this.#latencyMs = Math.min(this.#latencyMs ?? Infinity, performance.now() - start);
  }

  /** A damaged object is deleted, and so becomes a lost one, which its writer's audit notices. */
  async #readOrDrop<Value>(key: string, read: () => Promise<Value>): Promise<Value | undefined> {
    const { store, mayRepair } = this.#options;
    try {
      return await checkedRead(store.uri(key), read);
    } catch (error) {
      if (!(error instanceof ExchangeError) || !mayRepair?.()) throw error;
      await store.delete(key);
      return undefined;
    }
  }

  /** Restarts a partition that fell behind or lost an object; else names an object lost for good. */
  async #audit(awaited?: Awaited): Promise<string | undefined> {
    const { store, partition } = this.#options;
    this.#options.onAudit?.(awaited);
    const written = [...this.#own];
    const theirs = awaited === undefined ? [] : await namesOf(store, awaited.sender);
    const ours = await namesOf(store, partition);
    const vanished = written.find((name) => this.#own.has(name) && !ours.includes(name));
    if (vanished !== undefined) {
      throw new Restart(`${store.uri(folderOf(partition) + vanished)} is gone`);
    }
    if (awaited === undefined || theirs.includes(awaited.name)) return undefined;
    const isPast = (name: string): boolean => supersedes(name, awaited.name);
    if (ours.some(isPast)) throw new Restart('another executor has carried this partition on');
    // What a partition kept beside a checkpoint is not made again, and nobody else would write it.
    const isLost = awaited.sender === partition || theirs.some(isPast);
    return isLost ? folderOf(awaited.sender) + awaited.name : undefined;
  }

  /** Reads an object's head, if it has come. */
  #look({ sender, name }: Awaited): Promise<Envelope | undefined> {
    const { store, partitions = 1 } = this.#options;
    const key = folderOf(sender) + name;
    const { least, most, inAll } = HEAD_BYTES;
    const share = Math.min(most, Math.floor(inAll / partitions));
    const headBytes = store.local ? least : Math.max(least, share);
    return this.#readOrDrop(key, async () => {
      let head = await store.read(key, { offset: 0, length: headBytes });
      const length = format.indexBytes(head);
      if (length > headBytes) head = await store.read(key, { offset: 0, length });
      const places = format.readIndex(key, head);
      return this.envelope(sender, name, (index) => {
        const place = places[index];
        const end = place.offset + place.length;
        return { place, bytes: end <= head.length ? head.subarray(place.offset, end) : undefined };
      });
    });
  }
}
