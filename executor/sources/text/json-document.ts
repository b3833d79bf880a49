// Streams the rows of one JSON document as JSON Lines, so that its size does not matter and its
// numbers stay as they were written.
import { InputError } from '../../../api/errors.ts';
import { parseJson } from '../../../api/parse-json.ts';
import type { ByteWindow } from '../bytes/byte-window.ts';
import type { SourceRequest } from '../request.ts';
import { BACKSLASH, LF, QUOTE, SPACE } from './records.ts';

const BLOCK_BYTES = 2 ** 20;
const MAX_KEY_LENGTH = 16;
const LISTS = { edges: ['links', 'edges', 'relationships'], nodes: ['nodes'] };
/** As NetworkX and graphology write it, both before their lists. */
const SAYS_UNDIRECTED = /"directed"\s*:\s*false|"options"\s*:\s*\{[^}]*"type"\s*:\s*"undirected"/;
const [COMMA, OPEN_ARRAY, CLOSE_ARRAY, OPEN_OBJECT, CLOSE_OBJECT] = Buffer.from(',[]{}');

export interface JsonDocument {
  /** It is an object with lists of nodes and links, not an array of rows. */
  nodeLink: boolean;
  undirected: boolean;
}

/** The list that a document would have if it held rows for this role. */
export class MissingList extends InputError {}

export function findDocument(
  head: Buffer,
  format: SourceRequest['spec']['format'],
): JsonDocument | undefined {
  if (format !== undefined && format !== 'json') return undefined;
  if (format === undefined && !/^\s*[[{]/.test(head.toString('utf8', 0, 256))) return undefined;
  const text = head.toString().trim();
  if (format === undefined && !isDocument(text)) return undefined;
  const nodeLink = text.startsWith('{');
  return { nodeLink, undirected: nodeLink && SAYS_UNDIRECTED.test(text.split('[', 1)[0]) };
}

function isDocument(text: string): boolean {
  const [first, second] = text.split(/[\r\n]+/, 2);
  if (/^\[\s*(?:[[{]|\]$)|^\{[ \t]*[\r\n]/.test(text.slice(0, 4096))) return true;
  // Python's NaN keeps a row from parsing, but within a document no two objects lack a comma.
  if (first.endsWith('}') && second?.startsWith('{')) return false;
  if (second !== undefined && parseJson(first) !== undefined) return false;
  return (
    /^\{\s*"/.test(first) &&
    /"(?:nodes|links|edges|relationships)"\s*:\s*\[\s*(?:[[{]|$)/.test(first)
  );
}

export async function* documentRows(
  uri: string,
  source: ByteWindow,
  role: SourceRequest['role'],
): AsyncGenerator<Uint8Array> {
  const splitter = new RowSplitter(LISTS[role]);
  try {
    for (yield splitter.split(source.bytes); !source.ended; yield splitter.split(source.bytes)) {
      source.consume(source.bytes.length);
      await source.extend(BLOCK_BYTES);
    }
  } finally {
    await source.close();
  }
  if (splitter.documents > 1) {
    throw new InputError(
      `${uri} holds several JSON documents. If each line is a row, set ${role}.format: jsonl.`,
    );
  }
  if (!splitter.closed)
    throw new InputError(`${uri} is cut short or damaged: its JSON does not end.`);
  if (splitter.found) return;
  throw new MissingList(
    `${uri} is a JSON document with no list named "${LISTS[role].join('" or "')}". ` +
      "Take out its rows, for example with: jq -c '.NAME[]'",
  );
}

/** Follows brackets and quotes only. The parser of JSON Lines judges each row. */
class RowSplitter {
  documents = 0;
  found = false;
  readonly #keys: string[];
  #depth = 0;
  /** How many of the open brackets are arrays. */
  #arrays = 0;
  /** The depth of the rows while their list is open, and otherwise 0. */
  #rowDepth = 0;
  #inString = false;
  #escaped = false;
  #key = '';

  constructor(keys: string[]) {
    this.#keys = keys;
  }

  get closed(): boolean {
    return this.#depth === 0 && !this.#inString;
  }

  split(bytes: Buffer): Buffer {
    const rows = Buffer.allocUnsafe(bytes.length);
    let size = 0;
    for (let at = 0; at < bytes.length; at++) {
      const copying = this.#rowDepth > 0;
      const byte = this.#inString ? this.#stringByte(bytes[at]) : this.#syntaxByte(bytes[at]);
      if (copying) rows[size++] = byte;
    }
    return rows.subarray(0, size);
  }

  #stringByte(byte: number): number {
    if (byte === QUOTE && !this.#escaped) this.#inString = false;
    else if (this.#arrays === 0 && this.#key.length < MAX_KEY_LENGTH)
      this.#key += String.fromCharCode(byte);
    this.#escaped = byte === BACKSLASH && !this.#escaped;
    return byte;
  }

  /** Returns what to write in its place. */
  #syntaxByte(byte: number): number {
    if (byte <= SPACE) return SPACE;
    const endsRow = this.#depth === this.#rowDepth && (byte === COMMA || byte === CLOSE_ARRAY);
    if (byte === QUOTE) {
      this.#inString = true;
      this.#key = '';
    } else if (byte === OPEN_ARRAY || byte === OPEN_OBJECT) this.#open(byte === OPEN_ARRAY);
    else if (byte === CLOSE_ARRAY || byte === CLOSE_OBJECT) {
      if (this.#depth-- === this.#rowDepth) this.#rowDepth = 0;
      if (byte === CLOSE_ARRAY) this.#arrays--;
    }
    return endsRow ? LF : byte;
  }

  #open(isArray: boolean): void {
    if (this.#depth++ === 0) this.documents++;
    if (!isArray || this.#arrays++ > 0 || this.found) return;
    this.found = this.#depth === 1 || this.#keys.includes(this.#key);
    if (this.found) this.#rowDepth = this.#depth;
  }
}
