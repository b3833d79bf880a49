// Cytoscape's simple interaction format: a node, a kind of interaction, and any number of nodes.
import { keptColumns, resolveColumns } from '../../tables/columns.ts';
import { findEnds, isColumnWord } from '../../tables/column-names.ts';
import { isNumber } from '../../tables/numbers.ts';
import { fixedLayout } from '../layout.ts';
import { TAB } from '../records.ts';
import { rowsBySpaces } from '../sample-records.ts';
import type { TextFormat } from './format.ts';
import { hasSuffix, namesNoEnds, neighbourReader, refuseWhere } from './lists.ts';

const NAMES = ['source', 'interaction', 'target'];
const TARGETS = 2;

export const sif: TextFormat = {
  title: 'SIF',
  // Three columns under any other name are read as well by the evidence in them.
  recognises(sample, request) {
    if (!hasSuffix(sample, 'sif') || !namesNoEnds(request) || keptColumns(request)[2].given)
      return false;
    const rows = rowsBySpaces(sample).map(({ cells }) => cells);
    const hasHeader =
      rows.length > 0 && (findEnds(rows[0]) !== undefined || rows[0].every(isColumnWord));
    return (
      !hasHeader &&
      rows.every((cells) => cells.length !== 2 || sample.bytes.includes(TAB)) &&
      rows.some((cells) => cells.length > 2 && !isNumber(cells[1]))
    );
  },
  layout(sample, request) {
    if (rowsBySpaces(sample).length === 0) return undefined;
    const { positions } = resolveColumns(request, { name: sample.uri, names: NAMES, width: 3 });
    if (positions.slice(3).includes(TARGETS))
      refuseWhere(sample, request, 'SIF, with any number of targets');
    // With a tab anywhere, names may hold spaces.
    const delimiter = request.spec.delimiter ?? (sample.bytes.includes(TAB) ? '\t' : ' ');
    return fixedLayout({
      format: 'sif',
      dialect: { delimiter, literalQuotes: true },
      names: NAMES,
      width: 3,
      positions,
    });
  },
  listReader: (context) => neighbourReader(context, TARGETS),
};
