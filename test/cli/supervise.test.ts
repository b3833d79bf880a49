import { readdirSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { expect, test } from '@jest/globals';
import { InputError } from '../../api/errors.ts';
import { ExecutorPool } from '../../cli/run/executor-pool.ts';
import { supervise } from '../../cli/run/supervise.ts';
import { tempFolder } from '../support/temp-folder.ts';

const SCRIPT = fileURLToPath(new URL('scripted-executor.js', import.meta.url));

/** Also checks that no process outlives the run. */
async function play(scripts, options) {
  const tempDir = tempFolder();
  const replaced = [];
  const onEvent = ({ event, message }) => event === 'replaced' && replaced.push(message);
  const run = { spec: scripts, executors: scripts.length };
  const pool = new ExecutorPool(1, { script: SCRIPT });
  const [{ value, reason }] = await Promise.allSettled([
    supervise(run, { pool, tempDir, onEvent, ...options }),
  ]);
  for (const name of readdirSync(tempDir)) {
    expect(() => process.kill(Number(name.split('-')[1]), 0)).toThrow('ESRCH');
  }
  return { ...value, error: reason, replaced };
}

test('a run whose executors all finish is tidy', async () => {
  expect(await play([['finish'], ['finish']])).toEqual({
    summary: { name: 'done' },
    tidy: true,
    replaced: [],
  });
});

test('an executor that fails or is killed is replaced, for as long as it gets further', async () => {
  const { summary, replaced } = await play([['fail 1', 'die 1', 'die 1', 'die 2', 'finish']]);
  expect(summary).toEqual({ name: 'done' });
  expect(replaced).toEqual([
    'fault 1',
    ...Array(3).fill('the process was killed by SIGKILL, perhaps for lack of memory'),
  ]);
});

test('three failures at one place end the run, and name memory', async () => {
  const { error } = await play([['hang'], ['exhaust', 'exhaust', 'exhaust', 'finish']]);
  expect(error).not.toBeInstanceOf(InputError);
  expect(error.message).toBe('executor 1 failed 3 times: the process ran out of memory');
});

test('a fault in the input stops every executor and is not tried again', async () => {
  const { error, replaced } = await play([['hang'], ['fail 2', 'finish']]);
  expect(error).toEqual(new InputError('fault 2'));
  expect(replaced).toEqual([]);
});

test('a full disk is not tried again, and is no fault in the input, which would lose the scratch', async () => {
  const { error, replaced } = await play([['hang'], ['fill', 'finish']]);
  expect(error).not.toBeInstanceOf(InputError);
  expect([error.message, replaced]).toEqual(['no room', []]);
});

test('an executor that hangs does not hold back a finished result', async () => {
  expect(await play([['hang'], ['finish']], { graceMs: 50 })).toMatchObject({
    summary: { name: 'done' },
    tidy: false,
  });
});

test('an abort stops every executor', async () => {
  const interruption = new AbortController();
  const onEvent = () => interruption.abort('stop');
  const { error } = await play([['hang'], ['hang']], { signal: interruption.signal, onEvent });
  expect(error).toBe('stop');
});
