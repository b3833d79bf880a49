import { expect, test } from '@jest/globals';
import { arrows, execute, prepare, runJob } from './support/job.ts';
import { inVirtualTime, sleep } from './support/virtual-time.ts';

const JOB = { edges: { text: arrows('a>b b>c c>a') }, analyses: { degree: {} } };
const silenceMs = 1000;

test.each([2, 9])(
  'a slow partition of %i is named, and waited for however long it takes',
  (executors) =>
    inVirtualTime(async () => {
      const messages = [];
      const onEvent = ({ event, message }) => event === 'waiting' && messages.push(message);
      let delay;
      const wrap = (store) => ({
        ...store,
        local: false,
        async create(key, body) {
          if (key === 'p001/load.ghosts') await (delay ??= sleep(25 * silenceMs));
          return store.create(key, body);
        },
      });
      const { files } = await execute(prepare(JOB, executors), { wrap, onEvent, silenceMs });
      expect(messages).toHaveLength(executors - 1);
      expect(messages.filter((message) => message.startsWith('partition'))).toEqual([
        expect.stringMatching(/^partition 1 has not reached .* in 3 s/),
      ]);
      expect(files).toEqual((await runJob(JOB, 1)).files);
    }),
);

test('executors that take different steps do not wait for each other for ever', () =>
  inVirtualTime(async () => {
    const job = prepare(JOB, 2);
    const other = prepare({ ...JOB, analyses: { pageRank: {} } }, 2);
    const stop = new AbortController();
    const executors = [job.run, other.run].map((run, index) =>
      execute({ ...job, run }, { indexes: [index], silenceMs, signal: stop.signal }),
    );
    await expect(Promise.race(executors)).rejects.toThrow(/every partition waits for another/);
    stop.abort();
    await Promise.allSettled(executors);
  }));
