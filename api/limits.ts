/** Every ceiling that a user can meet. Past one comes a refusal that names it. */
export const LIMITS = {
  executors: 256,
  /** A pod's host name is `<name>-<index>`, and holds 63 characters. */
  graphJobName: 59,
  /** Its runs are named `<name>-<minutes since 1970>`. */
  cronGraphJobName: 50,
  statusSummaryBytes: 64 * 2 ** 10,
  hops: 16,
  topK: 1000,
  /** By `similar`, for each executor. */
  comparisons: 20_000_000_000,
  thresholds: 32,
  iterations: 10_000,
  stableTop: 100_000,
  restartNodes: 10_000,
  origins: 10_000,
  /** Nodes and edges passed over by all searches, unless there are at most `samplesOfAnyGraph`. */
  betweennessWork: 1e11,
  harmonicWork: 1e12,
  samplesOfAnyGraph: 1024,
  /** Where each hop of a search costs a step. */
  searchDepth: 10_000,
  /** The same, for a search that is on course to pass that. */
  slowSearchDepth: 512,
  /** The most that an executor sets aside, as for the rest of a deep graph. */
  spareBytes: 512 * 2 ** 20,
  trackedNodes: 100,
  nodeColumns: 32,
  statusRows: 100,
  /** Risers and fallers are sought among the nodes that rank this high, now or before. */
  moverRanks: 100,
  mapNodes: 5000,
  idBytes: 4096,
  lineBytes: 16 * 2 ** 20,
  columns: 16_384,
  whereLength: 8192,
  nullValues: 32,
  expansion: 200,
  uncheckedUnpackedBytes: 64 * 2 ** 20,
  zstdWindowBytes: 128 * 2 ** 20,
  declaredIsolatedNodes: 10_000_000,
  filesPerSource: 100_000,
  manifestBytes: 2 ** 20,
  manifestAliases: 100,
  manifestDepth: 64,
  manifestTokens: 50_000,
  streamName: 52,
  streamLanguages: 20,
  streamRepositories: 1_000_000,
  replayBytes: 128 * 2 ** 20,
} as const;
