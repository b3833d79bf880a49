import type { z } from 'zod';
import { parseJson } from '../../api/parse-json.ts';

/** The JSON lines of a log that fit the schema. A pod may print anything, so the rest is skipped. */
export function logEntries<Entry>(log: string, schema: z.ZodType<Entry>): Entry[] {
  return log.split('\n').flatMap((line) => {
    const parsed = schema.safeParse(parseJson(line));
    return parsed.success ? [parsed.data] : [];
  });
}
