import type { Logger } from 'pino';
import type { KubeApi } from '../kube/api.ts';
import { pause } from '../../storage/timers.ts';
import type { Address, Objects } from '../kube/objects.ts';
import { hasCode } from '../kube/transport.ts';

export interface LeaseTiming {
  /** How long others wait after the last renewal that they saw. */
  leaseSeconds: number;
  /** How long the leader goes on without a renewal. Less than the lease, so it stops first. */
  renewMs: number;
  retryMs: number;
}

export const LEASE_TIMING: LeaseTiming = { leaseSeconds: 15, renewMs: 10_000, retryMs: 2000 };

export interface LeaderElectionOptions {
  /** Its timeout should be well under `renewMs`, so that a hung request leaves time for another. */
  api: KubeApi;
  lease: Address;
  identity: string;
  log: Logger;
  timing?: LeaseTiming;
}

type Lease = Objects['Lease'];

/** Elects one replica over a Lease. Only the local clock is trusted, never the Lease's times. */
export class LeaderElection {
  readonly #options: LeaderElectionOptions;
  readonly #timing: LeaseTiming;
  #seen?: { resourceVersion: string; at: number };
  #renewedAt = -Infinity;

  constructor(options: LeaderElectionOptions) {
    this.#options = options;
    this.#timing = options.timing ?? LEASE_TIMING;
  }

  /** Resolves once this replica leads, or `signal` aborts. */
  async acquire(signal: AbortSignal): Promise<void> {
    while (!signal.aborted && (await this.#claim()) !== 'held') {
      await pause(this.#timing.retryMs, signal);
    }
  }

  /** Renews until `signal` aborts, and rejects as soon as another replica might lead. */
  async hold(signal: AbortSignal): Promise<void> {
    const { renewMs, retryMs } = this.#timing;
    for (await pause(retryMs, signal); !signal.aborted; await pause(retryMs, signal)) {
      const outcome = await within(this.#renewedAt + renewMs - performance.now(), () =>
        this.#claim(),
      );
      if (outcome === 'taken') throw new Error('another replica took the Lease');
      if (outcome === undefined)
        throw new Error(`the Lease could not be renewed for ${renewMs} ms`);
    }
  }

  /** Lets the next replica lead at once. Call it only after all work has stopped. */
  async release(): Promise<void> {
    const { api, lease: address, identity, log } = this.#options;
    try {
      const lease = await api.get('Lease', address);
      if (lease?.spec?.holderIdentity !== identity) return;
      lease.spec.holderIdentity = '';
      await api.replace('Lease', lease);
    } catch (error) {
      log.warn({ error: (error as Error).message }, 'could not release the Lease; it will expire');
    }
  }

  async #claim(): Promise<'held' | 'taken' | 'unknown'> {
    const { api, lease: address, log } = this.#options;
    const began = performance.now();
    try {
      const lease = await api.get('Lease', address);
      if (lease && this.#isHeldByAnother(lease)) return 'taken';
      const spec = this.#nextSpec(lease?.spec);
      if (lease) await api.replace('Lease', Object.assign(lease, { spec }));
      else await api.create('Lease', { metadata: address, spec });
      this.#renewedAt = began;
      return 'held';
    } catch (error) {
      if (!hasCode(error, 409))
        log.warn({ error: (error as Error).message }, 'Lease request failed');
      return 'unknown';
    }
  }

  #isHeldByAnother({ metadata: { resourceVersion }, spec }: Lease): boolean {
    if (!spec?.holderIdentity || spec.holderIdentity === this.#options.identity) return false;
    if (this.#seen?.resourceVersion !== resourceVersion) {
      this.#seen = { resourceVersion, at: performance.now() };
    }
    const seconds = spec.leaseDurationSeconds ?? this.#timing.leaseSeconds;
    return performance.now() - this.#seen.at < seconds * 1000;
  }

  #nextSpec(spec: Lease['spec']): Lease['spec'] {
    const { identity } = this.#options;
    // The API refuses a Lease time without exactly six fractional digits.
    const now = new Date().toISOString().replace('Z', '000Z');
    if (spec?.holderIdentity === identity) return { ...spec, renewTime: now };
    return {
      holderIdentity: identity,
      leaseDurationSeconds: this.#timing.leaseSeconds,
      acquireTime: now,
      renewTime: now,
      leaseTransitions: spec ? (spec.leaseTransitions ?? 0) + 1 : 0,
    };
  }
}

async function within<Result>(
  ms: number,
  work: () => Promise<Result>,
): Promise<Result | undefined> {
  if (ms <= 0) return undefined;
  const settled = new AbortController();
  try {
    return await Promise.race([work(), pause(ms, settled.signal).then(() => undefined)]);
  } finally {
    settled.abort();
  }
}
