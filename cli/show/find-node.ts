import { InputError } from '../../api/errors.ts';
import type { Result, Row } from '../../executor/publish/read-result.ts';

/** One node's rows, by table. Each row of `components` also has its component's size and leader. */
export interface FoundNode {
  id: string;
  kind?: string;
  label?: string;
  pagerank?: Row;
  degree?: Row;
  components: Row[];
  recommendations: Row[];
}

/** In a two-kind graph, an id can be a node of each kind. */
export async function findNode(result: Result, id: string): Promise<FoundNode[]> {
  const rowsOf = (table: string): Promise<Row[]> => lookUp(result, table, 'id', id);
  const pagerank = await rowsOf('pagerank');
  const degree = await rowsOf('degree');
  const components = await withSizes(result, await rowsOf('components'));
  const recommendations = await rowsOf('recommendations');

  const all = [...pagerank, ...degree, ...components, ...recommendations];
  if (all.length === 0) throw new InputError(notFound(result, id));
  return [...new Set(all.map(({ kind }) => kind as string | undefined))].map((kind) => {
    const ofKind = (row: Row): boolean => row.kind === kind;
    return {
      id,
      kind,
      label: all.find((row) => ofKind(row) && row.label)?.label as string | undefined,
      pagerank: pagerank.find(ofKind),
      degree: degree.find(ofKind),
      components: components.filter(ofKind),
      recommendations: recommendations.filter(ofKind),
    };
  });
}

async function lookUp(result: Result, table: string, column: string, text: string): Promise<Row[]> {
  const rows: Row[] = [];
  if (!Object.hasOwn(result.summary.tables, table)) return rows;
  for await (const row of result.rows(table, { column, text })) rows.push(row);
  return rows;
}

async function withSizes(result: Result, memberships: Row[]): Promise<Row[]> {
  const sizes: Row[] = [];
  for (const component of new Set(memberships.map((row) => String(row.component)))) {
    sizes.push(...(await lookUp(result, 'component_sizes', 'component', component)));
  }
  const keys = ['component', 'component_kind', 'threshold'];
  return memberships.map((row) => ({
    ...row,
    ...sizes.find((size) => keys.every((key) => size[key] === row[key])),
  }));
}

function notFound({ summary: { tables, graph }, uri }: Result, id: string): string {
  const complete = ['pagerank', 'degree', 'components'].some(
    (table) => tables[table]?.rows >= graph.nodes,
  );
  const why = complete
    ? 'ids are matched exactly, and labels are not searched'
    : 'its tables do not list every node';
  return `there is no node ${JSON.stringify(id)} in ${uri}; ${why}`;
}
