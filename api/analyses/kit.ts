import { z } from 'zod';
import { LIMITS } from '../limits.ts';
import { columnNameSchema } from '../sources.ts';
import type { Kit } from './declaration.ts';

export const KIT: Kit = {
  z,
  count: z.int().min(0),
  nodeId: z.union([z.string().min(1).max(LIMITS.idBytes), z.int()]),
  columnName: columnNameSchema,
  seed: z
    .int()
    .min(0)
    .max(2 ** 32 - 1)
    .default(0)
    .describe('Chooses among random results. The same seed gives the same result.'),
};
