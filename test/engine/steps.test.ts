import { describe, expect, test } from '@jest/globals';
import { countLatencies } from '../support/latencies.ts';
import { execute, OUTPUT, prepare, runJob } from './support/job.ts';
import { seeded } from './support/random.ts';
import { inVirtualTime, sleep } from './support/virtual-time.ts';

const random = seeded(1);
const text = Array.from({ length: 400 }, () => `${random.below(90)} ${random.below(90)}\n`).join(
  '',
);
const job = (iterations, report = false) => ({
  edges: { text },
  analyses: { pageRank: { iterations }, components: {}, degree: {} },
  output: { report },
});

describe('on a bucket', () => {
  test('a job of 4 executors waits for few latencies, and a further round for 2', async () => {
    const one = await countLatencies(job(1, true), 4);
    expect(one.latencies).toBeLessThan(55);
    const many = await countLatencies(job(21, true), 4);
    expect((many.latencies - one.latencies) / 20).toBeLessThan(2.1);
  });

  test('the requests of a round grow with the executors, all of which take part', async () => {
    const { files } = await runJob(job(1), 1);
    for (const executors of [12, 24]) {
      const counted = await countLatencies(job(1), executors);
      const ofRound = counted.requests.filter(({ uri }) => uri.includes('@00000.'));
      const writes = ofRound.filter(({ method }) => method === 'create');
      expect(new Set(writes.map(({ uri }) => /\/p\d+\//.exec(uri)[0])).size).toBe(executors);
      expect(ofRound.length).toBeLessThan(8 * executors);
      expect(counted.requests.length).toBeLessThan(executors * (100 + executors));
      expect(counted.files).toEqual(files);
    }
  });
});

/** A bucket whose `create` is the given one. */
const bucket = (create) => (store) => ({
  ...store,
  local: false,
  create: (key, body) => create(store, key, body),
});

describe('a relayed step', () => {
  const flip = (bytes) => bytes.map((byte, at) => byte ^ (at > bytes.length / 2));
  test.each([
    ['its relay is damaged', /^p000\/load\.ghosts-relay$/, flip],
    ['its relay is lost', /^p000\/load\.ghosts-relay$/, () => undefined],
    ["a sender's messages are damaged", /^p003\/load\.ghosts$/, flip],
    ["a sender's object is lost", /^p003\/load\.ghosts$/, () => undefined],
  ])('is made again if %s', (_, pattern, spoil) =>
    inVirtualTime(async () => {
      let writes = 0;
      const wrap = bucket(async (store, key, body) => {
        if (!pattern.test(key) || writes++ > 0) return store.create(key, body);
        const spoilt = spoil(Buffer.concat(body));
        return spoilt === undefined || store.create(key, [spoilt]);
      });
      const prepared = prepare(job(1), 9);
      const { files, summary } = await execute(prepared, { wrap });
      expect(writes).toBe(2);
      expect(files).toEqual((await runJob(job(1), 1)).files);
      expect(prepared.store.under(OUTPUT)).toEqual([...summary.files, 'summary.json'].sort());
    }),
  );
});

describe('a checkpoint that is written behind', () => {
  test('lets no step go until every partition has stored it', () =>
    inVirtualTime(async () => {
      const prepared = prepare(job(3), 2);
      let kept;
      const wrap = bucket(async (store, key, body) => {
        if (key === 'p001/load') {
          await sleep(3000);
          kept = prepared.store.under(OUTPUT).join();
        }
        return store.create(key, body);
      });
      await execute(prepared, { wrap });
      expect(kept).toMatch(/p000\/pageRank.*@00001/);
      expect(kept).toMatch(/p000\/load\.ghosts/);
    }));

  test('fails the run if it cannot be stored', () =>
    inVirtualTime(async () => {
      const wrap = bucket(async (store, key, body) => {
        if (key === 'p001/load') throw new Error('the bucket is full');
        return store.create(key, body);
      });
      await expect(execute(prepare(job(3), 2), { wrap })).rejects.toThrow('the bucket is full');
    }));
});
