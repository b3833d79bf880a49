import { readdirSync, readFileSync } from 'node:fs';
import { writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { generateGraph } from '../cli/generate/generate.ts';
import { Random } from '../cli/generate/random.ts';
import { SHAPES, type Shape } from '../cli/generate/shapes.ts';
import { testSupport } from './test-support.ts';

interface Input {
  file: string;
  shape: Shape;
  ids?: 'text';
  share?: number;
  nodes?: number;
}

export const INPUTS = {
  headline: { file: 'rmat.txt', shape: 'rmat' },
  textIds: { file: 'rmat-text.txt', shape: 'rmat', ids: 'text' },
  parquet: { file: 'rmat.parquet', shape: 'rmat' },
  gzip: { file: 'rmat.txt.gz', shape: 'rmat' },
  followsTenth: { file: 'follows-tenth.txt', shape: 'follows', share: 0.1 },
  follows: { file: 'follows.txt', shape: 'follows' },
  commits: { file: 'commits.csv', shape: 'commits' },
  planted: { file: 'planted.txt', shape: 'planted' },
  plantedTenfold: { file: 'planted-tenfold.txt', shape: 'planted', share: 10 },
  billion: { file: 'billion.txt', shape: 'follows', share: 5, nodes: 30_000_000 },
  sparse: { file: 'sparse.txt', shape: 'uniform' },
  hub: { file: 'hub.txt', shape: 'hub' },
  largeHub: { file: 'large-hub.txt', shape: 'hub', share: 6.25 },
  duplicates: { file: 'duplicates.txt', shape: 'duplicates' },
  duplicatesTenfold: { file: 'duplicates-tenfold.txt', shape: 'duplicates', share: 10 },
} satisfies Record<string, Input>;

export type InputName = keyof typeof INPUTS;

const GENERATOR = join(import.meta.dirname, '../cli/generate');

/** The path of a generated graph, made once for each version of the generator. */
export async function generatedInput(name: InputName, scale: number): Promise<string> {
  const { file, shape, ids, share = 1, nodes }: Input = INPUTS[name];
  const edges = Math.ceil(SHAPES[shape].edges * share * scale);
  const options = { shape, ids, nodes: nodes && Math.ceil(nodes * scale), edges, seed: 1 };
  const code = readdirSync(GENERATOR).map((source) =>
    readFileSync(join(GENERATOR, source), 'utf8'),
  );
  const { cachedFolder } = await testSupport('cache');
  const folder = await cachedFolder(`bench-${file}`, [options, code], async (draft) => {
    console.error(`Generating ${file}, ${edges.toLocaleString('en-US')} edges, once`);
    await generateGraph(join(draft, file), options);
  });
  return join(folder, file);
}

/** A gzipped path from node 1 through all the others, with its ids and its rows in random order. */
export async function shuffledPath(nodes: number): Promise<string> {
  const { cachedFolder } = await testSupport('cache');
  const folder = await cachedFolder('bench-path', nodes, async (draft) => {
    const random = new Random(1);
    const ids = [1, ...random.permutation(nodes - 1).map((id) => id + 2)];
    const rows = Array.from(random.permutation(nodes - 1), (at) => `${ids[at]} ${ids[at + 1]}\n`);
    await writeFile(join(draft, 'path.txt.gz'), gzipSync(rows.join('')));
  });
  return join(folder, 'path.txt.gz');
}

/** Each node links to 16 of the 1,000 that follow it round a ring, so no degree is large. */
export async function boundedDegrees(nodes: number): Promise<string> {
  const [links, reach] = [16, Math.min(1000, nodes - 1)];
  const { cachedFolder } = await testSupport('cache');
  const folder = await cachedFolder('bench-ring', { nodes, links, reach }, async (draft) => {
    const random = new Random(1);
    const ids = random.permutation(nodes);
    const rows = Array.from(ids, (id, at) => {
      const hops = new Set<number>();
      while (hops.size < Math.min(links, reach)) hops.add(1 + Math.floor(random.next() * reach));
      return [...hops].map((hop) => `${id},${ids[(at + hop) % nodes]}\n`).join('');
    });
    await writeFile(join(draft, 'ring.csv'), `# A ring\nsource,target\n${rows.join('')}`);
  });
  return join(folder, 'ring.csv');
}
