import { DECLARED } from '../../api/analyses/catalogue.ts';
import type { Result, Row } from '../../executor/publish/read-result.ts';

const LEADERS = 3;

/**
 * The top members of a node's community, of the node's own kind, by PageRank or else by degree.
 * Without either ranking, the sizes table's leader is all that a result knows.
 */
export async function findLeaders(result: Result, membership: Row): Promise<Row[] | undefined> {
  const { table, column } = DECLARED.communities.output;
  const rankings = [DECLARED.pageRank, DECLARED.degree].map(({ output }) => output.table);
  const ranking = rankings.find((name) => Object.hasOwn(result.summary.tables, name));
  if (ranking === undefined) return undefined;
  const ofKind = (row: Row): boolean => !result.summary.graph.kinds || row.kind === membership.kind;
  const members = new Set<Row[string]>();
  for await (const row of result.rows(table, { column, text: String(membership[column]) })) {
    if (ofKind(row) && row[`${column}_kind`] === membership[`${column}_kind`]) members.add(row.id);
  }
  const leaders: Row[] = [];
  for await (const row of result.rows(ranking)) {
    if (!ofKind(row) || !members.has(row.id)) continue;
    if (leaders.push(row) === Math.min(LEADERS, members.size)) break;
  }
  return leaders;
}
