import { InputError } from '../../../api/errors.ts';
import type { EdgesSpec } from '../../../api/sources.ts';
import { LIMITS } from '../../../api/limits.ts';
import { counted } from '../../../api/wording.ts';
import { idSpaceOf } from '../tables/column-names.ts';
import { positionsNamed } from '../tables/columns.ts';
import { quoted } from '../wording.ts';
import type { Declared } from './layout.ts';
import type { SampleRecord } from './sample-records.ts';

/** The names that Matrix Market and KONECT files, which have no header, are read with. */
export const IMPLIED_NAMES = ['source', 'target', 'weight', 'time'];

export const BIPARTITE = 'Name the two kinds with edges.bipartite: { source: ..., target: ... }.';

/** For a format whose ids 1 to `nodes` are all nodes. */
export function checkDeclaredNodes(uri: string, nodes: number, edges: number): void {
  if (nodes - 2 * edges <= LIMITS.declaredIsolatedNodes) return;
  throw new InputError(
    `${uri} declares ${counted(nodes, 'node')} for ${counted(edges, 'edge')}, past the limit ` +
      `of ${counted(LIMITS.declaredIsolatedNodes, 'node')} in no edge. Correct its size line.`,
  );
}

/** Neo4j's header says of which kind each end is. Once an id is seen in both, merging them is wrong. */
export function checkIdSpaces(
  uri: string,
  names: (string | undefined)[],
  ends: string[][],
): string | undefined {
  const [source, target] = names.map(idSpaceOf);
  if (!source || !target || source === target) return undefined;
  const declared = `${uri} declares two id spaces, ${quoted(source)} and ${quoted(target)}`;
  const sources = new Set(ends.map(([id]) => id));
  const shared = ends.find(([, id]) => id && sources.has(id))?.[1];
  if (shared) throw new InputError(`${declared}, and ${quoted(shared)} is in both. ${BIPARTITE}`);
  return `${declared}, but an id that is in both was read as one node. ${BIPARTITE}`;
}

/** What the comments at the top of a KONECT or SNAP file say. */
export function readComments(uri: string, spec: EdgesSpec, comments: string[]): Declared {
  const konect = /^%\s*(sym|asym|bip)\s+[a-z]+\s*$/.exec(comments[0] ?? '')?.[1];
  if (konect === 'bip' && !spec.bipartite) {
    throw new InputError(
      `${uri} is a two-kind KONECT network, whose sides use the same numbers for different ` +
        `nodes. ${BIPARTITE}`,
    );
  }
  if (konect) {
    const rows = /^%\s*(\d{1,15})\s+\d+\s+\d+\s*$/.exec(comments[1] ?? '')?.[1];
    return { style: 'KONECT', symmetric: konect === 'sym', rows: rows ? Number(rows) : undefined };
  }
  const text = comments.join('\n');
  const rows = /^# Nodes: \d+ Edges: (\d{1,15})\s*$/m.exec(text)?.[1];
  if (!rows) return {};
  return { style: 'SNAP', symmetric: /^# Undirected graph/m.test(text), rows: Number(rows) };
}

export function isUndirected(type: string): boolean {
  return type.toLowerCase() === 'undirected';
}

/** Gephi gives each edge a Type of Directed or Undirected. */
export function readGephiTypes(spec: EdgesSpec, names: string[], body: SampleRecord[]): Declared {
  const [column] = positionsNamed(names, 'type');
  const typed = body.filter(({ cells }) => cells[column]);
  const isDirection = ({ cells }: SampleRecord): boolean =>
    /^(?:un)?directed$/i.test(cells[column]);
  if (typed.length === 0 || !typed.every(isDirection)) return {};
  const symmetric = isUndirected(typed[0].cells[column]);
  if (spec.directed !== undefined) return { style: 'Gephi', symmetric };
  return { style: 'Gephi', symmetric, directionColumn: column };
}

export function mixedDirections(type: string): string {
  return (
    `this edge is ${quoted(type)}, unlike the first. A graph is one or the other: ` +
    'say which with edges.directed.'
  );
}
