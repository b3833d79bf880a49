const topLevel = {
  api: [],
  storage: [],
  executor: ['api', 'storage', 'report'],
  report: ['api'],
  stream: ['api', 'storage', 'report'],
  operator: ['api', 'storage'],
  cli: ['api', 'storage', 'executor', 'report', 'stream', 'operator'],
};

// Each imports only those after it.
const executorLayers = [
  'run',
  'compare',
  'publish',
  'analyses',
  'load',
  'compute',
  'bigquery',
  'sources',
  'exchange',
  'columns',
  'kernels',
];

const anyOf = (names) => `(${names.join('|')})`;
const rule = (name, from, to) => ({ name, severity: 'error', from, to });

export default {
  forbidden: [
    ...Object.entries(topLevel).map(([folder, allowed]) =>
      rule(
        `${folder}-imports`,
        { path: `^${folder}/` },
        {
          path: `^${anyOf(Object.keys(topLevel))}/.*\\.ts$`,
          pathNot: `^${anyOf([folder, ...allowed])}/`,
        },
      ),
    ),
    ...executorLayers
      .slice(1)
      .map((folder, above) =>
        rule(
          `${folder}-imports-downwards`,
          { path: `^executor/${folder}/` },
          { path: `^executor/${anyOf(executorLayers.slice(0, above + 1))}/` },
        ),
      ),
    rule(
      'analyses-see-only-the-graph-layer',
      { path: '^executor/analyses/' },
      { pathNot: '^(api/|executor/(analyses/|columns/|compute/(graph|edges)\\.ts$))' },
    ),
    rule('no-cycles', {}, { circular: true }),
  ],
  options: { doNotFollow: { path: 'node_modules' }, tsPreCompilationDeps: true },
};
