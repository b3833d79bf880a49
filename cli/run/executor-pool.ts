import { fork, type ChildProcess } from 'node:child_process';
import { createRequire } from 'node:module';
import { availableParallelism, totalmem } from 'node:os';
import type { ExecutorEvent } from '../../api/events.ts';
import { NO_COMPILER_THREADS } from '../tune-runtime.ts';
import type { Assignment, Failure, Report } from './messages.ts';

const KEPT_STDERR_CHARACTERS = 4000;

const OUT_OF_MEMORY = /out of memory|allocation failed|bad_alloc|cannot allocate/i;

const ROOMY_BYTES_PER_CORE = 4 * 2 ** 30;

/**
 * Huge pages make large arrays cheaper to touch. With memory to spare, freed arrays are also kept
 * for the next ones, since fresh pages cost the kernel more than most loops over them take.
 */
function mallocSettings(limited: boolean): string {
  const memoryBytes = Math.min(totalmem(), process.constrainedMemory() || Infinity);
  const isRoomy = !limited && memoryBytes >= ROOMY_BYTES_PER_CORE * availableParallelism();
  const reuse = isRoomy ? [`mmap_threshold=${2 ** 25}`, `trim_threshold=${2 ** 27}`] : [];
  return ['hugetlb=1', ...reuse].map((setting) => `glibc.malloc.${setting}`).join(':');
}

/** Runs each assignment in a process of its own. */
export class ExecutorPool {
  readonly #script: string;
  readonly #malloc: string;
  readonly #spare: ExecutorProcess[];
  readonly #started: ExecutorProcess[] = [];

  /** The first `spare` processes start now, and load their code while the caller plans the run. */
  constructor(
    spare: number,
    {
      limited = false,
      script = createRequire(import.meta.url).resolve('#dist/executor-process.js'),
    }: { limited?: boolean; script?: string } = {},
  ) {
    this.#malloc = mallocSettings(limited);
    this.#script = script;
    this.#spare = Array.from({ length: spare }, () => this.#start());
  }

  /** Settles when the process has ended, with its failure if it had one. */
  execute(
    assignment: Assignment,
    onEvent: (event: ExecutorEvent) => void,
  ): Promise<Failure | undefined> {
    return (this.#spare.shift() ?? this.#start()).execute(assignment, onEvent);
  }

  /** Sends the kills before it returns. The pool can be used again afterwards. */
  async killAll(): Promise<void> {
    this.#spare.length = 0;
    await Promise.all(this.#started.map((executor) => executor.kill()));
  }

  #start(): ExecutorProcess {
    const executor = new ExecutorProcess(this.#script, this.#malloc);
    this.#started.push(executor);
    return executor;
  }
}

class ExecutorProcess {
  readonly #child: ChildProcess;
  readonly #ended: Promise<Failure | undefined>;
  #reported?: Failure;
  #stderr = '';

  constructor(script: string, malloc: string) {
    this.#child = fork(script, {
      // The other executors have the other cores.
      execArgv: ['--single-threaded-gc', ...NO_COMPILER_THREADS],
      env: { GLIBC_TUNABLES: malloc, ...process.env },
      stdio: ['ignore', 'ignore', 'pipe', 'ipc'],
    });
    this.#child.stderr?.setEncoding('utf8').on('data', (text: string) => {
      if (this.#stderr.length < KEPT_STDERR_CHARACTERS) this.#stderr += text;
    });
    this.#ended = new Promise((ended) => {
      this.#child.on('error', ({ message }) => ended({ exitCode: 1, message }));
      this.#child.on('close', (code, signal) => {
        ended(code === 0 ? undefined : (this.#reported ?? this.#crash(code, signal)));
      });
    });
  }

  execute(
    assignment: Assignment,
    onEvent: (event: ExecutorEvent) => void,
  ): Promise<Failure | undefined> {
    this.#child.on('message', (report: Report) => {
      if (report.event === 'failed') this.#reported = report;
      else onEvent(report);
    });
    // A process that has already died cannot be sent to, and its end says why.
    if (this.#child.connected) this.#child.send(assignment, () => {});
    return this.#ended;
  }

  async kill(): Promise<void> {
    this.#child.kill('SIGKILL');
    await this.#ended;
  }

  #crash(code: number | null, signal: NodeJS.Signals | null): Failure {
    const output = this.#stderr.slice(0, KEPT_STDERR_CHARACTERS).trim();
    const ending = signal === null ? `exited with code ${code}` : `was killed by ${signal}`;
    const details = output === '' ? '' : `\n${output}`;
    let message = `the process ${ending}${details}`;
    if (OUT_OF_MEMORY.test(output)) message = 'the process ran out of memory';
    else if (signal === 'SIGKILL') message = `the process ${ending}, perhaps for lack of memory`;
    return { exitCode: 1, message };
  }
}
