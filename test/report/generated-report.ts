import { seededRandom } from '../../report/map/random.ts';

/** Links in which a node has `inside` partners of its own group and `outside` of any. */
export function plantedLinks(nodes, { groups, inside, outside }) {
  const random = seededRandom();
  const links = [];
  for (let target = 0; target < nodes; target++) {
    const sources = new Set();
    for (let link = 0; link < inside + outside; link++) {
      const other = Math.floor(random() * nodes);
      sources.add(link < inside ? other - (other % groups) + (target % groups) : other);
    }
    for (const source of sources) {
      if (source !== target && source < nodes) links.push({ source, target, weight: 1 });
    }
  }
  return links;
}

/** What the engine would gather for a made-up graph whose node `n` has rank `n + 1`. */
export function generatedReport(size, links = []) {
  const nodes = Array.from({ length: size }, (_, at) => ({
    id: `user-${at}`,
    rank: at + 1,
    score: 0.1 / (at + 3),
    inDegree: 1,
    outDegree: 1,
    measures: {},
    attributes: [],
  }));
  const source = { files: 1, bytes: 100, rows: links.length, detected: {}, skipped: 0 };
  const summary = {
    formatVersion: 1,
    name: 'generated',
    runId: 'run-1',
    startTime: '2026-01-01T00:00:00.000Z',
    completionTime: '2026-01-01T00:00:01.000Z',
    executors: 1,
    graph: { nodes: size, edges: links.length, directed: true, weighted: false, selfLoops: 0 },
    input: { edges: { ...source, badRows: [], merged: 0 } },
    warnings: [],
    seconds: { scan: 1 },
    waitingSeconds: {},
    peakMemoryBytes: [],
    store: { reads: 0, writes: 0, lists: 0, deletes: 0, bytesRead: 0, bytesWritten: 0 },
    output: { uri: 'out', format: 'csv', escapedFormulas: 0 },
    tables: {},
    files: [],
  };
  return {
    summary,
    rankedBy: 'pageRank',
    attributeNames: [],
    nodes,
    mapNodes: [...nodes.keys()],
    links,
    linksAmongMapNodes: links.length,
    degrees: { in: [], out: [] },
    distributions: {},
    samples: {},
  };
}

/** Every list and text as long as the limits allow, with `text` for all that a user can name. */
export function largestReport(limits, text) {
  const times = (length, make) => Array.from({ length }, (_, at) => make(at));
  const size = limits.mapNodes;
  const data = generatedReport(2 * size, plantedLinks(size, { groups: 1, inside: 0, outside: 64 }));
  const named = { id: text, label: text, kind: text };
  const columns = times(limits.nodeColumns, (at) => `${at}${text}`);
  const bins = times(128, (at) => ({ from: 2 ** 32 + at, to: 2 ** 32 + at, count: 2 ** 32 }));
  const scores = times(limits.iterations + 1, (at) => 1 / (at + 7));
  const leader = { component: text, size: 9, leader: text, leaderKind: text, leaderLabel: text };
  const grouping = { count: 9, top: times(limits.statusRows, () => leader) };
  const badRows = times(100, () => ({ file: text, line: 1, text, reason: text }));
  const { summary } = data;
  return {
    ...data,
    attributeNames: columns,
    // The map takes the lower ranks, so that the table's nodes come on top of its own.
    nodes: data.nodes.map((node, at) => ({
      ...node,
      ...named,
      rank: size - (at >> 1),
      measures: { component: text, distance: 1 / 3 },
      attributes: columns,
    })),
    mapNodes: data.mapNodes.slice(0, size),
    degrees: { in: bins, out: bins },
    residuals: { pageRank: scores.slice(1) },
    history: times(limits.trackedNodes + 2 * limits.statusRows, (at) => ({
      ...named,
      tracked: at < limits.trackedNodes,
      scores,
    })),
    distributions: {
      components: times(limits.thresholds, (threshold) => ({ threshold, bins })),
      distances: [{ bins }],
    },
    scatter: columns.map((column) => ({
      column,
      points: times(2000, (at) => ({ id: text, score: scores[at], value: scores[at] })),
    })),
    samples: {
      recommendations: times(100, () => ({
        ...named,
        partners: times(limits.topK, () => ({ ...named, measures: { score: 1 / 3, hops: 2 } })),
      })),
    },
    summary: {
      ...summary,
      name: text,
      graph: { ...summary.graph, kinds: times(2, () => ({ kind: text, nodes: size })) },
      input: {
        edges: { ...summary.input.edges, badRows },
        nodes: { ...summary.input.edges, badRows },
      },
      pageRank: {
        iterations: limits.iterations,
        converged: false,
        stoppedBy: 'maxIterations',
        residual: 0.1,
        top: times(2 * limits.statusRows, () => ({ ...named, score: 0.1 })),
        correlations: Object.fromEntries(columns.map((column) => [column, { rows: 2000 }])),
      },
      components: {
        ...grouping,
        rounds: 1,
        thresholds: times(limits.thresholds, (threshold) => ({ threshold, ...grouping })),
      },
      degree: {
        top: times(2 * limits.statusRows, () => ({ ...named, inDegree: 1, outDegree: 1 })),
      },
      distances: {
        origins: 1,
        reached: size,
        farthest: 1,
        weighted: true,
        top: times(2 * limits.statusRows, () => ({
          ...named,
          distance: 1,
          origin: text,
          parent: text,
        })),
      },
      recommendations: { rows: 1, nodes: 1 },
      warnings: times(100, () => text),
      files: times(10_000, (at) => `pagerank/part-${at}.csv`),
    },
  };
}
