// Leiden's levels (Traag, Waltman and van Eck, "From Louvain to Leiden", 2019): move nodes, cut the
// communities into connected parts, and go on with the graph of the parts. Once that is small, one
// executor finishes it. Every partition has a few values for each node, but only its own lists.
import { take } from '../../columns/frame.ts';
import { sequence } from '../../columns/rows.ts';
import { Done, type Graph } from '../../compute/graph.ts';
import { coarsen, type LevelNodes } from './level.ts';
import { moveInRounds, refineInRounds, type SpreadLevel } from './rounds.ts';
import { SmallLeiden } from './small-graph.ts';

/** The rounding of gains in each sweep: from nodes that are all alone, and from communities. */
const [OPENING, MENDING] = [
  [0.25, 0.05, 0.05, 0],
  [0, 0, 0],
];

/** The other executors wait for a contracted level, so only one this small gets several tries. */
const SEARCHED_ARCS = 2 ** 17;

/** A contracted level. Its lists are made anew from the graph's, so no checkpoint holds any. */
type State = { groupOf: Uint32Array; nodes: LevelNodes } | null;

export interface Options {
  penalty: number;
  /** The communities are an earlier answer, to be changed no more than pays. */
  warm: boolean;
}

function finish(
  graph: Graph,
  level: SpreadLevel,
  { penalty, warm }: Options,
): Promise<Uint32Array> {
  const leiden = new SmallLeiden(penalty, () => graph.yield());
  return level.lists.solve(async (lists) => {
    const whole = { ...level, lists };
    return (await (warm ? leiden.improve(whole) : leiden.search(whole))).communities;
  });
}

/** Every node's community, starting from those of `base`. One may not be connected yet. */
export async function leiden(
  graph: Graph,
  base: SpreadLevel,
  options: Options,
): Promise<Uint32Array> {
  if (base.lists.small) return finish(graph, base, options);
  const { penalty } = options;
  const communities = await graph.loop<State, Uint32Array>(null, async (state, round) => {
    graph.onRound(round + 1);
    const groupOf = state?.groupOf ?? sequence(base.lists.nodes);
    const level = state
      ? { ...state.nodes, lists: await base.lists.contract(groupOf, state.nodes.degrees) }
      : base;
    if (level.lists.small) {
      const warm = options.warm || level.lists.arcs > SEARCHED_ARCS;
      return new Done(take(await finish(graph, level, { penalty, warm }), groupOf));
    }
    await moveInRounds(graph, level, penalty, state || options.warm ? MENDING : OPENING);
    const next = coarsen(level, await refineInRounds(graph, level, penalty));
    if (next.nodes.degrees.length === level.lists.nodes)
      return new Done(take(level.communities, groupOf));
    return { nodes: next.nodes, groupOf: take(next.groupOf, groupOf) };
  });
  await moveInRounds(graph, { ...base, communities }, penalty, MENDING);
  return communities;
}
