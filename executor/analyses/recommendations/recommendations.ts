// For every node, the highest-ranked nodes within some hops. One pass of lists of length k + 1
// settles all nodes unless followed ones are excluded. Then those whose lists ran out get passes
// with longer lists while they are many, and breadth-first sweeps once they are few.
import type { RecommendationsSpec } from '../../../api/analyses/schema.ts';
import { concatRows, takeRows } from '../../columns/frame.ts';
import { risingOrder } from '../../columns/orders.ts';
import { rangeOf, sequence, sum } from '../../columns/rows.ts';
import type { Exchange } from '../../exchange/exchange.ts';
import { lookUp, routeRows, sortFalling, type Spread } from '../../exchange/spread-rows.ts';
import { pull } from '../../compute/ghosts.ts';
import { outLinks } from '../../compute/views.ts';
import type { Analysis, ComputeContext } from '../analysis.ts';
import type { Ranks } from '../page-rank/page-rank.ts';
import { listPass, type Search } from './list-pass.ts';
import type { Picks } from './picks.ts';
import { publishRecommendations } from '../../publish/pairs.ts';
import { sweepFrom } from './sweep.ts';

/** By row, then best first. */
export type Recommended = {
  row: Uint32Array;
  node: Uint32Array;
  score: Float64Array;
  hops: Uint32Array;
};

type Ranking = Spread<{ value: Float64Array; node: Uint32Array }>;

const GROWTH = 8;
/** An entry is 8 bytes, and is held as made, as sent and as received. */
const ENTRY_BYTES = 24;

async function placesOf(
  exchange: Exchange,
  starts: number[],
  ranking: Ranking,
): Promise<Uint32Array> {
  const { partition } = exchange;
  const { node } = ranking.rows;
  const told = { node, place: sequence(node.length, ranking.starts[partition]) };
  const own = await routeRows(exchange, 'places', told, (i) => rangeOf(starts, node[i]));
  const places = new Uint32Array(own.node.length);
  own.node.forEach((number, i) => (places[number - starts[partition]] = own.place[i]));
  return places;
}

async function pick(exchange: Exchange, context: ComputeContext, search: Search): Promise<Picks> {
  const { settings, places } = search;
  const onHop = (round: number): void =>
    context.report({ stage: 'recommendations', round, rounds: settings.hops });
  const found: Picks[] = [];
  let rows = sequence(places.length);
  let length = settings.topK + (settings.excludeFollowed ? GROWTH : 1);
  for (; ; length *= GROWTH) {
    const pass = await exchange.stage(`lists-${length}`, (inner) =>
      listPass(inner, search, { rows, length }, onHop),
    );
    found.push(pass.picks);
    rows = pass.unsure;
    const entries = pass.entries + pass.cutLists * length * (GROWTH - 1);
    const notes = await exchange.share(`unsure-${length}`, { count: rows.length, entries });
    const counts = notes.map(({ count }) => count);
    const longerListsPay = sum(counts) > length * GROWTH;
    const longerListsFit = notes.every((note) => note.entries * ENTRY_BYTES <= context.spareBytes);
    if (longerListsPay && longerListsFit) continue;
    const { inLinks } = context.graph;
    found.push(await sweepFrom(exchange, { settings, inLinks, places, rows, counts }));
    return concatRows(found);
  }
}

async function recommend(exchange: Exchange, context: ComputeContext): Promise<Recommended> {
  const { graph, spec } = context;
  const { scores } = context.computed.pageRank as Ranks;
  const node = sequence(scores.length, graph.starts[exchange.partition]);
  const ranking = await sortFalling(exchange.within('ranking'), { value: scores, node });
  const places = await placesOf(exchange, graph.starts, ranking);
  const links = await outLinks(exchange, context);
  const unordered = await pick(exchange, context, {
    settings: spec.analyses.recommendations as RecommendationsSpec,
    outLinks: links,
    places,
    slotPlaces: await pull(exchange, 'slot-places', links, places),
    nodes: graph.summary.nodes,
  });
  const { row, place, hops } = takeRows(unordered, risingOrder(unordered.row));
  const picked = await lookUp(exchange, 'picked', ranking, place);
  return { row, node: picked.node, score: picked.value, hops };
}

export const recommendations: Analysis = {
  name: 'recommendations',
  wanted: (spec) => spec.analyses.recommendations !== undefined,
  tables: () => ['recommendations'],
  compute: async (exchange, context) => ({ recommendations: await recommend(exchange, context) }),
  publish: publishRecommendations,
};
