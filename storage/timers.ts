// On the global timers, which a simulation can replace, as it cannot those of `timers/promises`.

/** Resolves after a delay, or as soon as the signal is aborted. */
export function pause(ms: number, signal: AbortSignal): Promise<void> {
  if (signal.aborted) return Promise.resolve();
  return new Promise((resolve) => {
    const end = (): void => {
      clearTimeout(timer);
      signal.removeEventListener('abort', end);
      resolve();
    };
    const timer = setTimeout(end, ms);
    signal.addEventListener('abort', end);
  });
}

/** One try at a request. */
export interface Attempt {
  /** Fires when the try is given up. After that it must not touch the caller's buffers. */
  signal: AbortSignal;
  /** Says that bytes are still moving, which puts off the deadline. */
  progress(): void;
}

interface Deadline {
  ms: number;
  /** Aborts the work sooner. */
  signal?: AbortSignal;
  stalled?: () => Error;
}

const NEVER = new AbortController().signal;

/** Fails after `ms` without progress, even if `work` ignores its signal. */
export async function withDeadline<Result>(
  { ms, signal, stalled = () => new Error(`no reply for ${ms} ms`) }: Deadline,
  work: (attempt: Attempt) => Promise<Result>,
): Promise<Result> {
  signal?.throwIfAborted();
  if (ms === Infinity) return work({ signal: signal ?? NEVER, progress() {} });
  // Not `AbortSignal.any`, which leaves an entry on a long-lived signal for every request.
  const controller = new AbortController();
  const cancel = (): void => controller.abort(signal?.reason);
  signal?.addEventListener('abort', cancel);
  let timer: NodeJS.Timeout | undefined;
  let late = false;
  try {
    return await new Promise<Result>((resolve, reject) => {
      // Two half-deadlines must pass in a row. After a long computation one timer fires before the
      // sockets are looked at, and that alone must not throw away a reply that has arrived.
      timer = setInterval(() => {
        if (late) {
          reject(stalled());
          controller.abort();
        }
        late = true;
      }, ms / 2);
      const progress = (): void => {
        late = false;
        timer?.refresh();
      };
      // A signal is costly to make, and a folder's requests never ask for theirs.
      const attempt = {
        get signal() {
          return controller.signal;
        },
        progress,
      };
      work(attempt).then(resolve, reject);
    });
  } catch (error) {
    throw signal?.aborted ? signal.reason : error;
  } finally {
    clearInterval(timer);
    timer = undefined;
    signal?.removeEventListener('abort', cancel);
  }
}
