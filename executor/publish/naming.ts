// Joins columns of node numbers to the nodes' names, without holding more than a window of them.
//
// Each partition cuts its rows into windows, and asks the owners for each window's distinct nodes.
// An owner answers in one pass over its ids, in objects of bounded size with a message for each
// window. So a window is read back with a few ranged reads, and nothing is sorted by text.
import { concatRows, frameBytes, sliceRows, take } from '../columns/frame.ts';
import { distinctBelow } from '../columns/orders.ts';
import { pagedReader, pickRows, type RowReader } from '../columns/paged-rows.ts';
import { cutBefore, sequence, shifted, sum } from '../columns/rows.ts';
import { textColumn } from '../columns/text-column.ts';
import { idCount, idReader } from '../compute/id-pages.ts';
import type { NodeNames, Nodes, OwnNames } from '../compute/partition.ts';
import type { Exchange } from '../exchange/exchange.ts';
import type { Envelope } from '../exchange/mailbox.ts';
import { namesByKey } from './all-keys.ts';

const NO_KIND = 2;
/** A larger window saves no reads worth having, and misses the cache more often. */
const MOST_WINDOW_ROWS = 2 ** 21;
/** These bound the reads. A window this large is still small beside the columns that it names. */
const [MOST_WINDOWS, MOST_ANSWERS] = [64, 64];
/** What a row takes in a window beside its text. */
const ROW_BYTES = 16;

export interface NameSource {
  nodes: Pick<Nodes, 'names' | 'starts' | 'allKeys'> & Partial<Pick<Nodes, 'idWidth'>>;
  spareBytes: number;
}

/** The names for some rows of a column of node numbers. */
export type Namer = RowReader<NodeNames>;

/** One of an owner's objects, which covers its nodes up to the local index `end`. */
type Answer = { end: number; envelope: Envelope };

/** The names of own nodes, by their local indexes. */
export function ownNames(exchange: Exchange, { id, ...details }: OwnNames): Namer {
  const readIds = idReader(exchange, id);
  return async (locals) => ({ ...(await readIds(locals)), ...pickRows(details, locals) });
}

export function withoutLabels({ names, ...nodes }: Nodes): NameSource['nodes'] {
  return { ...nodes, names: { ...names, label: undefined } };
}

function blankNames({ kind, label }: OwnNames): NodeNames {
  const blank = textColumn(['']);
  return { id: blank, kind: kind && Uint8Array.of(NO_KIND), label: label && blank };
}

const textBytes = ({ id, label }: OwnNames): number => id.bytes + (label?.bytes.length ?? 0);

function windowStarts(
  { nodes: { names, idWidth = 0 }, spareBytes }: NameSource,
  columns: Uint32Array[],
): number[] {
  const rows = columns[0].length;
  const mean = (bytes = 0): number => bytes / Math.max(1, idCount(names.id));
  // Long ids may lie together, and with another partition.
  const idBytes = Math.max(idWidth, mean(names.id.bytes));
  const rowBytes = ROW_BYTES + idBytes + mean(names.label?.bytes.length);
  const fitting = Math.min(MOST_WINDOW_ROWS, spareBytes / 8 / rowBytes) / columns.length;
  const windows = Math.min(rows, MOST_WINDOWS, Math.ceil(rows / fitting));
  return Array.from({ length: windows + 1 }, (_, at) => Math.ceil((at * rows) / (windows || 1)));
}

/** `asked` has the rising local indexes that each window of each partition wants. */
async function answer(
  exchange: Exchange,
  { nodes: { names }, spareBytes }: NameSource,
  asked: Uint32Array[],
): Promise<void> {
  const read = ownNames(exchange, names);
  const ends = names.id.starts.slice(1);
  const byPage = asked.map((locals) => cutBefore(locals, ends));
  const room = Math.max(spareBytes / 8, textBytes(names) / MOST_ANSWERS);
  const waiting = asked.map((): NodeNames[] => []);
  for (let page = 0, posted = 0, bytes = 0; page < ends.length; page++) {
    for (const [window, runs] of byPage.entries()) {
      if (runs[page].length === 0) continue;
      const found = await read(runs[page]);
      waiting[window].push(found);
      bytes += frameBytes(found);
    }
    await exchange.yield();
    if (bytes < room && page + 1 < ends.length) continue;
    const messages = waiting.map((pieces) => pieces.splice(0));
    await exchange.post(`answer-${posted++}`, [ends[page], ...messages]);
    bytes = 0;
  }
}

async function openAnswers(exchange: Exchange, owner: number, nodes: number): Promise<Answer[]> {
  const answers: Answer[] = [];
  for (let end = 0; end < nodes;) {
    const envelope = await exchange.receive(owner, `answer-${answers.length}`);
    end = await exchange.timed(envelope.read<number>(0));
    answers.push({ end, envelope });
  }
  return answers;
}

async function readAnswers(
  answers: Answer[],
  message: number,
  locals: Uint32Array,
): Promise<NodeNames[]> {
  const runs = cutBefore(
    locals,
    answers.map(({ end }) => end),
  );
  const useful = answers.filter((_, at) => runs[at].length > 0);
  return (
    await Promise.all(useful.map(({ envelope }) => envelope.read<NodeNames[]>(message)))
  ).flat();
}

/** A window's distinct nodes as each owner's local indexes, and each cell's place among them. */
function wantedBy(
  starts: number[],
  cells: Uint32Array[],
): { locals: Uint32Array[]; places(): Uint32Array } {
  // `NO_NODE` counts as the node after the last.
  const { values, positions } = distinctBelow(cells, starts[starts.length - 1]);
  const runs = cutBefore(values, starts.slice(1)).slice(0, -1);
  return { locals: runs.map((run, owner) => shifted(run, -starts[owner])), places: positions };
}

/** A namer for each of some columns of one length, in two steps. `NO_NODE` gets empty names. */
export async function nameNodes(
  exchange: Exchange,
  source: NameSource,
  columns: Uint32Array[],
): Promise<Namer[]> {
  const { names, starts, allKeys } = source.nodes;
  if (allKeys && !names.label) {
    return columns.map((column) => async (rows) => namesByKey(allKeys, column, rows, !!names.kind));
  }
  const { partition, partitions } = exchange;
  const cuts = windowStarts(source, columns);
  const windows = cuts.length - 1;
  const wanted = (window: number): ReturnType<typeof wantedBy> =>
    wantedBy(
      starts,
      columns.map((column) => column.subarray(cuts[window], cuts[window + 1])),
    );
  // Own ids go through the store only where each window would otherwise pass over them there.
  const direct = windows <= 1 || names.id.pages.every((page) => typeof page !== 'string');
  const isAsked = (owner: number): boolean => owner !== partition || !direct;

  const questions = exchange.each((): Uint32Array[] => []);
  for (let window = 0; window < windows && (partitions > 1 || !direct); window++) {
    for (const [owner, locals] of wanted(window).locals.entries()) {
      questions[owner].push(isAsked(owner) ? locals : new Uint32Array());
    }
    await exchange.yield();
  }
  const { notes, mail } = await exchange.swap('ask', { note: windows, mail: questions.splice(0) });
  const asked = mail.splice(0).flat();
  if (asked.some(({ length }) => length > 0)) await answer(exchange, source, asked.splice(0));

  const firstMessage = 1 + sum(notes.slice(0, partition));
  const [readOwn, blank] = [ownNames(exchange, names), blankNames(names)];
  const answers: Promise<Answer[]>[] = [];
  const fetch = async (
    window: number,
    owner: number,
    locals: Uint32Array,
  ): Promise<NodeNames[]> => {
    if (locals.length === 0) return [];
    if (!isAsked(owner)) return [await readOwn(locals)];
    answers[owner] ??= openAnswers(exchange, owner, starts[owner + 1] - starts[owner]);
    return exchange.timed(readAnswers(await answers[owner], firstMessage + window, locals));
  };
  let current: { window: number; found: NodeNames; places: Uint32Array } | undefined;
  const open = async (window: number): Promise<NonNullable<typeof current>> => {
    if (current?.window === window) return current;
    current = undefined;
    await exchange.yield();
    const { locals, places } = wanted(window);
    const pieces = await Promise.all(locals.map((run, owner) => fetch(window, owner, run)));
    return (current = { window, found: concatRows([...pieces.flat(), blank]), places: places() });
  };
  return columns.map((_, column) =>
    pagedReader(cuts, sliceRows(blank, 0, 0), async (window) => {
      const { found, places } = await open(window);
      const own = places.subarray(column * (cuts[window + 1] - cuts[window]));
      return (rows) => pickRows(found, take(own, rows));
    }),
  );
}

/** The names of a bounded number of nodes. */
export async function nameFew(
  exchange: Exchange,
  source: NameSource,
  nodes: Uint32Array,
): Promise<NodeNames> {
  const [namer] = await nameNodes(exchange, source, [nodes]);
  return namer(sequence(nodes.length));
}
