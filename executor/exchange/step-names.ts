// A step's name is a dotted path: `load.ids-0` is inside the stage `load`, whose checkpoint is
// `load` itself, and `pageRank.loop-0@00007` is the checkpoint after round 7 of a loop.

const ROUND_MARK = '@';

export function folderOf(partition: number): string {
  return `p${String(partition).padStart(3, '0')}/`;
}

export function roundName(loop: string, round: number): string {
  return loop + ROUND_MARK + String(round).padStart(5, '0');
}

/** The round of `loop` whose checkpoint a name is, or -1. */
export function roundOf(loop: string, name: string): number {
  const round = name.startsWith(loop + ROUND_MARK) ? name.slice(loop.length + 1) : '';
  return /^\d+$/.test(round) ? Number(round) : -1;
}

/** Whether a partition that has written `later` will never read `earlier` again. */
export function supersedes(later: string, earlier: string): boolean {
  if (earlier.startsWith(`${later}.`)) return true;
  const loop = later.slice(0, Math.max(0, later.lastIndexOf(ROUND_MARK)));
  if (!earlier.startsWith(loop + ROUND_MARK)) return false;
  return parseInt(earlier.slice(loop.length + 1)) < roundOf(loop, later);
}
