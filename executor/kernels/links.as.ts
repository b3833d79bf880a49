// Turns lists of nodes round: for each own node, the lists that name it.
import { bump, setU32, u32At } from './arrays.as';

/** Own entries are picked out first and handled this many at a time, so that cache misses overlap. */
const BATCH: u32 = 1024;

/** A batch has a node and a list for each entry. */
function handle(batch: usize, length: u32, offsets: usize, links: usize): void {
  const end = batch + (length << 3);
  const counters = offsets + (links ? 4 : 8);
  for (let at = batch; at < end; at += 8) store<u32>(at, bump(counters, load<u32>(at)));
  if (!links) return;
  // Loads run ahead, which stores do not.
  let any: u32 = 0;
  for (let at = batch; at < end; at += 8) any |= u32At(links, load<u32>(at));
  for (let at = batch; at < end; at += 8) setU32(links, load<u32>(at), load<u32>(at, 4));
  store<u32>(batch, any);
}

/**
 * Without `links`, counts each own node's lists two places on in `offsets`. With them, moves its
 * offset, one place on, from the start of its links to their end. `lists` has the starts, then the
 * lengths. Returns the comparisons that the own nodes will make.
 */
export function linkLists(
  entries: usize,
  lists: usize,
  listCount: u32,
  first: u32,
  count: u32,
  batch: usize,
  offsets: usize,
  links: usize,
): f64 {
  let comparisons: u64 = 0;
  let held: u32 = 0;
  for (let list: u32 = 0; list < listCount; list++) {
    const start = u32At(lists, list);
    const sharers = u32At(entries, start + 1);
    for (let at = start + 2, end = at + u32At(lists, listCount + list); at < end; at++) {
      const own = u32At(entries, at) - first;
      setU32(batch, 2 * held, own);
      setU32(batch, 2 * held + 1, start);
      held += u32(own < count);
      comparisons += u32(own < count) * sharers;
      if (held < BATCH) continue;
      handle(batch, held, offsets, links);
      held = 0;
    }
  }
  handle(batch, held, offsets, links);
  return <f64>comparisons;
}
