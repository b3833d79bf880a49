import type { ObjectStore } from '../../storage/object-store.ts';
import { pollPause } from './jobs.ts';

/** How long a claim's holder may show no result before it counts as dead. */
const PATIENCE_MS = 30_000;

/** A claim only saves work. What is claimed must be harmless to do twice. */
export function claim(staging: ObjectStore, name: string): Promise<boolean> {
  return staging.create(`claims/${name}`, []);
}

/** Does the work under a claim already held, which a failure gives back so that nobody waits. */
export async function underClaim<Result>(
  staging: ObjectStore,
  name: string,
  work: () => Promise<Result>,
): Promise<Result> {
  try {
    return await work();
  } catch (error) {
    await Promise.allSettled([staging.delete(`claims/${name}`)]);
    throw error;
  }
}

/** The result that `find` sees once a peer has done the work, or else that of doing it here. */
export async function findOrDo<Result>(
  staging: ObjectStore,
  name: string,
  find: () => Promise<Result | undefined>,
  work: () => Promise<Result>,
): Promise<Result> {
  const since = Date.now();
  for (;;) {
    const held = await staging.stat(`claims/${name}`);
    const found = await find();
    if (found) return found;
    const ours = held
      ? Date.now() - Math.min(since, held.modifiedMs) > PATIENCE_MS
      : await claim(staging, name);
    if (ours) return underClaim(staging, name, work);
    await pollPause(since);
  }
}
