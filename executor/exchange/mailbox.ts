import { setImmediate } from 'node:timers/promises';
import { isStoreFault, type ObjectStore } from '../../storage/object-store.ts';
import * as format from './envelope.ts';
import { pause } from '../../storage/timers.ts';
import { folderOf, supersedes } from './step-names.ts';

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
  signal: AbortSignal;
  /** How often a long wait looks for a reason why it will never end. */
  auditMs: number;
  /** Whether one more damaged object may be deleted, for its writer to make again. */
  mayRepair?(): boolean;
}

interface Opened {
  head: Uint8Array;
  places: format.MessagePlace[];
}

/** Lends a buffer of at least the given length. */
export type BufferPool = (length: number) => Uint8Array;

/** An object that has arrived. */
export interface Envelope {
  /** The message may be a view of the buffer that `into` lends. */
  read<Message>(index: number, into?: BufferPool): Promise<Message>;
}

/** Lends the same buffer each time, since fresh memory costs more than filling it. */
export function reusedBuffer(): BufferPool {
  let buffer = new Uint8Array();
  return (length) =>
    buffer.length < length ? (buffer = new Uint8Array(Math.ceil(length * 1.2))) : buffer;
}

const READ_TRIES = 3;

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

/** One partition's access to the scratch store: its own objects, and waiting for the others'. */
export class Mailbox {
  readonly #options: MailboxOptions;
  readonly #own = new Set<string>();
  readonly #deletions = new Set<Promise<unknown>>();

  private constructor(options: MailboxOptions) {
    this.#options = options;
  }

  static async open(options: MailboxOptions): Promise<Mailbox> {
    const mailbox = new Mailbox(options);
    for (const name of await mailbox.#list(options.partition)) mailbox.#own.add(name);
    return mailbox;
  }

  /** What this partition has written and not deleted, before a restart too. */
  get own(): ReadonlySet<string> {
    return this.#own;
  }

  async post(name: string, messages: unknown[]): Promise<void> {
    const { store, partition, signal } = this.#options;
    signal.throwIfAborted();
    if (this.#own.has(name)) return;
    const key = folderOf(partition) + name;
    // Work is deterministic, so an object that a twin wrote first is as good as ours.
    await store.create(key, format.sealEnvelope(key, messages));
    this.#own.add(name);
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
    await Promise.all(this.#deletions);
  }

  async receive(sender: number, name: string): Promise<Envelope> {
    const key = folderOf(sender) + name;
    const arrive = <Value>(read: () => Promise<Value>): Promise<Value> =>
      this.waitFor(() => this.#readOrDrop(key, read), { sender, name });
    const { head, places } = await arrive(() => this.#readIndex(key));
    const read = async <Message>(index: number, into?: BufferPool): Promise<Message> => {
      const { offset, length } = places[index];
      let cached = offset + length <= head.length;
      const { message } = await arrive(async () => {
        const bytes = cached
          ? head.subarray(offset, offset + length)
          : await this.#options.store.read(key, { offset, length, into: into?.(length) });
        cached = false;
        return { message: format.openMessage(places[index], bytes) };
      });
      return message as Message;
    };
    return { read };
  }

  /** Polls, closely at first, until `look` finds something. */
  async waitFor<Value>(
    look: () => Promise<Value | undefined>,
    awaited?: { sender: number; name: string },
  ): Promise<Value> {
    const { store, signal, auditMs } = this.#options;
    const [shortest, longest, backOff] = store.local ? [1, 100, 1 / 32] : [10, 1000, 1 / 8];
    const start = performance.now();
    let auditAt = auditMs;
    let suspected = false;
    for (;;) {
      signal.throwIfAborted();
      const found = await look();
      if (found !== undefined) return found;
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

  /** Restarts a partition that fell behind or lost an object; else names a peer's lost object. */
  async #audit(awaited?: { sender: number; name: string }): Promise<string | undefined> {
    const { store, partition } = this.#options;
    const written = [...this.#own];
    const theirs = awaited === undefined ? [] : await this.#list(awaited.sender);
    const ours = await this.#list(partition);
    const vanished = written.find((name) => this.#own.has(name) && !ours.includes(name));
    if (vanished !== undefined) {
      throw new Restart(`${store.uri(folderOf(partition) + vanished)} is gone`);
    }
    if (awaited === undefined || theirs.includes(awaited.name)) return undefined;
    const isPast = (name: string): boolean => supersedes(name, awaited.name);
    if (ours.some(isPast)) throw new Restart('another executor has carried this partition on');
    return theirs.some(isPast) ? folderOf(awaited.sender) + awaited.name : undefined;
  }

  async #list(partition: number): Promise<string[]> {
    const folder = folderOf(partition);
    return (await this.#options.store.list(folder)).map(({ key }) => key.slice(folder.length));
  }

  async #readIndex(key: string): Promise<Opened> {
    const { store } = this.#options;
    let head = await store.read(key, { offset: 0, length: format.HEAD_BYTES });
    const length = format.indexBytes(head);
    if (length > format.HEAD_BYTES) head = await store.read(key, { offset: 0, length });
    return { head, places: format.readIndex(key, head) };
  }
}
