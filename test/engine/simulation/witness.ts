// Records the output after every write to it, and judges what a reader would have found each time.
import assert from 'node:assert/strict';
import { debuglog } from 'node:util';
import { openResult } from '../../../executor/publish/read-result.ts';
import { answerIn } from '../support/compare.ts';
import { machineOn, OUTPUT } from '../support/job.ts';
import { MemoryStorage } from '../support/memory-storage.ts';

const debug = debuglog('simulation');

export const isScratch = (uri) => !uri.startsWith(`${OUTPUT}/`) || uri.includes('/scratch-');

/** Undefined if there is no result. Throws if there is one that cannot be read. */
export async function readWhole(store) {
  const result = await openResult(OUTPUT, machineOn(store.storage())).catch((error) => {
    if (!/summary.json does not exist/.test(error.message)) throw error;
  });
  if (result === undefined) return undefined;
  const files = {};
  for (const file of result.summary.files)
    files[file] = Buffer.from(await result.file(file)).toString();
  return { summary: result.summary, files };
}

export class Witness {
  /** The runs whose results have been seen, in order. */
  seen = [];
  #store;
  #states = [];

  constructor(store) {
    this.#store = store;
  }

  /** `by` is the run that wrote, with the manifest that was in force for it. */
  record(step, by) {
    debug('%s %s by %s %s', new Date().toISOString().slice(14), step, by?.name, by?.id);
    const objects = [...this.#store.objects].filter(([uri]) => !isScratch(uri));
    const before = this.#states.at(-1)?.state.objects;
    const isSame = ([uri, object]) => before.get(uri) === object;
    if (before?.size === objects.length && objects.every(isSame)) return;
    const state = new MemoryStorage();
    state.objects = new Map(objects);
    this.#states.push({ state, step: `${step} by ${by?.name} ${by?.id}`, by });
  }

  /** `expected` has each job's answer, by name. */
  async judge(expected) {
    let last;
    for (const { state, step, by } of this.#states.splice(0)) {
      try {
        const now = await readWhole(state);
        assert(now || !last, 'a finished result was lost');
        if (now === undefined) continue;
        assert.deepEqual(answerIn(now), expected[now.summary.name]);
        if (now.summary.runId !== last?.runId) this.#judgeChange(last, now.summary, by);
        last = now.summary;
      } catch (error) {
        throw new Error(`after ${step}: ${error.message}`, { cause: error });
      }
    }
  }

  #judgeChange(before, after, by) {
    assert(!this.seen.includes(after.runId), 'an older run undid a newer one');
    this.seen.push(after.runId);
    // A run that only finishes an earlier one's commit takes over its times too.
    if (before === undefined || before.completionTime === after.completionTime) return;
    assert(by?.spec.output.overwrite, 'a result was replaced without overwrite');
  }
}
