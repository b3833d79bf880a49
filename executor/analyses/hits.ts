// Returns each node's authority and hub score, by power iteration from equal hubs (Kleinberg, 1999).
// An authority is the weighted sum of the hubs that link to it, and a hub that of the authorities
// that it links to. What such sums will total is known before the pass, and rides with its step.
import { InputError } from '../../api/errors.ts';
import { extremesOf } from '../columns/rows.ts';
import type { Edges } from '../compute/edges.ts';
import { Done, type Graph } from '../compute/graph.ts';
import type { Algorithm, Answer } from './algorithm.ts';

/** The authorities follow from the hubs, and are kept only to see how far they move. */
type State = { hub: Float64Array; authority: Float64Array; residuals: number[] };

/** No two vectors that total 1 are farther apart. */
const MOST_CHANGE = 2;
const [SOURCES, TARGETS] = [0, 1];

/** The heaviest edge's weight, and the highest degree. */
async function extremes(graph: Graph, edges: Edges): Promise<number[]> {
  let heaviest = edges.weighted ? 0 : 1;
  if (edges.weighted)
    await edges.forEach((_, __, weight) => (heaviest = Math.max(heaviest, weight)));
  const own = [
    heaviest,
    Math.max(extremesOf(graph.inDegree)[1], extremesOf(graph.outDegree)[1], 1),
  ];
  const all = await graph.reduce(own, (parts) => parts);
  const [weight, degree] = own.map((_, at) => Math.max(...all.map((part) => part[at])));
  if (weight === 0 || (weight > 1e-250 && weight < 1e250)) return [weight, degree];
  throw new InputError(
    `the heaviest edge weighs ${weight}, and hits needs one between 1e-250 and 1e250 for 64-bit floats; rescale edges.weight`,
  );
}

/** Each own node's in-weight and out-weight, which are at most `bound`. */
async function totalWeights(graph: Graph, edges: Edges, bound: number): Promise<Float64Array[]> {
  const [inward, outward] = [new Float64Array(graph.inDegree), new Float64Array(graph.outDegree)];
  if (!edges.weighted) return [inward, outward];
  const ones = new Float64Array(graph.size).fill(1);
  return [await graph.gather(edges, ones, inward), await graph.scatter(ones, bound, outward)];
}

function products(values: Float64Array, factors: Float64Array, into: Float64Array): Float64Array {
  for (let i = 0; i < into.length; i++) into[i] = values[i] * factors[i];
  return into;
}

function divide(values: Float64Array, divisor: number): Float64Array {
  for (let i = 0; i < values.length; i++) values[i] /= divisor;
  return values;
}

/** Overwrites `before`. */
function changes(before: Float64Array, after: Float64Array): Float64Array {
  for (let i = 0; i < before.length; i++) before[i] = Math.abs(after[i] - before[i]);
  return before;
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
  const edges = await graph.edges('in');
  const [heaviest, degree] = await extremes(graph, edges);
  if (heaviest === 0) {
    return {
      values: { authority: even(graph, TARGETS), hub: even(graph, SOURCES) },
      figures: { iterations: 0, converged: true, residual: 0 },
      warnings: ['no edge has a weight above 0, so HITS gave all nodes equal scores'],
    };
  }
  const weightsTo = await totalWeights(graph, edges, heaviest * degree);

  /** Overwrites `next` with the `kind`'s scores that the other kind's lead to. Both total 1. */
  async function spread(scores: Float64Array, kind: number, next: Float64Array): Promise<void> {
    const total = graph.sum(products(scores, weightsTo[kind], next), heaviest * degree);
    if (kind === TARGETS) await graph.gather(edges, scores, next);
    else await graph.scatter(scores, heaviest, next);
    if (damping < 1)
      even(graph, kind).forEach(
        (share, i) => (next[i] = damping * next[i] + (1 - damping) * share),
      );
    divide(next, damping * (await total) + (1 - damping));
  }

  const first = {
    hub: even(graph, SOURCES),
    authority: new Float64Array(graph.size),
    residuals: [],
  };
  let spare: Float64Array = new Float64Array(graph.size);
  return graph.loop<State, Answer<'hits'>>(first, async ({ hub, ...before }, round) => {
    const [authority, iterations] = [spare, round + 1];
    graph.onRound(iterations);
    await spread(hub, TARGETS, authority);
    spare = changes(before.authority, authority);
    const change = graph.sum(spare, MOST_CHANGE);
    await spread(authority, SOURCES, hub);
    const residual = await change;
    const [residuals, converged] = [[...before.residuals, residual], residual <= tolerance];
    if (!converged && iterations < maxIterations) return { hub, authority, residuals };
    const warning = `HITS had not converged after ${iterations} rounds (the last changed the authorities by ${residual.toPrecision(2)}); raise hits.maxIterations or hits.tolerance`;
    const figures = { iterations, converged, residual };
    const warnings = [...(converged ? [] : [warning]), ...unrankedHubs(graph)];
    return new Done({ values: { authority, hub }, residuals, figures, warnings });
  });
};
