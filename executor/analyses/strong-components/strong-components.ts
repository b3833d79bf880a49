// Returns the strongly connected components, each labelled by its smallest node. Most graphs have one
// giant, which searches both ways from a busy node find (Slota et al., 2014). As soon as the other
// nodes fit one executor, Tarjan's algorithm finishes them. Until then each round colours every node
// by the first, in a random order, of those that reach it, and then by the first of that colour that
// it reaches (after Orzan, 2004). A component never has two colours, so the edges between colours
// drop out; and the nodes that got one colour twice are the component of that first node.
import { mix } from '../../columns/hashes.ts';
import { rowsWhere, sequence } from '../../columns/rows.ts';
import type { Edges } from '../../compute/edges.ts';
import { Done, NO_NODE, type Graph } from '../../compute/graph.ts';
import type { Algorithm } from '../algorithm.ts';
import { connect } from '../components/components.ts';
import { tarjan } from './tarjan.ts';

/** With this many spare bytes for each edge, Tarjan's algorithm is quicker than a search's steps. */
const SMALL = 256;

/** The edges within a colour. A node whose colour is infinite has none. */
async function within(graph: Graph, edges: Edges, colours: Float64Array): Promise<Edges> {
  const farColours = await graph.pull(edges, colours);
  return edges.filter((near, far) => colours[near] === farColours[far] && colours[near] < Infinity);
}

/** Gives each node the least priority that comes to it along edges within its colour. */
async function recolour(
  graph: Graph,
  direction: 'in' | 'out',
  colours: Float64Array,
): Promise<Float64Array> {
  const edges = await within(graph, await graph.edges(direction), colours);
  // Mixing is a bijection, so no two priorities are equal. The order changes only the steps.
  const priorities = colours.map((colour, local) =>
    colour < Infinity ? mix(graph.first + local + 1) : colour,
  );
  const inReach = async (): Promise<Uint8Array> =>
    new Uint8Array(graph.size).map((_, local) => Number(colours[local] < Infinity));
  return graph.advance(edges, priorities, { length: 0, inReach, paced: true });
}

/** A node has a finite colour in `open` until its component is known, and from then on in `found`. */
function labelRest(graph: Graph, edges: Edges, first: Float64Array): Promise<Uint32Array> {
  const start = { open: first, found: first.map(() => Infinity) };
  return graph.loop(start, async ({ open, found }, round) => {
    const labels = sequence(graph.size, graph.first);
    const isSolved = await graph.handOver(round === 0 ? edges : await within(graph, edges, open), {
      open: rowsWhere(graph.size, (local) => open[local] < Infinity),
      values: labels,
      solve: (rest, names) => tarjan(graph, rest, names),
    });
    if (isSolved && round === 0) return new Done(labels);
    if (isSolved) {
      const smallest = (await connect(graph, await within(graph, edges, found))).labels;
      return new Done(
        labels.map((label, local) => (open[local] < Infinity ? label : smallest[local])),
      );
    }
    const forwards = await recolour(graph, 'in', open);
    const backwards = await recolour(graph, 'out', forwards);
    const isFound = (local: number): boolean => forwards[local] === backwards[local];
    return {
      open: backwards.map((colour, local) => (isFound(local) ? Infinity : colour)),
      found: found.map((colour, local) =>
        Math.min(colour, isFound(local) ? forwards[local] : Infinity),
      ),
    };
  });
}

async function label(graph: Graph, edges: Edges): Promise<Uint32Array> {
  const open = new Float64Array(graph.size);
  if (graph.summary.edges * SMALL < graph.spareBytes) return labelRest(graph, edges, open);
  const busiest = await graph.top(
    open.map((_, local) => graph.inDegree[local] * graph.outDegree[local]),
    1,
  );
  const giant = await graph.roundTrips(busiest.node);
  if (giant === undefined) return labelRest(graph, edges, open);
  const own = giant.includes(1) ? graph.first + giant.indexOf(1) : NO_NODE;
  const smallest = await graph.reduce(own, (all) => Math.min(...all));
  const rest = await labelRest(
    graph,
    edges,
    open.map((_, local) => (giant[local] ? Infinity : 0)),
  );
  return rest.map((other, local) => (giant[local] ? smallest : other));
}

export const strongComponents: Algorithm<'strongComponents'> = async (graph) => {
  const edges = await graph.edges('in');
  const labels = graph.summary.directed
    ? await label(graph, edges)
    : (await connect(graph, edges)).labels;
  return { groupings: [{ labels }], figures: {} };
};
