/** The shape of lines that the fast parser can take. */
export interface PlainLayout {
  /** A byte. A space means any run of spaces and tabs. */
  delimiter: number;
  /** Positions from 0. `weight` is -1 when there is none. */
  source: number;
  target: number;
  weight: number;
  /** A plain line has exactly this many fields. */
  fields: number;
  /** Whether a line with a byte above 127 can be plain. Set it for text known to be UTF-8. */
  beyondAscii: boolean;
}

/** Where a reader puts edges. An id is valid UTF-8, not empty, within the limit and has no NUL. */
export interface EdgeSink {
  /** One edge, its ids given as ranges of `bytes`. An unweighted graph ignores `weight`. */
  add(
    bytes: Uint8Array,
    sourceStart: number,
    sourceEnd: number,
    targetStart: number,
    targetEnd: number,
    weight: number,
  ): void;
  /**
   * Adds one edge per line from `start`, until `end` or the first line that is not plain, and
   * returns where it stopped. That line is the general parser's to judge. A plain line ends in LF
   * or CRLF, does not start with `#` or `%`, and has no quote or control character; its ids are
   * not empty and have no space around them, and its weight is a short unsigned decimal.
   */
  addPlainLines(
    bytes: Uint8Array,
    start: number,
    end: number,
    layout: PlainLayout,
  ): { stoppedAt: number; lines: number };
  addIntegers(sources: BigInt64Array, targets: BigInt64Array, weights?: Float64Array): void;
  /** A node that the input lists, though it may be in no edge. It is of the source kind. */
  addNode(id: string): void;
  /** Call after each piece of input, of a few megabytes at most, so that the sink can spill. */
  drain(): Promise<void>;
}

export interface NodeRow {
  id: string;
  /** 0 for the source kind and 1 for the target kind; absent without `nodes.kind`. */
  kind?: number;
  /** Empty without `nodes.label`. */
  label: string;
  /** One for each of `nodes.columns`. */
  texts: string[];
  /** One for each of `correlateWith`; NaN where the cell is empty. */
  numbers: number[];
}

export interface NodeSink {
  add(row: NodeRow): void;
}
