import { z } from 'zod';
import { parseSecond } from '../clock.ts';
import type { Repository, SearchPage } from './source.ts';

// GitHub's own limit on a description. Cutting here bounds what one repository costs to remember.
const TEXT_LENGTH = 350;

const text = z
  .string()
  .transform((value) => value.slice(0, TEXT_LENGTH))
  .optional()
  .catch(undefined);

/** A recording that has been through another tool may have its numbers in quotes. */
const count = z
  .union([z.number(), z.string().regex(/^\d+$/).transform(Number)])
  .pipe(z.int().min(0));

const itemSchema = z.object({
  id: count,
  full_name: text,
  language: text,
  description: text,
  pushed_at: text,
  stargazers_count: count.pipe(z.int32()).optional().catch(undefined),
});

const replySchema = z.object({
  total_count: count.optional().catch(undefined),
  incomplete_results: z.boolean().catch(false),
  items: z.array(itemSchema.optional().catch(undefined)),
});

/**
 * Reads a `/search/repositories` body, or gives undefined if it is none. A null or mistyped field
 * is absent. An item without an id is left out, and so counts as a match that was not fetched.
 */
export function readSearchReply(body: unknown): Omit<SearchPage, 'hasNext'> | undefined {
  const reply = replySchema.safeParse(body).data;
  if (!reply) return undefined;
  return {
    total: reply.total_count ?? reply.items.length,
    timedOut: reply.incomplete_results,
    repositories: reply.items.filter((item) => item !== undefined).map(toRepository),
  };
}

function toRepository(item: z.output<typeof itemSchema>): Repository {
  const pushedAt = parseSecond(item.pushed_at ?? '');
  return {
    id: item.id,
    name: item.full_name ?? `#${item.id}`,
    language: item.language?.trim().toLowerCase(),
    stars: item.stargazers_count,
    description: item.description ?? '',
    pushedAt: Number.isNaN(pushedAt) ? undefined : pushedAt,
  };
}
