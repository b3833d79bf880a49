// Returns connected communities of high modularity, each labelled by its smallest node, with the
// edges inside each and its conductance. The method is Leiden, in an order that only hashes decide.
import type { SettingsOf } from '../../../api/analyses/catalogue.ts';
import { concat, concatRows, take } from '../../columns/frame.ts';
import { distinct } from '../../columns/orders.ts';
import { sequence, sum } from '../../columns/rows.ts';
import type { ListBlock, WholeLists } from '../../compute/edges.ts';
import { NO_NODE, type Graph } from '../../compute/graph.ts';
import type { Algorithm, Answer } from '../algorithm.ts';
import { connect } from '../components/components.ts';
import { groupTotals } from '../group-totals.ts';
import { chanceModularity } from './chance.ts';
import { leiden } from './leiden.ts';
import { volumesOf } from './level.ts';
import { modularityOf } from './small-graph.ts';

/** The margin over chance, as a share of chance times what it leaves, below which we warn. */
const WEAK = 0.2;

/** Splits each community into its connected pieces, which can only raise the modularity. */
async function connectedPieces(graph: Graph, communities: Uint32Array): Promise<Uint32Array> {
  const edges = await graph.edges('in');
  const [own, theirs] = [communities.subarray(graph.first), take(communities, edges.neighbours)];
  const inside = edges.filter((near, far, weight) => own[near] === theirs[far] && weight > 0);
  return (await connect(graph, inside)).labels;
}

type Borders = Record<'edges' | 'cut', Float64Array>;

/** An edge inside is counted at its smaller end. */
function countBorders(block: ListBlock, labels: Uint32Array, own: Borders, firstOwn: number): void {
  const { first, end, offsets, far, weights } = block;
  for (let node = first; node < end; node++) {
    for (let i = offsets[node - first]; i < offsets[node - first + 1]; i++) {
      if (labels[far[i]] !== labels[node]) own.cut[node - firstOwn] += weights ? weights[i] : 1;
      else if (far[i] > node) own.edges[node - firstOwn]++;
    }
  }
}

async function bordersOf(
  graph: Graph,
  { lists, loops }: WholeLists,
  labels: Uint32Array,
): Promise<Borders> {
  const own = { edges: new Float64Array(loops), cut: new Float64Array(graph.size) };
  for await (const block of lists.blocks()) countBorders(block, labels, own, graph.first);
  return own;
}

function weakness(modularity: number, chance: number): string[] {
  if (modularity > chance + WEAK * Math.max(0, chance * (1 - chance))) return [];
  return [
    `the communities may mean little: their modularity is ${modularity.toFixed(3)}, and a random graph with these degrees reaches about ${chance.toFixed(3)}`,
  ];
}

/** Labels below the node count for earlier groups. A new node begins alone. */
function firstLabels(groups: Uint32Array): Uint32Array {
  const { values, positions } = distinct(groups);
  let unused = values.length - 1;
  return positions.map((position, node) => (groups[node] === NO_NODE ? unused++ : position));
}

/** `start` gives each own node's earlier group. */
async function findCommunities(
  graph: Graph,
  { resolution, seed, warmStart }: SettingsOf<'communities'>,
  start?: Uint32Array,
): Promise<Answer<'communities'>> {
  const whole = await graph.wholeLists(await graph.edges('both'));
  const own = { degrees: whole.degrees, hashes: await graph.hashes(seed), start };
  const { degrees, hashes, start: given } = await graph.reduce(own, concatRows);
  const total = sum(degrees);
  const penalty = resolution / (total || 1);
  const base = {
    lists: whole.lists,
    degrees,
    hashes,
    communities: given ? firstLabels(given) : sequence(degrees.length),
  };
  const found = await graph.once(() => leiden(graph, base, { penalty, warm: start !== undefined }));
  const labels = await connectedPieces(graph, found);

  const all = await graph.reduce(labels, concat);
  const borders = await bordersOf(graph, whole, all);
  const allCut = graph.reduce(sum(borders.cut), sum);
  const { edges, cut } = await groupTotals(graph, labels, borders);
  const volumes = volumesOf(all, degrees);
  const conductance = cut.map((weight, local) => {
    const volume = volumes[graph.first + local];
    return weight && weight / Math.min(volume, total - volume);
  });
  const modularity = modularityOf(volumes, await allCut, penalty);
  const randomModularity = await chanceModularity(graph, base, resolution);
  return {
    groupings: [{ labels, measures: { edges, conductance } }],
    figures: {
      modularity,
      randomModularity,
      warmStart: warmStart ? start !== undefined : undefined,
    },
    warnings: weakness(modularity, randomModularity),
  };
}

export const communities: Algorithm<'communities'> = (graph, settings, { start }) =>
  findCommunities(graph, settings, start?.groups);
