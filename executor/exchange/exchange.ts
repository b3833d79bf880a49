import type { BufferPool, Envelope, Mailbox } from './mailbox.ts';
import { isRelayed, receiveRelayed } from './relay.ts';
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

/** Checkpoints whose older objects can go once every partition is known to have stored them. */
interface Checkpoints {
  /** Each partition stores these by the end of its next step. */
  posted: string[];
  /** Each partition has stored these before it begins its next step. */
  stored: string[];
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
  readonly #checkpoints: Checkpoints;

  constructor(
    options: ExchangeOptions,
    scope = '',
    checkpoints: Checkpoints = { posted: [], stored: [] },
  ) {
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

  /** For the first partition to carry on as the only one. Its steps then touch no store. */
  alone(): Exchange {
    return new Exchange({ ...this.#options, partitions: 1 }, `${this.#scope}alone.`);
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

  /** The first message that each of the other partitions has posted under a name. */
  async fetchOthers<Message>(name: string): Promise<Message[]> {
    const others = this.each((sender) => sender).filter((sender) => sender !== this.partition);
    const envelopes = this.#options.mailbox.receiveAll(others, this.#scope + name);
    return this.timed(
      envelopes.then((all) => Promise.all(all.map((envelope) => envelope.read<Message>(0)))),
    );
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
    await this.yield();
    const { posted, stored } = this.#checkpoints;
    const proven = stored.splice(0);
    stored.push(...posted.splice(0));
    const inbox = await this.timed(this.#step(this.#scope + name, outbox, buffers));
    // Having heard from everyone proves that everyone has begun this step.
    const { mailbox } = this.#options;
    for (const own of [...mailbox.own]) {
      if (proven.some((checkpoint) => supersedes(checkpoint, own))) mailbox.discard(own);
    }
    return inbox;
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
    // A replay from the checkpoint would not make again what was posted before it.
    await this.timed(this.#options.mailbox.flush());
    await this.post(checkpoint, [value]);
    this.#passed(checkpoint);
    return value;
  }

  restore<Value>(checkpoint: string): Promise<Value> {
    this.#passed(checkpoint);
    return this.fetch<Value>(this.partition, checkpoint);
  }

  /** A local store has a checkpoint at once. On the way to another, it overlaps the next step. */
  #passed(checkpoint: string): void {
    const { posted, stored } = this.#checkpoints;
    (this.#options.mailbox.local ? stored : posted).push(this.#scope + checkpoint);
  }

  async #step<Note, Mail>(
    name: string,
    own: Outbox<Note, Mail>,
    buffers?: BufferPool[],
  ): Promise<Inbox<Note, Mail>> {
    const envelopes = await this.#trade(name, own);
    const from = async (sender: number): Promise<[Note, Mail | undefined]> => {
      const envelope = envelopes[sender];
      if (sender === this.partition || !envelope) return [own.note, own.mail[sender]];
      const mail =
        own.mail.length > 0
          ? envelope.read<Mail>(FIRST_MAIL + this.partition, buffers?.[sender])
          : undefined;
      return Promise.all([envelope.read<Note>(NOTE), mail]);
    };
    const received = await Promise.all(this.each(from));
    return {
      notes: received.map(([note]) => note),
      mail: received.map(([, mail]) => mail as Mail),
    };
  }

  /** Stores this partition's object, and all that it posted before, and waits for the others'. */
  async #trade(name: string, own: Outbox<unknown, unknown>): Promise<(Envelope | void)[]> {
    const { mailbox, partition, partitions } = this.#options;
    // A replay makes this partition's own mail again, so it need not be stored.
    if (partitions === 1) return [await mailbox.flush()];
    const messages = [own.note, ...own.mail.map((mail, to) => (to === partition ? null : mail))];
    const sent = mailbox.post(name, messages).then(() => mailbox.flush());
    if (isRelayed(mailbox, partitions)) {
      return receiveRelayed(mailbox, {
        name,
        partitions: this.each((sender) => sender),
        messages: messages.length,
        wanted: own.mail.length > 0 ? [NOTE, FIRST_MAIL + partition] : [NOTE],
        sent,
      });
    }
    // The last to come finds the others' objects while its own is on its way, and so catches up.
    const from = (sender: number): Promise<Envelope | void> =>
      sender === partition ? sent : mailbox.receive(sender, name, { after: sent });
    return Promise.all(this.each(from));
  }
}
