import { STREAM_POD } from '../../api/repo-stream.ts';
import { serveStream, type ServiceOptions } from '../../stream/service.ts';
import { readMachine } from '../machine.ts';

// A write that is being retried is not worth waiting for: the state is safe against a kill.
const GRACE_MS = 2000;

export function readToken(): string | undefined {
  return process.env[STREAM_POD.tokenVariable]?.trim() || undefined;
}

/** Runs a stream on this machine until Ctrl-C or SIGTERM. */
export async function serveUntilStopped(
  options: Omit<ServiceOptions, 'storage' | 'proxy' | 'token' | 'signal'>,
): Promise<void> {
  const stopping = new AbortController();
  const stop = (): void => {
    stopping.abort();
    setTimeout(() => process.exit(), GRACE_MS).unref();
  };
  process.once('SIGINT', stop).once('SIGTERM', stop);
  const { storage, clouds } = readMachine();
  await serveStream({
    ...options,
    storage,
    proxy: clouds?.proxy,
    token: readToken(),
    signal: stopping.signal,
  });
}
