import { describe, expect, test } from '@jest/globals';
import { DECLARED } from '../../api/analyses/catalogue.ts';
import { answerIn, expectNaiveAnswer } from './support/compare.ts';
import { CHECKPOINT_WORK, runJob } from './support/job.ts';
import { randomJob } from './support/random-job.ts';
import { seeded } from './support/random.ts';
import { inVirtualTime } from './support/virtual-time.ts';
import { TWINS } from './twins/index.ts';

const seeds = (count, first = 0) => Array.from({ length: count }, (_, i) => first + i);

/** Spills everything, edge blocks too, and cuts the shuffle and the Jaccard lists into many pieces. */
const CRAMPED = {
  chunkEdges: 4,
  dictionaryBytes: 1,
  spoolBytes: 0,
  spareBytes: 120,
  memoryBytes: 0,
  hubArcs: 0,
};

const RUNS = 80;

test('every analysis has a twin, and is asked for by many of the random jobs', () => {
  expect(Object.keys(TWINS).sort()).toEqual(Object.keys(DECLARED).sort());
  const asked = seeds(RUNS).flatMap((seed) => Object.keys(randomJob(seed).job.analyses));
  const rare = Object.keys(DECLARED).filter(
    (name) => asked.filter((one) => one === name).length < 8,
  );
  expect(rare).toEqual([]);
});

describe('a random job', () => {
  test.each(seeds(Number(process.env.PROPERTY_RUNS ?? RUNS)))(
    'gives the naive answer (seed %i)',
    async (seed) => {
      const { below, chance, pick } = seeded(seed);
      const generated = randomJob(seed);
      const sizes = chance(0.5) ? { ...CRAMPED, checkpointWork: pick(CHECKPOINT_WORK) } : undefined;
      expectNaiveAnswer(await runJob(generated.job, 1 + below(4), sizes), generated);
    },
  );

  test.each(seeds(4, 1000))(
    'writes the same bytes and figures with 1, 2, 3 and 8 executors (seed %i)',
    async (seed) => {
      const { job } = randomJob(seed, { most: 400, others: Infinity });
      job.output.report = true;
      const alone = await runJob(job, 1);
      expect(alone.summary.warnings.join()).not.toContain('could not be drawn');
      expect(alone.summary.files).toEqual(
        expect.arrayContaining(['map/part-00000.csv', 'report.html']),
      );
      for (const executors of [2, 3, 8])
        expect(answerIn(await runJob(job, executors))).toEqual(answerIn(alone));
    },
  );
});

test.each(seeds(4, 3000))('star rounds give the naive components too (seed %i)', async (seed) => {
  const { job, ...given } = randomJob(seed, { most: 150, others: Infinity });
  const generated = {
    ...given,
    job: { ...job, analyses: { components: job.analyses.components } },
  };
  const result = await inVirtualTime(() => runJob(generated.job, 9, { smallArcs: 0 }));
  expect(result.summary.components.rounds).toBeGreaterThan(0);
  expectNaiveAnswer(result, generated);
});

describe('recommendations that exclude followed nodes', () => {
  /** Everyone follows a run of the most popular accounts, so short lists run out. */
  function fans(seed, hops) {
    const { below } = seeded(seed);
    const rows = [];
    for (let fan = 0; fan < 260; fan++) {
      for (let star = fan % 40 ? 14 + below(6) : 250; star >= 0; star--) rows.push([fan, star]);
      rows.push([fan, below(260)]);
    }
    const job = {
      edges: { text: rows.map((row) => `${row.join(' ')}\n`).join('') },
      analyses: {
        pageRank: { iterations: 3 },
        recommendations: { hops, topK: 2, excludeFollowed: true },
      },
      output: { top: 1 },
    };
    return { job, rows };
  }
  const stepsOf = ({ store }) => [...store.created.keys()].join('\n');

  test.each([2, 3])('stay exact through longer lists and sweeps (%i hops)', async (hops) => {
    const generated = fans(hops, hops);
    const result = await runJob(generated.job, 3);
    expect(stepsOf(result)).toMatch(/lists-80[^]*sweep-0/);
    expectNaiveAnswer(result, generated);
  });

  test('stay exact through sweeps alone when longer lists would not fit', async () => {
    const generated = fans(1, 4);
    const result = await runJob(generated.job, 2, { spareBytes: 10_000 });
    expect(stepsOf(result)).toMatch(/sweep-224/);
    expect(stepsOf(result)).not.toMatch(/lists-80/);
    expectNaiveAnswer(result, generated);
  });
});
