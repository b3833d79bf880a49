import type { GraphJobResult } from './bench.ts';

/** The median run, with every run's time. One lucky run would tilt a ratio of the fastest. */
export type Series = GraphJobResult & { fastestSeconds: number };

/** Runs each variant in turn, again and again, so that a busy minute falls on all alike. */
export async function inTurn(
  turns: number,
  variants: (() => Promise<GraphJobResult>)[],
): Promise<Series[]> {
  const results = variants.map((): GraphJobResult[] => []);
  for (let turn = 0; turn < turns; turn++) {
    for (const [index, run] of variants.entries()) results[index].push(await run());
  }
  return results.map((runs) => {
    const bySpeed = runs.toSorted((a, b) => a.timing.seconds - b.timing.seconds);
    const everyRunSeconds = runs.map(({ timing }) => timing.seconds);
    const median = bySpeed[runs.length >> 1];
    return {
      ...median,
      timing: { ...median.timing, everyRunSeconds },
      fastestSeconds: bySpeed[0].timing.seconds,
    };
  });
}
