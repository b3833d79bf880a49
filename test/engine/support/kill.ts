import { expect } from '@jest/globals';
import { beginLocalRun } from '../../../executor/run/lifecycle.ts';
import { execute, machineOn } from './job.ts';

/** Runs until an object whose key matches is about to be created or deleted, and dies there. */
export async function killAt(job, pattern, method = 'create') {
  const killed = new AbortController();
  const guard =
    (store, name) =>
    (key, ...rest) => {
      if (name === method && pattern.test(key)) killed.abort(new Error('killed'));
      return killed.signal.aborted
        ? Promise.reject(killed.signal.reason)
        : store[name](key, ...rest);
    };
  const wrap = (store) => ({
    ...store,
    create: guard(store, 'create'),
    delete: guard(store, 'delete'),
  });
  await expect(execute(job, { wrap, signal: killed.signal })).rejects.toThrow('killed');
}

export async function begin(job, executors = 2, release = '1.0.0', memoryFactor = 1) {
  const { name, spec } = job.run;
  const machine = machineOn(job.store.storage());
  const share = () => machine.memoryBytes * memoryFactor;
  return {
    ...job,
    run: await beginLocalRun({ name, spec }, executors, machine, release, share),
  };
}
