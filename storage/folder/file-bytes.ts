import { read, readSync, writev, writevSync } from 'node:fs';
import { promisify } from 'node:util';
import { byteLength, sliceBody } from '../body.ts';

// One system call moves less than 2^31 bytes, and may move fewer than it was asked to.
const CALL_BYTES = 2 ** 30;
/** Up to this size, the call takes less time than the trip to the thread pool. */
const SMALL_BYTES = 64 * 1024;

const readAt = promisify(read);
const writeMany = promisify(writev);

/** Fills `target` from `position`, and returns how many bytes there were. */
export async function readFully(fd: number, target: Uint8Array, position: number): Promise<number> {
  let filled = 0;
  while (filled < target.length) {
    const window = target.subarray(filled, filled + CALL_BYTES);
    const call = [fd, window, 0, window.length, position + filled] as const;
    const bytesRead =
      window.length <= SMALL_BYTES ? readSync(...call) : (await readAt(...call)).bytesRead;
    if (bytesRead === 0) break;
    filled += bytesRead;
  }
  return filled;
}

export async function writeFully(fd: number, body: readonly Uint8Array[]): Promise<void> {
  const size = byteLength(body);
  for (let written = 0; written < size;) {
    const pieces = sliceBody(body, written, written + CALL_BYTES);
    written +=
      size <= SMALL_BYTES ? writevSync(fd, pieces) : (await writeMany(fd, pieces)).bytesWritten;
  }
}
