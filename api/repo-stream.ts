import { z } from 'zod';
import { conditionsSchema } from './conditions.ts';
import { API_VERSION } from './graph-job.ts';
import { LIMITS } from './limits.ts';
import { metadataSchema } from './metadata.ts';
import { podSettingsSchema } from './pod-settings.ts';
import { withRules } from './rules.ts';
import { uriSchema } from './sources.ts';
import { streamReportSchema } from './stream-status.ts';

/** What the controller and `graphjob stream` agree on. */
export const STREAM_POD = {
  /** Holds the RepoStream as JSON: `apiVersion`, `kind`, `metadata.name` and `spec`. */
  manifestVariable: 'GRAPHJOB_STREAM',
  tokenVariable: 'GITHUB_TOKEN',
  port: 8080,
  healthPath: '/healthz',
} as const;

export const GITHUB_API_URL = 'https://api.github.com';

const DAY = 86_400;

const languageName = z
  .string()
  .max(64)
  .regex(/^[^" \t\r\n]([^"\t\r\n]*[^" \t\r\n])?$/, 'give one language name, without quotes');

const gitHubSchema = z.strictObject({
  apiUrl: z
    .string()
    .max(2048)
    .regex(
      /^https?:\/\/[^/@?# ]+(\/[^?# ]*)?$/,
      'give an https:// or http:// address without a password or a query',
    )
    .default(GITHUB_API_URL)
    .describe('The REST API. For GitHub Enterprise Server, `https://HOST/api/v3`.'),
  includeForks: z
    .boolean()
    .optional()
    .describe('Count forks too. GitHub leaves them out of a search unless asked.'),
  tokenSecret: z
    .strictObject({
      name: z.string().min(1).max(253).describe('A Secret in the same namespace.'),
      key: z.string().min(1).max(253).default('token').describe('The key that holds the token.'),
    })
    .optional()
    .describe('The token on a cluster. A laptop run reads `GITHUB_TOKEN`.'),
});

const replaySchema = z.strictObject({
  uri: uriSchema.describe('A file or folder of search responses, played in name order.'),
  loop: z.boolean().default(false).describe('Start again after the last response.'),
});

export const repoStreamSpecSchema = withRules(
  z.strictObject({
    languages: z
      .array(languageName)
      .min(1)
      .max(LIMITS.streamLanguages)
      .describe("GitHub's names for them or their aliases, such as `Python`, `C++` or `golang`."),
    pollSeconds: z
      .int()
      .min(1)
      .max(DAY)
      .default(15)
      .describe('How often to search. Less often when the rate limit calls for it.'),
    windowSeconds: z.int().min(1).max(DAY).default(60).describe('The length of a window.'),
    lagSeconds: z
      .int()
      .min(0)
      .max(3600)
      .optional()
      .describe(
        "How long a window stays open after its end, for GitHub's index to catch up. Default: half a window, at most 30.",
      ),
    topWords: z
      .int()
      .min(1)
      .max(LIMITS.statusRows)
      .default(10)
      .describe('Words shown for each language.'),
    maxRepositories: z
      .int()
      .min(1000)
      .max(LIMITS.streamRepositories)
      .default(100_000)
      .describe('Repositories remembered per language. Past it, totals are marked as estimates.'),
    github: gitHubSchema.optional().describe('Where GitHub is, and the token for it.'),
    replay: replaySchema.optional().describe('Play recorded responses instead of asking GitHub.'),
    output: z
      .strictObject({ uri: uriSchema.describe('A path, `file://`, `gs://` or `s3://`.') })
      .describe('The folder for the closed windows and the checkpoint.'),
    pod: podSettingsSchema.optional().describe('The pod on a cluster. A laptop run ignores it.'),
  }),
  [
    {
      field: 'pollSeconds',
      message: 'every window needs a poll; make pollSeconds (default 15) at most windowSeconds',
      holds: ({ pollSeconds, windowSeconds }) => pollSeconds <= windowSeconds,
      cel: 'self.pollSeconds <= self.windowSeconds',
    },
    {
      field: 'languages',
      message: 'name each language once',
      holds: ({ languages }) => new Set(languages).size === languages.length,
      cel: 'self.languages.all(a, self.languages.exists_one(b, a == b))',
    },
  ],
);

export const repoStreamSchema = z.strictObject({
  apiVersion: z.literal(API_VERSION),
  kind: z.literal('RepoStream'),
  metadata: metadataSchema(LIMITS.streamName),
  spec: repoStreamSpecSchema.describe('The languages to watch, and where to keep the counts.'),
  status: z.unknown().optional(),
});

export const repoStreamStatusSchema = z
  .object({
    observedGeneration: z.int().describe('The generation of the spec that this status describes.'),
    phase: z
      .enum(['Pending', 'Running', 'Degraded', 'Failed'])
      .describe('`Degraded`: the pod runs but reports problems. `Failed`: it cannot run.'),
    message: z.string().describe('The state in one line; on failure, the cause and the remedy.'),
    conditions: conditionsSchema.describe(
      '`Ready` (the pod serves its dashboard), `Reconciling` and `Stalled`.',
    ),
    dashboard: z.string().describe("The dashboard's address inside the cluster."),
    ...streamReportSchema.shape,
  })
  .partial();

export type RepoStreamSpec = z.output<typeof repoStreamSpecSchema>;
export type RepoStream = z.output<typeof repoStreamSchema>;
export type RepoStreamStatus = z.output<typeof repoStreamStatusSchema>;
