import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { generateGraph } from '../cli/generate/generate.ts';
import { SHAPES, type Shape } from '../cli/generate/shapes.ts';
import { testSupport } from './test-support.ts';

interface Input {
  file: string;
  shape: Shape;
  ids?: 'text';
  share?: number;
}

export const INPUTS = {
  headline: { file: 'rmat.txt', shape: 'rmat' },
  textIds: { file: 'rmat-text.txt', shape: 'rmat', ids: 'text' },
  parquet: { file: 'rmat.parquet', shape: 'rmat' },
  gzip: { file: 'rmat.txt.gz', shape: 'rmat' },
  followsTenth: { file: 'follows-tenth.txt', shape: 'follows', share: 0.1 },
  follows: { file: 'follows.txt', shape: 'follows' },
  commits: { file: 'commits.csv', shape: 'commits' },
} satisfies Record<string, Input>;

export type InputName = keyof typeof INPUTS;

const GENERATOR = join(import.meta.dirname, '../cli/generate');

/** The path of a generated graph, made once for each version of the generator. */
export async function generatedInput(name: InputName, scale: number): Promise<string> {
  const { file, shape, ids, share = 1 }: Input = INPUTS[name];
  const edges = Math.ceil(SHAPES[shape].edges * share * scale);
  const options = { shape, ids, edges, seed: 1 };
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
