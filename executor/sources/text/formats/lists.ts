// What the formats share that list several neighbours on a line.
import { InputError } from '../../../../api/errors.ts';
import type { SourceRequest } from '../../request.ts';
import { ABSENT } from '../../tables/columns.ts';
import { Fields } from '../../tables/fields.ts';
import { edgeReader, idProblem, type RowReader } from '../../tables/row-readers.ts';
import type { Sample } from '../text-file.ts';
import type { ListContext } from './format.ts';

const COLON = 0x3a;

/** A name only tips the balance where the content fits two formats. */
export function hasSuffix({ uri }: Sample, suffixes: string): boolean {
  return new RegExp(`\\.(?:${suffixes})(?:\\.txt)?(?:\\.gz|\\.zst)?$`, 'i').test(uri);
}

/** Whoever chooses columns, or says that there is a header, means a table. */
export function namesNoEnds({ spec }: SourceRequest): boolean {
  return !('source' in spec && spec.source) && !('target' in spec && spec.target) && !spec.header;
}

export function refuseWhere({ uri }: Sample, { spec }: SourceRequest, title: string): void {
  if (spec.where === undefined) return;
  throw new InputError(
    `edges.where needs an edge on each row, but ${uri} is ${title}. Remove it, or write the edges as a table.`,
  );
}

/** Reads a node from the first field, and its neighbours from `first` on. */
export function neighbourReader({ sink, request, count }: ListContext, first: number): RowReader {
  const edge = new Fields(2);
  const readEdge = edgeReader(sink, request, { positions: [0, 1, ABSENT] });
  return (fields) => {
    const { bytes, starts, ends } = fields;
    // As in `1: 2 3`.
    if (first === 1 && fields.size(0) > 1 && bytes[ends[0] - 1] === COLON) ends[0]--;
    let problem = idProblem('source', fields.size(0));
    if (problem) return problem;
    let neighbours = 0;
    edge.bytes = bytes;
    for (let at = first; at < fields.count; at++) {
      if (fields.size(at) === 0) continue;
      neighbours++;
      edge.count = 0;
      edge.add(starts[0], ends[0]);
      edge.add(starts[at], ends[at]);
      const reason = readEdge(edge);
      if (reason) problem ??= reason;
      else count();
    }
    if (neighbours > 0) return problem;
    if (first > 1 && fields.size(1) > 0) return 'the target is missing';
    if (!request.spec.nullValues?.includes(fields.text(0))) sink.addNode(fields.text(0));
    return undefined;
  };
}
