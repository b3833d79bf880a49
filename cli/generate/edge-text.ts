import { TextColumnBuilder } from '../../executor/columns/text-column.ts';
import { scramble, type Random } from './random.ts';
import type { IdStyle, Model, Side } from './shapes.ts';

/** Writes a node's id at `at`, and returns where it ends. */
type IdWriter = (bytes: Uint8Array, at: number, node: number) => number;

export interface TextStyle {
  ids: IdStyle;
  delimiter: string;
}

const LF = 0x0a;
const HEX_DIGITS = Buffer.from('0123456789abcdef');
const HYPHEN = 0x2d;
const MAX_LINE_BYTES = 128;

/** One line per edge. Ids are permuted, so that an id says nothing about its node's degree. */
export function* edgeText(
  batches: Iterable<Uint32Array>,
  model: Model,
  { ids, delimiter }: TextStyle,
  random: Random,
): Generator<Uint8Array> {
  const writerOf = { integer: integerWriter, text: textWriter, uuid: uuidWriter }[ids];
  const writeSource = writerOf(model.source, random);
  const writeTarget = model.bipartite ? writerOf(model.target, random) : writeSource;
  const separator = delimiter.charCodeAt(0);
  const { weight } = model;
  let bytes = new Uint8Array(0);

  const writeLines = (pairs: Uint32Array): number => {
    let at = 0;
    for (let end = 0; end < pairs.length; end += 2) {
      at = writeSource(bytes, at, pairs[end]);
      bytes[at++] = separator;
      at = writeTarget(bytes, at, pairs[end + 1]);
      if (weight) {
        bytes[at++] = separator;
        at = writeDigits(bytes, at, weight.draw());
      }
      bytes[at++] = LF;
    }
    return at;
  };

  for (const pairs of batches) {
    const room = (pairs.length / 2) * MAX_LINE_BYTES;
    if (bytes.length < room) bytes = new Uint8Array(room * 2);
    yield bytes.slice(0, writeLines(pairs));
  }
}

function writeDigits(bytes: Uint8Array, start: number, value: number): number {
  let end = start + 1;
  for (let power = 10; power <= value; power *= 10) end++;
  for (let at = end - 1, rest = value | 0; at >= start; at--, rest = (rest / 10) | 0) {
    bytes[at] = 0x30 + (rest % 10);
  }
  return end;
}

function integerWriter(side: Side, random: Random): IdWriter {
  const ids = random.permutation(side.nodes);
  return (bytes, at, node) => writeDigits(bytes, at, ids[node]);
}

function textWriter(side: Side, random: Random): IdWriter {
  const builder = new TextColumnBuilder();
  for (const id of random.permutation(side.nodes)) builder.add(side.textId(id));
  const { offsets, bytes: texts } = builder.finish();
  return (bytes, start, node) => {
    let at = start;
    const end = offsets[node + 1];
    for (let from = offsets[node]; from < end; from++) bytes[at++] = texts[from];
    return at;
  };
}

/** Version 4 UUIDs, computed from the node. Their first 32 bits alone tell any two nodes apart. */
function uuidWriter(_side: Side, random: Random): IdWriter {
  const [a, b, c, d] = Array.from({ length: 4 }, () => random.below(2 ** 32));
  return (bytes, at, node) => {
    const first = scramble(node + a);
    const second = (scramble(first + b) & 0xffff0fff) | 0x4000;
    const third = (scramble(first + c) >>> 2) | 0x80000000;
    writeHex(bytes, at, first, 8);
    writeHex(bytes, at + 9, second >>> 16, 4);
    writeHex(bytes, at + 14, second, 4);
    writeHex(bytes, at + 19, third >>> 16, 4);
    writeHex(bytes, at + 24, third, 4);
    writeHex(bytes, at + 28, scramble(first + d), 8);
    bytes[at + 8] = bytes[at + 13] = bytes[at + 18] = bytes[at + 23] = HYPHEN;
    return at + 36;
  };
}

function writeHex(bytes: Uint8Array, start: number, value: number, digits: number): void {
  for (let at = start + digits - 1, rest = value; at >= start; at--, rest >>>= 4) {
    bytes[at] = HEX_DIGITS[rest & 15];
  }
}
