// What the declarations of betweenness and harmonic centrality share.
import type { z } from 'zod';
import { counted } from '../wording.ts';
import type { Kit, Share } from './declaration.ts';

type Settings = z.ZodObject<{ samples: z.ZodDefault<z.ZodInt>; seed: Kit['seed'] }, z.core.$strict>;

export const sampled = {
  settings: ({ z, seed }: Kit): Settings =>
    z.strictObject({
      samples: z
        .int()
        .min(1)
        .default(64)
        .describe('Search from this many nodes. Exact if it is at least the node count.'),
      seed,
    }),
  figures: ({ z, count }: Kit): { samples: z.ZodInt; exact: z.ZodBoolean } => ({
    samples: count.describe('The nodes that were searched from.'),
    exact: z.boolean().describe('False if the scores are estimates.'),
  }),
  note: ({ samples, exact }: { samples: number; exact: boolean }): string =>
    exact ? 'exact' : `estimated from ${counted(samples, 'sampled node')}`,
};

/** For one search, and its edges held in one direction. */
export const searchBytes = ({ nodes, arcs, neighbours }: Share): number =>
  arcs * 4 + neighbours * 8 + nodes * 64;
