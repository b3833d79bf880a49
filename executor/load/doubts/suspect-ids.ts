// Ids that are probably not what the input meant: markers of a missing value, rows swallowed by a
// quote, and several spellings of one id.
import { normalizeId, type IdRule } from '../../../api/normalize-ids.ts';
import { counted } from '../../../api/wording.ts';
import { concatRows, lengthOf, takeRows } from '../../columns/frame.ts';
import { risingOrder } from '../../columns/orders.ts';
import { textAt, textColumn, type TextColumn } from '../../columns/text-column.ts';
import { eachPage, findIds } from '../../compute/id-pages.ts';
import type { Nodes } from '../../compute/partition.ts';
import type { Exchange } from '../../exchange/exchange.ts';
import { excerpt, quoted } from '../../sources/wording.ts';
import type { LoadContext } from '../load-context.ts';
import { foldedHash, RULES, wordsOf } from './folded-hash.ts';

const MARKERS = '\\N NULL null Null NA N/A n/a #N/A <NA> NaN nan None undefined (null) - ?'.split(
  ' ',
);
const DIFFERENCES = { case: 'case', unicode: 'Unicode form', number: 'how a number is spelt' };
/** Spellings are compared among about this many ids, chosen so that those of one id stay together. */
const SAMPLE_IDS = 2 ** 16;
/** Long ids are fewer, since every partition gets the whole sample. */
const SAMPLE_BYTES = 4 * 2 ** 20;
const LF = 0x0a;

type Sample = { id: TextColumn; kind: Uint8Array; hash: Uint32Array };
type Marker = { id: string; edges: number };

/** The same for any number of partitions. Integers need no look, and so no step. */
export async function doubtIds(
  exchange: Exchange,
  context: LoadContext,
  nodes: Nodes,
  idBytes: number,
): Promise<string[]> {
  if (nodes.numericIds) return [];
  const { text } = context.plan.edges;
  const delimiter = text?.format === 'csv' ? text.dialect.delimiter : undefined;
  const share = Math.min(SAMPLE_IDS / nodes.summary.nodes, SAMPLE_BYTES / idBytes);
  const notes = await exchange.share('doubts', {
    markers: await markerHubs(exchange, nodes),
    ...(await lookOver(exchange, nodes, share, delimiter)),
  });
  const warnings: string[] = [];
  const [marker] = notes
    .flatMap(({ markers }) => markers)
    .sort((a, b) => b.edges - a.edges || (a.id < b.id ? -1 : 1));
  if (marker && !context.spec.edges.nullValues) {
    warnings.push(
      `${quoted(marker.id)} is a node with ${counted(marker.edges, 'edge')}. If it marks a missing ` +
        `value, leave those rows out with edges.nullValues and edges.onBadRow: skip ` +
        `(--null '${marker.id}' --on-bad-row skip).`,
    );
  }
  const swallower = notes.find((note) => note.swallower)?.swallower;
  if (swallower) {
    warnings.push(
      `The id "${swallower}" holds line breaks and delimiters, so a quote may have swallowed ` +
        'rows. If quotes are ordinary characters here, set edges.quote: none (--quote none).',
    );
  }
  const sample = concatRows(notes.map((note) => note.sample));
  return [...warnings, ...doubtSpellings(sample, text?.floatIds ? ['case', 'unicode'] : RULES)];
}

/** `NA` is also a country and `null` a package, so only one with many edges is suspect. */
async function markerHubs(
  exchange: Exchange,
  { names, inDegree, outDegree, summary }: Nodes,
): Promise<Marker[]> {
  const { first, count } = await findIds(exchange, names.id, textColumn(MARKERS), false);
  const many = Math.max(2, (3 * summary.edges) / summary.nodes);
  return MARKERS.flatMap((id, row) => {
    let edges = 0;
    for (let node = first[row]; node < first[row] + count[row]; node++) {
      edges += inDegree[node] + (summary.directed ? outDegree[node] : 0);
    }
    return edges >= (id === '\\N' ? 1 : many) ? [{ id, edges }] : [];
  });
}

function findSwallower(ids: TextColumn, delimiter: string): string | undefined {
  const { offsets } = ids;
  // A buffer searches many bytes at a time.
  const bytes = Buffer.from(ids.bytes.buffer, ids.bytes.byteOffset, ids.bytes.length);
  for (
    let at = bytes.indexOf(LF), row = 0;
    at >= 0 && at < offsets.at(-1)!;
    at = bytes.indexOf(LF, offsets[row + 1])
  ) {
    while (offsets[row + 1] <= at) row++;
    const id = textAt(ids, row);
    if (id.includes(delimiter)) return excerpt(id, 60);
  }
  return undefined;
}

/** One pass over the ids, which samples about a `share` of them. */
async function lookOver(
  exchange: Exchange,
  { names }: Nodes,
  share: number,
  delimiter?: string,
): Promise<{ swallower?: string; sample: Sample }> {
  const limit = share * 2 ** 32;
  const samples = [sampleIds(textColumn([]), new Uint8Array(), limit)];
  let swallower: string | undefined;
  for await (const { first, id } of eachPage(exchange, names.id)) {
    if (delimiter !== undefined) swallower ??= findSwallower(id, delimiter);
    const kind = names.kind?.subarray(first, first + lengthOf(id)) ?? new Uint8Array(lengthOf(id));
    samples.push(sampleIds(id, kind, limit));
  }
  return { swallower, sample: concatRows(samples) };
}

function sampleIds(id: TextColumn, kind: Uint8Array, limit: number): Sample {
  const [rows, hashes]: number[][] = [[], []];
  const words = wordsOf(id.bytes);
  for (let row = 0; row < kind.length; row++) {
    const hash = foldedHash(id, words, row);
    if (hash >= limit) continue;
    rows.push(row);
    hashes.push(hash);
  }
  return { ...takeRows({ id, kind }, Uint32Array.from(rows)), hash: Uint32Array.from(hashes) };
}

function doubtSpellings({ id, kind, hash }: Sample, rules: IdRule[]): string[] {
  const order = risingOrder(hash);
  const firsts = new Map<string, string>();
  const pairs: string[][] = [];
  for (let at = 0; at < order.length; at++) {
    const row = order[at];
    if (hash[row] !== hash[order[at - 1]] && hash[row] !== hash[order[at + 1]]) continue;
    const text = textAt(id, row);
    const key = `${kind[row]}${normalizeId(text, rules)}`;
    if (firsts.has(key)) pairs.push([firsts.get(key)!, text]);
    else firsts.set(key, text);
  }
  if (pairs.length === 0) return [];
  const joins = (some: IdRule[], [a, b]: string[]): boolean =>
    normalizeId(a, some) === normalizeId(b, some);
  const needed = rules.reduce((kept, rule) => {
    const fewer = kept.filter((other) => other !== rule);
    return pairs.every((pair) => joins(fewer, pair)) ? fewer : kept;
  }, rules);
  return [
    `Some ids differ only in ${needed.map((rule) => DIFFERENCES[rule]).join(' or ')}, such as ` +
      `${pairs[0].map(quoted).join(' and ')}, and are separate nodes. To make them one, set ` +
      `edges.normalizeIds: [${needed.join(', ')}] (--normalize-ids ${needed.join(',')}).`,
  ];
}
