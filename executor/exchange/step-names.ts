// A step's name is a dotted path: `load.ids-0` is inside the stage `load`, whose checkpoint is
// `load` itself, and `pageRank.round@00007` is round 7 of a loop.

const ROUND_MARK = '@';

export function folderOf(partition: number): string {
  return `p${String(partition).padStart(3, '0')}/`;
}

export function roundName(loop: string, round: number): string {
  return loop + ROUND_MARK + String(round).padStart(5, '0');
}

/** The round of `loop` that a name stands for, or -1. */
export function roundOf(loop: string, name: string): number {
  return name.startsWith(loop + ROUND_MARK) ? Number(name.slice(loop.length + 1)) : -1;
}

/** Whether a partition that has written `later` will never read `earlier` again. */
export function supersedes(later: string, earlier: string): boolean {
  if (earlier.startsWith(`${later}.`)) return true;
  const [loop, round] = earlier.split(ROUND_MARK);
  return round !== undefined && roundOf(loop, later) > Number(round);
}
