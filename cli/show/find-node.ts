import { communities } from '../../api/analyses/communities.ts';
import type { Groups } from '../../api/analyses/declaration.ts';
import { InputError } from '../../api/errors.ts';
import { NODE_TABLE } from '../../api/result-names.ts';
import type { Result, Row } from '../../executor/publish/read-result.ts';
import { findingsOf } from '../../report/findings.ts';
import { findLeaders } from './find-leaders.ts';
import { tracePath } from './trace-path.ts';

/**
 * One node's rows, under the names of their tables: one row of values, or a list of groups or
 * pairs. A group's row also has its size and leader.
 */
export interface FoundNode {
  id: string;
  kind?: string;
  label?: string;
  /** From the origin to this node. */
  path?: Row[];
  /** The top members of its community. */
  leaders?: Row[];
  [table: string]: Row | Row[] | string | undefined;
}

/** Readers of `--json` count on these, whichever analyses ran. */
const ALWAYS_LISTED = { components: [], recommendations: [] };

export function rowsIn(node: FoundNode, table: string): Row[] {
  return [node[table] ?? []].flat() as Row[];
}

/** In a two-kind graph, an id can be a node of each kind. */
export async function findNode(result: Result, id: string): Promise<FoundNode[]> {
  const nodes = new Map<unknown, FoundNode>();
  const outputs = findingsOf(result.summary).map(({ output }) => output);
  const lists = outputs.filter(({ shape }) => shape !== 'values').map(({ table }) => [table, []]);
  const noRows = { ...ALWAYS_LISTED, ...(Object.fromEntries(lists) as Record<string, Row[]>) };

  function nodeOf(row: Row): FoundNode {
    const label = row.label as string | undefined;
    // In a graph of one kind, `kind` may be one of `nodes.columns`.
    const kind = result.summary.graph.kinds && (row.kind as string);
    const node = nodes.get(kind) ?? { id, kind, label: label || undefined, ...noRows };
    nodes.set(kind, node);
    return node;
  }

  for (const output of outputs) {
    for (const row of await lookUp(result, output.table, 'id', id)) {
      const node = nodeOf(row);
      if (output.shape === 'values') {
        node[output.table] = row;
        if (output.path !== undefined) node.path = await tracePath(result, output, row);
      } else node[output.table] = [...rowsIn(node, output.table), row];
    }
    if (output.shape !== 'groups') continue;
    for (const node of nodes.values()) {
      node[output.table] = await withSizes(result, output, rowsIn(node, output.table));
    }
  }
  for (const node of nodes.values()) {
    const [membership] = rowsIn(node, communities.output.table);
    if (membership) node.leaders = await findLeaders(result, membership);
  }
  // The node table also knows the nodes that no analysis lists.
  if (!listsEveryNode(result)) (await lookUp(result, NODE_TABLE, 'id', id)).forEach(nodeOf);
  if (nodes.size === 0) throw new InputError(notFound(result, id));
  return [...nodes.values()];
}

async function lookUp(result: Result, table: string, column: string, text: string): Promise<Row[]> {
  const rows: Row[] = [];
  if (!Object.hasOwn(result.summary.tables, table)) return rows;
  for await (const row of result.rows(table, { column, text })) rows.push(row);
  return rows;
}

async function withSizes(
  result: Result,
  { column, sizesTable }: Groups,
  memberships: Row[],
): Promise<Row[]> {
  if (sizesTable === undefined) return memberships;
  const sizes: Row[] = [];
  for (const label of new Set(memberships.map((row) => String(row[column])))) {
    sizes.push(...(await lookUp(result, sizesTable, column, label)));
  }
  const keys = [column, `${column}_kind`, 'threshold'];
  return memberships.map((row) => ({
    ...row,
    ...sizes.find((size) => keys.every((key) => size[key] === row[key])),
  }));
}

function listsEveryNode({ summary }: Result): boolean {
  return findingsOf(summary).some(
    ({ shape, output }) =>
      shape !== 'pairs' && summary.tables[output.table]?.rows >= summary.graph.nodes,
  );
}

function notFound(result: Result, id: string): string {
  const { summary, uri } = result;
  const missing = `there is no node ${JSON.stringify(id)} in ${uri}`;
  if (listsEveryNode(result) || NODE_TABLE in summary.tables) {
    return `${missing}; ids are matched exactly, and labels are not searched`;
  }
  const reasons = findingsOf(summary).flatMap(({ shape, output, title }) =>
    shape !== 'groups' && output.absent ? [`${title}: ${output.absent}`] : [],
  );
  const otherwise = reasons.length > 0 ? `. If it is in the graph, then ${reasons.join('; ')}` : '';
  return `${missing}; its tables do not list every node${otherwise}`;
}
