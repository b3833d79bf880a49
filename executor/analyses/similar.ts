// Returns, for every node, the nodes whose out-neighbours are most like its own. A neighbour shared
// by d nodes costs d² comparisons, so those are counted first, and too many are refused.
import type { SettingsOf } from '../../api/analyses/catalogue.ts';
import { InputError } from '../../api/errors.ts';
import { LIMITS } from '../../api/limits.ts';
import { counted, formatCount } from '../../api/wording.ts';
import { sum } from '../columns/rows.ts';
import type { Graph, Likeness } from '../compute/graph.ts';
import type { Algorithm } from './algorithm.ts';

type Measure = SettingsOf<'similar'>['measure'];

const MEASURES: Record<Measure, Pick<Likeness, 'weigh' | 'scale'>> = {
  jaccard: { scale: 'union' },
  cosine: { scale: 'geometricMean' },
  common: { scale: 'none' },
  adamicAdar: { weigh: (sharers) => 1 / Math.log(sharers), scale: 'none' },
};

/** Values of `maxNeighbourDegree` to advise: 1, 2, 5, 10 ... */
const CAPS = Array.from({ length: 30 }, (_, i) => [1, 2, 5][i % 3] * 10 ** Math.floor(i / 3));

async function degreesWithoutLoops(graph: Graph): Promise<Uint32Array[]> {
  const [inward, outward] = [graph.inDegree.slice(), graph.outDegree.slice()];
  const edges = await graph.edges('in');
  if (graph.summary.selfLoops === 0) return [inward, outward];
  await edges.forEach((near, far) => {
    if (edges.neighbours[far] !== graph.first + near) return;
    inward[near]--;
    outward[near]--;
  });
  return [inward, outward];
}

/** Throws if there are too many for the executors. */
async function countComparisons(graph: Graph, sharers: Uint32Array): Promise<number> {
  const own = new Float64Array(CAPS.length);
  for (const degree of sharers) own[CAPS.findIndex((cap) => degree <= cap)] += degree * degree;
  const all = await graph.reduce(own, (parts) => parts);
  const byCap = CAPS.map((_, at) => sum(all.map((part) => part[at])));
  const [total, most] = [sum(byCap), LIMITS.comparisons * all.length];
  if (total <= most) return total;
  const cap = CAPS.findLast((_, at) => sum(byCap.slice(0, at + 1)) <= most);
  const executors = Math.ceil(total / LIMITS.comparisons);
  const more = executors > LIMITS.executors ? '' : `, or run ${executors} executors`;
  throw new InputError(
    `similar would make ${formatCount(total)} comparisons, over the limit of ${formatCount(most)} for ${counted(all.length, 'executor')}, since a neighbour that n nodes share costs n × n; set analyses.similar.maxNeighbourDegree to ${cap} or less${more}`,
  );
}

export const similar: Algorithm<'similar'> = async (graph, settings) => {
  const { measure, topK, excludeLinked, minScore = 0, maxNeighbourDegree = Infinity } = settings;
  const [inward, sizes] = await degreesWithoutLoops(graph);
  const isIgnored = (degree: number): boolean => degree > maxNeighbourDegree;
  const ignored = graph.reduce(inward.filter(isIgnored).length, sum);
  const sharers = inward.map((degree) => (degree < 2 || isIgnored(degree) ? 0 : degree));
  const comparisons = await countComparisons(graph, sharers);
  const ignoredNeighbours = await ignored;
  const choice = { topK, minScore, excludeLinked };
  return {
    pairs: await graph.mostAlike({ ...MEASURES[measure], ...choice, sizes, sharers }),
    figures: { measure, exact: ignoredNeighbours === 0, ignoredNeighbours, comparisons },
  };
};
