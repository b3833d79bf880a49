// Returns each node's authority and hub score, by power iteration from equal hubs (Kleinberg, 1999).
// An authority is the weighted sum of the hubs that link to it, and a hub that of the authorities
// that it links to. Each vector's total rides with the step that spreads the vector.
import { InputError } from '../../api/errors.ts';
import { extremesOf } from '../columns/rows.ts';
import type { Edges } from '../compute/edges.ts';
import { Done, type Graph } from '../compute/graph.ts';
import type { Algorithm, Answer } from './algorithm.ts';

interface State {
  /** The next hub scores, before they are divided by their total. */
  hub: Float64Array;
  authority: Float64Array;
  /** How far each authority moved in the round before. */
  changes: Float64Array;
  residuals: number[];
}

/** No two vectors that total 1 are farther apart. */
const MOST_CHANGE = 2;
const [SOURCES, TARGETS] = [0, 1];

/** No vector that totals 1 leads to one that totals more than this. */
async function boundOf(graph: Graph, edges: Edges): Promise<number> {
  let heaviest = edges.weighted ? 0 : 1;
  if (edges.weighted)
    await edges.forEach((_, __, weight) => (heaviest = Math.max(heaviest, weight)));
  const own = [
    heaviest,
    Math.max(extremesOf(graph.inDegree)[1], extremesOf(graph.outDegree)[1], 0),
  ];
  const all = await graph.reduce(own, (parts) => parts);
  const [weight, degree] = own.map((_, at) => Math.max(...all.map((part) => part[at])));
  if (weight === 0 || (weight > 1e-250 && weight < 1e250)) return weight * degree;
  throw new InputError(
    `the heaviest edge weighs ${weight}, and hits needs one between 1e-250 and 1e250 for 64-bit floats; rescale edges.weight`,
  );
}

function scale(values: Float64Array, factor: number, into = values): Float64Array {
  for (let i = 0; i < values.length; i++) into[i] = values[i] * factor;
  return into;
}

function divide(values: Float64Array, divisor: number): Float64Array {
  for (let i = 0; i < values.length; i++) values[i] /= divisor;
  return values;
}

function differences(before: Float64Array, after: Float64Array, into: Float64Array): void {
  for (let i = 0; i < into.length; i++) into[i] = Math.abs(after[i] - before[i]);
}

/** Equal scores that total 1, over one kind if there are two. */
function even(graph: Graph, kind: number): Float64Array {
  const { nodes, kinds } = graph.summary;
  const [share, fits] = [1 / (kinds?.[kind].nodes ?? nodes), kinds && graph.kinds[kind]];
  return new Float64Array(graph.size).map((_, local) => (fits?.(local) === false ? 0 : share));
}

/** The table is ranked by authority, so its first sources could be taken for the best hubs. */
function unrankedHubs({ summary: { kinds } }: Graph): string[] {
  if (kinds === undefined) return [];
  return [
    `HITS ranks by authority, which is 0 for every ${kinds[SOURCES].kind}, so those are listed and cut by id; for the best hubs, sort the whole hits table by hub`,
  ];
}

export const hits: Algorithm<'hits'> = async (graph, { tolerance, maxIterations, damping = 1 }) => {
  const [inEdges, outEdges] = [await graph.edges('in'), await graph.edges('out')];
  const bound = damping * (await boundOf(graph, inEdges)) + (1 - damping);
  if (bound === 0) {
    return {
      values: { authority: even(graph, TARGETS), hub: even(graph, SOURCES) },
      figures: { iterations: 0, converged: true, residual: 0 },
      warnings: ['no edge has a weight above 0, so HITS gave all nodes equal scores'],
    };
  }
  // A power of two, so that it keeps products within range and rounds nothing.
  const unit = 2 ** -Math.ceil(Math.log2(bound));

  /** Makes `scores` total 1, and overwrites `next` with the `kind`'s scores that they lead to. */
  async function spread(
    edges: Edges,
    scores: Float64Array,
    next: Float64Array,
    kind: number,
  ): Promise<void> {
    const total = graph.sum(scores, bound);
    await graph.gather(edges, scale(scores, unit, next), next);
    divide(scores, await total);
    divide(next, (await total) * unit);
    if (damping === 1) return;
    even(graph, kind).forEach((share, i) => (next[i] = damping * next[i] + (1 - damping) * share));
  }

  const [authority, changes] = [new Float64Array(graph.size), new Float64Array(graph.size)];
  const first: State = {
    hub: scale(even(graph, SOURCES), bound),
    authority,
    changes,
    residuals: [],
  };
  let spare: Float64Array = new Float64Array(graph.size);
  return graph.loop<State, Answer<'hits'>>(first, async (state, round) => {
    const { hub, authority, changes } = state;
    const [next, change] = [spare, graph.sum(changes, MOST_CHANGE)];
    await spread(inEdges, hub, next, TARGETS);
    const residual = await change;
    const residuals = round === 0 ? [] : [...state.residuals, residual];
    const converged = round > 0 && residual <= tolerance;
    if (converged || round === maxIterations) {
      const warning = `HITS had not converged after ${round} rounds (the last changed the authorities by ${residual.toPrecision(2)}); raise hits.maxIterations or hits.tolerance`;
      const figures = { iterations: round, converged, residual };
      const warnings = [...(converged ? [] : [warning]), ...unrankedHubs(graph)];
      return new Done({ values: { authority, hub }, residuals, figures, warnings });
    }
    graph.onRound(round + 1);
    await spread(outEdges, next, hub, SOURCES);
    differences(authority, next, changes);
    spare = authority;
    return { hub, authority: next, changes, residuals };
  });
};
