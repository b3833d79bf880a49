import { tmpdir } from 'node:os';
import { parse } from 'csv-parse/sync';
import { graphJobSpecSchema } from '../../../api/graph-job.ts';
import { readSealed, sealEnvelope } from '../../../executor/exchange/envelope.ts';
import { runExecutor } from '../../../executor/run/executor.ts';
import { scratchUri } from '../../../executor/run/places.ts';
import { agreeOnPlan } from '../../../executor/run/plan.ts';
import { MemoryStorage } from './memory-storage.ts';

export const [EDGES, NODES, OUTPUT] = ['gs://in/edges', 'gs://in/nodes', 'gs://out/result'];

/** Values of `sizes.checkpointWork`: every round, or every few. A small graph's step costs 2^23. */
export const CHECKPOINT_WORK = [0, 0, 2 * 2 ** 23, 5 * 2 ** 23];

export const machineOn = (storage, memoryBytes = 2 ** 32) => {
  return { storage, memoryBytes, threads: 1, tempDir: tmpdir() };
};

/** A job whose `edges.text` and `nodes.text` become files in a store of its own. */
export function prepare({ edges, nodes, output, ...rest }, executors, store = new MemoryStorage()) {
  const source = ({ text, ...settings }, uri) => {
    store.put(uri, text);
    return { uri, ...settings };
  };
  const spec = graphJobSpecSchema.parse({
    edges: source({ header: false, ...edges }, EDGES),
    nodes: nodes && source(nodes, NODES),
    output: { uri: OUTPUT, report: false, ...output },
    ...rest,
  });
  return { store, run: { name: 'test', id: 'run-1', executors, spec } };
}

/** Stores a plan with other buffer sizes, so that a small graph spills as a large one would. */
export async function planWith({ store, run }, sizes) {
  const storage = store.storage();
  const stores = {
    output: await storage.open(OUTPUT),
    scratch: await storage.open(scratchUri(run)),
  };
  await agreeOnPlan(run, machineOn(storage), stores);
  const plan = readSealed('plan', await stores.scratch.read('plan'));
  const changed = { ...plan, sizes: { ...plan.sizes, ...sizes } };
  store.put(stores.scratch.uri('plan'), Buffer.concat(sealEnvelope('plan', [changed])));
}

/** Runs every executor in this process. The first failure stops the rest, as on a cluster. */
export async function execute({ store, run }, { indexes, wrap, memoryBytes, ...options } = {}) {
  const failed = new AbortController();
  const signal = AbortSignal.any([failed.signal, ...(options.signal ? [options.signal] : [])]);
  const all = indexes ?? Array.from({ length: run.executors }, (_, index) => index);
  const executors = all.map((index) => {
    const machine = machineOn(store.storage(wrap), memoryBytes);
    const executor = runExecutor({ run, index, machine, onEvent() {}, ...options, signal });
    executor.catch((error) => failed.abort(error));
    return executor;
  });
  await Promise.allSettled(executors);
  failed.signal.throwIfAborted();
  return resultIn(store);
}

export function resultIn(store) {
  const summary = JSON.parse(store.text(`${OUTPUT}/summary.json`));
  const parts = summary.files.filter((file) => file.includes('/'));
  const files = Object.fromEntries(parts.map((file) => [file, store.text(`${OUTPUT}/${file}`)]));
  const table = (name) =>
    parts
      .filter((file) => file.startsWith(`${name}/`))
      .flatMap((file) => parse(files[file], { columns: true }));
  return { summary, files, table, store };
}

export async function runJob(job, executors = 2, sizes) {
  const prepared = prepare(job, executors);
  if (sizes) await planWith(prepared, sizes);
  return execute(prepared);
}

/** `a>b c>d:2` as lines of text. */
export const arrows = (graph) => graph.replaceAll(' ', '\n').replace(/[>:]/g, ',') + '\n';

export const byId = (rows, column) => Object.fromEntries(rows.map((row) => [row.id, row[column]]));
