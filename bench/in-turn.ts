import type { Result } from './bench.ts';
import type { Timing } from './figures.ts';

/**
 * Runs each variant in turn, again and again, so that a busy minute falls on all alike. Gives the
 * median run of each, with every run's time.
 */
export async function inTurn<Run extends Result>(
  turns: number,
  variants: (() => Promise<Run>)[],
): Promise<Run[]> {
  const results = variants.map((): Run[] => []);
  for (let turn = 0; turn < turns; turn++) {
    for (const [index, run] of variants.entries()) results[index].push(await run());
  }
  return results.map((runs) => {
    const bySpeed = runs.toSorted((a, b) => a.timing.seconds - b.timing.seconds);
    const everyRunSeconds = runs.map(({ timing }) => timing.seconds);
    const median = bySpeed[runs.length >> 1];
    return { ...median, timing: { ...median.timing, everyRunSeconds } };
  });
}

/**
 * The median, over the turns, of one variant's time over another's. If the machine changes speed
 * midway, their own medians can come from different spells, and a ratio of those means nothing.
 */
export function ratioByTurn(over: Timing, under: Timing): number {
  const ratios = over.everyRunSeconds
    .map((seconds, turn) => seconds / under.everyRunSeconds[turn])
    .sort((a, b) => a - b);
  return (ratios[(ratios.length - 1) >> 1] + ratios[ratios.length >> 1]) / 2;
}
