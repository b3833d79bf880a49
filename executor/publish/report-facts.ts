// Gathers the report's share of the graph: the top nodes, the links among them, and the degrees.
import type { ReportData, ReportNode } from '../../report/report-data.ts';
import type { ComputeContext } from '../analyses/analysis.ts';
import { concatRows, takeRows } from '../columns/frame.ts';
import { sequence, sum } from '../columns/rows.ts';
import { textAt } from '../columns/text-column.ts';
import type { Exchange } from '../exchange/exchange.ts';
import { lookUp } from '../exchange/spread-rows.ts';
import type { NodeAttributes } from '../compute/graph.ts';
import { shareBins } from './bins.ts';
import { joinMapLinks, mapLinks, type MapLinks } from './map-links.ts';
import { describeNode } from './node-columns.ts';
import { topNodes, type TopNodes } from './ranking.ts';

const TABLE_ROWS = 1000;

export type GraphFacts = Pick<ReportData, 'rankedBy' | 'attributeNames' | 'nodes' | 'mapNodes'> &
  Pick<ReportData, 'linksAmongMapNodes' | 'degrees'> & { links: MapLinks };

/** Only the first partition, which draws the report, gets the nodes. */
async function describeTop(
  exchange: Exchange,
  context: ComputeContext,
  tops: TopNodes[],
): Promise<ReportNode[]> {
  const { graph, spec, computed } = context;
  const { starts, names, attributes, inDegree, outDegree } = graph;
  const { node, value } = concatRows(tops);
  const wanted = exchange.partition === 0 ? node : new Uint32Array();
  const component = computed.components?.[0].labels;
  const all = { ...names, ...attributes, inDegree, outDegree, component };
  const rows = await lookUp(exchange, 'nodes', { rows: all, starts }, wanted);
  const ids = { rows: { id: names.id }, starts };
  const labels = rows.component && (await lookUp(exchange, 'components', ids, rows.component));
  const texts = rows as typeof rows & NodeAttributes;
  const firstKind = tops[0].node.length;
  return Array.from(wanted, (_, row) => ({
    ...describeNode(graph, rows, row),
    rank: (row < firstKind ? row : row - firstKind) + 1,
    score: value[row],
    inDegree: rows.inDegree[row],
    outDegree: rows.outDegree[row],
    component: labels && textAt(labels.id, row),
    attributes: (spec.nodes?.columns ?? []).map((_, i) => textAt(texts[`text${i}`], row)),
  }));
}

/** Half the map goes to each kind, and what one kind cannot fill goes to the other. */
function chooseMapNodes(tops: TopNodes[], most: number): number[] {
  const [first, second = 0] = tops.map(({ node }) => node.length);
  const ofSecond = Math.min(second, most - Math.min(first, Math.ceil(most / 2)));
  return [...sequence(Math.min(first, most - ofSecond)), ...sequence(ofSecond, first)];
}

/** The result is whole in the first partition only. */
export async function gatherGraphFacts(
  exchange: Exchange,
  context: ComputeContext,
): Promise<GraphFacts> {
  const { graph, spec, computed } = context;
  const values = computed.pageRank?.scores ?? graph.inDegree;
  const tops = await topNodes(exchange, graph, values, Math.max(TABLE_ROWS, spec.output.mapNodes));
  const { node } = concatRows(tops);
  const mapNodes = chooseMapNodes(tops, spec.output.mapNodes);
  const onMap = new Map(mapNodes.map((position) => [node[position], position]));
  const { links, count } = mapLinks(graph, exchange.partition, onMap);
  const mail = exchange.each((to) => (to === 0 ? links : takeRows(links, new Uint32Array())));
  const received = await exchange.swap('links', { note: count, mail });
  return {
    rankedBy: computed.pageRank === undefined ? 'inDegree' : 'pageRank',
    attributeNames: spec.nodes?.columns ?? [],
    nodes: await describeTop(exchange, context, tops),
    mapNodes,
    links: joinMapLinks(received.mail),
    linksAmongMapNodes: sum(received.notes),
    degrees: {
      in: await shareBins(exchange, 'in-degrees', graph.inDegree),
      out: await shareBins(exchange, 'out-degrees', graph.outDegree),
    },
  };
}
