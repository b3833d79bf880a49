// Returns, for every node, the nodes of highest PageRank within some hops. One pass of lists of
// length k + 1 settles all nodes unless followed ones are excluded. Then those whose lists ran out
// get passes with longer lists while they are many, and breadth-first sweeps once they are few.
import { concatRows, takeRows } from '../../columns/frame.ts';
import { risingOrder } from '../../columns/orders.ts';
import { sequence, sum } from '../../columns/rows.ts';
import type { Algorithm, Answer } from '../algorithm.ts';
import { listPass, type Search } from './list-pass.ts';
import type { Picks } from './picks.ts';
import { checkRoom } from './room.ts';
import { sweepFrom } from './sweep.ts';

const GROWTH = 8;
/** An entry is 8 bytes, and is held as made, as sent and as received. */
const ENTRY_BYTES = 24;

async function pick(search: Search): Promise<Picks> {
  const { graph, settings } = search;
  const found: Picks[] = [];
  let unsure = sequence(graph.size);
  for (let length = settings.topK + (settings.excludeFollowed ? GROWTH : 1); ; length *= GROWTH) {
    const pass = await graph.once(() => listPass(search, unsure, length), `lists-${length}`);
    found.push(pass.picks);
    unsure = pass.unsure;
    const entries = pass.entries + pass.cutLists * length * (GROWTH - 1);
    const fits = graph.reduce(entries * ENTRY_BYTES <= graph.spareBytes, (all) =>
      all.every(Boolean),
    );
    const left = await graph.reduce(unsure.length, sum);
    if (left > length * GROWTH && (await fits)) continue;
    return concatRows(left === 0 ? found : [...found, await sweepFrom(search, unsure)]);
  }
}

export const recommendations: Algorithm<'recommendations'> = async (
  graph,
  settings,
  { answers },
) => {
  const outEdges = await graph.edges('out');
  await checkRoom(graph, outEdges, settings);
  const ranking = await graph.rank(
    (answers.pageRank as Answer<'pageRank'>).values.score as Float64Array,
  );
  const { places } = ranking;
  const picks = await pick({
    graph,
    settings,
    outEdges,
    places,
    farPlaces: await graph.pull(outEdges, places),
  });
  const { local, place, hops } = takeRows(picks, risingOrder(picks.local));
  const { node: partner, value: score } = await ranking.at(place);
  return { pairs: { local, partner, score, hops }, figures: {} };
};
