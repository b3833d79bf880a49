import { ANALYSES, type AnalysisName } from '../../api/analyses/catalogue.ts';
import type { Progress, StageName } from '../../api/events.ts';
import { counted } from '../../api/wording.ts';
import type { Run } from '../../executor/run/options.ts';
import type { RunEvent } from '../run/messages.ts';
import { duration } from './figures.ts';
import type { Look } from './look.ts';
import { printable, printableLines } from './printable.ts';

const ACTIVITIES = Object.fromEntries(ANALYSES.map(({ name, activity }) => [name, activity]));

const STAGES: Record<StageName, string> = {
  plan: 'Planning',
  scan: 'Reading the input',
  shuffle: 'Building the graph',
  previous: 'Reading the earlier result',
  ...(ACTIVITIES as Record<AnalysisName, string>),
  write: 'Writing tables',
  report: 'Drawing the report',
};

const SPINNER = '⠋⠙⠹⠸⠼⠴⠦⠧⠇⠏';
const BAR_CELLS = 24;
const FRAME_MS = 100;
const PLAIN_LINE_MS = 5000;
const SILENCE_MS = 2000;
const ERASE_LINE = '\r\x1b[K';

/** One line that redraws itself on a terminal. A pipe gets a line per stage, and more if it is slow. */
export class ProgressDisplay {
  readonly #out: { write(text: string): unknown };
  readonly #look: Look;
  readonly #now: () => number;
  readonly #startedAt: number;
  readonly #stages = new Set<StageName>();
  #lastWait?: string;
  #timer?: NodeJS.Timeout;
  #progress: Progress = { stage: 'plan' };
  #followed = { executor: -1, heardAt: -Infinity };
  #printed = { stage: '', at: 0 };

  constructor(out: { write(text: string): unknown }, look: Look, now = () => performance.now()) {
    this.#out = out;
    this.#look = look;
    this.#now = now;
    this.#startedAt = now();
    if (look.terminal) this.#timer = setInterval(() => this.#draw(), FRAME_MS).unref();
  }

  start({ name, executors }: Pick<Run, 'name' | 'executors'>): void {
    if (this.#look.terminal) this.#draw();
    else this.#out.write(`Running ${printable(name)} on ${counted(executors, 'executor')}\n`);
  }

  update(event: RunEvent): void {
    if (event.event === 'progress') this.#advance(event);
    else if (event.event === 'waiting') this.#noteWait(event.message);
    else if (event.event === 'replaced') {
      this.#note(`Restarting executor ${event.executor}: ${event.message}`);
    } else if (event.event === 'takeover') {
      this.#note(`Executor ${event.executor} takes over partition ${event.partition}`);
    }
  }

  close(): void {
    if (this.#timer !== undefined) this.#out.write(ERASE_LINE);
    clearInterval(this.#timer);
    this.#timer = undefined;
  }

  /** Follows the executor that began the stage, while it talks, so that the bar does not jitter. */
  #advance({ executor, ...progress }: Progress & { executor: number }): void {
    const now = this.#now();
    const followed = executor === this.#followed.executor;
    const silence = now - this.#followed.heardAt >= SILENCE_MS;
    if (!followed && !silence && this.#stages.has(progress.stage)) return;
    this.#stages.add(progress.stage);
    this.#followed = { executor, heardAt: now };
    this.#progress = progress;
    if (this.#look.terminal) return;
    if (progress.stage === this.#printed.stage && now - this.#printed.at < PLAIN_LINE_MS) return;
    const position = progress.stage === this.#printed.stage ? positionIn(progress) : '';
    this.#out.write(`${[STAGES[progress.stage], position].filter(Boolean).join(': ')}\n`);
    this.#printed = { stage: progress.stage, at: now };
  }

  /** Executors that wait for the same thing each say so. */
  #noteWait(message: string): void {
    if (message !== this.#lastWait) this.#note(message);
    this.#lastWait = message;
  }

  #note(message: string): void {
    const erase = this.#look.terminal ? ERASE_LINE : '';
    this.#out.write(`${erase}${this.#look.paint('yellow', printableLines(message))}\n`);
  }

  #draw(): void {
    const { paint, columns } = this.#look;
    const elapsed = this.#now() - this.#startedAt;
    const frame = Math.floor(elapsed / FRAME_MS);
    const stage = STAGES[this.#progress.stage].padEnd(STAGES.shuffle.length);
    const details = [positionIn(this.#progress), duration(elapsed / 1000)]
      .filter(Boolean)
      .join(' · ');
    const spinner = paint('cyan', SPINNER[frame % SPINNER.length]);
    // A line that wraps cannot be redrawn in place, and the terminal may add `^C` to it.
    const room = columns - stage.length - details.length - 9;
    if (room < 0) {
      const text = `${stage.trimEnd()} ${details}`.slice(0, Math.max(0, columns - 5));
      this.#out.write(`${ERASE_LINE}${spinner} ${text}`);
      return;
    }
    const bar = this.#bar(Math.min(room, BAR_CELLS), frame);
    this.#out.write(`${ERASE_LINE}${spinner} ${stage}  ${bar}  ${paint('dim', details)}`);
  }

  /** Where the end cannot be told, a short stretch slides along instead. */
  #bar(cells: number, frame: number): string {
    const { fraction, round = 0, rounds } = this.#progress;
    const done = fraction ?? (rounds === undefined ? undefined : round / rounds);
    const stretch = Math.ceil(cells / 4);
    const head = done === undefined ? frame % (cells + stretch) : Math.round(done * cells);
    const start = done === undefined ? Math.max(0, head - stretch) : 0;
    const end = Math.max(start, Math.min(cells, head));
    const { paint } = this.#look;
    const track = (length: number): string => paint('dim', '─'.repeat(length));
    return track(start) + paint('cyan', '━'.repeat(end - start)) + track(cells - end);
  }
}

function positionIn({ round, rounds, fraction }: Progress): string {
  if (round !== undefined) return `round ${round}${rounds === undefined ? '' : ` of ${rounds}`}`;
  return fraction === undefined ? '' : `${Math.floor(fraction * 100)}%`;
}
