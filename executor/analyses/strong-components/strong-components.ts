// Returns the strongly connected components, each labelled by its smallest node. As soon as the
// open nodes fit one executor, Tarjan's algorithm finishes them. Until then each round colours every
// node by the first, in a random order, of those that reach it, and then by the first of that colour
// that it reaches (after Orzan, 2004). A component never has two colours, so the edges between
// colours drop out; and the nodes that got one colour twice are the component of that first node.
import { mix } from '../../columns/hashes.ts';
import { rowsWhere, sequence } from '../../columns/rows.ts';
import type { Edges } from '../../compute/edges.ts';
import { Done, type Graph } from '../../compute/graph.ts';
import type { Algorithm } from '../algorithm.ts';
import { connect } from '../components/components.ts';
import { tarjan } from './tarjan.ts';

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
  return graph.advance(edges, priorities, { length: 0 });
}

export const strongComponents: Algorithm<'strongComponents'> = async (graph) => {
  const edges = await graph.edges('in');
  if (!graph.summary.directed) {
    return { groupings: [{ labels: (await connect(graph, edges)).labels }], figures: {} };
  }
  // A node has a finite colour in `open` until its component is known, and from then on in `found`.
  const first = {
    open: new Float64Array(graph.size),
    found: new Float64Array(graph.size).fill(Infinity),
  };
  const labels = await graph.loop(first, async ({ open, found }, round) => {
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
  return { groupings: [{ labels }], figures: {} };
};
