import { setMaxListeners } from 'node:events';
import type { AddressInfo } from 'node:net';
import type { Logger } from 'pino';
import { cleanupController } from './cleanup/controller.ts';
import { cleanupSidecarController } from './cleanup/sidecars.ts';
import { cronController } from './cron/controller.ts';
import { graphJobController } from './graph-job/controller.ts';
import { KubeApi } from './kube/api.ts';
import type { Address, Kind, Objects } from './kube/objects.ts';
import { Transport, type ClusterAccess } from './kube/transport.ts';
import type { PodDefaults } from './pods/pod-defaults.ts';
import type { Controller } from './runtime/controller.ts';
import { LEASE_TIMING, LeaderElection, type LeaseTiming } from './runtime/leader-election.ts';
import { Metrics } from './runtime/metrics.ts';
import { NamespaceScope } from './runtime/namespace-scope.ts';
import { serveProbes, type Probes } from './runtime/probes.ts';
import { streamController } from './stream/controller.ts';
import { countTroubles } from './troubles.ts';

export interface OperatorOptions {
  access: ClusterAccess;
  defaults: PodDefaults;
  /** Empty means all. */
  namespaces: string[];
  lease: Address;
  leaseTiming?: LeaseTiming;
  identity: string;
  listen: { port: number; host?: string };
  log: Logger;
  signal: AbortSignal;
}

const REQUEST_TIMEOUT_MS = 20_000;

/** A request for the Lease gets this share of the time to renew it, which leaves room for another. */
const LEASE_TIMEOUT_SHARE = 0.4;

/** Far longer than any loop can take to move, given that every request has a deadline. */
const STUCK_MS = 600_000;

/** Runs until `signal` aborts. Rejects if the Lease is lost, having stopped all work. */
export async function runOperator(options: OperatorOptions): Promise<void> {
  const { defaults, lease, leaseTiming: timing = LEASE_TIMING, identity, log, signal } = options;
  const controllers: Controller[] = [
    graphJobController(defaults),
    cleanupController(defaults),
    cleanupSidecarController(),
    cronController(),
    streamController(defaults),
  ];
  const metrics = new Metrics(controllers.map(({ name }) => name));
  const transport = new Transport(options.access);
  const onWrite = (kind: Kind): void => metrics.wrote(kind);
  const requests = new AbortController();
  setMaxListeners(0, requests.signal);
  const api = new KubeApi(transport, {
    timeoutMs: REQUEST_TIMEOUT_MS,
    signal: requests.signal,
    onWrite,
  });
  const leaseApi = new KubeApi(transport, {
    timeoutMs: Math.round(timing.renewMs * LEASE_TIMEOUT_SHARE),
    onWrite,
  });
  const election = new LeaderElection({ api: leaseApi, lease, identity, log, timing });
  const namespaces = options.namespaces.length > 0 ? [...new Set(options.namespaces)] : [undefined];
  const scopes = namespaces.map(
    (namespace) =>
      new NamespaceScope({ namespace, controllers, api, metrics, log: log.child({ namespace }) }),
  );

  let leading = false;
  const server = await serveProbes(
    options.listen,
    probesOf(scopes, metrics, () => leading),
  );
  log.info({ identity, port: (server.address() as AddressInfo).port }, 'waiting for the Lease');
  // A standby watches too, so that it can take over with full caches.
  const watching = Promise.all(scopes.map((scope) => scope.watch(requests.signal)));
  try {
    await election.acquire(signal);
    if (!signal.aborted) {
      leading = true;
      log.info('leading');
      for (const scope of scopes) scope.startWork();
      await election.hold(signal);
    }
  } finally {
    // A pass may be cut at any point, since the next one starts again from what it finds.
    const stopped = scopes.map((scope) => scope.stopWork());
    requests.abort(new Error('the controller is stopping'));
    await Promise.all([watching, ...stopped]);
    server.close().closeAllConnections();
  }
  await election.release();
  log.info('stopped');
}

function probesOf(scopes: NamespaceScope[], metrics: Metrics, isLeading: () => boolean): Probes {
  const queueDepth = (name: string): number =>
    scopes
      .flatMap((scope) => [...scope.queues])
      .reduce((sum, [controller, queue]) => sum + (controller.name === name ? queue.depth : 0), 0);
  return {
    isLive: () => scopes.every((scope) => scope.stillForMs < STUCK_MS),
    isReady: () => scopes.every((scope) => scope.synced),
    async metrics() {
      const all = <K extends Kind>(kind: K): Objects[K][] =>
        scopes.flatMap((scope) => scope.all(kind));
      const graphJobs = all('GraphJob');
      const troubles = countTroubles(
        { graphJobs, schedules: all('CronGraphJob'), jobs: all('Job') },
        Date.now(),
      );
      const body = await metrics.scrape({ leading: isLeading(), graphJobs, troubles, queueDepth });
      return { contentType: metrics.contentType, body };
    },
  };
}
