import { InputError } from '../../../../api/errors.ts';
import type { SourceRequest } from '../../request.ts';
import { DelimitedParser } from '../delimited-parser.ts';
import type { TextLayout } from '../layout.ts';
import type { RecordParser } from '../records.ts';
import { rowsBySpaces } from '../sample-records.ts';
import type { Sample } from '../text-file.ts';
import { adjacencyList } from './adjacency-list.ts';
import { delimited, unlikeFirst } from './delimited.ts';
import { dimacs } from './dimacs.ts';
import type { TextFormat } from './format.ts';
import { json } from './json.ts';
import { jsonLines } from './json-lines.ts';
import { matrixMarket } from './matrix-market.ts';
import { metis } from './metis.ts';
import { networkx } from './networkx.ts';
import { sif } from './sif.ts';

type Name = TextLayout['format'];

/** In the order in which they are tried. */
export const FORMATS: Record<Name, TextFormat> = {
  mtx: matrixMarket,
  json,
  jsonl: jsonLines,
  dimacs,
  metis,
  sif,
  networkx,
  adjlist: adjacencyList,
  csv: delimited,
};

/** Works out how to read a text file; undefined if it has nothing but comments and blank lines. */
export function detectLayout(
  sample: Sample,
  request: SourceRequest,
  first?: TextLayout,
): TextLayout | undefined {
  const name =
    (request.spec.format as Name | undefined) ?? recognise(sample, request, first?.format);
  const format = FORMATS[name];
  if (first && name !== first.format) {
    if (rowsBySpaces(sample).length === 0) return undefined;
    throw unlikeFirst(sample, `is ${name} while the first file is ${first.format}`);
  }
  if (request.role === 'nodes' && !format.table) {
    throw new InputError(`${sample.uri} is ${format.title}, which is read only for edges.`);
  }
  return format.layout(sample, request, first);
}

function recognise(sample: Sample, request: SourceRequest, first?: Name): Name {
  const guessing = !first && request.role === 'edges';
  const found = (Object.keys(FORMATS) as Name[]).find(
    (name) => (FORMATS[name].marked || guessing) && FORMATS[name].recognises(sample, request),
  );
  return found ?? (first && !FORMATS[first].marked ? first : 'csv');
}

export function parserFor(layout: TextLayout, request: SourceRequest): RecordParser {
  return FORMATS[layout.format].parser?.(layout, request) ?? new DelimitedParser(layout.dialect);
}
