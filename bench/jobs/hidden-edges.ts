// How good each recommendation is: a tenth of a real network's edges are hidden, and sought again.
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import { Random } from '../../cli/generate/random.ts';
import type { Bench } from '../bench.ts';
import type { Outcome, Target } from '../figures.ts';

const TOP = 10;

const METHODS = [
  ['recommendations', 'recommendations', { topK: TOP, excludeFollowed: true }] as const,
  ...['jaccard', 'cosine', 'common', 'adamicAdar'].map(
    (measure) => [measure, 'similar', { topK: TOP, excludeLinked: true, measure }] as const,
  ),
];

/** Without the header. Ids are numbers, so nothing is quoted. */
const rowsOf = (csv: Buffer) => csv.toString().trim().split(/\r?\n/).slice(1);

export async function hiddenEdges(bench: Bench): Promise<Outcome> {
  const { network: path, folder } = bench.settings;
  if (!existsSync(path)) throw new Error(`${path} is missing; name it with --network`);
  const rows = rowsOf(gunzipSync(readFileSync(path)));
  const shuffled = Array.from(new Random(1).permutation(rows.length), (row) => rows[row]);
  const hidden = shuffled.splice(0, Math.round(rows.length / 10));
  const edges = { uri: join(folder, 'visible.csv'), directed: false, header: false };
  writeFileSync(edges.uri, `${shuffled.join('\n')}\n`);

  const targets: Target[] = [{ what: 'Hidden edges', value: hidden.length, unit: '' }];
  for (const [name, table, settings] of METHODS) {
    const spec = { edges, analyses: { [table]: settings } };
    const { output, summary } = await bench.graphJob(name, spec, { runs: 1 });
    const picks = summary.files
      .filter((file) => file.startsWith(`${table}/`))
      .flatMap((file) => rowsOf(readFileSync(join(output, file))))
      .map((row) => row.split(','));
    const offered = new Set(picks.flatMap(([id, , other]) => [`${id},${other}`, `${other},${id}`]));
    const found = hidden.filter((edge) => offered.has(edge)).length;
    const firsts = picks.filter(([, position]) => position === '1');
    const alike = new Map<string, number>();
    for (const [, , other] of firsts) alike.set(other, (alike.get(other) ?? 0) + 1);
    const commonest = Math.max(...alike.values());
    targets.push(
      { what: `${name}: in the top ${TOP} of either end`, value: found, unit: 'edges' },
      {
        what: `${name}: the commonest first pick`,
        value: (100 * commonest) / firsts.length,
        unit: '%',
      },
      { what: `${name}: distinct first picks`, value: alike.size, unit: 'nodes' },
    );
  }
  return { timings: [], agreement: [], targets };
}
