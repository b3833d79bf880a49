import { copyOf, type IdBatch } from '../columns/id-sorter.ts';
import { TextColumnBuilder } from '../columns/text-column.ts';
import type { EdgeSink, PlainLayout } from '../sources/sinks.ts';
import type { EdgeChunk } from '../compute/shuffle/shipment.ts';
import type { CollectorOptions } from './scanned.ts';
import { Scanner } from './scanner/scanner.ts';

const LF = 0x0a;
/** Text is copied to the scanner in windows, which start small after a line that is not plain. */
const MIN_WINDOW_BYTES = 64;
const MAX_WINDOW_BYTES = 64 * 1024;
const MAX_CHUNK_EDGES = 2 ** 26;
/** Room for the edges that arrive between a chunk's filling and the next `drain`. */
const MAX_SPARE_EDGES = 2 ** 18;
const FULL_SHARE = 0.7;

/** Numbers ids in order of first sight, and emits chunks of edges followed by their batch of ids. */
export class EdgeCollector implements EdgeSink {
  readonly #options: CollectorOptions;
  /** Each emits a chunk or a batch. */
  readonly #closed: (() => Promise<void>)[] = [];
  #scanner?: Scanner;
  #chunk?: EdgeChunk;
  #chunkIsKeyed = false;
  #edges = 0;
  #batchEdges = 0;
  #passedTrial = false;
  readonly #loners = new TextColumnBuilder();
  #lonerCount = 0;
  #windowBytes = MIN_WINDOW_BYTES;

  constructor(options: CollectorOptions) {
    this.#options = options;
  }

  add(
    bytes: Uint8Array,
    sourceStart: number,
    sourceEnd: number,
    targetStart: number,
    targetEnd: number,
    weight: number,
  ): void {
    const scanner = this.#scanner?.canStage ? this.#scanner : this.#readyScanner();
    scanner.stage(bytes, sourceStart, sourceEnd, targetStart, targetEnd, weight);
  }

  addPlainLines(
    bytes: Uint8Array,
    start: number,
    end: number,
    layout: PlainLayout,
  ): { stoppedAt: number; lines: number } {
    let stoppedAt = start;
    let lines = 0;
    const hasColumns = Math.max(layout.source, layout.target, layout.weight) < layout.fields;
    while (hasColumns && stoppedAt < end) {
      const scanner = this.#readyScanner();
      let windowEnd = Math.min(stoppedAt + this.#windowBytes, end);
      while (windowEnd < end && bytes[windowEnd - 1] !== LF) windowEnd++;
      const window = new Uint8Array(
        bytes.buffer,
        bytes.byteOffset + stoppedAt,
        windowEnd - stoppedAt,
      );
      const edges = scanner.scanLines(window, layout);
      this.#append(scanner, edges, layout.weight < 0 ? undefined : scanner.weights);
      lines += edges;
      stoppedAt += scanner.scannedBytes;
      if (stoppedAt < windowEnd) {
        this.#windowBytes = MIN_WINDOW_BYTES;
        break;
      }
      this.#windowBytes = Math.min(this.#windowBytes * 2, MAX_WINDOW_BYTES);
    }
    return { stoppedAt, lines };
  }

  addIntegers(sources: BigInt64Array, targets: BigInt64Array, weights?: Float64Array): void {
    for (let start = 0; start < sources.length;) {
      const scanner = this.#readyScanner();
      const end = Math.min(start + scanner.maxIntegerEdges, sources.length);
      const edges = scanner.scanIntegers(
        sources.subarray(start, end),
        targets.subarray(start, end),
      );
      this.#append(scanner, edges, weights?.subarray(start, end));
      start = end;
    }
  }

  addNode(id: string): void {
    this.#loners.add(id);
    this.#lonerCount++;
  }

  async drain(): Promise<void> {
    if (this.#scanner) {
      const scanner = this.#readyScanner();
      if (scanner.dictionaryBytes > this.#options.dictionaryBytes || this.#failsTrial(scanner))
        this.#closeBatch(scanner);
      if (this.#edges >= this.#options.chunkEdges) this.#closeChunk();
    }
    await this.#emitClosed();
  }

  /** Emits the last chunk and batch, and lets go of the dictionary. */
  async finish(): Promise<void> {
    if (this.#scanner) this.#closeBatch(this.#readyScanner());
    this.#scanner = this.#chunk = undefined;
    if (this.#lonerCount > 0) {
      const ids = this.#loners.finish();
      const kinds = this.#options.bipartite ? new Uint8Array(this.#lonerCount) : undefined;
      this.#closed.push(() => this.#options.onIds(kinds ? { ids, kinds } : { ids }));
    }
    await this.#emitClosed();
  }

  /**
   * A large dictionary is slow, and pays only if it will see most ids again. Among ids drawn at
   * random, the share of repeats grows in step with their number.
   */
  #failsTrial({ dictionaryBytes: bytes, idCount }: Scanner): boolean {
    const { trial, dictionaryBytes } = this.#options;
    if (trial === undefined || this.#passedTrial || bytes < trial.bytes) return false;
    const repeats = 1 - idCount / (2 * this.#batchEdges);
    const growth = Math.min(trial.edges / this.#batchEdges, (4 * dictionaryBytes) / bytes);
    this.#passedTrial = repeats * Math.max(growth, 2) >= 1;
    return !this.#passedTrial;
  }

  /** The scanner, with nothing staged. */
  #readyScanner(): Scanner {
    const { bipartite, dictionaryBytes, onKeyedEdges } = this.#options;
    const scanner = (this.#scanner ??= new Scanner(bipartite, dictionaryBytes, !!onKeyedEdges));
    if (scanner.hasStaged) this.#append(scanner, scanner.scanStaged(), scanner.weights);
    return scanner;
  }

  #append(scanner: Scanner, edges: number, weights: Float64Array | undefined): void {
    if (edges === 0) return;
    if (this.#chunkIsKeyed !== scanner.keyed) this.#closeChunk();
    this.#chunkIsKeyed = scanner.keyed;
    if (this.#chunk && (this.#edges + edges) * 2 > this.#chunk.pairs.length) this.#closeChunk();
    const chunk = (this.#chunk ??= this.#newChunk(scanner.weights.length));
    chunk.pairs.set(scanner.pairs.subarray(0, edges * 2), this.#edges * 2);
    if (weights) chunk.weights?.set(weights.subarray(0, edges), this.#edges);
    else chunk.weights?.fill(1, this.#edges, this.#edges + edges);
    this.#edges += edges;
    if (!scanner.keyed) this.#batchEdges += edges;
    // Scanning goes on before this batch is emitted.
    if (scanner.isFull) this.#closeBatch(scanner, copyOf);
  }

  #newChunk(edgesPerScan: number): EdgeChunk {
    const wanted = Math.ceil(Math.min(this.#options.chunkEdges, MAX_CHUNK_EDGES));
    const capacity = wanted + Math.min(wanted, MAX_SPARE_EDGES) + edgesPerScan;
    const pairs = new Uint32Array(capacity * 2);
    return this.#options.weighted ? { pairs, weights: new Float64Array(capacity) } : { pairs };
  }

  #closeChunk(): void {
    if (!this.#chunk || this.#edges === 0) return;
    // One that is far from full is copied, so that it does not keep a large buffer alive.
    const isFull = this.#edges * 2 > this.#chunk.pairs.length * FULL_SHARE;
    const cut = isFull ? 'subarray' : 'slice';
    const pairs = this.#chunk.pairs[cut](0, this.#edges * 2);
    const weights = this.#chunk.weights?.[cut](0, this.#edges);
    const { onEdges, onKeyedEdges } = this.#options;
    const emit = this.#chunkIsKeyed ? onKeyedEdges! : onEdges;
    this.#closed.push(() => emit(weights ? { pairs, weights } : { pairs }));
    if (isFull) this.#chunk = undefined;
    this.#edges = 0;
  }

  #closeBatch(scanner: Scanner, keep = (batch: IdBatch): IdBatch => batch): void {
    this.#closeChunk();
    [this.#batchEdges, this.#passedTrial] = [0, false];
    if (scanner.dictionaryBytes === 0) return;
    const batch = keep(scanner.takeIds());
    this.#closed.push(() => this.#options.onIds(batch));
  }

  async #emitClosed(): Promise<void> {
    for (let emit = this.#closed.shift(); emit; emit = this.#closed.shift()) await emit();
  }
}
