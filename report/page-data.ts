// What the report's script is given: the report's data, cut down to fit in a page.
import { firstOfEachKind, shortComparison } from '../api/bounded-summary.ts';
import type { Comparison } from '../api/previous.ts';
import type { SourceSummary, Summary } from '../api/summary.ts';
import { findingsOf, nodeMeasures, type Correlation, type Finding } from './findings.ts';
import { LINKS_PER_NODE } from './map/backbone.ts';
import type { Circle } from './map/circles.ts';
import type { GraphMap } from './map/map.ts';

import type { ReportData, ReportNode } from './report-data.ts';
import { earlyAndSpaced, evenlySpaced, shorten, shortenTexts } from './shorten.ts';

export interface PageMap {
  /** `node` is a position in `PageData.nodes`. The fields below count positions in this list. */
  circles: (Circle & { node: number; cluster: number })[];
  drawnLinks: [number, number][];
  /** See `Adjacency.gapsToEarlierNeighbours`. */
  neighbourGaps: number[][];
  linksPerNode: number;
  linksGathered: number;
  linksInGraph: number;
  /** With it, a circle's `cluster` is its community. Leaders are positions in `PageData.nodes`. */
  overview?: GraphMap['overview'];
}

export interface PageData extends Pick<
  ReportData,
  'rankedBy' | 'attributeNames' | 'nodes' | 'degrees' | 'distributions' | 'samples'
> {
  summary: Summary;
  tableRows: number;
  /** Those that the nodes' `measures` still have. */
  measureColumns: string[];
  map: PageMap;
  residuals: Record<string, { round: number; value: number }[]>;
  history?: { rounds: number[]; lines: NonNullable<ReportData['history']> };
  correlations: (Correlation & NonNullable<ReportData['scatter']>[number])[];
  /** What had to go to keep the page small. */
  omitted: { columns: number; textsOver?: number };
}

export const PAGE_BYTES = 5_000_000;
const TABLE_ROWS = 1000;

const HISTORY_POINTS = 6000;
const LISTED = 10;
const SENTENCE_LENGTH = 400;

/**
 * The length of a name, the node columns and measures kept and the dots in all scatter plots,
 * tried in turn. The last fits even if JSON spends six bytes on every character.
 */
const ALLOWANCES = [
  { length: 300, columns: 32, measures: Infinity, dots: 8000 },
  { length: 80, columns: 32, measures: Infinity, dots: 8000 },
  { length: 80, columns: 8, measures: Infinity, dots: 6000 },
  { length: 60, columns: 2, measures: 16, dots: 4000 },
  { length: 40, columns: 0, measures: 8, dots: 4000 },
  { length: 20, columns: 0, measures: 3, dots: 2000 },
  { length: 7, columns: 0, measures: 1, dots: 1000 },
];

/** Ever smaller versions of the data, beginning with the first that might fit in a page. */
export function* shrinkingPageData(data: ReportData, map: GraphMap): Generator<PageData> {
  const leaders = data.communities?.groups.flatMap((group) => group.leaders) ?? [];
  const onMap = new Set([...data.mapNodes, ...leaders]);
  const kept = [...data.nodes.keys()].filter(
    (at) => data.nodes[at].rank <= TABLE_ROWS || onMap.has(at),
  );
  const nodes = kept.map((at) => data.nodes[at]);
  const fixed = {
    rankedBy: data.rankedBy,
    tableRows: TABLE_ROWS,
    map: pageMap(data, map, kept),
    degrees: data.degrees,
    distributions: data.distributions,
    residuals: sampleResiduals(data.residuals),
  };
  const named = {
    history: sampleHistory(data.history),
    samples: sampleLists(data.samples),
  };
  const longest = nodes.reduce(
    (most, { id, label = '' }) => Math.max(most, id.length, label.length),
    0,
  );

  const allMeasures = nodeMeasures(data.summary).map(({ column }) => column);

  for (const { length, columns, measures, dots } of ALLOWANCES) {
    const measureColumns = allMeasures.slice(0, measures);
    const allowed = { length, columns, measureColumns };
    if (charactersOf(nodes, allowed) > PAGE_BYTES) continue;
    yield {
      ...fixed,
      ...shortenTexts(named, length),
      correlations: shortenTexts(sampleCorrelations(data, dots), length),
      summary: shortenSummary(data.summary, length),
      attributeNames: shortenTexts(data.attributeNames.slice(0, columns), length),
      measureColumns,
      nodes: nodes.map((node) => shortenNode(node, allowed)),
      omitted: {
        columns:
          Math.max(0, data.attributeNames.length - columns) +
          allMeasures.length -
          measureColumns.length,
        textsOver: longest > length ? length : undefined,
      },
    };
  }
}

type Allowed = { length: number; columns: number; measureColumns: string[] };

function charactersOf(nodes: ReportNode[], { length, columns }: Allowed): number {
  let characters = 0;
  for (const { id, label, kind, attributes } of nodes) {
    for (const text of [id, label, kind, ...attributes.slice(0, columns)]) {
      characters += text ? Math.min(length, text.length) : 0;
    }
  }
  return characters;
}

function pageMap(data: ReportData, map: GraphMap, kept: number[]): PageMap {
  const position = new Map(kept.map((node, at) => [node, at]));
  return {
    circles: map.circles.map(({ x, y, radius }, at) => ({
      x,
      y,
      radius,
      node: position.get(data.mapNodes[at])!,
      cluster: map.clusterOf[at],
    })),
    drawnLinks: map.backbone.map(({ source, target }) => [source, target]),
    neighbourGaps: map.circles.map((_, at) => map.adjacency.gapsToEarlierNeighbours(at)),
    linksPerNode: LINKS_PER_NODE,
    linksGathered: data.links.length,
    linksInGraph: data.linksAmongMapNodes,
    overview: map.overview && {
      ...map.overview,
      discs: map.overview.discs.map((disc) => ({
        ...disc,
        leaders: disc.leaders.map((leader) => position.get(leader)!),
      })),
    },
  };
}

function shortenNode(node: ReportNode, { length, columns, measureColumns }: Allowed): ReportNode {
  const short = (value?: string | number): typeof value =>
    typeof value === 'string' ? shorten(value, length) : value && sixDigits(value);
  return {
    rank: node.rank,
    inDegree: node.inDegree,
    outDegree: node.outDegree,
    id: shorten(node.id, length),
    kind: node.kind && shorten(node.kind, length),
    label: node.label && shorten(node.label, length),
    measures: Object.fromEntries(measureColumns.map((name) => [name, short(node.measures[name])])),
    score: sixDigits(node.score),
    attributes: node.attributes.slice(0, columns).map((text) => shorten(text, length)),
  };
}

function sixDigits(value: number): number {
  return Number.isInteger(value) ? value : Number(value.toPrecision(6));
}

function sampleResiduals(all: ReportData['residuals'] = {}): PageData['residuals'] {
  return Object.fromEntries(
    Object.entries(all).map(([name, residuals]) => [
      name,
      earlyAndSpaced(residuals.length, 400).map((at) => ({ round: at + 1, value: residuals[at] })),
    ]),
  );
}

function sampleHistory(history: ReportData['history']): PageData['history'] {
  if (!history?.length) return undefined;
  const count = Math.min(200, Math.floor(HISTORY_POINTS / history.length));
  const rounds = earlyAndSpaced(history[0].scores.length, count);
  const lines = history.map((line) => ({
    ...line,
    scores: rounds.map((round) => sixDigits(line.scores[round])),
  }));
  return { rounds, lines };
}

function sampleLists(samples: ReportData['samples']): PageData['samples'] {
  const lists = Object.entries(samples).map(([name, nodes]) => [
    name,
    nodes?.slice(0, 2 * LISTED).map((node) => ({ ...node, partners: node.partners.slice(0, 5) })),
  ]);
  return Object.fromEntries(lists) as PageData['samples'];
}

function sampleCorrelations(
  { scatter = [], summary }: ReportData,
  dots: number,
): PageData['correlations'] {
  return scatter.map(({ column, points }) => ({
    rows: 0,
    ...summary.pageRank?.correlations?.[column],
    column,
    points: evenlySpaced(points, Math.floor(dots / scatter.length)).map((point) => ({
      ...point,
      score: sixDigits(point.score),
    })),
  }));
}

/** Without the long lists, which the page has in another form or does not show. */
function shortenSummary(summary: Summary, length: number): Summary {
  const { input, graph } = summary;
  const sections = Object.fromEntries(
    findingsOf(summary).map((finding) => [finding.name, shortenSection(finding, length)]),
  );
  const source = <Source extends SourceSummary>(read: Source): Source => ({
    ...read,
    badRows: read.badRows.slice(0, LISTED),
  });
  const sentences = {
    ...summary,
    input: { edges: source(input.edges), nodes: input.nodes && source(input.nodes) },
    warnings: summary.warnings.slice(0, 2 * LISTED),
    files: [],
    ...sections,
    previous: summary.previous && shortenComparison(summary.previous, length),
  };
  return { ...shortenTexts(sentences, SENTENCE_LENGTH), graph: shortenTexts(graph, length) };
}

function shortenComparison(comparison: Comparison, length: number): Comparison {
  const { rankings, groups, ...about } = shortComparison(comparison, LISTED);
  const named = groups.map((one) => ({
    ...one,
    largest: one.largest.map((group) => ({ ...group, name: shorten(group.name, length) })),
  }));
  return { ...about, rankings: shortenTexts(rankings, length), groups: named };
}

function shortenSection({ shape, section }: Finding, length: number): object {
  if (shape === 'pairs') return section;
  if (shape === 'values') {
    const top = firstOfEachKind(section.top, LISTED);
    return { ...section, top: shortenTexts(top, length), correlations: undefined };
  }
  const thresholds = section.thresholds?.map((level) => ({ ...level, top: level.top.slice(0, 1) }));
  return { ...section, ...shortenTexts({ top: section.top.slice(0, LISTED), thresholds }, length) };
}
