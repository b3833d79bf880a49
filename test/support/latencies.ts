// What a job costs on a bucket, counted on a store in memory and a virtual clock.
import { beginLocalRun } from '../../executor/run/lifecycle.ts';
// Loaded now, since the virtual clock would run on while a job waited for it.
import '../../report/report.ts';
import { execute, machineOn, prepare } from '../engine/support/job.ts';
import { seeded } from '../engine/support/random.ts';
import { inVirtualTime, sleep } from '../engine/support/virtual-time.ts';

const LATENCY_MS = 50;
/** Requests that all took the same time would keep the executors in a step that no real ones keep. */
const JITTER = 0.1;
const METHODS = ['create', 'read', 'stat', 'list', 'delete'];

/**
 * Runs a job as the laptop command does, from its claim to the end of its clean-up. Computing takes
 * no time, and a request acts at the end of its latency.
 */
export function countLatencies(job, executors, seed = 1) {
  const random = seeded(seed);
  const requests = [];
  const measure = async () => {
    const start = performance.now();
    const now = () => (performance.now() - start) / LATENCY_MS;
    const delayed =
      (store, method) =>
      async (key, ...rest) => {
        requests.push({ at: now(), method, uri: store.uri(key) });
        await sleep(Math.round(LATENCY_MS * (1 + JITTER * (2 * random.next() - 1))));
        return store[method](key, ...rest);
      };
    const wrap = (store) => ({
      ...Object.fromEntries(METHODS.map((method) => [method, delayed(store, method)])),
      uri: store.uri,
      local: false,
    });
    const { store, run: asked } = prepare(job, executors);
    const run = await beginLocalRun(asked, executors, machineOn(store.storage(wrap)), '1.0.0');
    const result = await execute({ store, run }, { wrap });
    return { ...result, latencies: now(), requests };
  };
  return inVirtualTime(measure, 4);
}
