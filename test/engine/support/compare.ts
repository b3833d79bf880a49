// Checks a result against the twin of each analysis that it asked for.
import { ANALYSES } from '../../../api/analyses/catalogue.ts';
import { TWINS } from '../twins/index.ts';
import { naiveGraph } from './naive.ts';
import { expect, keyOf } from './rows.ts';

/** Each column that an analysis gives to `nodes`, with the rows and the column that it repeats. */
function nodeColumnsOf(output, table) {
  if (output.shape === 'pairs') return [];
  const rows = table(output.table);
  if (output.shape === 'values') {
    const measures = Object.values(output.measures).filter(({ nodeColumn }) => nodeColumn);
    return measures.map(({ nodeColumn, column }) => ({ name: nodeColumn, rows, column }));
  }
  const levels = [...Map.groupBy(rows, ({ threshold }) => threshold)];
  const { nodeColumn, column } = output;
  return [
    { name: nodeColumn, rows: levels[0][1], column },
    ...levels
      .filter(([threshold]) => threshold !== undefined)
      .map(([threshold, rows]) => ({
        name: `${nodeColumn}_at_${threshold.replace('.', '_')}`,
        rows,
        column,
      })),
  ];
}

function expectNodeTable({ table }, graph, job) {
  const [rows, nodes] = [table('nodes'), graph.kindByKind(graph.nodes)];
  expect(rows.map(keyOf)).toEqual(nodes.map(keyOf));
  const asked = ANALYSES.filter(({ name }) => job.analyses[name]);
  const measures = asked.flatMap(({ output }) => nodeColumnsOf(output, table));
  const expected = { id: nodes.map(({ id }) => id) };
  const repeat = ({ name, rows, column }, suffix = '') => {
    const cells = new Map(rows.map((row) => [keyOf(row), row[column + suffix]]));
    expected[name + suffix] = nodes.map((node) => cells.get(keyOf(node)) ?? '');
  };
  for (const measure of measures) repeat(measure);
  if (job.edges.bipartite) expected.kind = nodes.map(({ kind }) => kind);
  if (job.nodes?.label) expected.label = nodes.map(({ row }) => row?.name ?? '');
  for (const measure of measures) {
    for (const suffix of ['_kind', '_label']) {
      if (measure.column + suffix in (measure.rows[0] ?? {})) repeat(measure, suffix);
    }
  }
  for (const name of job.nodes?.columns ?? [])
    expected[name] = nodes.map(({ row }) => row?.[name] ?? '');
  const found = Object.keys(rows[0]).map((name) => [name, rows.map((row) => row[name])]);
  expect(found).toEqual(Object.entries(expected));
}

export function expectNaiveAnswer(result, generated) {
  const { job } = generated;
  const graph = naiveGraph(generated);
  expect(result.summary.graph).toMatchObject({ nodes: graph.nodes.length, edges: graph.edges });
  for (const name of Object.keys(job.analyses)) TWINS[name].check(result, graph, job);
  if (job.output?.nodeTable) expectNodeTable(result, graph, job);
  else expect(result.summary.tables.nodes).toBeUndefined();
}

/** All of a result that must not depend on how it was run. */
export function answerIn({ files, summary }) {
  const sections = Object.entries(TWINS).map(([name, { aboutTheRun = [] }]) => [
    name,
    Object.fromEntries(
      Object.entries(summary[name] ?? {}).filter(([key]) => !aboutTheRun.includes(key)),
    ),
  ]);
  const previous = { ...summary.previous, completionTime: undefined };
  return {
    files,
    previous,
    graph: summary.graph,
    tables: summary.tables,
    ...Object.fromEntries(sections),
  };
}
