const typescript = {
  extensionsToTreatAsEsm: ['.ts'],
  transform: {
    '\\.ts$': [
      '@swc/jest',
      { jsc: { target: 'es2023', experimental: { keepImportAttributes: true } } },
    ],
  },
};

// Each of these suites needs more than Node and npm, and has a script of its own.
const suitesWithServices = ['services', 'browser', 'cluster', 'upgrade', 'kueue', 'package'];

// These need nothing more, but would take `npm test` past four minutes.
const slow = [
  'engine/advice.test.ts',
  'engine/depth.test.ts',
  'engine/distances.test.ts',
  'engine/previous.test.ts',
  'engine/properties.test.ts',
  'engine/simulation.test.ts',
  'engine/stored-ids.test.ts',
  'examples/offline.test.ts',
  'scanner/edge-collector.test.ts',
  'sources/advice.test.ts',
];
const inTest = (path) => `<rootDir>/test/${path}`;

export default {
  testTimeout: 120_000,
  maxWorkers: '100%',
  // Jest never frees a test file's modules, and collecting a heap full of them is slow.
  workerIdleMemoryLimit: '150MB',
  projects: [
    {
      ...typescript,
      displayName: 'unit',
      testMatch: ['<rootDir>/test/**/*.test.ts'],
      testPathIgnorePatterns: [...suitesWithServices.map((suite) => `${suite}/`), ...slow].map(
        inTest,
      ),
    },
    { ...typescript, displayName: 'slow', testMatch: slow.map(inTest) },
    ...suitesWithServices.map((suite) => ({
      ...typescript,
      displayName: suite,
      testMatch: [`<rootDir>/test/${suite}/**/*.test.ts`],
    })),
  ],
};
