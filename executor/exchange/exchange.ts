import { reusedBuffer, type BufferPool, type Envelope, type Mailbox } from './mailbox.ts';
import { roundName, roundOf, supersedes } from './step-names.ts';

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

/** `state` is all that a partition needs, beside its inbox, to resume at this round. */
export interface Round<Note, Mail, State> extends Outbox<Note, Mail> {
  state: State;
}

export interface Loop<Note, Mail, State, Result> {
  first(): Round<Note, Mail, State>;
  /**
   * Every partition must end in the same round, so decide from the notes alone. The next round's
   * mail overwrites this one's.
   */
  next(
    round: number,
    inbox: Inbox<Note, Mail>,
    state: State,
  ): Round<Note, Mail, State> | { result: Result };
}

export interface ExchangeOptions {
  mailbox: Mailbox;
  partition: number;
  partitions: number;
  /** Wraps each wait, so that the time can be told apart from computing. */
  timed<Value>(wait: Promise<Value>): Promise<Value>;
  yield(): Promise<void>;
}

const ROWS_PER_YIELD = 4096;

const NOTE = 0;
const STATE = 1;
const FIRST_MAIL = 2;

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

  timed<Value>(wait: Promise<Value>): Promise<Value> {
    return this.#options.timed(wait);
  }

  /** A computation that can take seconds must call this often, or it will be taken for a stall. */
  yield(): Promise<void> {
    return this.#options.yield();
  }

  /** A long loop that yields. */
  async forEachRow(count: number, visit: (row: number) => void): Promise<void> {
    for (let first = 0; first < count; first += ROWS_PER_YIELD) {
      const end = Math.min(count, first + ROWS_PER_YIELD);
      for (let row = first; row < end; row++) visit(row);
      await this.yield();
    }
  }

  /** Gives every partition's note to all. */
  async share<Note>(name: string, note: Note): Promise<Note[]> {
    return (await this.swap(name, { note, mail: [] })).notes;
  }

  /** Gives each partition its mail. */
  async send<Mail>(name: string, mail: Mail[]): Promise<Mail[]> {
    return (await this.swap(name, { note: null, mail })).mail;
  }

  async swap<Note, Mail>(name: string, outbox: Outbox<Note, Mail>): Promise<Inbox<Note, Mail>> {
    // A replay makes this partition's own mail again, so it need not be stored.
    const stored = outbox.mail.map((mail, to) => (to === this.partition ? null : mail));
    await this.post(name, [outbox.note, null, ...stored]);
    return this.#collect(name, outbox);
  }

  /** Runs `work` once: its result is a checkpoint, after which its steps are deleted. */
  async stage<Result>(name: string, work: (inner: Exchange) => Promise<Result>): Promise<Result> {
    let result: Result;
    if (this.#options.mailbox.own.has(this.#scope + name)) {
      result = await this.fetch<Result>(this.partition, name);
    } else {
      result = await work(this.within(name));
      await this.post(name, [result]);
    }
    this.#checkpoints.push(this.#scope + name);
    return result;
  }

  /** Runs a loop in which each round's objects are both its barrier and its checkpoint. */
  async rounds<Note, Mail, State, Result>(
    name: string,
    loop: Loop<Note, Mail, State, Result>,
  ): Promise<Result> {
    const written = [...this.#options.mailbox.own].map((own) => roundOf(this.#scope + name, own));
    const resumed = Math.max(-1, ...written);
    let current =
      resumed < 0 ? loop.first() : await this.#recall<Note, Mail, State>(roundName(name, resumed));
    const buffers = this.each(reusedBuffer);
    for (let round = Math.max(0, resumed); ; round++) {
      const step = roundName(name, round);
      await this.post(step, [current.note, current.state, ...current.mail]);
      this.#checkpoints.push(this.#scope + step);
      const next = loop.next(round, await this.#collect(step, current, buffers), current.state);
      if ('result' in next) return next.result;
      current = next;
    }
  }

  async #recall<Note, Mail, State>(step: string): Promise<Round<Note, Mail, State>> {
    const envelope = await this.receive(this.partition, step);
    const own = await envelope.read<Mail>(FIRST_MAIL + this.partition);
    return {
      note: await envelope.read(NOTE),
      state: await envelope.read(STATE),
      // The others' mail is already in the store; only this partition's is read from here.
      mail: this.each(() => own),
    };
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
