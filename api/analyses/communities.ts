import { declare, warmStartRule } from './declaration.ts';

export const communities = declare({
  title: 'Communities',
  description: 'Find connected groups of high modularity, by the Leiden method.',
  meaning:
    'A community has more links inside it than chance would give. The lower its conductance, the fewer of its links lead out.',
  activity: 'Communities',
  settings: ({ z, seed }) =>
    z.strictObject({
      resolution: z
        .number()
        .min(0)
        .max(1e9)
        .default(1)
        .describe('Higher values give more and smaller communities.'),
      seed,
      warmStart: z
        .boolean()
        .optional()
        .describe('Begin from the communities in `previous`, so that few nodes move.'),
    }),
  rules: () => [warmStartRule('communities')],
  output: {
    shape: 'groups',
    table: 'communities',
    column: 'community',
    sizesTable: 'community_sizes',
    nodeColumn: 'community',
    measures: {
      edges: { column: 'edges', title: 'edges', type: 'integer' },
      conductance: { column: 'conductance', title: 'conductance', type: 'float' },
    },
    sizesByKind: true,
  },
  extras: ({ warmStart }) => ({ warmStart }),
  figures: ({ z }) => ({
    modularity: z.number().describe('At the given resolution.'),
    randomModularity: z.number().describe('An estimate for a random graph with the same degrees.'),
    warmStart: z.boolean().optional().describe('Whether it began from the earlier communities.'),
  }),
  note: ({ modularity, randomModularity }) =>
    `modularity ${modularity.toFixed(3)}, against ${randomModularity.toFixed(2)} by chance`,
  memory: ({ nodes, allNodes, arcs, neighbours, viewBytes, symmetric }) =>
    (symmetric ? 0 : 2 * viewBytes) +
    allNodes * 48 +
    neighbours * 32 +
    nodes * 16 +
    // The lists that are kept, and a wave of them as it is contracted.
    Math.min(arcs, 2 ** 22) * 24,
});
