// One partition's way through a job: load, compute, write, and in the first partition sum up.
import { chosenAnalyses } from '../../api/analyses/catalogue.ts';
import type { StageName } from '../../api/events.ts';
import { MAP_TABLE, REPORT } from '../../api/result-names.ts';
import type { Summary } from '../../api/summary.ts';
import type { Algorithm, Answers } from '../analyses/algorithm.ts';
import { ALGORITHMS } from '../analyses/catalogue.ts';
import { readEarlier, startFor } from '../compare/read-earlier.ts';
import { Graph } from '../compute/graph.ts';
import type { Nodes } from '../compute/partition.ts';
import { Views } from '../compute/views.ts';
import type { Exchange } from '../exchange/exchange.ts';
import type { LoadContext } from '../load/load-context.ts';
import { PROCESS_BYTES } from '../load/footprint.ts';
import { loadGraph } from '../load/load.ts';
import { draw } from '../publish/draw.ts';
import type { Earlier } from '../publish/earlier.ts';
import { publish, type Findings } from '../publish/publish.ts';
import { gatherGraphFacts, standingOf, type GraphFacts } from '../publish/report-facts.ts';
import { TableWriter } from '../publish/table-writer.ts';
import { describeFailure } from './failure.ts';
import type { Run } from './options.ts';
import type { Plan } from './plan.ts';
import type { ResultFiles } from './result-files.ts';
import type { StageClock } from './stage-clock.ts';
import { summarise, type Account, type Outcome } from './summarise.ts';

export interface PartitionContext extends LoadContext {
  run: Run;
  plan: Plan;
  executor: string;
  clock: StageClock;
  files: ResultFiles;
}

/** The edges are not among it, so that they are let go before the tables are written. */
interface Analysed {
  nodes: Nodes;
  loaded: Outcome['loaded'];
  answers: Answers;
  earlier?: Earlier;
  facts?: GraphFacts;
}

async function readPrevious(
  exchange: Exchange,
  { plan: { previous, sizes }, machine, onProgress }: PartitionContext,
  nodes: Nodes,
): Promise<Earlier | undefined> {
  if (previous === undefined) return undefined;
  onProgress({ stage: 'previous' });
  const given = { nodes, machine, spareBytes: sizes.spareBytes };
  return exchange.stage('previous', (inner) => readEarlier(inner, previous, given));
}

async function analyse(exchange: Exchange, context: PartitionContext): Promise<Analysed> {
  const {
    spec,
    plan: { sizes },
    clock,
    onProgress,
  } = context;
  const { nodes, inLinks, ...loaded } = await exchange.stage('load', (inner) =>
    loadGraph(inner, context),
  );
  context.sized({ nodes: nodes.summary.nodes, idBytes: loaded.idBytes, rows: nodes.summary.edges });
  const views = new Views(exchange, nodes, inLinks, { ...sizes, edgeBytes: loaded.edgeBytes });
  const freeBytes = context.machine.memoryBytes - PROCESS_BYTES;
  const graphFor = (stage: StageName): Graph => {
    const onRound = (round: number, rounds?: number): void => onProgress({ stage, round, rounds });
    return new Graph({ exchange, nodes, views, sizes, freeBytes, onRound });
  };
  const earlier = await readPrevious(exchange, context, nodes);
  const answers: Answers = {};
  for (const analysis of chosenAnalyses(spec.analyses)) {
    const { name, chosenSettings } = analysis;
    const start = startFor(analysis, earlier);
    onProgress({ stage: name });
    const [graph, algorithm] = [graphFor(name), ALGORITHMS[name] as Algorithm<never>];
    const run = (): Promise<never> =>
      algorithm(graph, chosenSettings as never, { answers, output: spec.output, start });
    answers[name] = await graph.once(run, name);
  }
  if (!spec.output.report) return { nodes, loaded, answers, earlier };
  clock.enter('report');
  const given = { spec, nodes, answers, graph: graphFor('report') };
  return {
    nodes,
    loaded,
    answers,
    earlier,
    facts: await gatherGraphFacts(exchange.within('report'), given),
  };
}

async function write(
  exchange: Exchange,
  { spec, onProgress }: PartitionContext,
  { nodes, answers, earlier }: Analysed,
  tables: TableWriter,
): Promise<Findings> {
  onProgress({ stage: 'write', fraction: 0 });
  const context = { spec, nodes, tables, earlier, standing: standingOf(nodes, answers) };
  return publish(exchange, context, answers, (fraction) =>
    onProgress({ stage: 'write', fraction }),
  );
}

function account(context: PartitionContext, escapedFormulas: number): Account {
  const { executor, machine, clock } = context;
  const peakMemoryBytes = process.resourceUsage().maxRSS * 1024;
  return {
    executor,
    usage: machine.storage.usage(),
    peakMemoryBytes,
    escapedFormulas,
    checksums: context.files.checksums,
    ...clock.read(),
  };
}

/** Returns the summary's additions. A failure to draw costs the report and nothing else. */
async function addReport(
  context: PartitionContext,
  outcome: Outcome,
  { nodes, facts }: Analysed,
  tables: TableWriter,
): Promise<Pick<Summary, 'files' | 'warnings'>> {
  if (facts === undefined) return { files: [], warnings: [] };
  context.onProgress({ stage: 'report' });
  const [drawn] = await Promise.allSettled([
    draw(summarise(outcome), nodes, facts, outcome.findings),
  ]);
  if (drawn.status === 'rejected') {
    const { message } = describeFailure(drawn.reason);
    return {
      files: [],
      warnings: [`the report could not be drawn (${message}); the tables are complete`],
    };
  }
  await tables.writeSmall(MAP_TABLE, drawn.value.map);
  await context.files.writeReport(drawn.value.html);
  return { files: [REPORT], warnings: [] };
}

export async function runPartition(exchange: Exchange, context: PartitionContext): Promise<void> {
  const { run, plan, files } = context;
  const analysed = await analyse(exchange, context);
  const tables = new TableWriter((...part) => files.writePart(...part), exchange.partition);
  const findings = await write(exchange.within('write'), context, analysed, tables);
  const written = await tables.finish();
  const own = (): Account => account(context, written.escapedFormulas);
  if (exchange.partition > 0) return exchange.post('done', [own()]);

  const senders = exchange.each((sender) => sender).slice(1);
  const others = await Promise.all(
    senders.map((sender) => exchange.fetch<Account>(sender, 'done')),
  );
  const outcome = (): Outcome => ({
    run,
    startTime: plan.startTime,
    graph: analysed.nodes.summary,
    loaded: analysed.loaded,
    findings,
    tables: written.tables,
    accounts: [own(), ...others],
  });
  const added = await addReport(context, outcome(), analysed, tables);
  const summary = summarise(outcome());
  await files.commit(
    {
      ...summary,
      warnings: [...summary.warnings, ...added.warnings],
      files: [...summary.files, ...added.files],
    },
    others.map(({ checksums }) => checksums),
  );
}
