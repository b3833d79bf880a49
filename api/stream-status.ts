import { z } from 'zod';
import { LIMITS } from './limits.ts';

/** The longest text and word list in a status. Window files and the dashboard have every word. */
export const STREAM_STATUS_BOUNDS = { messageLength: 1024, wordLength: 64, words: 10 } as const;

const count = z.int().min(0);
const time = z.string().max(32);
const language = z.string().max(64);

const wordCount = z.object({
  word: z.string().max(STREAM_STATUS_BOUNDS.wordLength).describe('Case folded.'),
  count: count.describe('Repositories whose description has it.'),
});

export const languageStatsSchema = z.object({
  language: language.describe('As the spec names it.'),
  since: time.describe('When counting began for this language.'),
  repositories: count.describe('Distinct repositories seen since then.'),
  pushedInWindow: count.describe('Distinct repositories seen with a `pushed_at` in the window.'),
  coverage: z
    .enum(['complete', 'sampled', 'interrupted'])
    .describe(
      '`sampled`: GitHub had more matches than could be fetched. `interrupted`: searches failed.',
    ),
  matchedInWindow: count.optional().describe("GitHub's own count for a sampled window."),
  missedPushes: z
    .boolean()
    .describe('Some window was incomplete or skipped, so `repositories` is a lower bound.'),
  estimated: z
    .boolean()
    .describe(
      '`maxRepositories` was passed, so the total, the average and the words are estimates.',
    ),
  averageStars: z.number().describe('Over all those repositories, by their latest stars.'),
  topWords: z.array(wordCount).max(LIMITS.statusRows).describe('Count falling, then word.'),
});

export const closedWindowSchema = z.object({
  number: count.describe('From 1. It is also how many windows have closed.'),
  start: time.describe('Its first second.'),
  end: time.describe('The second after its last.'),
});

export const streamProblemSchema = z.object({
  reason: z
    .enum([
      'BadToken',
      'RateLimited',
      'GitHubUnavailable',
      'SearchRefused',
      'UnknownLanguage',
      'StoreUnavailable',
      'ReplayEnded',
    ])
    .describe('The kind of problem.'),
  message: z.string().max(STREAM_STATUS_BOUNDS.messageLength).describe('The cause and the remedy.'),
  language: language.optional().describe('Set when only this language is affected.'),
});

/** The part of a RepoStream's status that its pod reports. */
export const streamReportSchema = z.object({
  window: closedWindowSchema.optional().describe('The last closed window.'),
  languages: z
    .array(languageStatsSchema)
    .max(LIMITS.streamLanguages)
    .describe('As of that window, with at most ten words each.'),
  problems: z
    .array(streamProblemSchema)
    .max(2 * LIMITS.streamLanguages + 2)
    .describe('What keeps the stream from being current and complete now.'),
});

/**
 * The JSON log lines that the controller reads. A `report` is whole, and is logged at the start
 * and whenever it changes. `failed` is the last line before the pod exits with that code.
 */
export const streamLogLineSchema = z.discriminatedUnion('event', [
  z.object({ event: z.literal('report'), report: streamReportSchema }),
  z.object({
    event: z.literal('failed'),
    exitCode: z.int(),
    message: z.string().max(STREAM_STATUS_BOUNDS.messageLength),
  }),
]);

export type WordCount = z.output<typeof wordCount>;
export type StreamProblem = z.output<typeof streamProblemSchema>;
export type StreamReport = z.output<typeof streamReportSchema>;
export type StreamLogLine = z.output<typeof streamLogLineSchema>;
