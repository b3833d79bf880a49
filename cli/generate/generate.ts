import { createWriteStream, existsSync } from 'node:fs';
import { mkdir, mkdtemp, rename, rm } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { Readable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { createGzip } from 'node:zlib';
import { InputError } from '../../api/errors.ts';
import { distinctEdges } from './distinct-edges.ts';
import { edgeText } from './edge-text.ts';
import { Random } from './random.ts';
import { SHAPES, type IdStyle, type Model, type Shape } from './shapes.ts';

export interface GenerateOptions {
  shape: Shape;
  nodes?: number;
  edges?: number;
  /** Default: the shape's own. */
  ids?: IdStyle;
  seed: number;
  overwrite?: boolean;
  signal?: AbortSignal;
}

const DELIMITERS: Record<string, string> = { txt: ' ', tsv: '\t', csv: ',', parquet: ',' };
const MAX_NODES = 2 ** 28;
const MAX_TEXT_NODES = 2 ** 25;

/** Writes a seeded graph in the format that the path's ending names. Returns its count of edges. */
export async function generateGraph(path: string, options: GenerateOptions): Promise<number> {
  const ending = /\.(?:(txt|tsv|csv)(?:\.gz)?|(parquet))$/.exec(path);
  if (!ending) {
    throw new InputError(
      `${path}: end the name in .txt, .tsv or .csv, with or without .gz, or in .parquet`,
    );
  }
  if (!options.overwrite && existsSync(path)) {
    throw new InputError(`${path} exists; choose another name or pass --overwrite`);
  }
  const format = ending[1] ?? ending[2];
  const graph = describeGraph(options);
  const text = graphText(graph, DELIMITERS[format]);
  const folder = await draftFolderBeside(path);
  try {
    const draft = join(folder, 'edges');
    const steps = [
      Readable.from(text, { objectMode: false }),
      ...(path.endsWith('.gz') ? [createGzip()] : []),
    ];
    await pipeline([...steps, createWriteStream(draft)], { signal: options.signal });
    await rename(format === 'parquet' ? await toParquet(draft, graph) : draft, path);
  } finally {
    await rm(folder, { recursive: true, force: true });
  }
  return graph.edges;
}

interface Graph {
  model: Model;
  edges: number;
  ids: IdStyle;
  random: Random;
  notice: string;
}

function describeGraph(options: GenerateOptions): Graph {
  const { shape, seed } = options;
  const usual = SHAPES[shape];
  const density = usual.edges / usual.nodes;
  const isStar = shape === 'hub';
  const given = options.nodes ?? usual.nodes;
  const edges = options.edges ?? (isStar ? given - 1 : usualEdges(given, density));
  const nodes = options.nodes ?? (isStar ? edges + 1 : usualNodes(edges, density));
  const random = new Random(seed);
  const model = usual.model({ nodes, edges }, random);
  const ids = options.ids ?? model.ids ?? 'integer';
  if (ids === 'text' && nodes > MAX_TEXT_NODES) {
    throw new InputError(
      `text ids allow ${MAX_TEXT_NODES} nodes; lower --nodes or --edges, or pass --ids uuid`,
    );
  }
  const notice = `Generated data: graphjob generate --shape ${shape} --nodes ${nodes} --edges ${edges} --ids ${ids} --seed ${seed}`;
  return { model, edges, ids, random, notice };
}

/** A size that is not given keeps the shape's density, unless the graph is too small for that. */
function usualEdges(nodes: number, density: number): number {
  return Math.ceil(Math.min(Math.round(nodes * density), nodes ** 2 / 16));
}

function usualNodes(edges: number, density: number): number {
  return Math.round(Math.min(Math.max(edges / density, 4 * Math.sqrt(edges)), MAX_NODES));
}

function* graphText(graph: Graph, delimiter: string): Generator<Uint8Array | string> {
  const { model, edges, ids, random, notice } = graph;
  const columns = [model.source, model.target, model.weight].flatMap((end) => end?.column ?? []);
  // As in SNAP's files, a list with spaces names its columns in a comment.
  yield `# ${notice}\n${delimiter === ' ' ? '# ' : ''}${columns.join(delimiter)}\n`;
  yield* edgeText(distinctEdges(model, edges), model, { ids, delimiter }, random);
}

async function draftFolderBeside(path: string): Promise<string> {
  try {
    await mkdir(dirname(path), { recursive: true });
    return await mkdtemp(join(dirname(path), '.generating-'));
  } catch (error) {
    throw new InputError(`cannot write ${path}: ${(error as Error).message}`, { cause: error });
  }
}

async function toParquet(csvPath: string, { notice }: Graph): Promise<string> {
  const { DuckDBInstance } = await import('@duckdb/node-api');
  const quoted = (text: string): string => `'${text.replaceAll("'", "''")}'`;
  const parquetPath = `${csvPath}.parquet`;
  const database = await DuckDBInstance.create(':memory:', {
    autoinstall_known_extensions: 'false',
    temp_directory: `${csvPath}.spill`,
  });
  const connection = await database.connect();
  try {
    await connection.run(
      `COPY (FROM read_csv(${quoted(csvPath)}, skip = 1, header = true, delim = ',', hive_partitioning = false))
       TO ${quoted(parquetPath)} (FORMAT parquet, KV_METADATA { comment: ${quoted(notice)} })`,
    );
  } finally {
    connection.closeSync();
    database.closeSync();
  }
  return parquetPath;
}
