// What a power cut would leave of a real command's files, going by the flushes that it made.
import { readFileSync } from 'node:fs';
import { dirname, join, relative, sep } from 'node:path';
import { tempFolder } from './temp-folder.ts';

const RECORDER = new URL('record-flushes.js', import.meta.url);

/** Give `env` to the command. Keys are relative to `root`. */
export function watchFlushes(root) {
  const log = join(tempFolder(), 'flushes.jsonl');
  return {
    env: { NODE_OPTIONS: `--import=${RECORDER}`, FLUSH_LOG: log },
    /** The keys that would survive a cut just before `key` got its name, or else at the end. */
    durableBefore(key) {
      const events = readFileSync(log, 'utf8').trim().split('\n').map(JSON.parse);
      const cut = key && events.findIndex(({ named }) => named === join(root, key));
      if (cut === -1) throw new Error(`${key} was never written`);
      return durableKeys(events.slice(0, cut), root);
    },
  };
}

/** A file's bytes must be flushed before it is named, and each folder up to the root's after. */
function durableKeys(events, root) {
  const isFlushed = (wanted, span) =>
    span.some(({ begun, path }) => path === wanted && span.some(({ ended }) => ended === begun));
  const above = (path) => [dirname(path), ...(path === root ? [] : above(dirname(path)))];
  return events.flatMap(({ named, draft }, at) => {
    const isDurable =
      named?.startsWith(root + sep) &&
      isFlushed(draft, events.slice(0, at)) &&
      above(named).every((folder) => isFlushed(folder, events.slice(at)));
    return isDurable ? [relative(root, named)] : [];
  });
}
