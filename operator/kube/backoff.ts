export interface Backoff {
  firstMs: number;
  longestMs: number;
}

/** Doubles with each failure. The jitter keeps clients that failed together from returning together. */
export function backoffMs({ firstMs, longestMs }: Backoff, failures: number): number {
  return Math.min(firstMs * 2 ** (failures - 1), longestMs) * (0.75 + Math.random() / 4);
}
