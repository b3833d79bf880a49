/** Apart from the schema, since recommendations need them in executors, which load no zod. */
export const PAGE_RANK_DEFAULTS = {
  damping: 0.85,
  tolerance: 1e-9,
  maxIterations: 200,
  scale: 'one',
} as const;
