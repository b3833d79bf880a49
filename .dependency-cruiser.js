const mayImport = {
  api: [],
  storage: [],
  executor: ['api', 'storage', 'report'],
  report: ['api'],
  stream: ['api', 'storage', 'report'],
  operator: ['api', 'storage'],
};

export default {
  forbidden: [
    ...Object.entries(mayImport).map(([folder, allowed]) => ({
      name: `${folder}-imports`,
      severity: 'error',
      from: { path: `^${folder}/` },
      to: {
        path: '^(api|cli|executor|operator|report|storage|stream)/',
        pathNot: `^(${[folder, ...allowed].join('|')})/`,
      },
    })),
    {
      name: 'analyses-see-no-store',
      severity: 'error',
      from: { path: '^executor/analyses/' },
      to: { path: '^storage/' },
    },
    {
      name: 'no-cycles',
      severity: 'error',
      from: {},
      to: { circular: true, viaOnly: { dependencyTypesNot: ['type-only'] } },
    },
  ],
  options: { doNotFollow: { path: 'node_modules' }, tsPreCompilationDeps: true },
};
