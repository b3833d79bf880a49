// DIMACS: `p sp NODES ARCS`, then `a FROM TO LENGTH`; or `p edge ...`, then `e ONE OTHER`.
import { InputError } from '../../../../api/errors.ts';
import { resolveColumns } from '../../tables/columns.ts';
import { checkDeclaredNodes } from '../conventions.ts';
import { fixedLayout } from '../layout.ts';
import { readRecords, START } from '../sample-records.ts';
import type { TextFormat } from './format.ts';

const PROBLEM_LINE = /^(?:\s*c(?:[ \t].*)?[\r\n])*\s*p[ \t]+[a-z]+[ \t]+\d+[ \t]+\d+[ \t]*$/m;
/** Comments, and the lines that mark a flow's source and sink. */
const dialect = { delimiter: ' ', commentLetters: 'cn' };

export const dimacs: TextFormat = {
  title: 'DIMACS',
  alone: true,
  recognises({ bytes }) {
    const start = bytes.toString('utf8', 0, 16 * 1024);
    return /^\s*[cp]\s/.test(start) && new RegExp(PROBLEM_LINE, 'my').test(start);
  },
  layout(sample, request) {
    const [problem, edge] = readRecords(sample, dialect, START).rows;
    if (!PROBLEM_LINE.test(problem?.text ?? '')) {
      throw new InputError(`${sample.uri} lacks the problem line of DIMACS, such as "p sp 3 2".`);
    }
    const [nodes, rows] = problem.cells.slice(2).map(Number);
    checkDeclaredNodes(sample.uri, nodes, rows);
    // The PACE challenges leave out the letter.
    const letter = /^[a-z]/.exec(edge?.cells[0] ?? 'a')?.[0];
    const width = Math.max(edge?.cells.length ?? 0, letter ? 3 : 2);
    const names = [...(letter ? ['kind'] : []), 'source', 'target', 'weight'].slice(0, width);
    return fixedLayout({
      format: 'dimacs',
      dialect,
      names,
      width,
      positions: resolveColumns(request, { name: sample.uri, names, width }).positions,
      skipBytes: problem.end.offset,
      skipLines: problem.end.lines,
      // Some writers count an undirected edge twice.
      declared: letter === 'a' ? { nodes, rows, exact: true } : { nodes, symmetric: true },
    });
  },
};
