// From the input to one partition of the graph: scan, number the nodes, shuffle, agree on ghosts.
import { InputError } from '../../api/errors.ts';
import { PART_ROWS } from '../../api/result-names.ts';
import type { Summary } from '../../api/summary.ts';
import { counted } from '../../api/wording.ts';
import { isText } from '../columns/frame.ts';
import { sum } from '../columns/rows.ts';
import { longestText } from '../columns/text-column.ts';
import type { Exchange } from '../exchange/exchange.ts';
import { countDegrees } from '../compute/degrees.ts';
import { longestBytes } from '../compute/id-pages.ts';
import type { Links } from '../compute/links.ts';
import type { Nodes } from '../compute/partition.ts';
import type { EdgeShape } from '../compute/shuffle/shipment.ts';
import { shuffleEdges } from '../compute/shuffle/shuffle.ts';
import { numberHubs } from './find-hubs.ts';
import { roomForEdges } from './footprint.ts';
import { doubtCountLine } from './doubts/count-line.ts';
import { doubtMirrors, MirrorSampler } from './doubts/mirrored-weights.ts';
import { doubtIds } from './doubts/suspect-ids.ts';
import { stageHeavyEdges, type Built } from './heavy-edges.ts';
import { shapeOf, type LoadContext } from './load-context.ts';
import { joinNodeRows, type Joined } from './node-rows.ts';
import { numberNodes } from './numbering.ts';
import { scanInput } from './scan.ts';
import type { Staged } from './stager.ts';

export interface Loaded {
  nodes: Nodes;
  inLinks: Links;
  input: Summary['input'];
  idBytes: number;
  tableBytes: number;
  /** What all views of the edges may hold in memory. */
  edgeBytes: number;
  warnings: string[];
}

async function build(
  exchange: Exchange,
  context: LoadContext,
  staged: Staged,
  shape: EdgeShape,
  mirrors?: MirrorSampler,
): Promise<Built & Pick<Loaded, 'idBytes' | 'edgeBytes'>> {
  const { starts, names, idBytes, batches } = await numberNodes(exchange, context, staged);
  const edges = sum(staged.inventories.map((inventory) => inventory.edges));
  const size = {
    nodes: starts[exchange.partitions],
    idBytes,
    rows: edges,
    tableBytes: staged.tableBytes,
  };
  context.sized(size);
  const { spareBytes, memoryBytes } = context.plan.sizes;
  const edgeBytes = roomForEdges(
    memoryBytes,
    { spec: context.spec, shape, size },
    exchange.partitions,
  );
  const links = await shuffleEdges(exchange, {
    starts,
    shape,
    spareBytes,
    edgeBytes,
    beforeSort: (sortBytes) => context.sized({ ...size, own: { sortBytes } }),
    edges,
    hubs: await numberHubs(exchange, staged.ranges, { names, starts }),
    batches: mirrors?.watch(batches) ?? batches,
  });
  return { starts, names, idBytes, edgeBytes, links, nodeRows: staged.nodeRows };
}

async function applyMinWeight(
  exchange: Exchange,
  context: LoadContext,
  all: Staged,
  mirrors?: MirrorSampler,
): Promise<{ staged: Staged; dropped: number }> {
  const built = await build(exchange.within('all'), context, all, shapeOf(context), mirrors);
  const heavy = await stageHeavyEdges(exchange.within('heavy'), context, built);
  if (heavy.staged.inventories.every(({ edges }) => edges === 0)) {
    throw new InputError(
      `no edges are left: all ${heavy.dropped} weigh less than edges.minWeight (${context.spec.edges.minWeight}); lower it`,
    );
  }
  return { ...heavy, staged: { ...heavy.staged, tableBytes: all.tableBytes } };
}

function nodeTableWarnings({ spec }: LoadContext, repeated: number, unmatched: number): string[] {
  const warnings: string[] = [];
  if (repeated > 0) {
    warnings.push(
      `${counted(repeated, 'row')} of nodes repeated an earlier id; the first was used`,
    );
  }
  const lacksKinds = spec.edges.bipartite !== undefined && spec.nodes?.kind === undefined;
  if (unmatched > 0 && spec.nodes?.includeIsolated === true && lacksKinds) {
    warnings.push(
      `left out ${counted(unmatched, 'row')} of nodes that no edge names, for lack of a kind; name a column in nodes.kind, or set nodes.includeIsolated: false`,
    );
  }
  return warnings;
}

async function assemble(
  exchange: Exchange,
  context: LoadContext,
  { starts, names, links, nodeRows, idBytes }: Built & Pick<Loaded, 'idBytes'>,
  { ranges }: Staged,
  mirrors?: MirrorSampler,
): Promise<Pick<Loaded, 'nodes' | 'warnings'>> {
  const { spec } = context;
  const { bothWays, weights } = shapeOf(context);
  const joined: Joined = nodeRows
    ? await joinNodeRows(exchange, spec, { names, ranges }, nodeRows)
    : { attributes: {}, repeated: 0, unmatched: 0 };
  const texts = [joined.label ?? [], Object.values(joined.attributes)].flat().filter(isText);
  const { inDegree, outDegree, counts } = await countDegrees(exchange, links, starts, bothWays, {
    arcs: links.arcs,
    targets: sum(names.kind ?? []),
    repeated: joined.repeated,
    unmatched: joined.unmatched,
    pairs: mirrors?.weights ?? {},
    longestId: names.id.longest,
    longestDetail: Math.max(0, ...texts.map(longestText)),
    partIdBytes: longestBytes(names.id, PART_ROWS),
  });
  const total = (name: Exclude<keyof (typeof counts)[0], 'pairs'>): number =>
    sum(counts.map((own) => own[name]));
  const count = starts[exchange.partitions];
  const longestId = Math.max(...counts.map((own) => own.longestId));
  const { bipartite } = spec.edges;
  const nodes: Nodes = {
    summary: {
      nodes: count,
      edges: bothWays ? (total('arcs') + total('loops')) / 2 : total('arcs'),
      directed: !bothWays,
      weighted: weights !== 'none',
      selfLoops: total('loops'),
      kinds: bipartite && [
        { kind: bipartite.source, nodes: count - total('targets') },
        { kind: bipartite.target, nodes: total('targets') },
      ],
    },
    starts,
    names: { ...names, label: joined.label },
    idWidth: Math.min(longestId, total('partIdBytes') / Math.min(count, PART_ROWS)),
    longestCell: Math.max(longestId, ...counts.map((own) => own.longestDetail)),
    numericIds: ranges.numeric,
    idRules: spec.edges.normalizeIds,
    attributes: joined.attributes,
    inDegree,
    outDegree,
  };
  return {
    nodes,
    warnings: [
      ...(await doubtIds(exchange, context, nodes, idBytes)),
      ...doubtMirrors(
        spec,
        counts.map(({ pairs }) => pairs),
      ),
      ...nodeTableWarnings(context, total('repeated'), total('unmatched')),
    ],
  };
}

export async function loadGraph(exchange: Exchange, context: LoadContext): Promise<Loaded> {
  context.onProgress({ stage: 'scan', fraction: 0 });
  const scanned = await scanInput(exchange, context);
  context.onProgress({ stage: 'shuffle' });
  const filtered = context.spec.edges.minWeight !== undefined;
  const shape = shapeOf(context);
  const { rows } = scanned.edges;
  const mirrors = MirrorSampler.isNeeded(context.spec, shape) ? new MirrorSampler(rows) : undefined;
  const { staged, dropped } = filtered
    ? await applyMinWeight(exchange, context, scanned.staged, mirrors)
    : { staged: scanned.staged, dropped: undefined };
  if (filtered) shape.weights = 'named';
  const built = await build(exchange, context, staged, shape, filtered ? undefined : mirrors);
  const { nodes, warnings } = await assemble(exchange, context, built, staged, mirrors);
  const { bigquery } = context.plan;
  const merged = rows - nodes.summary.edges - (dropped ?? 0);
  return {
    nodes,
    inLinks: built.links,
    input: {
      edges: { ...scanned.edges, bigquery: bigquery.edges, merged, belowMinWeight: dropped },
      nodes: scanned.nodes && { ...scanned.nodes, bigquery: bigquery.nodes },
    },
    idBytes: built.idBytes,
    tableBytes: scanned.staged.tableBytes ?? 0,
    edgeBytes: built.edgeBytes,
    warnings: [
      ...scanned.warnings,
      ...doubtCountLine(context, rows, nodes.summary.nodes),
      ...warnings,
    ],
  };
}
