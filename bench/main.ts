// `npm run bench -- --help` lists the jobs.
import { execFileSync } from 'node:child_process';
import { mkdir, mkdtemp, readFile, rm, writeFile } from 'node:fs/promises';
import { availableParallelism, cpus, homedir, loadavg, tmpdir, totalmem } from 'node:os';
import { dirname, join, resolve } from 'node:path';
import { Argument, Command, InvalidArgumentError } from 'commander';
import { Bench, ROOT, type Settings } from './bench.ts';
import { headlineChart } from './chart.ts';
import { isMet, type Figures, type Outcome } from './figures.ts';
import { generatedInput, INPUTS, type InputName } from './inputs.ts';
import { analysis, ROWS } from './jobs/analyses.ts';
import { BASELINE, besideBaseline } from './jobs/baseline.ts';
import { communities, communitiesTenfold } from './jobs/communities.ts';
import { distances } from './jobs/distances.ts';
import { hiddenEdges } from './jobs/hidden-edges.ts';
import { filtered } from './jobs/filtered.ts';
import { besideDuckDb, billion, capped } from './jobs/capped.ts';
import { limits } from './jobs/limits.ts';
import { gitHub, twitter } from './jobs/large.ts';
import { duplicates, duplicatesTenfold, largeHub, ranked } from './jobs/shapes.ts';
import { besideNetworKit, besideSciPy, besideSpark, headline, wikiVote } from './jobs/peers.ts';
import { slowStore } from './jobs/slow-store.ts';
import { steps, stepsOnGcs } from './jobs/steps.ts';
import { twoCores } from './jobs/two-cores.ts';
import { comparisonCost } from './jobs/previous.ts';
import { executorCounts, reportCost } from './jobs/variants.ts';
import { measure } from './measure.ts';
import { python } from './peers.ts';
import { outcomeText } from './print.ts';

const JOBS: Record<string, [about: string, run: (bench: Bench) => Promise<Outcome>]> = {
  headline: ['16 M edges: read, 20 rounds, components, write; beside a SciPy script', headline],
  baseline: [`the headline beside ${BASELINE}, built from git history`, besideBaseline],
  networkit: ['the headline beside NetworKit', besideNetworKit],
  spark: ['the headline beside Spark GraphFrames (needs Java and Maven)', besideSpark],
  'text-ids': ['the headline with text ids, beside SciPy', (on) => besideSciPy(on, 'textIds')],
  parquet: ['the headline as Parquet, beside SciPy', (on) => besideSciPy(on, 'parquet')],
  gzip: ['the headline gzipped, beside SciPy', (on) => besideSciPy(on, 'gzip')],
  'two-cores': [
    'two executors against one, each held to one core',
    (on) => twoCores(on, 'headline'),
  ],
  'two-cores-large': ['the same on 200 M edges', (on) => twoCores(on, 'follows', 1.65)],
  'wiki-vote': ['a small real graph, beside NetworkX', wikiVote],
  distances: ["hops on New York's roads, beside igraph; a path of a million nodes", distances],
  communities: ['Leiden on 9 M planted edges, beside NetworKit and igraph', communities],
  'communities-tenfold': ['its time per edge on 90 M', communitiesTenfold],
  filtered: ['2 GB of nested events with where, beside DuckDB and a plain job', filtered],
  twitter: ['200 M follows: 5 rounds, then two-hop recommendations', twitter],
  capped: ['200 M follows in a 1 GiB memory cgroup: 20 rounds, components (needs root)', capped],
  duckdb: ['the same, beside DuckDB SQL under that cap', besideDuckDb],
  billion: ['the same on 1 B follows, in 4 GiB', billion],
  duplicates: ['components of 10 M pairs of UUIDs, beside SciPy and in 768 MiB', duplicates],
  'duplicates-tenfold': ['100 M pairs, in 4 GiB', duplicatesTenfold],
  sparse: ['the headline on 8 M nodes, beside SciPy', (on) => ranked(on, 'sparse', 2.5)],
  hub: ['the headline on 8 M followers of one node', (on) => ranked(on, 'hub', 1.5)],
  limits: ['each analysis and shape under the lowest cap that is accepted', limits],
  'large-hub': ['the memory of 8 executors with 50 M such followers', largeHub],
  github: ['49 M weighted links from committers to repositories: 20 rounds', gitHub],
  'slow-store': ['the headline on fake-gcs-server, 50 ms added a request (needs Go)', slowStore],
  steps: ['latencies and requests of wiki-Vote on 4, 16 and 64 executors, counted', steps],
  'steps-on-gcs': ['the same on fake-gcs-server with added latency (needs Go)', stepsOnGcs],
  executors: ['writes per round and memory with 2, 4, 8 and 16 executors', executorCounts],
  previous: ['what comparing with an earlier result adds to the headline', comparisonCost],
  report: ['what report.html adds to the headline', reportCost],
  'hidden-edges': ['how many hidden edges each recommendation finds again', hiddenEdges],
  ...Object.fromEntries(
    Object.entries(ROWS).map(([name, { peer }]) => [
      name,
      [`one of the analyses, beside ${peer}`, (on: Bench) => analysis(on, name)],
    ]),
  ),
};

const FIGURES = join(homedir(), '.cache/graphjob/figures');
const CHART = 'docs/images/headline.svg';

type Options = Omit<Settings, 'folder'> & { generate?: boolean; chart?: string };

async function emptyFigures(scale: number): Promise<Figures> {
  const machine = {
    cores: availableParallelism(),
    processor: cpus()[0].model,
    memoryBytes: totalmem(),
    loadAtStart: loadavg()[0],
  };
  const { stdout } = await measure(await python('versions.py', []));
  const commit = execFileSync('git', ['describe', '--always', '--dirty'], { cwd: ROOT });
  const versions = `Node ${process.versions.node}, ${stdout.trim()}`;
  const date = new Date().toISOString();
  return { date, commit: `${commit}`.trim(), machine, versions, scale, jobs: {} };
}

async function write(path: string, content: string): Promise<void> {
  await mkdir(dirname(path), { recursive: true });
  await writeFile(path, content);
}

async function runJobs(names: string[], options: Options): Promise<void> {
  if (process.platform !== 'linux') throw new Error('Memory is measured through /proc: use Linux');
  const figures = await emptyFigures(options.scale);
  const { cores, processor, loadAtStart } = figures.machine;
  console.log(`${cores} cores of ${processor}, load ${loadAtStart}\n${figures.versions}`);
  const saved = join(FIGURES, `${figures.date.replaceAll(':', '-')}.json`);
  const folder = await mkdtemp(join(tmpdir(), 'graphjob-bench-'));
  const bench = new Bench({ ...options, folder });
  const judged = options.scale === 1;
  for (const name of names) {
    const [about, run] = JOBS[name];
    try {
      const outcome = (figures.jobs[name] = await run(bench));
      console.log(outcomeText(`${name}: ${about}`, outcome, judged));
      if (judged && !outcome.targets.every(isMet)) process.exitCode = 1;
    } catch (error) {
      console.log(`\n${name} FAILED: ${(error as Error).message}\n`);
      process.exitCode = 1;
    }
    await write(saved, JSON.stringify(figures, null, 2));
  }
  await rm(folder, { recursive: true, force: true });
  console.log(`Figures: ${saved}`);
}

async function main(names: string[], options: Options): Promise<void> {
  if (options.chart) {
    await write(
      join(ROOT, CHART),
      headlineChart(JSON.parse(await readFile(options.chart, 'utf8'))),
    );
    console.log(`Drew ${CHART}`);
  } else if (options.generate) {
    for (const name of Object.keys(INPUTS)) {
      console.log(await generatedInput(name as InputName, options.scale));
    }
  } else if (names.includes('all')) await runJobs(Object.keys(JOBS), options);
  else {
    const named = names.flatMap((name) => (name === 'analyses' ? Object.keys(ROWS) : name));
    await runJobs(named.length > 0 ? named : ['headline', 'baseline'], options);
  }
}

function positive(text: string): number {
  if (Number(text) > 0 && Number(text) < Infinity) return Number(text);
  throw new InvalidArgumentError('Give a number above 0.');
}

const jobList = Object.entries(JOBS).map(([name, [about]]) => `  ${name.padEnd(21)}${about}`);

await new Command('npm run bench --')
  .description('Times whole processes and checks their answers. Needs Linux and Python 3.')
  .addArgument(
    new Argument('[jobs...]', 'default: headline baseline').choices([
      ...Object.keys(JOBS),
      'analyses',
      'all',
    ]),
  )
  .option('--scale <share>', 'try the jobs on smaller graphs, such as 0.01', positive, 1)
  .option(
    '--runs <count>',
    'how many runs to take the fastest or median of; slow jobs run once',
    (text) => Math.ceil(positive(text)),
    3,
  )
  .option(
    '--wiki-vote <file>',
    "SNAP's wiki-Vote",
    (path) => resolve(path),
    join(ROOT, '../shared/data/real/wiki-Vote.txt.gz'),
  )
  .option(
    '--roads <file>',
    "New York's roads, as gzipped pairs of ids",
    (path) => resolve(path),
    join(ROOT, '../shared/data/graphs/road-NY.edges.gz'),
  )
  .option(
    '--network <file>',
    "MUSAE's GitHub network, as gzipped CSV",
    (path) => resolve(path),
    join(ROOT, '../shared/data/real/musae_git_edges.csv.gz'),
  )
  .option('--only <text>', 'for limits: only the cases with this in their name', '')
  .option('--generate', 'only make the graphs: 37 GB, kept in ~/.cache/graphjob')
  .option('--chart <figures>', `only draw ${CHART}, from the figures that a run saved`)
  .addHelpText(
    'after',
    `\nJobs:\n${jobList.join('\n')}\n  analyses             each of the analyses in turn\n\nExits with 1 if answers differ or a target is missed.`,
  )
  .action(main)
  .parseAsync();
