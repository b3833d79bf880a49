import { LIMITS } from '../../../api/limits.ts';
import type { EdgesRequest, NodesRequest } from '../request.ts';
import type { EdgeSink, NodeSink } from '../sinks.ts';
import { quoted } from '../wording.ts';
import { ABSENT, keptColumns, NODE } from './columns.ts';
import type { Fields } from './fields.ts';
import {
  isMissing,
  needsDecimalMark,
  parseNumber,
  readShortDecimal,
  type DecimalMark,
} from './numbers.ts';

/** Passes one row on to a sink, or returns the reason why it is a bad row. */
export type RowReader = (fields: Fields) => string | undefined;

export interface Cells {
  /** From `resolveColumns`. */
  positions: number[];
  decimalMark?: DecimalMark;
}

export function idProblem(what: string, bytes: number): string | undefined {
  if (bytes === 0) return `the ${what} is missing`;
  if (bytes <= LIMITS.idBytes) return undefined;
  return `the ${what} is longer than the limit of ${LIMITS.idBytes.toLocaleString('en-US')} bytes`;
}

export function weightProblem(weight: number, signed = false): string | undefined {
  if (!Number.isFinite(weight)) return 'the weight is not a finite number';
  return weight < 0 && !signed ? 'the weight is negative' : undefined;
}

/** The bytes of an id, which are none if it is spelt as one of `nullValues`. */
function idSizer(nullValues: string[] = []): (fields: Fields, position: number) => number {
  const sizes = new Set(nullValues.map((text) => Buffer.byteLength(text)));
  if (sizes.size === 0) return (fields, position) => fields.size(position);
  return (fields, position) => {
    const size = fields.size(position);
    return sizes.has(size) && nullValues.includes(fields.text(position)) ? 0 : size;
  };
}

function numberProblem(what: string, text: string): string {
  if (text === '') return `${what} is missing`;
  if (!needsDecimalMark(text)) return `${what} is not a finite number`;
  const [whole, decimal] = [text.replace(',', ''), text.replace(',', '.')];
  return `${what} could be ${whole} or ${decimal}, so write one of those`;
}

export function edgeReader(
  sink: EdgeSink,
  request: EdgesRequest,
  { positions, decimalMark }: Cells,
): RowReader {
  const sizeOf = idSizer(request.spec.nullValues);
  const [source, target, weightAt] = positions;
  return (fields) => {
    const { bytes, starts, ends } = fields;
    const problem =
      idProblem('source', sizeOf(fields, source)) ?? idProblem('target', sizeOf(fields, target));
    if (problem) return problem;
    const weight = weightAt === ABSENT ? 1 : numberAt(fields, weightAt, decimalMark);
    if (Number.isNaN(weight)) return numberProblem('the weight', fields.text(weightAt));
    if (request.signed ? !Number.isFinite(weight) : weight < 0 || weight === Infinity)
      return weightProblem(weight);
    sink.add(bytes, starts[source], ends[source], starts[target], ends[target], weight);
    return undefined;
  };
}

export function nodeReader(sink: NodeSink, request: NodesRequest, cells: Cells): RowReader {
  const { decimalMark } = cells;
  const positions = cells.positions.slice(0, keptColumns(request).length);
  const sizeOf = idSizer(request.spec.nullValues);
  const firstNumber = positions.length - request.numericColumns.length;
  const carried = positions.slice(NODE.carried, firstNumber);
  const numeric = positions.slice(firstNumber);
  const kinds = positions[NODE.kind] === ABSENT ? undefined : request.kinds;
  return (fields) => {
    const problem = idProblem('id', sizeOf(fields, positions[NODE.id]));
    if (problem) return problem;
    const kind = kinds && kindOf(fields.text(positions[NODE.kind]), kinds);
    if (kind === ABSENT) return `the kind is neither ${kinds!.map(quoted).join(' nor ')}`;
    const numbers = numeric.map((position) => numberAt(fields, position, decimalMark));
    for (const [index, number] of numbers.entries()) {
      if (Number.isFinite(number)) continue;
      const text = fields.text(numeric[index]);
      if (!isMissing(text.trim()))
        return numberProblem(quoted(request.numericColumns[index]), text);
    }
    const [id, label] = [fields.text(positions[NODE.id]), fields.text(positions[NODE.label])];
    sink.add({ id, kind, label, texts: carried.map((position) => fields.text(position)), numbers });
    return undefined;
  };
}

function kindOf(text: string, kinds: string[]): number {
  if (kinds.includes(text)) return kinds.indexOf(text);
  return kinds.findIndex((kind) => kind.toLowerCase() === text.toLowerCase());
}

function numberAt(fields: Fields, position: number, mark: DecimalMark | undefined): number {
  if (fields.size(position) === 0) return NaN;
  if (mark !== ',') {
    const short = readShortDecimal(fields.bytes, fields.starts[position], fields.ends[position]);
    if (!Number.isNaN(short)) return short;
  }
  // Adding zero turns -0 into 0.
  return parseNumber(fields.text(position).trim(), mark) + 0;
}
