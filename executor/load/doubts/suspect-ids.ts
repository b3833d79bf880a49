// Ids that are probably not what the input meant: markers of a missing value, rows swallowed by a
// quote, and several spellings of one id.
import { normalizeId, type IdRule } from '../../../api/normalize-ids.ts';
import { counted } from '../../../api/wording.ts';
import { concatRows, lengthOf, takeRows } from '../../columns/frame.ts';
import { countBefore, idComparison } from '../../columns/id-order.ts';
import { risingOrder } from '../../columns/orders.ts';
import { textAt, textColumn, type TextColumn } from '../../columns/text-column.ts';
import type { Nodes } from '../../compute/partition.ts';
import type { Exchange } from '../../exchange/exchange.ts';
import { excerpt, quoted } from '../../sources/wording.ts';
import type { LoadContext } from '../load-context.ts';

const MARKERS = '\\N NULL null Null NA N/A n/a #N/A <NA> NaN nan None undefined (null) - ?'.split(
  ' ',
);
const RULES: IdRule[] = ['case', 'unicode', 'number'];
const DIFFERENCES = { case: 'case', unicode: 'Unicode form', number: 'how a number is spelt' };
/** Spellings are compared among about this many ids, chosen so that those of one id stay together. */
const SAMPLE_IDS = 2 ** 16;
const LF = 0x0a;

type Sample = { id: TextColumn; kind: Uint8Array; hash: Uint32Array };
type Marker = { id: string; edges: number };

/** The same for any number of partitions. Integers need no look, and so no step. */
export async function doubtIds(
  exchange: Exchange,
  context: LoadContext,
  nodes: Nodes,
): Promise<string[]> {
  if (nodes.numericIds) return [];
  const { text } = context.plan.edges;
  const notes = await exchange.share('doubts', {
    markers: markerHubs(nodes),
    swallower:
      text?.format === 'csv' ? findSwallower(nodes.names.id, text.dialect.delimiter) : undefined,
    sample: sampleIds(nodes),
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
function markerHubs({ names, inDegree, outDegree, summary }: Nodes): Marker[] {
  const [wanted, compare] = [textColumn(MARKERS), idComparison(false)];
  const many = Math.max(2, (3 * summary.edges) / summary.nodes);
  return MARKERS.flatMap((id, row) => {
    let edges = 0;
    let node = countBefore(names.id, wanted, row, compare);
    for (; node < inDegree.length && compare(names.id, node, wanted, row) === 0; node++) {
      edges += inDegree[node] + (summary.directed ? outDegree[node] : 0);
    }
    return edges >= (id === '\\N' ? 1 : many) ? [{ id, edges }] : [];
  });
}

function findSwallower(ids: TextColumn, delimiter: string): string | undefined {
  const { bytes, offsets } = ids;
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

function sampleIds({ names, summary }: Nodes): Sample {
  const { id, kind = new Uint8Array(lengthOf(id)) } = names;
  const limit = (SAMPLE_IDS / summary.nodes) * 2 ** 32;
  const [rows, hashes]: number[][] = [[], []];
  for (let row = 0; row < kind.length; row++) {
    const hash = foldedHash(id, row);
    if (hash >= limit) continue;
    rows.push(row);
    hashes.push(hash);
  }
  return { ...takeRows({ id, kind }, Uint32Array.from(rows)), hash: Uint32Array.from(hashes) };
}

/** Equal for ids that the rules make one. Most are ASCII and no spelt number, and need no string. */
function foldedHash(ids: TextColumn, row: number): number {
  let { bytes } = ids;
  let [start, end] = [ids.offsets[row], ids.offsets[row + 1]];
  let [all, signs, others] = [0, 0, 0];
  for (let at = start; at < end; at++) {
    const byte = bytes[at];
    all |= byte;
    if (byte === 0x2e || (byte | 0x20) === 0x65) signs++;
    else if (byte > 0x39) others++;
  }
  if (all > 0x7f || (others === 0 && signs > 0 && signs <= 2)) {
    bytes = Buffer.from(normalizeId(textAt(ids, row), RULES));
    [start, end] = [0, bytes.length];
  }
  let hash = 0x811c9dc5;
  for (let at = start; at < end; at++) hash = Math.imul(hash ^ (bytes[at] | 0x20), 0x01000193);
  return Math.imul(hash ^ (hash >>> 15), 0x9e3779b1) >>> 0;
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
