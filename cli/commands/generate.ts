import { InvalidArgumentError, Option, type Command } from 'commander';
import { formatCount } from '../../api/wording.ts';
import type { GenerateOptions } from '../generate/generate.ts';
import { ID_STYLES, SHAPES } from '../generate/shapes.ts';
import { printableLines } from '../terminal/printable.ts';

const DETAILS = `
Shapes, with their sizes unless --edges or --nodes is given:
  rmat        R-MAT as in Graph500: 16 million edges; about 650,000 of 1,048,576 ids are used
  follows     a follower list of Twitter's size: 200 million edges, 3 million users
  commits     49 million weighted links from 4 million committers to 3 million repositories
  planted     9 million edges among a million nodes, 70% of them inside 1,000 planted communities
  uniform     16 million edges between any of 8 million nodes
  hub         8 million followers of one node
  duplicates  10 million pairs of matching records, named by UUIDs, in groups of up to 4

Edges are distinct and in random order. The same options always give the same graph.

Examples:
  graphjob generate rmat.txt
  graphjob generate follows.csv.gz --shape follows --edges 1e6 --ids text`;

function wholeNumber(least: number, most: number): (text: string) => number {
  return (text) => {
    const value = text.trim() === '' ? NaN : Number(text);
    if (Number.isInteger(value) && value >= least && value <= most) return value;
    throw new InvalidArgumentError(`Give a whole number from ${least} to ${most}.`);
  };
}

export function registerGenerate(program: Command): void {
  program
    .command('generate')
    .description('write a seeded graph for trials and benchmarks')
    .argument('<file>', 'ending in .txt, .tsv or .csv, with or without .gz, or in .parquet')
    .addOption(
      new Option('--shape <shape>', 'the kind of graph')
        .choices(Object.keys(SHAPES))
        .default('rmat'),
    )
    .option('--edges <count>', 'exactly this many edges', wholeNumber(1, 4e9))
    .option('--nodes <count>', 'at most this many nodes', wholeNumber(2, 2 ** 28))
    .addOption(
      new Option(
        '--ids <type>',
        'default: text for commits, uuid for duplicates, else integer',
      ).choices(ID_STYLES),
    )
    .option('--seed <number>', 'picks the graph', wholeNumber(0, 2 ** 32 - 1), 1)
    .option('--overwrite', 'replace the file if it exists')
    .addHelpText('after', DETAILS)
    .action(generate);
}

async function generate(file: string, options: GenerateOptions): Promise<void> {
  const { generateGraph } = await import('../generate/generate.ts');
  // Stopping by way of an abort removes the unfinished file, which can be gigabytes.
  const stop = new AbortController();
  for (const name of ['SIGINT', 'SIGTERM']) process.once(name, () => stop.abort(name));
  try {
    const edges = await generateGraph(file, { ...options, signal: stop.signal });
    process.stdout.write(
      printableLines(`Wrote ${formatCount(edges)} generated edges to ${file}\n`),
    );
  } catch (error) {
    if (!stop.signal.aborted) throw error;
    process.kill(process.pid, stop.signal.reason as string);
  }
}
