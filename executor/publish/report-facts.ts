// Gathers the report's share of the graph: the top nodes, the links among them, and the degrees.
import type { GraphJobSpec } from '../../api/graph-job.ts';
import type { ReportData, ReportNode } from '../../report/report-data.ts';
import type { Answers } from '../analyses/algorithm.ts';
import { concatRows, takeRows } from '../columns/frame.ts';
import { sequence, sum } from '../columns/rows.ts';
import { textAt } from '../columns/text-column.ts';
import type { Graph } from '../compute/graph.ts';
import type { NodeAttributes, Nodes } from '../compute/partition.ts';
import type { Exchange } from '../exchange/exchange.ts';
import { lookUp } from '../exchange/spread-rows.ts';
import { wideningBins } from './bins.ts';
import { largestCommunities, rankFew, type RankedNodes } from './community-facts.ts';
import { joinMapLinks, mapLinks, type MapLinks } from './map-links.ts';
import { measureFrame, readMeasures } from './measures.ts';
import { nameFew } from './naming.ts';
import { describeNode } from './node-columns.ts';
import { nodeMeasures } from './node-table.ts';
import { ownTopNodes, topOfAll } from './ranking.ts';

const TABLE_ROWS = 1000;

export type GraphFacts = Pick<ReportData, 'rankedBy' | 'attributeNames' | 'nodes' | 'mapNodes'> &
  Pick<ReportData, 'linksAmongMapNodes' | 'degrees' | 'communities'> & { links: MapLinks };

interface FactsContext {
  spec: GraphJobSpec;
  nodes: Nodes;
  answers: Answers;
  spareBytes: number;
}

type GraphContext = Omit<FactsContext, 'spareBytes'> & { graph: Graph };

type TopNodes = { node: Uint32Array; value: Float64Array | Uint32Array };

export function standingOf({ inDegree }: Nodes, { pageRank }: Answers): TopNodes['value'] {
  return pageRank?.values.score ?? inDegree;
}

/** Only the first partition, which draws the report, gets the nodes. */
async function describeTop(
  exchange: Exchange,
  context: FactsContext,
  { node, value, rank }: RankedNodes,
): Promise<ReportNode[]> {
  const { nodes, spec, answers } = context;
  const { starts, attributes, inDegree, outDegree } = nodes;
  const wanted = exchange.partition === 0 ? node : new Uint32Array();
  const columns = nodeMeasures(spec, answers, { everyThreshold: false });
  const all = { ...measureFrame(columns), ...attributes, inDegree, outDegree };
  const rows = await lookUp(exchange, 'nodes', { rows: all, starts }, wanted);
  const names = await nameFew(exchange, context, wanted);
  const measuresAt = await readMeasures(exchange, context, columns, rows);
  const texts = rows as typeof rows & NodeAttributes;
  return Array.from(wanted, (_, row) => ({
    ...describeNode(nodes, names, row),
    rank: rank[row],
    score: value[row],
    inDegree: rows.inDegree[row],
    outDegree: rows.outDegree[row],
    measures: measuresAt(row),
    attributes: (spec.nodes?.columns ?? []).map((_, i) => textAt(texts[`text${i}`], row)),
  }));
}

/** Half the map goes to each kind, and what one kind cannot fill goes to the other. */
function chooseMapNodes(tops: TopNodes[], most: number): number[] {
  const [first, second = 0] = tops.map(({ node }) => node.length);
  const ofSecond = Math.min(second, most - Math.min(first, Math.ceil(most / 2)));
  return [...sequence(Math.min(first, most - ofSecond)), ...sequence(ofSecond, first)];
}

/** Up to half the map goes to the communities' leaders, in place of the lowest-ranked others. */
function withLeaders(mapNodes: number[], leaders: number[][], rank: Uint32Array): number[] {
  const inTurn = leaders.flatMap((list) => [...list.entries()]).sort(([a], [b]) => a - b);
  const first = inTurn.slice(0, Math.ceil(mapNodes.length / 2)).map(([, position]) => position);
  const byRank = mapNodes.toSorted((a, b) => rank[a] - rank[b]);
  return [...new Set([...first, ...byRank])].slice(0, mapNodes.length).sort((a, b) => a - b);
}

type Shown = Pick<GraphFacts, 'mapNodes' | 'communities'> & { listed: RankedNodes };

/** Lists the leaders that are not among the top nodes, and puts the leaders on the map. */
async function withCommunities(
  { graph, nodes, answers }: GraphContext,
  shown: Shown,
): Promise<Shown> {
  if (answers.communities === undefined) return shown;
  const [{ labels }] = answers.communities.groupings;
  const standing = standingOf(nodes, answers);
  const { groups, links } = await largestCommunities(graph, labels, standing);
  const unlisted = groups
    .flatMap(({ leaders }) => leaders)
    .filter((node) => !shown.listed.node.includes(node));
  const listed = concatRows([shown.listed, await rankFew(graph, standing, unlisted)]);
  const leaders = groups.map((group) => group.leaders.map((node) => listed.node.indexOf(node)));
  const mapNodes = withLeaders(shown.mapNodes, leaders, listed.rank);
  const onMap = await graph.lookUp(
    { labels },
    Uint32Array.from(mapNodes, (at) => listed.node[at]),
  );
  const order = [...new Set([...groups.map(({ label }) => label), ...onMap.labels])];
  const communities = {
    groups: groups.map(({ size }, at) => ({ size, leaders: leaders[at] })),
    links,
    ofMapNodes: Array.from(onMap.labels, (label) => order.indexOf(label)),
  };
  return { listed, mapNodes, communities };
}

/** What takes the edges to find. `links` and their `count` are those into the own nodes. */
export type MapChoice = Shown & { links: MapLinks; count: number };

export async function chooseMap(exchange: Exchange, context: GraphContext): Promise<MapChoice> {
  const { graph, nodes, spec, answers } = context;
  const most = Math.max(TABLE_ROWS, spec.output.mapNodes);
  const own = ownTopNodes(exchange, nodes, { value: standingOf(nodes, answers) }, most);
  const tops = await topOfAll(exchange, own, most);
  const shown = await withCommunities(context, {
    listed: concatRows(tops.map((top) => ({ ...top, rank: sequence(top.node.length, 1) }))),
    mapNodes: chooseMapNodes(tops, spec.output.mapNodes),
  });
  const onMap = new Map(shown.mapNodes.map((position) => [shown.listed.node[position], position]));
  return { ...shown, ...(await mapLinks(graph, onMap)) };
}

/** The result is whole in the first partition only. */
export async function gatherGraphFacts(
  exchange: Exchange,
  context: FactsContext,
  { listed, mapNodes, communities, links, count }: MapChoice,
): Promise<GraphFacts> {
  const { nodes, spec, answers } = context;
  const mail = exchange.each((to) => (to === 0 ? links : takeRows(links, new Uint32Array())));
  const received = await exchange.swap('links', { note: count, mail });
  return {
    rankedBy: answers.pageRank === undefined ? 'inDegree' : 'pageRank',
    attributeNames: spec.nodes?.columns ?? [],
    nodes: await describeTop(exchange, context, listed),
    mapNodes,
    communities,
    links: joinMapLinks(received.mail),
    linksAmongMapNodes: sum(received.notes),
    degrees: {
      in: await wideningBins(exchange.within('in'), nodes.inDegree),
      out: await wideningBins(exchange.within('out'), nodes.outDegree),
    },
  };
}
