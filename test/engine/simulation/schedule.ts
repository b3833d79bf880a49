// Drives the real executors through one seeded schedule of faults, and judges how it ends.
import assert from 'node:assert/strict';
import { runExecutor } from '../../../executor/run/executor.ts';
import { answerIn } from '../support/compare.ts';
import {
  CHECKPOINT_WORK,
  execute,
  machineOn,
  OUTPUT,
  planWith,
  prepare,
  resultIn,
} from '../support/job.ts';
import { MemoryStorage } from '../support/memory-storage.ts';
import { randomJob } from '../support/random-job.ts';
import { seeded } from '../support/random.ts';
import { inVirtualTime, sleep } from '../support/virtual-time.ts';
import { Arrivals, damage, faultyLife, Killed } from './faulty-store.ts';

const SILENCE_MS = 20_000;
/** A run may start again from its input this often. */
const MOST_DAMAGE = 3;
/** Nine executors, the fewest whose steps are relayed, cost several times as much. */
const RELAYED_EVERY = 29;

/** At every moment, a summary that stands describes the files that stand. */
function checkSummary(store, filesOfRun) {
  const summary = store.text(`${OUTPUT}/summary.json`);
  if (summary === undefined) return;
  assert.deepEqual(resultIn(store).files, filesOfRun[JSON.parse(summary).runId]);
}

function chooseFate(random, life) {
  const at = 1 + Math.floor(random.next() ** 2 * 500);
  if (life >= 4 || random.chance(0.35)) return {};
  if (random.chance(0.7)) return { killAt: at };
  return { stallAt: at, stallMs: SILENCE_MS * (0.5 + random.next() * 6) };
}

/** Plays the part of a Kubernetes Job, with spot nodes and too little room. */
async function runFleet({ store, run }, random, { onWrite, count }) {
  const failed = new AbortController();
  const faultRate = random.pick([0, 0.003, 0.02]);
  const arrivals = new Arrivals();
  let allReplaced = true;

  async function keepAlive(index, dependable) {
    for (let life = 0; !failed.signal.aborted; life++) {
      if (!dependable && random.chance(0.25)) return void (allReplaced &&= life === 0);
      await sleep(random.chance(0.7) ? random.below(1000) : random.below(3 * SILENCE_MS));
      const fate = chooseFate(random, life);
      const { wrap, signal } = faultyLife({ random, faultRate, fate, onWrite, count, arrivals });
      const options = {
        run,
        index,
        machine: machineOn(store.storage(wrap)),
        silenceMs: SILENCE_MS,
      };
      const onEvent = ({ event }) => event === 'takeover' && count('takeovers');
      try {
        return await runExecutor({
          ...options,
          onEvent,
          signal: AbortSignal.any([signal, failed.signal]),
        });
      } catch (error) {
        if (error instanceof Killed) continue;
        failed.abort(error);
      }
    }
  }

  const anchor = random.below(run.executors);
  const pods = Array.from({ length: run.executors }, (_, i) => keepAlive(i, i === anchor));
  while (random.chance(0.3) && count('duplicates'))
    pods.push(keepAlive(random.below(run.executors)));
  await Promise.all(pods);
  return { failure: failed.signal.reason, allReplaced };
}

/** A result of other analyses, on half of the edges. */
async function leaveEarlierResult({ edges }, store) {
  const text = edges.text.replace(/(.*\n).*\n/g, '$1');
  const analyses = { degree: {}, pageRank: { iterations: 5 }, components: {} };
  const { run } = prepare({ edges: { ...edges, text, minWeight: undefined }, analyses }, 1, store);
  const result = await execute({ store, run: { ...run, id: 'earlier' } });
  await sleep(1000);
  return result;
}

function compareWithOutput(job) {
  const pageRank = { iterations: 2, ...job.analyses.pageRank, warmStart: true };
  if (pageRank.stableTop) delete pageRank.iterations;
  job.analyses = { components: {}, ...job.analyses, pageRank };
  job.previous = { uri: OUTPUT };
}

/** Throws if the schedule ends wrongly. `tally` counts what happened in it. */
export function simulate(seed, tally) {
  const count = (name) => (tally[name] = (tally[name] ?? 0) + 1);
  return inVirtualTime(async () => {
    const random = seeded(seed);
    const { job } = randomJob(seed, {
      most: 25,
      others: random.pick([0, 0, 1, 4]),
      withNeeds: false,
    });
    for (const name of Object.keys(job.analyses)) count(name);
    const replaces = random.chance(0.4);
    if (replaces && random.chance(0.6) && count('comparisons')) compareWithOutput(job);
    const before = new MemoryStorage();
    const earlier = replaces && (await leaveEarlierResult(job, before));
    const output = { ...job.output, overwrite: true };
    const begin = (executors) => prepare({ ...job, output }, executors, before.copy());
    const undisturbed = await execute(begin(1));
    const isRelayed = seed % RELAYED_EVERY === 1 && count('relayed');
    const prepared = begin(isRelayed ? 9 : 1 + random.below(4));
    const { store } = prepared;
    const filesOfRun = { 'run-1': undisturbed.files, earlier: earlier.files };
    const sizes = {
      ...(random.chance(0.3) && { spoolBytes: 0, spareBytes: 400, memoryBytes: 0, hubArcs: 0 }),
      ...(random.chance(0.5) && { checkpointWork: random.pick(CHECKPOINT_WORK) }),
    };
    if (Object.keys(sizes).length > 0) await planWith(prepared, sizes);

    const damageRate = random.chance(0.35) ? 0.02 : 0;
    let damaged = 0;
    const violations = [];
    const onWrite = (uri) => {
      if (!uri.includes('/_graphjob/')) {
        try {
          checkSummary(store, filesOfRun);
        } catch (error) {
          violations.push(error);
        }
      } else if (
        uri.includes('/scratch-') &&
        damaged < MOST_DAMAGE &&
        random.chance(damageRate) &&
        damage(store, uri, random)
      ) {
        damaged++;
        count('damagedObjects');
      }
    };
    const { failure, allReplaced } = await runFleet(prepared, random, { onWrite, count });

    if (violations.length > 0) throw violations[0];
    if (failure !== undefined) throw failure;
    const { summary, files } = resultIn(store);
    assert.equal(summary.runId, 'run-1');
    assert.deepEqual(answerIn({ summary, files }), answerIn(undisturbed));
    if (allReplaced)
      assert.deepEqual(store.under(OUTPUT), [...summary.files, 'summary.json'].sort());
    count(damaged ? 'finishedDespiteDamage' : 'finished');
  });
}
