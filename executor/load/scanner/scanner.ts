import { LIMITS } from '../../../api/limits.ts';
import type { IdBatch } from '../../columns/id-sorter.ts';
import { instantiate } from '../../kernels/instantiate.ts';
import type { PlainLayout } from '../../sources/sinks.ts';

type Constant =
  'FIXED_BYTES' | 'INPUT' | 'INPUT_BYTES' | 'LENGTHS' | 'MAX_EDGES' | 'PAIRS' | 'WEIGHTS';

/** What index.as.ts exports. */
interface Exports extends Record<Constant, { value: number }> {
  useKeys(bipartite: boolean): void;
  hasMissedKey(): number;
  openDictionary(directAt: number, directLimit: number, slotsAt: number, entriesAt: number): void;
  idCount(): number;
  hashedIdCount(): number;
  entryBytes(): number;
  packDictionary(): void;
  clearDictionary(): void;
  setFields(source: number, target: number, weight: number, fields: number): void;
  setSyntax(delimiter: number, beyondAscii: boolean, idBytes: number): void;
  scanLines(length: number): number;
  scannedBytes(): number;
  scanTexts(edges: number): void;
  scanIntegers(edges: number): void;
}

const MIB = 2 ** 20;
/** What an id costs in the table that finds it, on average. */
const HASHED_ID_BYTES = 24;
const DIRECT_ID_BYTES = 8;
const SHORTEST_ENTRY_BYTES = 7;
/** Keeps every address below 2 GiB. */
const MAX_DICTIONARY_BYTES = 960 * MIB;
/** How far a dictionary can pass its size while it waits for a `drain`. */
const OVERSHOOT_BYTES = 32 * MIB;
/** More than one scan can add. */
const SCAN_BYTES = 4 * MIB;

/**
 * One instance of the WebAssembly scanner, with its dictionary. A `scan` method returns a count of
 * edges, which stand in `pairs` and `weights` until the next one.
 */
export class Scanner {
  readonly pairs: Uint32Array;
  readonly weights: Float64Array;
  /** The most edges that `scanIntegers` takes. */
  readonly maxIntegerEdges: number;
  readonly #wasm: Exports;
  readonly #input: Uint8Array;
  readonly #integers: BigInt64Array;
  readonly #lengths: Uint16Array;
  readonly #bipartite: boolean;
  readonly #capacity: number;
  readonly #slotsAt: number;
  readonly #entriesAt: number;
  /** Set for as long as ids are numbered by their keys. */
  #openDictionary?: () => void;
  #stagedEdges = 0;
  #stagedBytes = 0;
  #packed = false;

  constructor(bipartite: boolean, dictionaryBytes: number, keyed: boolean) {
    this.#bipartite = bipartite;
    this.#capacity = Math.min(dictionaryBytes + OVERSHOOT_BYTES, MAX_DICTIONARY_BYTES);

    // Each table gets all the addresses it could need, so none ever moves. Untouched pages are free.
    const directAt = roundUp(instantiate<Exports>('scanner', 0).wasm.FIXED_BYTES.value, MIB);
    const directBytes = roundUp(Math.min(dictionaryBytes / 4, 64 * MIB), 1024);
    const mostIds = this.#capacity / (HASHED_ID_BYTES + SHORTEST_ENTRY_BYTES);
    this.#slotsAt = directAt + directBytes;
    this.#entriesAt = this.#slotsAt + 8 * 2 ** Math.ceil(Math.log2(mostIds * 2.01));
    const { wasm, buffer } = instantiate<Exports>('scanner', this.#entriesAt + this.#capacity);
    this.#wasm = wasm;
    const directIds = directBytes / (bipartite ? 8 : 4);
    const open = (): void =>
      wasm.openDictionary(directAt, directIds, this.#slotsAt, this.#entriesAt);
    wasm.useKeys(bipartite);
    if (keyed) this.#openDictionary = open;
    else open();

    const edges = wasm.MAX_EDGES.value;
    this.maxIntegerEdges = wasm.INPUT_BYTES.value / 16;
    this.#input = new Uint8Array(buffer, wasm.INPUT.value, wasm.INPUT_BYTES.value);
    this.#integers = new BigInt64Array(buffer, wasm.INPUT.value, this.maxIntegerEdges * 2);
    this.#lengths = new Uint16Array(buffer, wasm.LENGTHS.value, edges * 2);
    this.pairs = new Uint32Array(buffer, wasm.PAIRS.value, edges * 2);
    this.weights = new Float64Array(buffer, wasm.WEIGHTS.value, edges);
  }

  /** Whether `pairs` holds keys. Once it does not, it never will again. */
  get keyed(): boolean {
    return this.#openDictionary !== undefined;
  }

  get idCount(): number {
    return this.#packed ? 0 : this.#wasm.idCount();
  }

  get dictionaryBytes(): number {
    if (this.#packed) return 0;
    const hashed = this.#wasm.hashedIdCount();
    const direct = this.#wasm.idCount() - hashed;
    return this.#wasm.entryBytes() + hashed * HASHED_ID_BYTES + direct * DIRECT_ID_BYTES;
  }

  /** When true, `takeIds` must come before the next scan. */
  get isFull(): boolean {
    return this.dictionaryBytes + SCAN_BYTES > this.#capacity;
  }

  get hasStaged(): boolean {
    return this.#stagedEdges > 0;
  }

  /** When false, `scanStaged` must come before the next `stage`. */
  get canStage(): boolean {
    const bytesFit = this.#stagedBytes + 2 * LIMITS.idBytes <= this.#input.length;
    return bytesFit && this.#stagedEdges < this.weights.length;
  }

  /** The bytes that the last `scanLines` took. */
  get scannedBytes(): number {
    return this.#wasm.scannedBytes();
  }

  /** Keeps an edge for `scanStaged`, which must come before any other scan. */
  stage(
    bytes: Uint8Array,
    sourceStart: number,
    sourceEnd: number,
    targetStart: number,
    targetEnd: number,
    weight: number,
  ): void {
    const input = this.#input;
    const edge = this.#stagedEdges++;
    let to = this.#stagedBytes;
    for (let from = sourceStart; from < sourceEnd; from++) input[to++] = bytes[from];
    for (let from = targetStart; from < targetEnd; from++) input[to++] = bytes[from];
    this.#stagedBytes = to;
    this.#lengths[2 * edge] = sourceEnd - sourceStart;
    this.#lengths[2 * edge + 1] = targetEnd - targetStart;
    this.weights[edge] = weight;
  }

  scanStaged(): number {
    const edges = this.#stagedEdges;
    this.#stagedEdges = this.#stagedBytes = 0;
    this.#scan((wasm) => wasm.scanTexts(edges));
    return edges;
  }

  /** Stops at a line that is not plain, or that ends beyond the input buffer. */
  scanLines(text: Uint8Array, layout: PlainLayout): number {
    const length = Math.min(text.length, this.#input.length);
    this.#input.set(length < text.length ? text.subarray(0, length) : text);
    this.#wasm.setFields(layout.source, layout.target, layout.weight, layout.fields);
    this.#wasm.setSyntax(layout.delimiter, layout.beyondAscii, LIMITS.idBytes);
    return this.#scan((wasm) => wasm.scanLines(length));
  }

  scanIntegers(sources: BigInt64Array, targets: BigInt64Array): number {
    this.#integers.set(sources);
    this.#integers.set(targets, sources.length);
    this.#scan((wasm) => wasm.scanIntegers(sources.length));
    return sources.length;
  }

  /** The ids so far, which the next scan overwrites. Numbers then start from 0 again. */
  takeIds(): IdBatch {
    const wasm = this.#unpacked();
    const count = wasm.idCount();
    wasm.packDictionary();
    this.#packed = true;
    const { buffer } = this.#input;
    const offsets = new Uint32Array(buffer, this.#slotsAt, count + 1);
    const ids = { offsets, bytes: new Uint8Array(buffer, this.#entriesAt, offsets[count]) };
    if (!this.#bipartite) return { ids };
    const kinds = new Uint8Array(buffer, this.#slotsAt + offsets.byteLength, count);
    return { ids, kinds };
  }

  /** The first id without a key opens the dictionary, and its input is scanned again. */
  #scan<Result>(scan: (wasm: Exports) => Result): Result {
    const result = scan(this.#unpacked());
    if (!this.#wasm.hasMissedKey()) return result;
    this.#openDictionary?.();
    this.#openDictionary = undefined;
    return scan(this.#wasm);
  }

  /** Clearing waits for the next use, because the last batch has none. */
  #unpacked(): Exports {
    if (this.#packed) this.#wasm.clearDictionary();
    this.#packed = false;
    return this.#wasm;
  }
}

function roundUp(value: number, step: number): number {
  return Math.ceil(value / step) * step;
}
