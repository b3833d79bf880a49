import { setTimeout as sleep } from 'node:timers/promises';
import { afterEach, beforeEach, expect, test } from '@jest/globals';
import { LeaderElection } from '../../operator/runtime/leader-election.ts';
import { ApiServer, merge, reply } from './support/api-server.ts';
import { eventually, silentLog } from './support/eventually.ts';

const QUICK = { leaseSeconds: 1, renewMs: 500, retryMs: 30 };
const PATIENT = { leaseSeconds: 600, renewMs: 500_000, retryMs: 30 };

let server, stop;

beforeEach(async () => {
  server = await ApiServer.start();
  stop = new AbortController();
});

afterEach(() => {
  stop.abort();
  server.stop();
});

const lease = () => server.get('leases', 'graphjob');

function candidate(identity, timing = PATIENT, timeoutMs = undefined) {
  const api = server.client(timeoutMs);
  return new LeaderElection({
    api,
    lease: { namespace: 'team', name: 'graphjob' },
    identity,
    log: silentLog,
    timing,
  });
}

test('of five that race, one leads, and its release hands over at once', async () => {
  const candidates = ['a', 'b', 'c', 'd', 'e'].map((identity) => candidate(identity));
  const leaders = [];
  for (const each of candidates) void each.acquire(stop.signal).then(() => leaders.push(each));
  await eventually(() => expect(server.requests.length).toBeGreaterThan(30));
  expect(leaders).toHaveLength(1);
  expect(lease().spec.renewTime).toMatch(/\.\d{6}Z$/);
  await leaders[0].release();
  await eventually(() => expect(leaders).toHaveLength(2));
  expect(lease().spec.leaseTransitions).toBe(1);
});

test("a Lease is taken once it stops changing, whatever its holder's clock says", async () => {
  const spec = {
    holderIdentity: 'slow-clock',
    leaseDurationSeconds: 1,
    renewTime: '2001-01-01T00:00:00.000000Z',
  };
  server.put('leases', { metadata: { name: 'graphjob' }, spec });
  const acquired = candidate('b').acquire(stop.signal);
  await sleep(300);
  server.put('leases', lease());
  const lastRenewal = performance.now();
  await acquired;
  expect(performance.now() - lastRenewal).toBeGreaterThanOrEqual(1000);
  expect(lease().spec.holderIdentity).toBe('b');
});

test.each([
  ['stalls', () => true],
  ['resets', (_, response) => Boolean(response.socket.resetAndDestroy())],
  ['fails', (_, response) => reply(response, 500, {})],
])('a leader gives up when the server %s for good', async (_, fault) => {
  const leader = candidate('a', QUICK, 600_000);
  await leader.acquire(stop.signal);
  server.intercept = fault;
  await expect(leader.hold(stop.signal)).rejects.toThrow('could not be renewed');
});

test('a leader rides out one stalled request', async () => {
  const leader = candidate('a', PATIENT, 300);
  await leader.acquire(stop.signal);
  const { renewTime } = lease().spec;
  let stalls = 1;
  server.intercept = () => stalls-- > 0;
  const held = leader.hold(stop.signal);
  await eventually(() => expect(lease().spec.renewTime).not.toBe(renewTime));
  stop.abort();
  await held;
});

test("a leader stops when another has the Lease, and does not release the other's", async () => {
  const leader = candidate('a');
  await leader.acquire(stop.signal);
  server.put('leases', merge(lease(), { spec: { holderIdentity: 'b' } }));
  await expect(leader.hold(stop.signal)).rejects.toThrow('another replica');
  await leader.release();
  expect(lease().spec.holderIdentity).toBe('b');
});
