import { InputError } from '../../../api/errors.ts';
import { LIMITS } from '../../../api/limits.ts';
import type { EdgesSpec } from '../../../api/sources.ts';
import { counted } from '../../../api/wording.ts';
import type { SourceRequest } from '../request.ts';
import { positionsNamed } from '../tables/columns.ts';
import { quoted } from '../wording.ts';
import type { Declared } from './layout.ts';
import type { SampleRecord } from './sample-records.ts';

/** The names that Matrix Market and KONECT files, which have no header, are read with. */
export const IMPLIED_NAMES = ['source', 'target', 'weight', 'time'];

const BIPARTITE = 'Name the two kinds with edges.bipartite: { source: ..., target: ... }.';

export function isMatrixMarket(firstLine: string): boolean {
  return /^%{1,2}MatrixMarket/i.test(firstLine);
}

export function readMatrixMarket(
  uri: string,
  request: SourceRequest,
  banner: string,
  sizeLine: SampleRecord | undefined,
): Declared {
  if (request.role === 'nodes' || /\barray\b/i.test(banner)) {
    throw new InputError(
      `${uri} is Matrix Market, which is read only for edges and in its coordinate form.`,
    );
  }
  if (!/^\s*\d{1,15}\s+\d{1,15}\s+\d{1,15}\s*$/.test(sizeLine?.text ?? '')) {
    throw new InputError(
      `${uri} lacks the size line of Matrix Market: its rows, columns and entries. ` +
        'To read it as a plain edge list, set edges.format: csv.',
    );
  }
  const [height, width, rows] = sizeLine!.cells.map(Number);
  const symmetric = /symmetric|hermitian/i.test(banner);
  if (request.spec.bipartite) return { symmetric, rows };
  if (height !== width) {
    throw new InputError(
      `${uri} is a matrix of ${height} by ${width}, so its rows and columns are different ` +
        `nodes. ${BIPARTITE}`,
    );
  }
  if (height - 2 * rows > LIMITS.declaredIsolatedNodes) {
    throw new InputError(
      `${uri} declares ${counted(height, 'node')} for ${counted(rows, 'edge')}, past the limit ` +
        `of ${counted(LIMITS.declaredIsolatedNodes, 'node')} in no edge. Correct its size line.`,
    );
  }
  return { symmetric, rows, nodes: height };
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
