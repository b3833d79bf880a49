// METIS: `NODES EDGES [FORMAT [WEIGHTS]]`, then on the nth line the neighbours of node n.
import { InputError } from '../../../../api/errors.ts';
import type { EdgesSpec } from '../../../../api/sources.ts';
import { resolveColumns } from '../../tables/columns.ts';
import { weightProblem } from '../../tables/row-readers.ts';
import { checkDeclaredNodes } from '../conventions.ts';
import { fixedLayout } from '../layout.ts';
import { rowsBySpaces, type SampleRecord } from '../sample-records.ts';
import type { Sample } from '../text-file.ts';
import { hasSuffix, namesNoEnds, refuseWhere } from './lists.ts';
import type { TextFormat } from './format.ts';

const SIZE_LINE = /^\s*([1-9]\d{0,9})\s+(\d{1,15})(?:\s+([01]{1,3})(?:\s+(\d{1,3}))?)?\s*$/;

interface Sizes {
  nodes: number;
  edges: number;
  /** The fields before a line's first neighbour, and those of each neighbour. */
  lead: number;
  step: number;
}

export const metis: TextFormat = {
  title: 'METIS',
  alone: true,
  unsplit: true,
  blanks: true,
  recognises(sample, request) {
    const [top, ...body] = rowsBySpaces(sample);
    const sizes = sizesOf(top?.text);
    return sizes !== undefined && namesNoEnds(request) && listsBothWays(sample, sizes, top, body);
  },
  layout(sample, request) {
    const [top] = rowsBySpaces(sample);
    const sizes = sizesOf(top?.text);
    if (!sizes)
      throw new InputError(
        `${sample.uri} lacks the first line of METIS: its numbers of nodes and edges.`,
      );
    const { nodes, edges, step } = sizes;
    checkDeclaredNodes(sample.uri, nodes, edges);
    refuseWhere(sample, request, 'METIS');
    const names = ['node', 'neighbour', 'weight'].slice(0, step + 1);
    const rows = (request.spec as EdgesSpec).directed ? 2 * edges : edges;
    return fixedLayout({
      format: 'metis',
      names,
      width: names.length,
      positions: resolveColumns(request, { name: sample.uri, names, width: names.length })
        .positions,
      headerLine: top.text,
      skipBytes: top.end.offset,
      skipLines: top.end.lines,
      declared: { nodes, rows, exact: true, symmetric: true },
      remedy: 'Correct the row: in METIS, the nth line lists the neighbours of node n.',
    });
  },
  listReader({ sink, request: { spec, signed }, layout, count }) {
    const { nodes, lead, step } = sizesOf(layout.headerLine)!;
    let node = 0;
    return (fields) => {
      node++;
      const cells = fields.size(0) === 0 ? [] : fields.texts().slice(lead).map(Number);
      const [targets, weights]: [bigint[], number[]] = [[], []];
      for (let at = 0; at < cells.length; at += step) {
        const [other, weight] = [cells[at], spec.weight === undefined ? 1 : cells[at + 1]];
        if (node > nodes || !isNode(other, nodes)) return `a node is not one of 1 to ${nodes}`;
        const problem = weightProblem(weight, signed);
        if (problem) return problem;
        // Each edge is on the lines of both its ends.
        if (other < node && !spec.directed) continue;
        targets.push(BigInt(other));
        weights.push(weight);
      }
      const sources = new BigInt64Array(targets.length).fill(BigInt(node));
      sink.addIntegers(sources, BigInt64Array.from(targets), Float64Array.from(weights));
      targets.forEach(count);
      return undefined;
    };
  },
};

function isNode(value: number, nodes: number): boolean {
  return Number.isInteger(value) && value >= 1 && value <= nodes;
}

function sizesOf(line = ''): Sizes | undefined {
  const [, nodes, edges, code = '', weights = '1'] = SIZE_LINE.exec(line) ?? [];
  if (nodes === undefined) return undefined;
  const [size, nodeWeight, edgeWeight] = [...code.padStart(3, '0')].map(Number);
  return {
    nodes: Number(nodes),
    edges: Number(edges),
    lead: size + nodeWeight * Number(weights),
    step: 1 + edgeWeight,
  };
}

/** A list of edges would hardly ever name each neighbour back, line for line. */
function listsBothWays(
  sample: Sample,
  { nodes, edges, lead, step }: Sizes,
  top: SampleRecord,
  body: SampleRecord[],
): boolean {
  const lists = new Map<number, Set<number>>();
  let last = 0;
  for (const { cells, start } of body) {
    const neighbours = cells
      .slice(lead)
      .filter((_, at) => at % step === 0)
      .map(Number);
    last = start.lines - top.start.lines;
    if (last > nodes || !neighbours.every((other) => isNode(other, nodes) && other !== last))
      return false;
    lists.set(last, new Set(neighbours));
  }
  const seen = [...lists].flatMap(([node, list]) =>
    [...list].filter((other) => other <= last).map((other) => [node, other]),
  );
  if (!seen.every(([node, other]) => lists.get(other)?.has(node))) return false;
  const ragged = new Set(body.map(({ cells }) => cells.length)).size > 2;
  return (
    (seen.length === 2 * edges && edges > 1) ||
    seen.length >= 20 ||
    (ragged && hasSuffix(sample, 'graph|metis'))
  );
}
