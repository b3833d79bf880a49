import { afterEach, beforeEach, expect, jest, test } from '@jest/globals';
import { WorkQueue } from '../../operator/runtime/work-queue.ts';

beforeEach(() => void jest.useFakeTimers({ doNotFake: ['queueMicrotask'] }));
afterEach(() => void jest.useRealTimers());

const pass = (ms) => jest.advanceTimersByTimeAsync(ms);

/** A started queue whose work takes 10 ms, and fails while `failing` has the key. */
function setUp() {
  const begun = [];
  const failing = new Set();
  const work = async (key) => {
    begun.push(key);
    await new Promise((resolve) => setTimeout(resolve, 10));
    if (failing.has(key)) throw new Error('failed');
  };
  const queue = new WorkQueue({
    concurrency: 2,
    backoff: { firstMs: 1000, longestMs: 4000 },
    work,
  });
  queue.start();
  return { queue, begun, failing };
}

test('requests for one key merge, and only so many keys are worked on at once', async () => {
  const { queue, begun } = setUp();
  for (const key of 'aabacb') queue.add(key);
  await pass(5);
  expect([begun, queue.depth]).toEqual([['a', 'b'], 1]);
  await pass(100);
  expect(begun).toEqual(['a', 'b', 'c']);
});

test('a key added during its own work is done again afterwards, not alongside', async () => {
  const { queue, begun } = setUp();
  queue.add('a');
  await pass(5);
  queue.add('a');
  await pass(1);
  expect([begun, queue.stillForMs]).toEqual([['a'], 6]);
  await pass(100);
  expect([begun, queue.stillForMs]).toEqual([['a', 'a'], 0]);
});

test('a failing key backs off up to a limit, holds up no other, and is forgotten once it works', async () => {
  const { queue, begun, failing } = setUp();
  failing.add('bad');
  queue.add('bad');
  queue.add('good');
  await pass(5000);
  expect(begun).toEqual(['bad', 'good', 'bad', 'bad']);
  await pass(60_000);
  expect(begun.length).toBeGreaterThan(17);
  failing.clear();
  await pass(5000);
  expect(jest.getTimerCount()).toBe(0);
});

test('of two delays the shorter holds, and a delay of years does not fire at once', async () => {
  const { queue, begun } = setUp();
  for (const delay of [500, 100, 900]) queue.addAfter('a', delay);
  queue.addAfter('b', 2 ** 40);
  await pass(101);
  expect(begun).toEqual(['a']);
  await pass(10_000);
  expect(begun).toEqual(['a']);
});

test('stopping waits for the work under way and starts no more', async () => {
  const { queue, begun } = setUp();
  for (const key of 'abc') queue.add(key);
  queue.addAfter('d', 50);
  await pass(5);
  const stopped = jest.fn();
  void queue.stop().then(stopped);
  await pass(1);
  expect(stopped).not.toHaveBeenCalled();
  await pass(100);
  expect([begun, stopped.mock.calls.length, jest.getTimerCount()]).toEqual([['a', 'b'], 1, 0]);
});
