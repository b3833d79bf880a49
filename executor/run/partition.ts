// One partition's way through a job: load, compute, write, and in the first partition sum up.
import { chosenAnalyses } from '../../api/analyses/catalogue.ts';
import type { StageName } from '../../api/events.ts';
import { MAP_TABLE, PART_ROWS, REPORT } from '../../api/result-names.ts';
import type { Summary } from '../../api/summary.ts';
import type { Algorithm, Answers } from '../analyses/algorithm.ts';
import { ALGORITHMS } from '../analyses/catalogue.ts';
import { readEarlier, startFor } from '../compare/read-earlier.ts';
import { sum } from '../columns/rows.ts';
import { Graph } from '../compute/graph.ts';
import { longestBytes } from '../compute/id-pages.ts';
import { heldBytes } from '../compute/links.ts';
import type { Nodes } from '../compute/partition.ts';
import { Views } from '../compute/views.ts';
import type { Exchange } from '../exchange/exchange.ts';
import { leastHubArcs } from '../load/find-hubs.ts';
import type { LoadContext } from '../load/load-context.ts';
import { PROCESS_BYTES, type GraphSize } from '../load/footprint.ts';
import { loadGraph } from '../load/load.ts';
import { withAllKeys } from '../publish/all-keys.ts';
import { draw } from '../publish/draw.ts';
import type { Earlier } from '../publish/earlier.ts';
import { publish, type Findings } from '../publish/publish.ts';
import {
  chooseMap,
  gatherGraphFacts,
  standingOf,
  type GraphFacts,
} from '../publish/report-facts.ts';
import { bringTogether, isSmall, type Results } from '../publish/small-results.ts';
import { TableWriter } from '../publish/table-writer.ts';
import { checkOutputDisk } from './disk.ts';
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
interface Analysed extends Results {
  loaded: Outcome['loaded'] & { idBytes: number; tableBytes: number };
  earlier?: Earlier;
}

interface Publication {
  findings: Findings;
  facts?: GraphFacts;
}

function sizeOf({ nodes: { summary }, loaded }: Pick<Analysed, 'nodes' | 'loaded'>): GraphSize {
  const { idBytes, tableBytes } = loaded;
  return { nodes: summary.nodes, rows: summary.edges, idBytes, tableBytes };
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
  const { nodes, inLinks, ...loaded } = await exchange.stage('load', async (inner) => {
    const graph = await loadGraph(inner, context);
    // Not on every start: by then the tables may be half written.
    await checkOutputDisk(context.run, context.machine, {
      nodes: graph.nodes.summary.nodes,
      idBytes: graph.idBytes,
    });
    return graph;
  });
  const mayTurn = Number.isFinite(leastHubArcs(context, exchange.partitions));
  const size = sizeOf({ nodes, loaded });
  // Other analyses hold a node's out-edges too.
  const arcs = Math.max(inLinks.arcs, mayTurn ? 0 : sum(nodes.outDegree));
  const partBytes = 2 * longestBytes(nodes.names.id, PART_ROWS);
  context.sized({ ...size, own: { arcs, partBytes } });
  const views = new Views(exchange, nodes, inLinks, {
    ...sizes,
    edgeBytes: loaded.edgeBytes,
    beforeSort: (sortBytes) => context.sized({ ...size, own: { arcs, sortBytes } }),
  });
  const freeBytes = context.machine.memoryBytes - PROCESS_BYTES - heldBytes(inLinks);
  const graphFor = (stage: StageName): Graph => {
    const onRound = (round: number, rounds?: number): void => onProgress({ stage, round, rounds });
    return new Graph({ exchange, nodes, views, sizes, freeBytes, onRound, analysis: stage });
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
  const map = await chooseMap(exchange.within('report'), given);
  return { nodes, loaded, answers, earlier, map };
}

/** The first partition always gets the publication. */
async function write(
  everyone: Exchange,
  { spec, plan: { sizes }, onProgress }: PartitionContext,
  analysed: Analysed,
  tables: TableWriter,
): Promise<Publication | undefined> {
  onProgress({ stage: 'write', fraction: 0 });
  const { earlier } = analysed;
  const small = isSmall(spec, sizeOf(analysed), sizes);
  const results = small ? await bringTogether(everyone, analysed) : analysed;
  if (results === undefined) return undefined;
  const exchange = small ? everyone.alone() : everyone;
  const { answers, map } = results;
  const nodes = await withAllKeys(exchange, results.nodes, sizes.spareBytes);
  const common = { spec, nodes, spareBytes: sizes.spareBytes };
  const facts =
    map && (await gatherGraphFacts(exchange.within('report'), { ...common, answers }, map));
  const context = { ...common, tables, earlier, standing: standingOf(nodes, answers) };
  const findings = await publish(exchange, context, answers, (fraction) =>
    onProgress({ stage: 'write', fraction }),
  );
  return { findings, facts };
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
  { nodes, facts }: { nodes: Nodes; facts?: GraphFacts },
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

async function runWith(
  tables: TableWriter,
  exchange: Exchange,
  context: PartitionContext,
  analysed: Analysed,
): Promise<void> {
  const { run, plan, files } = context;
  const published = await write(exchange.within('write'), context, analysed, tables);
  const written = await tables.finish();
  const own = (): Account => account(context, written.escapedFormulas);
  if (exchange.partition > 0) {
    await tables.flush();
    return exchange.post('done', [own()]);
  }

  const { findings, facts } = published as Publication;
  const others = await exchange.fetchOthers<Account>('done');
  const outcome = (): Outcome => ({
    run,
    startTime: plan.startTime,
    graph: analysed.nodes.summary,
    loaded: analysed.loaded,
    findings,
    tables: written.tables,
    accounts: [own(), ...others],
  });
  const added = await addReport(context, outcome(), { nodes: analysed.nodes, facts }, tables);
  await tables.flush();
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

/** No part is still on its way when it settles. */
export async function runPartition(exchange: Exchange, context: PartitionContext): Promise<void> {
  const { files, plan } = context;
  const analysed = await analyse(exchange, context);
  const tables = new TableWriter(files.writePart.bind(files), exchange.partition, {
    spareBytes: plan.sizes.spareBytes,
    longestCell: Math.max(analysed.nodes.longestCell, analysed.earlier?.longestLabel ?? 0),
    beforeParts: (partBytes) => context.sized({ ...sizeOf(analysed), own: { partBytes } }),
  });
  return runWith(tables, exchange, context, analysed).finally(() => tables.flush());
}
