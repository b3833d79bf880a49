// Which partitions an executor should run. Executors need not agree: two that run one partition
// write the same objects, and one that nobody takes is taken a little later.
import type { Peer } from './heartbeats.ts';

export interface Situation {
  self: Omit<Peer, 'heardAt'>;
  peers: Peer[];
  partitions: number;
  /** How many partitions this executor has memory for. */
  capacity: number;
  startedAt: number;
  now: number;
  silenceMs: number;
}

export interface Assignment {
  run: number[];
  /** Partitions that nobody runs, and that the live executors have no room for. */
  stranded: number[];
}

/** After this many silences a partition goes to whoever has room, not only to the least busy. */
const OVERDUE = 2;

export function assign(situation: Situation): Assignment {
  const { self, peers, capacity, startedAt, now, silenceMs } = situation;
  const live = peers.filter(({ heardAt }) => now - heardAt <= silenceMs);
  const yieldsTo = (peer: Peer, partition: number): boolean =>
    peer.partitions.includes(partition) && (peer.index === partition || peer.name < self.name);
  const adopted = self.partitions.filter(
    (partition) => partition !== self.index && !live.some((peer) => yieldsTo(peer, partition)),
  );
  const run = [self.index, ...adopted].slice(0, Math.max(1, capacity));

  const loads = new Map(live.map((peer) => [peer.name, peer.partitions.length]));
  const stranded: number[] = [];
  for (let partition = 0; partition < situation.partitions; partition++) {
    const heard = peers.filter((peer) => peer.partitions.includes(partition));
    const silence = now - Math.max(startedAt, ...heard.map(({ heardAt }) => heardAt));
    if (run.includes(partition) || silence <= silenceMs) continue;
    loads.set(self.name, run.length);
    const [name, load] = [...loads].sort((a, b) => a[1] - b[1] || (a[0] < b[0] ? -1 : 1))[0];
    const ours = name === self.name || silence > OVERDUE * silenceMs;
    if (ours && run.length < capacity) run.push(partition);
    else if (load < capacity) loads.set(name, load + 1);
    else stranded.push(partition);
  }
  return { run, stranded };
}
