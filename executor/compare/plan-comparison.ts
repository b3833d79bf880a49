// Decides, before the work, which tables of the earlier result are compared, and pins their files.
import {
  ANALYSES,
  chosenAnalyses,
  type Analysis,
  type Chosen,
} from '../../api/analyses/catalogue.ts';
import type { Groups, Values } from '../../api/analyses/declaration.ts';
import type { GroupsSection } from '../../api/analyses/sections.ts';
import type { GraphJobSpec } from '../../api/graph-job.ts';
import { seriesName } from '../../api/group-changes.ts';
import { NODE_TABLE, SUMMARY } from '../../api/result-names.ts';
import type { Checksum, Summary, TableSummary } from '../../api/summary.ts';
import { formatCount } from '../../api/wording.ts';
import type { ObjectInfo, Storage } from '../../storage/object-store.ts';
import { damaged, findResult, type Asker, type Found } from './find-result.ts';

/** A table, or its rows for one threshold. No node has two rows in it. */
export interface EarlierTable extends TableSummary {
  name: string;
  parts: (Pick<ObjectInfo, 'key' | 'size' | 'version'> & { checksum?: Checksum })[];
}

export interface EarlierResult extends Pick<Found, 'uri' | 'isOutput'> {
  runId: string;
  completionTime: string;
  nodes: number;
  output: Pick<Summary['output'], 'format' | 'escapedFormulas'>;
}

export interface ComparisonPlan {
  result?: EarlierResult;
  /** By table. `value` is the column to start from. */
  rankings: Record<string, EarlierTable & { value?: string }>;
  /** By `seriesName`. */
  groupings: Record<string, EarlierTable & { label: string }>;
  /** Lists every earlier node, where none of the above does. */
  census?: EarlierTable;
  lastStableIds: Record<string, number>;
  warnings: string[];
}

async function pinTable(
  { store, summary, staged = '' }: Found,
  name: string,
  needed: Record<string, 'text' | 'number'>,
): Promise<EarlierTable> {
  const { rows, columns } = summary.tables[name];
  const kinds = summary.graph.kinds && { kind: 'text' };
  for (const [column, type] of Object.entries({ id: 'text', ...kinds, ...needed })) {
    const found = columns.find((one) => one.name === column);
    if (found !== undefined && (found.type === 'text') === (type === 'text')) continue;
    throw damaged(store.uri(SUMMARY), `lists no column ${column} in ${name}`);
  }
  const prefix = `${name}/part-`;
  const stored = new Map((await store.list(staged + prefix)).map((info) => [info.key, info]));
  const parts = summary.files
    .filter((key) => key.startsWith(prefix))
    .map((key) => {
      const info = stored.get(staged + key);
      if (info === undefined) throw damaged(store.uri(staged + key), 'is missing');
      return {
        key: info.key,
        size: info.size,
        version: info.version,
        checksum: summary.checksums?.[key],
      };
    });
  return { name, rows, columns, parts };
}

function thresholdsIn(summary: Summary, { name }: Analysis): (number | undefined)[] {
  const levels = (summary[name] as GroupsSection | undefined)?.thresholds;
  return Array.isArray(levels) ? levels.map((level) => level?.threshold) : [undefined];
}

/** Each threshold lists every node and starts a new part, so each has as many parts as the others. */
function levelOf(found: Found, table: EarlierTable, level: number, levels: number): EarlierTable {
  const [rows, parts] = [table.rows / levels, table.parts.length / levels];
  if (rows !== found.summary.graph.nodes || !Number.isInteger(parts)) {
    throw damaged(found.store.uri(SUMMARY), `does not list every node in ${table.name}`);
  }
  return { ...table, rows, parts: table.parts.slice(level * parts, (level + 1) * parts) };
}

async function planRanking(
  plan: ComparisonPlan,
  found: Found,
  { table, measures }: Values,
  { warmStart }: Chosen,
): Promise<void> {
  const [{ rows }, { nodes }] = [found.summary.tables[table], found.summary.graph];
  const value = warmStart && rows >= nodes ? Object.values(measures)[0].column : undefined;
  const needed = { rank: 'number', ...(value && { [value]: 'number' }) } as const;
  plan.rankings[table] = { ...(await pinTable(found, table, needed)), value };
  if (rows >= nodes) return;
  const cold = warmStart ? ', and warmStart has no effect' : '';
  plan.warnings.push(
    `previous: output.limit cut the earlier ${table} to ${formatCount(rows)} of ${formatCount(nodes)} nodes, so an empty previous_rank does not show that a node is new${cold}`,
  );
}

async function planGroupings(
  plan: ComparisonPlan,
  found: Found,
  output: Groups,
  analysis: Chosen,
): Promise<void> {
  const table = await pinTable(found, output.table, { [output.column]: 'text' });
  const earlier = thresholdsIn(found.summary, analysis);
  for (const threshold of new Set(analysis.thresholds ?? [undefined])) {
    const level = earlier.indexOf(threshold);
    if (level >= 0) {
      const rows = levelOf(found, table, level, earlier.length);
      plan.groupings[seriesName(output, threshold)] = { ...rows, label: output.column };
    } else {
      const which = threshold === undefined ? 'without a threshold' : `at threshold ${threshold}`;
      plan.warnings.push(
        `previous: the earlier result has no ${output.table} ${which}, so these all get new stable ids`,
      );
    }
  }
}

async function findCensus(found: Found): Promise<EarlierTable | undefined> {
  const { summary } = found;
  const candidates = ANALYSES.filter(({ output }) => output.shape !== 'pairs').map((analysis) => ({
    name: analysis.output.table,
    levels: thresholdsIn(summary, analysis).length,
  }));
  const whole = [...candidates, { name: NODE_TABLE, levels: 1 }].find(
    ({ name, levels }) => summary.tables[name]?.rows === levels * summary.graph.nodes,
  );
  return whole && levelOf(found, await pinTable(found, whole.name, {}), 0, whole.levels);
}

async function planTables(plan: ComparisonPlan, found: Found, spec: GraphJobSpec): Promise<void> {
  for (const analysis of chosenAnalyses(spec.analyses).filter(({ asked }) => asked)) {
    const { output } = analysis;
    if (output.shape === 'pairs' || (output.shape === 'values' && output.order === 'id')) continue;
    if (!Object.hasOwn(found.summary.tables, output.table)) {
      const effect =
        output.shape === 'values' ? 'previous_rank is empty' : 'all stable ids are new';
      plan.warnings.push(`previous: the earlier result has no ${output.table}, so ${effect}`);
    } else if (output.shape === 'values') await planRanking(plan, found, output, analysis);
    else await planGroupings(plan, found, output, analysis);
  }
  const tables = [...Object.values(plan.rankings), ...Object.values(plan.groupings)];
  if (tables.some(({ rows }) => rows === found.summary.graph.nodes)) return;
  plan.census = await findCensus(found);
  if (plan.census !== undefined) return;
  plan.warnings.push(
    'previous: no earlier table lists every node, so new and lost nodes are not counted',
  );
}

function describeKinds(kinds: string[] | undefined): string {
  if (kinds === undefined) return 'one kind of node';
  return `the kinds ${kinds.toSorted().join(' and ')}`;
}

export async function planComparison(run: Asker, storage: Storage): Promise<ComparisonPlan> {
  const { spec } = run;
  const plan: ComparisonPlan = { rankings: {}, groupings: {}, lastStableIds: {}, warnings: [] };
  const found = await findResult(run, storage);
  if (found === undefined) {
    plan.warnings.push('previous: this is the first run, so there is no result to compare with');
    return plan;
  }
  const { uri, isOutput, summary } = found;
  const { runId, completionTime, graph, output } = summary;
  plan.result = { uri, isOutput, runId, completionTime, nodes: graph.nodes, output };
  plan.lastStableIds = summary.previous?.lastStableIds ?? {};
  const { bipartite } = spec.edges;
  const earlier = describeKinds(graph.kinds?.map(({ kind }) => kind));
  const now = describeKinds(bipartite && [bipartite.source, bipartite.target]);
  if (earlier === now) {
    await planTables(plan, found, spec).catch(async (error: unknown) => {
      // Its files are also missing if a twin has just replaced them, which another look tells.
      await findResult(run, storage);
      throw error;
    });
  } else {
    plan.warnings.push(
      `previous: the earlier graph has ${earlier} and this one ${now}, so nothing is compared`,
    );
  }
  return plan;
}
