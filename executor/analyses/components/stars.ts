// Alternating large-star and small-star rounds (Kiveris, Lattanzi, Mirrokni, Rastogi and
// Vassilvitskii, "Connected Components in MapReduce and Beyond", 2014). They turn each component
// into a star around its smallest node, in a logarithmic number of rounds.
import { GrowingList, rangeOf, sequence } from '../../columns/rows.ts';
import type { Exchange, Round } from '../../exchange/exchange.ts';

/** Mail is pairs: a node of the receiver, and a neighbour. The note says if stars were all it saw. */
type StarRound = Round<boolean, Uint32Array, null>;

class PairRouter {
  readonly #starts: number[];
  readonly #lists: GrowingList[];

  constructor(starts: number[]) {
    this.#starts = starts;
    this.#lists = starts.slice(1).map(() => new GrowingList());
  }

  tell(node: number, neighbour: number): void {
    const list = this.#lists[rangeOf(this.#starts, node)];
    list.push(node);
    list.push(neighbour);
  }

  tellBoth(a: number, b: number): void {
    this.tell(a, b);
    this.tell(b, a);
  }

  finish(settled: boolean): StarRound {
    return { note: settled, mail: this.#lists.map((list) => list.finish()), state: null };
  }
}

/** Lowers each row's entry, which starts as its own node, to its smallest neighbour. */
function findSmallest(mail: Uint32Array[], smallest: Uint32Array, first: number): void {
  for (const pairs of mail) {
    for (let i = 0; i < pairs.length; i += 2) {
      smallest[pairs[i] - first] = Math.min(smallest[pairs[i] - first], pairs[i + 1]);
    }
  }
}

/** Undoes `findSmallest`, so that a round costs only as much as its mail. */
function forgetSmallest(mail: Uint32Array[], smallest: Uint32Array, first: number): void {
  for (const pairs of mail) {
    for (let i = 0; i < pairs.length; i += 2) smallest[pairs[i] - first] = pairs[i];
  }
}

/** Each node's larger neighbours move to its smallest. */
function largeStar(
  mail: Uint32Array[],
  smallest: Uint32Array,
  first: number,
  router: PairRouter,
): StarRound {
  let settled = true;
  for (const pairs of mail) {
    for (let i = 0; i < pairs.length; i += 2) {
      const [node, neighbour, centre] = [pairs[i], pairs[i + 1], smallest[pairs[i] - first]];
      if (neighbour > node) router.tell(neighbour, centre);
      // In a star, a node is the centre or has the centre as its only neighbour.
      if (centre !== node && centre !== neighbour) settled = false;
    }
  }
  return router.finish(settled);
}

/** Each node and its smaller neighbours move to the smallest of them. */
function smallStar(
  mail: Uint32Array[],
  smallest: Uint32Array,
  first: number,
  router: PairRouter,
): StarRound {
  for (const pairs of mail) {
    for (let i = 0; i < pairs.length; i += 2) {
      const centre = smallest[pairs[i] - first];
      if (pairs[i + 1] !== centre) router.tellBoth(pairs[i + 1], centre);
    }
  }
  for (const pairs of mail) {
    for (let i = 0; i < pairs.length; i += 2) {
      const [node, centre] = [pairs[i], smallest[pairs[i] - first]];
      if (centre !== node) router.tellBoth(node, centre);
      // Once for each node.
      smallest[node - first] = node;
    }
  }
  return router.finish(false);
}

/** For each of this partition's rows, the smallest node that the pairs connect it to. */
export function starRounds(
  exchange: Exchange,
  starts: number[],
  pairs: Uint32Array,
  onRound: (round: number) => void,
): Promise<{ centres: Uint32Array; rounds: number }> {
  const [first, end] = starts.slice(exchange.partition);
  const smallest = sequence(end - first, first);
  return exchange.rounds('star', {
    first(): StarRound {
      const router = new PairRouter(starts);
      for (let i = 0; i < pairs.length; i += 2) router.tellBoth(pairs[i], pairs[i + 1]);
      return router.finish(false);
    },
    next(round, { notes, mail }) {
      findSmallest(mail, smallest, first);
      if (notes.every(Boolean)) return { result: { centres: smallest, rounds: round } };
      onRound(round + 1);
      const step = round % 2 === 0 ? largeStar : smallStar;
      const next = step(mail, smallest, first, new PairRouter(starts));
      forgetSmallest(mail, smallest, first);
      return next;
    },
  });
}
