import { afterEach, expect, jest, test } from '@jest/globals';
import { StoreError } from '../../storage/object-store.ts';
import { withRetries } from '../../storage/retry.ts';

const reading = (read, options) => withRetries({ uri: (key) => `gs://b/${key}`, read }, options);

afterEach(() => void jest.useRealTimers());

test('pauses double up to a ceiling, and then it gives up', async () => {
  const pauses = [];
  const sleep = async (ms) => pauses.push(ms);
  const store = reading(() => Promise.reject(new StoreError('unavailable', 'Busy.')), { sleep });
  await expect(store.read('k')).rejects.toThrow(/^Busy\. Gave up after 10 tries/);
  const longest = [100, 200, 400, 800, 1600, 3200, 6400, 12_800, 20_000];
  const shares = pauses.map((ms, at) => ms / longest[at]);
  expect(shares.filter((share) => share >= 0.5 && share <= 1)).toHaveLength(longest.length);
});

test.each(['missing', 'changed', 'denied', 'full', 'unusable'])('%s is final', async (fault) => {
  let tries = 0;
  const store = reading(() => Promise.reject(new StoreError(fault, `try ${++tries}`)));
  await expect(store.read('k')).rejects.toMatchObject({ fault, message: 'try 1' });
});

test('a try that hangs is aborted at its deadline, and leaves no timer', async () => {
  jest.useFakeTimers();
  const signals = [];
  const hang = (key, range, { signal }) => new Promise(() => signals.push(signal));
  const failure = reading(hang, { attempts: 2, sleep: async () => {} })
    .read('k')
    .catch(({ message }) => message);
  await jest.advanceTimersByTimeAsync(19_999);
  expect(signals.map(({ aborted }) => aborted)).toEqual([false]);
  await jest.advanceTimersByTimeAsync(20_001);
  expect(signals.map(({ aborted }) => aborted)).toEqual([true, true]);
  expect(await failure).toMatch(/^Cannot read gs:\/\/b\/k: no answer for 20 s\. Gave up after 2/);
  expect(jest.getTimerCount()).toBe(0);
});
