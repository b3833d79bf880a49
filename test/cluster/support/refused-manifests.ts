// Manifests that `graphjob validate` and the API server must both refuse. Each differs from a valid
// one by the fields given, and both refusals must contain the text beside it.
const graphJobSpec = {
  edges: { uri: 'gs://bucket/edges.csv' },
  analyses: { pageRank: {} },
  output: { uri: 'gs://bucket/out' },
};

const SPECS = {
  GraphJob: graphJobSpec,
  CronGraphJob: { schedule: '0 3 * * *', jobTemplate: { spec: graphJobSpec } },
  RepoStream: { languages: ['Go'], output: { uri: 'gs://bucket/stream' } },
};

export const KINDS = Object.keys(SPECS);

export function manifest(kind, fields = {}, name = 'example') {
  const spec = { ...SPECS[kind], ...fields };
  return { apiVersion: 'graphjob.io/v1alpha1', kind, metadata: { name }, spec };
}

const edges = (fields) => ({ edges: { ...graphJobSpec.edges, ...fields } });
const output = (fields) => ({ output: { ...graphJobSpec.output, ...fields } });
const pageRank = (fields) => ({ analyses: { pageRank: fields } });
const components = (fields) => ({ analyses: { components: fields } });
const twoKinds = { source: 'user', target: 'repo' };
const strayMount = { volumeMounts: [{ name: 'data', mountPath: '/data' }] };

const GRAPH_JOB_FAULTS = [
  [{ edges: undefined }, 'edges'],
  [{ output: {} }, 'uri'],
  [{ analyses: { pagerank: {} } }, 'pagerank'],
  [{ analyses: {} }, 'name at least one of'],
  [{ edges: {} }, 'give either uri or bigquery'],
  [edges({ bigquery: { query: 'SELECT 1, 2' } }), 'give either uri or bigquery'],
  [{ edges: { bigquery: {} } }, 'give either query or table'],
  [{ edges: { bigquery: { table: 'p.d.t', maximumBytesBilled: '1 TB' } } }, 'maximumBytesBilled'],
  [{ edges: { bigquery: { query: 'SELECT 1, 2', parameters: { ids: [1] } } } }, 'parameters'],
  [edges({ uri: '' }), 'uri'],
  [edges({ source: 0 }), 'source'],
  [edges({ source: '' }), 'source'],
  [edges({ target: true }), 'target'],
  [edges({ directed: 'sometimes' }), 'directed'],
  [edges({ delimiter: ':::' }), 'delimiter'],
  [{ edges: { bigquery: { table: 'a.b.c' }, where: 'true' } }, 'where filters files'],
  [edges({ onBadRow: 'ignore' }), 'onBadRow'],
  [edges({ duplicates: 'count', weight: 3 }), 'duplicates: count makes the weights itself'],
  [edges({ minWeight: 2 }), 'minWeight needs weights'],
  [edges({ weight: 3, minWeight: -1 }), 'minWeight'],
  [edges({ bipartite: { source: 'user', target: 'user' } }), 'the two kinds need different names'],
  [{ nodes: {} }, 'give either uri or bigquery'],
  [{ nodes: { uri: 'gs://bucket/nodes.csv', kind: 'type' } }, 'nodes.kind needs edges.bipartite'],
  [pageRank({ damping: 1.5 }), 'damping'],
  [pageRank({ iterations: 10_001 }), 'iterations'],
  [pageRank({ iterations: 2.5 }), 'iterations'],
  [pageRank({ restartAt: [] }), 'restartAt'],
  [pageRank({ restartAt: [''] }), 'restartAt'],
  [pageRank({ track: [1.5] }), 'track'],
  [pageRank({ iterations: 5, stableTop: 10 }), 'iterations fixes the rounds'],
  [pageRank({ maxRankChanges: 1 }), 'maxRankChanges needs stableTop'],
  [pageRank({ correlateWith: ['reputation'] }), 'correlateWith names columns of nodes'],
  [components({ similarity: 'jaccard' }), 'similarity needs thresholds'],
  [components({ thresholds: [2] }), 'thresholds on weight need weights'],
  [components({ similarity: 'jaccard', thresholds: [2] }), 'a Jaccard threshold is between'],
  [
    {
      ...edges({ bipartite: twoKinds }),
      ...components({ similarity: 'jaccard', thresholds: [1] }),
    },
    'jaccard cannot be used on a bipartite graph',
  ],
  [{ analyses: { recommendations: { hops: 0 } } }, 'hops'],
  [output({ format: 'xlsx' }), 'format'],
  [output({ top: 101 }), 'top'],
  [{ executors: { count: 0 } }, 'count'],
  [{ executors: { count: 257 } }, 'count'],
  [{ executors: { resources: { limits: { memory: '2 GB' } } } }, 'memory'],
  [{ executors: { resources: { limits: { cpu: -1 } } } }, 'cpu'],
  [{ executors: strayMount }, 'each of volumeMounts must name one of volumes'],
  [{ backoffLimit: -1 }, 'backoffLimit'],
  [{ activeDeadlineSeconds: 2 ** 31 }, 'activeDeadlineSeconds'],
];

const OTHER_FAULTS = {
  CronGraphJob: [
    [{ schedule: undefined }, 'schedule'],
    [{ concurrencyPolicy: 'Queue' }, 'concurrencyPolicy'],
    [{ failedJobsHistoryLimit: -1 }, 'failedJobsHistoryLimit'],
  ],
  RepoStream: [
    [{ languages: [] }, 'languages'],
    [{ languages: ['Go', 'Go'] }, 'name each language once'],
    [{ languages: ['"Go"'] }, 'languages'],
    [{ windowSeconds: 10 }, 'every window needs a poll'],
    [{ github: { apiUrl: 'https://user:password@example.com' } }, 'apiUrl'],
    [{ pod: strayMount }, 'each of volumeMounts must name one of volumes'],
  ],
};

export const LONGEST_NAMES = { GraphJob: 59, CronGraphJob: 50, RepoStream: 52 };

const inTemplate = (fields) => ({ jobTemplate: { spec: { ...graphJobSpec, ...fields } } });

export const REFUSED_MANIFESTS = [
  ...GRAPH_JOB_FAULTS.flatMap(([fields, text]) => [
    [manifest('GraphJob', fields), text],
    [manifest('CronGraphJob', inTemplate(fields)), text],
  ]),
  ...Object.entries(OTHER_FAULTS).flatMap(([kind, faults]) =>
    faults.map(([fields, text]) => [manifest(kind, fields), text]),
  ),
  ...KINDS.flatMap((kind) =>
    ['n'.repeat(LONGEST_NAMES[kind] + 1), 'with.dot'].map((name) => [
      manifest(kind, {}, name),
      'name',
    ]),
  ),
];
