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

/** For each row, the smallest of its node and that node's neighbours. */
function smallestNearby(mail: Uint32Array[], first: number, rows: number): Uint32Array {
  const smallest = sequence(rows, first);
  for (const pairs of mail) {
    for (let i = 0; i < pairs.length; i += 2) {
      smallest[pairs[i] - first] = Math.min(smallest[pairs[i] - first], pairs[i + 1]);
    }
  }
  return smallest;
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
  for (let row = 0; row < smallest.length; row++) {
    if (smallest[row] !== first + row) router.tellBoth(first + row, smallest[row]);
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
  return exchange.rounds('star', {
    first(): StarRound {
      const router = new PairRouter(starts);
      for (let i = 0; i < pairs.length; i += 2) router.tellBoth(pairs[i], pairs[i + 1]);
      return router.finish(false);
    },
    next(round, { notes, mail }) {
      const smallest = smallestNearby(mail, first, end - first);
      if (notes.every(Boolean)) return { result: { centres: smallest, rounds: round } };
      onRound(round + 1);
      const step = round % 2 === 0 ? largeStar : smallStar;
      return step(mail, smallest, first, new PairRouter(starts));
    },
  });
}
