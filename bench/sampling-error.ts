// node bench/sampling-error.ts ANALYSIS EDGES [FLAG ...]
// Prints how far sampled betweenness or harmonic centrality is from the exact scores, as means over
// five seeds. The flags go to `graphjob run`.
import { execFileSync } from 'node:child_process';
import { mkdtempSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

const [SAMPLES, SEEDS, TOP] = [[64, 1024], [0, 1, 2, 3, 4], 100];
const [analysis, ...input] = process.argv.slice(2);
const launcher = fileURLToPath(new URL('../bin/graphjob.js', import.meta.url));

/** By rank. The ids hold no commas. */
function scoresOf(samples: number, seed: number): Map<string, number> {
  const folder = mkdtempSync(join(tmpdir(), 'graphjob-'));
  const output = join(folder, 'result');
  const settings = [
    `analyses.${analysis}.samples=${samples}`,
    `analyses.${analysis}.seed=${seed}`,
    'output.report=false',
  ];
  const flags = [
    '--analyses',
    analysis,
    '--output',
    output,
    ...settings.flatMap((one) => ['--set', one]),
  ];
  try {
    execFileSync(process.execPath, [launcher, 'run', ...input, ...flags], { stdio: 'pipe' });
    const rows = readdirSync(join(output, analysis))
      .sort()
      .flatMap((part) =>
        readFileSync(join(output, analysis, part), 'utf8')
          .trimEnd()
          .split('\n')
          .slice(1),
      )
      .map((line) => line.split(','));
    return new Map(rows.map(([, id, score]) => [id, Number(score)]));
  } finally {
    rmSync(folder, { recursive: true });
  }
}

const mean = (numbers: number[]): number => numbers.reduce((a, b) => a + b) / numbers.length;
const percent = (shares: number[]): string => `${(100 * mean(shares)).toFixed(1)}%`;

const exact = scoresOf(Number.MAX_SAFE_INTEGER, 0);
const ranked = [...exact.keys()];

/** The total of the errors, over the total of the scores. */
function errorOf(estimate: Map<string, number>, ids: string[]): number {
  const truth = (id: string): number => exact.get(id) ?? NaN;
  return (
    mean(ids.map((id) => Math.abs((estimate.get(id) ?? NaN) - truth(id)))) / mean(ids.map(truth))
  );
}

for (const samples of SAMPLES) {
  const estimates = SEEDS.map((seed) => scoresOf(samples, seed));
  const top = ranked.slice(0, TOP);
  const found = estimates.map(
    (one) => [...one.keys()].slice(0, TOP).filter((id) => top.includes(id)).length / TOP,
  );
  const [inAll, inTop] = [ranked, top].map((ids) =>
    percent(estimates.map((one) => errorOf(one, ids))),
  );
  console.log(
    `${samples} samples: error ${inAll} in all and ${inTop} in the top ${TOP}, of which ${percent(found)} are found`,
  );
}
