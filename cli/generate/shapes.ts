import { InputError } from '../../api/errors.ts';
import { scramble, type Random } from './random.ts';

export const ID_STYLES = ['integer', 'text', 'uuid'] as const;
export type IdStyle = (typeof ID_STYLES)[number];

export interface Size {
  nodes: number;
  edges: number;
}

/** One end of the edges. Its nodes are numbered from the most to the least linked. */
export interface Side {
  column: string;
  nodes: number;
  textId(id: number): string;
}

export interface Model {
  source: Side;
  target: Side;
  bipartite: boolean;
  weight?: { column: string; draw(): number };
  /** How its ids are spelt, unless the user chooses. Default: as integers. */
  ids?: IdStyle;
  /** Set if `draw` never repeats an edge. */
  distinct?: true;
  /** Fills source, target, source, target ... */
  draw(pairs: Uint32Array): void;
}

export const SHAPES = {
  rmat: { nodes: 2 ** 20, edges: 16_087_311, model: rmat },
  follows: { nodes: 3_000_000, edges: 200_000_000, model: follows },
  commits: { nodes: 7_000_000, edges: 49_000_000, model: commits },
  planted: { nodes: 1_000_000, edges: 9_000_000, model: planted },
  uniform: { nodes: 8_000_000, edges: 16_000_000, model: uniform },
  hub: { nodes: 8_000_001, edges: 8_000_000, model: hub },
  duplicates: { nodes: 10_000_000, edges: 10_000_000, model: duplicates },
} satisfies Record<string, Size & { model(size: Size, random: Random): Model }>;

export type Shape = keyof typeof SHAPES;

function users(column: string, nodes: number): Side {
  return { column, nodes, textId: (id) => `user-${id}` };
}

/** R-MAT (Chakrabarti et al., 2004) with Graph500's quadrants: 0.57, 0.19, 0.19 and 0.05. */
function rmat({ nodes }: Size, random: Random): Model {
  const levels = Math.ceil(Math.log2(nodes));
  return {
    source: users('source', nodes),
    target: users('target', nodes),
    bipartite: false,
    draw(pairs) {
      for (let at = 0; at < pairs.length;) {
        let source = 0;
        let target = 0;
        for (let level = 0; level < levels; level++) {
          const chance = random.next();
          const quadrant = +(chance >= 0.57) + +(chance >= 0.76) + +(chance >= 0.95);
          source = (source << 1) | (quadrant >> 1);
          target = (target << 1) | (quadrant & 1);
        }
        if (source >= nodes || target >= nodes) continue;
        pairs[at++] = source;
        pairs[at++] = target;
      }
    },
  };
}

/** Draws under a power law, except that nodes also take turns, so that nearly all get an edge. */
function skewedEnds(nodes: number, edges: number, power: number, random: Random): () => number {
  let turn = 0;
  return () =>
    random.next() * edges < nodes * 1.2 ? turn++ % nodes : random.skewedBelow(nodes, power);
}

function drawEnds(source: () => number, target: () => number): Model['draw'] {
  return (pairs) => {
    for (let at = 0; at < pairs.length; at += 2) {
      pairs[at] = source();
      pairs[at + 1] = target();
    }
  };
}

/** A follower list. Followers are far more unevenly spread than followees. */
function follows({ nodes, edges }: Size, random: Random): Model {
  return {
    source: users('follower', nodes),
    target: users('followee', nodes),
    bipartite: false,
    draw: drawEnds(skewedEnds(nodes, edges, 2, random), () => random.skewedBelow(nodes, 3)),
  };
}

/** Makes ids differ in length, as real ones do. */
function filler(id: number, shortest: number, longest: number): string {
  const bits = scramble(id + 1);
  return bits
    .toString(36)
    .repeat(longest)
    .slice(0, shortest + (bits % (longest - shortest + 1)));
}

/** Four committers to three repositories, linked by their number of commits. */
function commits({ nodes, edges }: Size, random: Random): Model {
  const repos = Math.max(1, Math.round((nodes * 3) / 7));
  const committers = nodes - repos;
  return {
    source: {
      column: 'committer',
      nodes: committers,
      textId: (id) => `user-${id}-${filler(id, 4, 15)}@example.com`,
    },
    target: {
      column: 'repo',
      nodes: repos,
      textId: (id) => `org-${id >> 2}/repo-${id}-${filler(id, 2, 9)}`,
    },
    bipartite: true,
    ids: 'text',
    weight: { column: 'commits', draw: () => Math.ceil(1 / (random.next() + 1e-5) - 0.99) },
    draw: drawEnds(skewedEnds(committers, edges, 2, random), skewedEnds(repos, edges, 2, random)),
  };
}

/** A community for each thousand nodes, of skewed sizes. Seven edges in ten are drawn inside one. */
function planted({ nodes }: Size, random: Random): Model {
  const communities = Math.max(8, Math.round(nodes / 1000));
  const firstOf = (community: number): number =>
    Math.ceil(nodes * Math.cbrt(community / communities));
  return {
    source: users('source', nodes),
    target: users('target', nodes),
    bipartite: false,
    draw(pairs) {
      for (let at = 0; at < pairs.length;) {
        const one = random.below(nodes);
        const community = Math.floor(communities * (one / nodes) ** 3);
        const [first, end] =
          random.next() < 0.7 ? [firstOf(community), firstOf(community + 1)] : [0, nodes];
        const other = first + random.below(end - first);
        if (one === other) continue;
        // One direction only, so that the edges are also distinct when read as undirected.
        pairs[at++] = Math.min(one, other);
        pairs[at++] = Math.max(one, other);
      }
    },
  };
}

function uniform({ nodes }: Size, random: Random): Model {
  const anyNode = (): number => random.below(nodes);
  return {
    source: users('source', nodes),
    target: users('target', nodes),
    bipartite: false,
    draw: drawEnds(anyNode, anyNode),
  };
}

/** Each edge is one more follower of the same node, so there is one node more than edges. */
function hub({ nodes, edges }: Size): Model {
  if (edges >= nodes) {
    throw new InputError(
      `a hub with ${edges} followers needs ${edges + 1} nodes; raise --nodes or leave it out`,
    );
  }
  let followers = 0;
  return {
    source: users('follower', nodes),
    target: users('followee', nodes),
    bipartite: false,
    distinct: true,
    draw: drawEnds(
      () => ++followers,
      () => 0,
    ),
  };
}

/** Pairs of records that match. Records come in fours, and a pair is two of the same four. */
function duplicates({ nodes }: Size, random: Random): Model {
  return {
    source: users('record', nodes),
    target: users('match', nodes),
    bipartite: false,
    ids: 'uuid',
    draw(pairs) {
      for (let at = 0; at < pairs.length;) {
        const record = random.below(nodes);
        const match = record ^ (1 + random.below(3));
        if (match >= nodes) continue;
        pairs[at++] = record;
        pairs[at++] = match;
      }
    },
  };
}
