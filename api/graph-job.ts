import { z } from 'zod';
import { analysesSchema, analysisRules } from './analyses/schema.ts';
import { executorsSchema } from './executors.ts';
import { LIMITS } from './limits.ts';
import { metadataSchema } from './metadata.ts';
import { outputSchema } from './output.ts';
import { previousSchema } from './previous.ts';
import { withRules } from './rules.ts';
import { edgesSchema, nodesSchema, uriSchema } from './sources.ts';

export const API_VERSION = 'graphjob.io/v1alpha1';

export const CLUSTER_DEFAULTS = { executors: 2, backoffLimit: 3, startDeadlineSeconds: 600 };

export const graphJobSpecSchema = withRules(
  z.strictObject({
    edges: edgesSchema.describe('Where the edges are and how to read them.'),
    nodes: nodesSchema.optional().describe('Isolated nodes, display names and attributes.'),
    analyses: analysesSchema.describe('What to compute. The graph is loaded once for all.'),
    previous: previousSchema.optional().describe('An earlier result to compare with.'),
    output: outputSchema.describe('Where the results go.'),
    executors: executorsSchema.optional().describe('How many executors run, and their pods.'),
    scratch: z
      .strictObject({ uri: uriSchema.describe('A folder that every executor can reach.') })
      .optional()
      .describe('Where executors exchange data. Default: under `output.uri`.'),
    suspend: z
      .boolean()
      .optional()
      .describe('Stop the executors. Set back to false, the run resumes from its last checkpoint.'),
    backoffLimit: z
      .int32()
      .min(0)
      .optional()
      .describe(
        `Retries, over all executors; evictions use none. Default: ${CLUSTER_DEFAULTS.backoffLimit}.`,
      ),
    startDeadlineSeconds: z
      .int32()
      .min(1)
      .optional()
      .describe(
        `Fail if no executor has started by then. Default: ${CLUSTER_DEFAULTS.startDeadlineSeconds}.`,
      ),
    activeDeadlineSeconds: z
      .int32()
      .min(1)
      .optional()
      .describe('Fail if the run takes longer, counted from its start or last resume.'),
    progressDeadlineSeconds: z
      .int32()
      .min(1)
      .optional()
      .describe('Fail if a run that has started reports no progress for this long.'),
    ttlSecondsAfterFinished: z
      .int32()
      .min(0)
      .optional()
      .describe('Delete the GraphJob and its pods this long after it ends. Results stay.'),
  }),
  [
    ...analysisRules,
    {
      field: 'nodes',
      message: 'nodes.kind needs edges.bipartite',
      holds: ({ nodes, edges }) => nodes?.kind === undefined || edges.bipartite !== undefined,
      cel: '!has(self.nodes) || !has(self.nodes.kind) || has(self.edges.bipartite)',
    },
  ],
);

export const graphJobSchema = z.strictObject({
  apiVersion: z.literal(API_VERSION),
  kind: z.literal('GraphJob'),
  metadata: metadataSchema(LIMITS.graphJobName),
  spec: graphJobSpecSchema.describe(
    'The graph, what to compute on it and where to put the results.',
  ),
  // Ignored, as by the API server, so that the output of `kubectl get` can be run again.
  status: z.unknown().optional(),
});

export type GraphJobSpec = z.output<typeof graphJobSpecSchema>;
export type GraphJob = z.output<typeof graphJobSchema>;
