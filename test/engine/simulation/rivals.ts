// Several jobs on one output, from laptops and clusters, through one seeded schedule of faults.
import assert from 'node:assert/strict';
import { cleanUpRun } from '../../../executor/run/clean-up.ts';
import { runExecutor } from '../../../executor/run/executor.ts';
import { describeFailure } from '../../../executor/run/failure.ts';
import { beginLocalRun } from '../../../executor/run/lifecycle.ts';
import { answerIn } from '../support/compare.ts';
import { arrows, EDGES, machineOn, OUTPUT, prepare, runJob } from '../support/job.ts';
import { MemoryStorage } from '../support/memory-storage.ts';
import { seeded } from '../support/random.ts';
import { inVirtualTime, sleep } from '../support/virtual-time.ts';
import { Arrivals, faultyLife, Killed } from './faulty-store.ts';
import { acting } from './stand-ins.ts';
import { isScratch, readWhole, Witness } from './witness.ts';

/** They share some tables and not others, and two write one table with the same bytes. */
const JOBS = Object.fromEntries(
  [
    ['a>b b>c', { degree: {} }],
    ['a>b b>c', { degree: {}, components: {} }],
    ['a>c c>b d>e', { components: {} }],
    ['c>b b>a', { degree: {}, pageRank: { iterations: 2 } }],
    ['x>y', { pageRank: { iterations: 1 }, components: {} }],
  ].map(([graph, analyses], i) => [`job-${i}`, { edges: { text: arrows(graph) }, analyses }]),
);
const FOREIGN = 'degree/notes.txt';
const MINUTE = 60_000;
/** How a run may end, other than with a result. */
const REFUSALS =
  /already holds a result|is writing to|may no longer write|: denied|refused the load|Gave up after/;
const expected = {};

function jobIn({ store, random }, name) {
  const bigquery = random.chance(0.3) ? { dataset: 'project.dataset' } : undefined;
  const { spec } = prepare({ ...JOBS[name], output: { bigquery } }, 1).run;
  const edges = { ...spec.edges, uri: `${EDGES}-${name}` };
  store.put(edges.uri, JOBS[name].edges.text);
  return (overwrite) => ({ name, spec: { ...spec, edges, output: { ...spec.output, overwrite } } });
}

function chooseFate({ random, calm }) {
  if (calm || random.chance(0.4)) return {};
  const kind = random.pick(['killAt', 'killAt', 'stallAt', 'denyAt']);
  const stallMs = random.pick([0.5, 2.2, 3]) * MINUTE;
  // Most requests are to the scratch, but most of the danger is in writes to the output.
  if (random.chance(0.3)) return { [kind]: 1 + random.below(150), stallMs };
  const counts = (method, uri) => /create|delete/.test(method) && !isScratch(uri);
  return { [kind]: 1 + random.below(14), stallMs, counts };
}

/** A pod, or a laptop command with its children. `actor.run` is what it works for. */
async function inProcess(world, actor, work, fate = chooseFate(world)) {
  const { random, store, running, witness, count, arrivals } = world;
  const { latencyMs } = actor;
  const pid = ++world.processes;
  const onWrite = (uri, method) => {
    if (isScratch(uri)) return;
    witness.record(`${method} ${uri}`, actor.run);
    if (world.calm || !random.chance(world.powerCutRate)) return;
    for (const life of running.values()) life.kill();
    store.cutPower(random);
    witness.record('a power cut', count('powerCuts') && undefined);
  };
  const faultRate = world.calm ? 0 : world.faultRate;
  const life = faultyLife({ random, faultRate, fate, onWrite, count, arrivals, latencyMs });
  running.set(pid, life);
  life.signal.addEventListener('abort', () => running.delete(pid) && (actor.troubled = true));
  if (fate.stallAt) actor.troubled = true;
  try {
    return await acting.run({ pid, world }, () =>
      work(machineOn(store.storage(life.wrap)), life.signal),
    );
  } catch (error) {
    throw life.signal.aborted ? life.signal.reason : error;
  } finally {
    running.delete(pid);
  }
}

/** The first failure stops the rest, and is thrown once they have stopped. */
async function together({ executors }, execute) {
  const failed = new AbortController();
  const all = Array.from({ length: executors }, (_, index) =>
    execute(index, failed.signal).catch((error) => failed.abort(error)),
  );
  await Promise.all(all);
  failed.signal.throwIfAborted();
}

async function execute(world, actor, options) {
  const onEvent = ({ event, stage }) => {
    actor.admitted = true;
    if (stage === 'scan') actor.computed = true;
    if (event === 'finished') world.finished.add(actor.run.id);
  };
  await runExecutor({ run: actor.run, onEvent, ...options });
}

function noteFailure(world, actor, error) {
  actor.error = error;
  if (error instanceof Killed) return;
  if (!REFUSALS.test(error.message)) throw error;
  world.count('refusedRuns');
  if (/may no longer write/.test(error.message) && actor.admitted && !actor.troubled) {
    world.ousted.push(actor.run.id);
  }
}

function newActor({ random }, run) {
  return { run, latencyMs: random.pick([0, 0, 30, 300]) };
}

/** As `graphjob run`. */
async function command(world, job, fate) {
  const actor = newActor(world, job);
  const work = async (machine, signal) => {
    actor.run = await beginLocalRun(job, 1 + world.random.below(2), machine, '1');
    try {
      await together(actor.run, (index, failed) =>
        execute(world, actor, { index, machine, signal: AbortSignal.any([signal, failed]) }),
      );
    } catch (error) {
      if (describeFailure(error).exitCode === 2)
        await Promise.allSettled([cleanUpRun(actor.run, machine)]);
      throw error;
    }
  };
  await inProcess(world, actor, work, fate).catch((error) => noteFailure(world, actor, error));
  return actor;
}

/** Someone who runs a command again until it works, not always with the flag, and at times twice at once. */
async function laptop(world, withOverwrite) {
  const { random, count } = world;
  const again = (fate) => command(world, withOverwrite(random.chance(0.7)), fate);
  const twin =
    random.chance(0.4) &&
    count('twinCommands') &&
    sleep(random.below(4000)).then(() => again({ killAt: 10 + random.below(40) }));
  const persist = async () => {
    for (let tries = 0; tries < 3 && (await again()).error; tries++)
      await sleep(random.below(20_000));
  };
  await Promise.all([twin, persist()]);
}

/** A Job and its clean-up. An executor may start once more, long after the run has finished. */
async function cluster(world, withOverwrite) {
  const { random, count } = world;
  const job = withOverwrite(random.chance(0.8));
  const actor = newActor(world, { ...job, id: `uid-${job.name}`, executors: 1 + random.below(2) });
  const pod = async (index, failed) => {
    for (let lives = 0; ; lives++) {
      const work = (machine, signal) =>
        execute(world, actor, { index, machine, signal: AbortSignal.any([signal, failed]) });
      try {
        return await inProcess(world, actor, work);
      } catch (error) {
        if (!(error instanceof Killed) || lives === 3) throw error;
      }
      await sleep(random.pick([1, 10, 150]) * 1000);
    }
  };
  try {
    await together(actor.run, pod);
    if (random.chance(0.5)) return;
    await sleep(random.below(5 * MINUTE));
    await pod(count('lateExecutors') && 0, new AbortController().signal);
  } catch (error) {
    noteFailure(world, actor, error);
    const cleanUp = (machine) => cleanUpRun(actor.run, machine);
    await inProcess(world, actor, cleanUp).catch((failure) => noteFailure(world, actor, failure));
  }
}

/** Once the faults have ended, any job can have the output, and a commit is finished as it is. */
async function recover(world, jobs) {
  const { store, random, count } = world;
  world.calm = true;
  await sleep(3 * MINUTE);
  const { summary } = (await readWhole(store)) ?? {};
  const isPending = summary?.warnings.some((warning) => warning.includes('putting it in place'));
  const name = isPending ? summary.name : random.pick(Object.keys(jobs));
  const { run, error, computed } = await command(world, jobs[name](true));
  if (error) throw error;
  if (isPending && count('commitsFinishedLater')) assert(!computed, 'a commit was computed again');
  return run;
}

export function simulateRivals(seed, tally) {
  const count = (name) => (tally[name] = (tally[name] ?? 0) + 1);
  return inVirtualTime(async () => {
    for (const [name, job] of Object.entries(JOBS))
      expected[name] ??= answerIn(await runJob(job, 1));
    const [random, store] = [seeded(seed, 'rivals'), new MemoryStorage()];
    const world = {
      ...{ random, store, count, arrivals: new Arrivals(), witness: new Witness(store) },
      ...{ processes: 0, running: new Map(), loaded: new Set(), finished: new Set(), ousted: [] },
      faultRate: random.pick([0, 0, 0.01]),
      powerCutRate: random.pick([0, 0, 0.03]),
      refusesLoad: () => !world.calm && random.chance(0.4) && count('refusedLoads') > 0,
    };
    store.put(`${OUTPUT}/${FOREIGN}`, 'mine');
    const names = random.shuffle(Object.keys(JOBS)).slice(0, 2 + random.below(3));
    const jobs = Object.fromEntries(names.map((name) => [name, jobIn(world, name)]));
    const users = names.map(async (name) => {
      await sleep(random.below(random.pick([0.3, 0.3, 5]) * MINUTE));
      await random.pick([laptop, cluster])(world, jobs[name]);
    });
    const failure = (await Promise.allSettled(users)).find(({ reason }) => reason)?.reason;
    const [last] = failure ? [] : await Promise.allSettled([recover(world, jobs)]);

    await world.witness.judge(expected);
    if (failure ?? last.reason) throw failure ?? last.reason;
    const { seen } = world.witness;
    for (const id of world.finished) assert(seen.includes(id), `${id} finished without a result`);
    for (const id of world.ousted) assert(seen.includes(id), `${id} lost its claim while healthy`);
    const summary = JSON.parse(store.text(`${OUTPUT}/summary.json`));
    assert.equal(summary.runId, last.value.id);
    const left = store.under(OUTPUT).filter((key) => !isScratch(`${OUTPUT}/${key}`));
    assert.deepEqual(left, [...summary.files, FOREIGN, 'summary.json'].sort());
    if (seen.length > 2) count('overwrittenTwice');
  });
}
