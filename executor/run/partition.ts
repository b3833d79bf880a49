// One partition's way through a job: load, compute, write, and in the first partition sum up.
import type { Progress } from '../../api/events.ts';
import { REPORT } from '../../api/result-names.ts';
import type { Summary } from '../../api/summary.ts';
import type { Computed, Findings, Nodes } from '../analyses/analysis.ts';
import { analysesOf } from '../analyses/catalogue.ts';
import type { Exchange } from '../exchange/exchange.ts';
import type { LoadContext } from '../load/load-context.ts';
import { loadGraph, type Loaded } from '../load/load.ts';
import { draw } from '../publish/draw.ts';
import { gatherGraphFacts, type GraphFacts } from '../publish/report-facts.ts';
import { TableWriter } from '../publish/table-writer.ts';
import { describeFailure } from './failure.ts';
import type { Run } from './options.ts';
import { MAP_TABLE } from './places.ts';
import type { ResultFiles } from './result-files.ts';
import type { StageClock } from './stage-clock.ts';
import { summarise, type Account, type Outcome } from './summarise.ts';

export interface PartitionContext extends LoadContext {
  run: Run;
  executor: string;
  clock: StageClock;
  files: ResultFiles;
}

interface Analysed {
  graph: Nodes;
  loaded: Omit<Loaded, 'graph'>;
  computed: Computed;
  facts?: GraphFacts;
}

async function analyse(exchange: Exchange, context: PartitionContext): Promise<Analysed> {
  const { spec, plan, clock, onProgress: report } = context;
  const { graph, ...loaded } = await exchange.stage('load', (inner) => loadGraph(inner, context));
  context.sized({ nodes: graph.summary.nodes, idBytes: loaded.idBytes, rows: graph.summary.edges });
  const computed: Computed = {};
  const given = { spec, graph, computed, spareBytes: plan.sizes.spareBytes, report };
  for (const { name, compute } of analysesOf(spec)) {
    if (compute === undefined) continue;
    report({ stage: name } as Progress);
    Object.assign(computed, await exchange.stage(name, (inner) => compute(inner, given)));
  }
  let facts: GraphFacts | undefined;
  if (spec.output.report) {
    clock.enter('report');
    facts = await gatherGraphFacts(exchange.within('report'), given);
  }
  const nodes: Nodes & { inLinks: undefined } = { ...graph, inLinks: undefined };
  return { graph: nodes, loaded, computed, facts };
}

async function publish(
  exchange: Exchange,
  { spec, files, onProgress: report }: PartitionContext,
  { graph, computed }: Analysed,
  tables: TableWriter,
): Promise<Findings[]> {
  report({ stage: 'write', fraction: 0 });
  // As late as can be, so that a job that fails on its input leaves the earlier result whole.
  if (exchange.partition === 0) await files.removeEarlier();
  await exchange.share('cleared', null);
  const analyses = analysesOf(spec);
  const findings: Findings[] = [];
  for (const { name, publish } of analyses) {
    findings.push(await publish(exchange.within(name), { spec, graph, computed, tables }));
    report({ stage: 'write', fraction: findings.length / analyses.length });
  }
  return findings;
}

function account(context: PartitionContext, escapedFormulas: number): Account {
  const { executor, machine, clock } = context;
  const peakMemoryBytes = process.resourceUsage().maxRSS * 1024;
  return {
    executor,
    usage: machine.storage.usage(),
    peakMemoryBytes,
    escapedFormulas,
    ...clock.read(),
  };
}

/** Returns the summary's additions. A failure to draw costs the report and nothing else. */
async function addReport(
  context: PartitionContext,
  outcome: Outcome,
  { graph, facts }: Analysed,
  tables: TableWriter,
): Promise<Pick<Summary, 'files' | 'warnings'>> {
  if (facts === undefined) return { files: [], warnings: [] };
  context.onProgress({ stage: 'report' });
  const details = (['kind', 'label'] as const).filter((name) => graph.names[name] !== undefined);
  const [drawn] = await Promise.allSettled([
    draw(summarise(outcome), facts, outcome.findings, details),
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
  const findings = await publish(exchange.within('write'), context, analysed, tables);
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
    graph: analysed.graph.summary,
    loaded: analysed.loaded,
    findings,
    tables: written.tables,
    accounts: [own(), ...others],
  });
  const added = await addReport(context, outcome(), analysed, tables);
  const bigquery = await files.loadIntoBigQuery(written);
  const summary = summarise(outcome());
  await files.writeSummary({
    ...summary,
    warnings: [...summary.warnings, ...added.warnings],
    output: { ...summary.output, bigquery },
    files: [...summary.files, ...added.files],
  });
}
