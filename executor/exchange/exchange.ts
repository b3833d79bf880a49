import type { BufferPool, Envelope, Mailbox } from './mailbox.ts';
import { roundOf, supersedes } from './step-names.ts';

/** What a partition sends in one step: a note that all read, and mail for each partition. */
export interface Outbox<Note, Mail> {
  note: Note;
  mail: Mail[];
}

/** What it gets back, by sender. */
export interface Inbox<Note, Mail> {
  notes: Note[];
  mail: Mail[];
}

export interface ExchangeOptions {
  mailbox: Mailbox;
  partition: number;
  partitions: number;
  /** Wraps each wait, so that the time can be told apart from computing. */
  timed<Value>(wait: Promise<Value>): Promise<Value>;
  yield(): Promise<void>;
}

const NOTE = 0;
const FIRST_MAIL = 1;

/**
 * How partitions talk. All of them take the same steps in the same order, each step is one
 * immutable object per sender, and a restarted partition replays its steps from the last
 * checkpoint. So the code between steps must be deterministic.
 */
export class Exchange {
  readonly partition: number;
  readonly partitions: number;
  readonly #options: ExchangeOptions;
  readonly #scope: string;
  /** Checkpoints whose older objects can go once every partition is known to be past them. */
  readonly #checkpoints: string[];

  constructor(options: ExchangeOptions, scope = '', checkpoints: string[] = []) {
    this.partition = options.partition;
    this.partitions = options.partitions;
    this.#options = options;
    this.#scope = scope;
    this.#checkpoints = checkpoints;
  }

  /** One value for each partition. */
  each<Value>(make: (partition: number) => Value): Value[] {
    return Array.from({ length: this.partitions }, (_, partition) => make(partition));
  }

  /** The same exchange, with step names that cannot clash with those outside. */
  within(name: string): Exchange {
    return new Exchange(this.#options, `${this.#scope}${name}.`, this.#checkpoints);
  }

  /** Writes messages without waiting for anyone. */
  async post(name: string, messages: unknown[]): Promise<void> {
    await this.yield();
    return this.timed(this.#options.mailbox.post(this.#scope + name, messages));
  }

  receive(sender: number, name: string): Promise<Envelope> {
    return this.timed(this.#options.mailbox.receive(sender, this.#scope + name));
  }

  async fetch<Message>(sender: number, name: string, index = 0): Promise<Message> {
    return this.timed((await this.receive(sender, name)).read<Message>(index));
  }

  /** Reads what this partition posted for itself alone, and deletes it. A replay posts it again. */
  async takeBack<Message>(name: string): Promise<Message> {
    const message = await this.fetch<Message>(this.partition, name);
    this.#options.mailbox.discard(this.#scope + name);
    return message;
  }

  /** Stores a part of this stage's result beside its checkpoint, and returns the name to read it by. */
  async keep(name: string, value: unknown): Promise<string> {
    const kept = `${this.#scope.slice(0, -1)}+${name}`;
    await this.timed(this.#options.mailbox.post(kept, [value]));
    return kept;
  }

  async readKept<Value>(kept: string, into: BufferPool): Promise<Value> {
    return (await this.#options.mailbox.receive(this.partition, kept)).read<Value>(0, into);
  }

  timed<Value>(wait: Promise<Value>): Promise<Value> {
    return this.#options.timed(wait);
  }

  /** A computation that can take seconds must call this often, or it will be taken for a stall. */
  yield(): Promise<void> {
    return this.#options.yield();
  }

  /** Gives every partition's note to all. */
  async share<Note>(name: string, note: Note): Promise<Note[]> {
    return (await this.swap(name, { note, mail: [] })).notes;
  }

  /** Gives each partition its mail. */
  async send<Mail>(name: string, mail: Mail[]): Promise<Mail[]> {
    return (await this.swap(name, { note: null, mail })).mail;
  }

  /** With `buffers`, one for each sender, the next step that is given them overwrites the mail. */
  async swap<Note, Mail>(
    name: string,
    outbox: Outbox<Note, Mail>,
    buffers?: BufferPool[],
  ): Promise<Inbox<Note, Mail>> {
    // A replay makes this partition's own mail again, so it need not be stored.
    const stored = outbox.mail.map((mail, to) => (to === this.partition ? null : mail));
    await this.post(name, [outbox.note, ...stored]);
    return this.#collect(name, outbox, buffers);
  }

  /** Runs `work` once: its result is a checkpoint, after which its steps are deleted. */
  async stage<Result>(name: string, work: (inner: Exchange) => Promise<Result>): Promise<Result> {
    return this.hasSaved(name)
      ? this.restore(name)
      : this.save(name, await work(this.within(name)));
  }

  hasSaved(checkpoint: string): boolean {
    return this.#options.mailbox.own.has(this.#scope + checkpoint);
  }

  /** The last round of a loop after which this partition saved a checkpoint, or -1. */
  lastSaved(loop: string): number {
    const rounds = [...this.#options.mailbox.own].map((own) => roundOf(this.#scope + loop, own));
    return Math.max(-1, ...rounds);
  }

  /** Every partition must save the same checkpoints, since each lets the steps before it go. */
  async save<Value>(checkpoint: string, value: Value): Promise<Value> {
    await this.post(checkpoint, [value]);
    this.#checkpoints.push(this.#scope + checkpoint);
    return value;
  }

  restore<Value>(checkpoint: string): Promise<Value> {
    this.#checkpoints.push(this.#scope + checkpoint);
    return this.fetch<Value>(this.partition, checkpoint);
  }

  async #collect<Note, Mail>(
    name: string,
    own: Outbox<Note, Mail>,
    buffers?: BufferPool[],
  ): Promise<Inbox<Note, Mail>> {
    const from = async (sender: number): Promise<[Note, Mail | undefined]> => {
      if (sender === this.partition) return [own.note, own.mail[sender]];
      const envelope = await this.receive(sender, name);
      const mail =
        own.mail.length > 0
          ? envelope.read<Mail>(FIRST_MAIL + this.partition, buffers?.[sender])
          : undefined;
      return Promise.all([envelope.read<Note>(NOTE), mail]);
    };
    const received = await this.timed(Promise.all(this.each(from)));
    this.#discardSuperseded();
    return {
      notes: received.map(([note]) => note),
      mail: received.map(([, mail]) => mail as Mail),
    };
  }

  /** Having heard from everyone proves that everyone has written every earlier checkpoint. */
  #discardSuperseded(): void {
    const { mailbox } = this.#options;
    for (const checkpoint of this.#checkpoints.splice(0)) {
      for (const name of [...mailbox.own]) if (supersedes(checkpoint, name)) mailbox.discard(name);
    }
  }
}
