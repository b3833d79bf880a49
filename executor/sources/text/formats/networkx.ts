// What NetworkX's `write_edgelist` writes by default: `a b {'weight': 2}`. An id may be a tuple.
import { keptColumns, resolveColumns } from '../../tables/columns.ts';
import { Fields } from '../../tables/fields.ts';
import { fixedLayout } from '../layout.ts';
import {
  afterByteOrderMark,
  afterLineBreak,
  lineEnd,
  type Decode,
  type RecordParser,
} from '../records.ts';
import { rowsBySpaces } from '../sample-records.ts';
import type { TextFormat } from './format.ts';

const ID = String.raw`\((?:[^()]|\([^()]*\))*\)|[^\s({]\S*`;
const EDGE = new RegExp(String.raw`^(${ID})\s+(${ID})(?:\s+(\{.*\}|\S+))?$`);
const STRING = String.raw`'(?:[^'\\]|\\.)*'|"(?:[^"\\]|\\.)*"`;
/** A value that is a list or a dictionary is passed over whole. */
const ATTRIBUTE = new RegExp(
  String.raw`(${STRING}):\s*(${STRING}|\[[^\]]*\]|\{[^}]*\}|\([^)]*\)|[^,}]+)`,
  'g',
);

export const networkx: TextFormat = {
  title: 'a NetworkX edge list',
  // Without tuples, and with no use for the attributes, it is plain text and is read faster so.
  recognises(sample, request) {
    const lines = rowsBySpaces(sample).map(({ text }) => text.trim());
    const isWanted =
      keptColumns(request)[2].given !== undefined || request.spec.where !== undefined;
    const telling = isWanted ? /^\(.*,.*\)\s|\s\{'.*\}$/ : /^\([^)]*, .*\)\s/;
    return lines.some((line) => telling.test(line)) && lines.every((line) => EDGE.test(line));
  },
  layout(sample, request, first) {
    const rows = rowsBySpaces(sample);
    if (first || rows.length === 0) return first;
    const keys = new Set(
      rows.flatMap(({ text }) => [...attributesOf(EDGE.exec(text.trim())?.[3]).keys()]),
    );
    const names = ['source', 'target', ...keys];
    const { positions } = resolveColumns(request, { name: sample.uri, names, width: names.length });
    return fixedLayout({ format: 'networkx', names, width: names.length, positions });
  },
  parser: (layout) => new NetworkXParser(layout.names!.slice(2)),
};

function attributesOf(text = '{}'): Map<string, string> {
  if (!text.startsWith('{')) return new Map([['weight', text]]);
  const plain = (value: string): string =>
    /^['"]/.test(value)
      ? value.slice(1, -1).replace(/\\(['"\\])/g, '$1')
      : value.trim().replace(/^np\.\w+\((.*)\)$|^None$/, '$1');
  return new Map([...text.matchAll(ATTRIBUTE)].map(([, key, value]) => [plain(key), plain(value)]));
}

class NetworkXParser implements RecordParser {
  kind: RecordParser['kind'] = 'blank';
  readonly fields: Fields;
  readonly problem = 'the line is not two nodes and their attributes';
  readonly lines = 1;
  readonly reach = 0;
  readonly #keys: string[];
  #line: Buffer = Buffer.alloc(0);

  constructor(keys: string[]) {
    this.#keys = keys;
    this.fields = new Fields(keys.length + 2);
  }

  parse(bytes: Buffer, start: number, end: number): number {
    const stop = lineEnd(bytes, start, end);
    this.#line = bytes.subarray(afterByteOrderMark(bytes, start), stop);
    this.#read(this.#line.toString().trim());
    return afterLineBreak(bytes, stop, end);
  }

  decodeFields(decode?: Decode): void {
    if (decode) this.#read(decode(this.#line).trim());
  }

  #read(line: string): void {
    const [, source, target, rest] = EDGE.exec(line) ?? [];
    if (line === '' || line.startsWith('#')) this.kind = line ? 'comment' : 'blank';
    else this.kind = source ? 'row' : 'malformed';
    if (this.kind !== 'row') return;
    const attributes = attributesOf(rest);
    this.fields.assign([source, target, ...this.#keys.map((key) => attributes.get(key) ?? '')]);
  }
}
