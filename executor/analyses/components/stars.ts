// Alternating large-star and small-star rounds (Kiveris, Lattanzi, Mirrokni, Rastogi and
// Vassilvitskii, "Connected Components in MapReduce and Beyond", 2014). They turn each component
// into a star around its smallest node, in a logarithmic number of rounds.
import { GrowingList, sequence } from '../../columns/rows.ts';
import { Done, type Graph } from '../../compute/graph.ts';

type Links = { node: Uint32Array; neighbour: Uint32Array };

/** `settled` says that stars were all that the round before saw. */
type State = { links: Links; settled: boolean };

class LinkList {
  readonly #nodes = new GrowingList();
  readonly #neighbours = new GrowingList();

  add(node: number, neighbour: number): void {
    this.#nodes.push(node);
    this.#neighbours.push(neighbour);
  }

  addBoth(a: number, b: number): void {
    this.add(a, b);
    this.add(b, a);
  }

  finish(settled: boolean): State {
    return { links: { node: this.#nodes.finish(), neighbour: this.#neighbours.finish() }, settled };
  }
}

/** Lowers each own node's entry, which starts as the node itself, to its smallest neighbour. */
function findSmallest({ node, neighbour }: Links, smallest: Uint32Array, first: number): void {
  for (let i = 0; i < node.length; i++) {
    smallest[node[i] - first] = Math.min(smallest[node[i] - first], neighbour[i]);
  }
}

/** Each node's larger neighbours move to its smallest. */
function largeStar({ node, neighbour }: Links, smallest: Uint32Array, first: number): State {
  const next = new LinkList();
  let settled = true;
  for (let i = 0; i < node.length; i++) {
    const centre = smallest[node[i] - first];
    if (neighbour[i] > node[i]) next.add(neighbour[i], centre);
    // In a star, a node is the centre or has the centre as its only neighbour.
    if (centre !== node[i] && centre !== neighbour[i]) settled = false;
  }
  for (let i = 0; i < node.length; i++) smallest[node[i] - first] = node[i];
  return next.finish(settled);
}

/** Each node and its smaller neighbours move to the smallest of them. */
function smallStar({ node, neighbour }: Links, smallest: Uint32Array, first: number): State {
  const next = new LinkList();
  for (let i = 0; i < node.length; i++) {
    const centre = smallest[node[i] - first];
    if (neighbour[i] !== centre) next.addBoth(neighbour[i], centre);
  }
  for (let i = 0; i < node.length; i++) {
    if (smallest[node[i] - first] !== node[i]) next.addBoth(node[i], smallest[node[i] - first]);
    smallest[node[i] - first] = node[i];
  }
  return next.finish(false);
}

/** For each own node, the smallest node that the pairs connect it to. */
export function starRounds(
  graph: Graph,
  pairs: Uint32Array,
): Promise<{ centres: Uint32Array; rounds: number }> {
  // Each round leaves it as it found it, and so costs only as much as its links.
  const smallest = sequence(graph.size, graph.first);
  const given = new LinkList();
  for (let i = 0; i < pairs.length; i += 2) given.addBoth(pairs[i], pairs[i + 1]);
  return graph.loop(given.finish(false), async ({ links, settled }, round) => {
    const allSettled = graph.reduce(settled, (all) => all.every(Boolean));
    const own = await graph.send(links);
    findSmallest(own, smallest, graph.first);
    if (await allSettled) return new Done({ centres: smallest, rounds: round });
    graph.onRound(round + 1);
    return (round % 2 === 0 ? largeStar : smallStar)(own, smallest, graph.first);
  });
}
