// A node, and then its neighbours, on each line.
import { resolveColumns } from '../../tables/columns.ts';
import { fixedLayout } from '../layout.ts';
import { commonest, readRecords, rowsBySpaces, START, widthOf } from '../sample-records.ts';
import type { TextFormat } from './format.ts';
import { hasSuffix, namesNoEnds, neighbourReader, refuseWhere } from './lists.ts';

const NAMES = ['node', 'neighbours'];

export const adjacencyList: TextFormat = {
  title: 'an adjacency list',
  recognises(sample, request) {
    if (!namesNoEnds(request) || (request.role === 'edges' && request.spec.weight)) return false;
    const rows = rowsBySpaces(sample);
    const nodes = new Set(rows.map(({ cells }) => cells[0]));
    if (nodes.size < rows.length) return false;
    if (hasSuffix(sample, 'adjlist')) return true;
    const widths = rows.map((row) => widthOf(row, { delimiter: ' ' }));
    const ragged = new Set(widths).size > 2 && commonest(widths).count <= rows.length * 0.75;
    // In some, the second field counts the neighbours.
    const counted = rows.every(({ cells }) => Number(cells[1]) === cells.length - 2);
    const neighbours = rows.flatMap(({ cells }) => cells.slice(1));
    const numbered = rows.every(({ text }) => /^\s*\d+:?(?:\s+\d+)*\s*$/.test(text));
    const known = neighbours.filter((id) => nodes.has(id) || nodes.has(`${id}:`)).length;
    return (
      ragged && !counted && (known >= neighbours.length * 0.6 || (numbered && rows.length >= 20))
    );
  },
  layout(sample, request, first) {
    const lines = rowsBySpaces(sample);
    if (lines.length === 0) return undefined;
    refuseWhere(sample, request, this.title);
    const between = [',', ';'].find(
      (mark) => lines.filter(({ text }) => text.includes(mark)).length * 2 >= lines.length,
    );
    const dialect = first?.dialect ?? {
      delimiter: request.spec.delimiter ?? between ?? ' ',
      literalQuotes: request.spec.quote === 'none',
    };
    const start = request.spec.header ? readRecords(sample, dialect, START).rows[0].end : START;
    return fixedLayout({
      format: 'adjlist',
      dialect,
      names: NAMES,
      width: 2,
      positions: resolveColumns(request, { name: sample.uri, names: NAMES, width: 2 }).positions,
      skipBytes: start.offset,
      skipLines: start.lines,
    });
  },
  listReader: (context) => neighbourReader(context, 1),
};
