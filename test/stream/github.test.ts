import { gzipSync } from 'node:zlib';
import { describe, expect, test } from '@jest/globals';
import { InputError } from '../../api/errors.ts';
import { resolveLanguages } from '../../stream/languages.ts';
import { startGitHub } from '../support/github-server.ts';
import { at, pushSteadily, simulate, START, TOKEN } from './simulation.ts';

const seconds = (requests) => requests.map(({ atMs }) => (atMs - START) / 1000);
const limited = { message: 'You have exceeded a secondary rate limit.' };

describe('when it is told to wait', () => {
  const resetIn = (wait, theirMs = START) => ({
    date: new Date(theirMs).toUTCString(),
    'x-ratelimit-remaining': 0,
    'x-ratelimit-reset': theirMs / 1000 + wait,
  });

  test.each([
    ['retry-after on a 429', 429, { 'retry-after': 100 }, 100],
    ['retry-after on a 403', 403, { 'retry-after': 100, 'x-ratelimit-remaining': 20 }, 100],
    ['retry-after on a 503', 503, { 'retry-after': 100 }, 100],
    ['retry-after as a date', 429, { 'retry-after': new Date(at(100)).toUTCString() }, 100],
    ['the reset time', 403, resetIn(100), 100],
    ['the reset time of a clock an hour behind', 403, resetIn(100, at(-3600)), 100],
    ['a refusal that names no time', 403, {}, 60],
  ])('it obeys %s', async (_, status, headers, wait) => {
    const { github, run, windows } = await simulate();
    pushSteadily(github, ['Python', 'Go'], 10, 1);
    github.intercept(({ atMs }) => (atMs === START ? [status, limited, headers] : undefined));

    const { view, changes } = await run(110, { spec: { languages: ['Python', 'Go'] } });

    expect(seconds(github.requests).slice(0, 2)).toEqual([0, wait]);
    expect(changes[1]).toMatchObject({
      stale: true,
      problems: [{ message: expect.stringMatching(/secondary rate/) }],
    });
    expect(view).toMatchObject({ stale: false, problems: [] });
    expect(windows()[0].languages[1]).toMatchObject({ pushedInWindow: 10, coverage: 'complete' });
  });

  test('it waits twice as long after each refusal that names no time', async () => {
    const { github, run } = await simulate();
    github.intercept(() => [429, limited]);
    await run(500);
    expect(seconds(github.requests)).toEqual([0, 60, 180, 420]);
  });
});

test.each([
  [undefined, 1],
  [true, 2],
])('with includeForks %s it counts %d, and says which', async (includeForks, repositories) => {
  const { github, run } = await simulate();
  for (const id of [0, 1]) github.push({ id, language: 'Python', fork: id === 1, atMs: at(5) });
  const { view } = await run(100, { spec: { github: { includeForks } } });
  expect(view).toMatchObject({ forks: includeForks === true, languages: [{ repositories }] });
});

test('a zipped reply is read', async () => {
  const { github, run } = await simulate();
  const item = {
    id: 1,
    full_name: 'a/b',
    language: 'Python',
    pushed_at: new Date(START).toISOString(),
  };
  github.intercept((_, response) => {
    const body = gzipSync(JSON.stringify({ total_count: 1, items: [item] }));
    response.writeHead(200, { 'content-encoding': 'gzip' }).end(body);
    return 'handled';
  });
  expect((await run(100)).view.languages).toMatchObject([{ repositories: 1 }]);
});

describe('a passing fault is named, and costs nothing', () => {
  const cutShort = (_, response) => {
    response
      .writeHead(200, { 'content-length': 500 })
      .write('{"items":[', () => response.destroy());
    return 'handled';
  };

  test.each([
    ['a 502 page', () => [502, '<html>Bad gateway</html>'], /answered 502/],
    ['text that is not JSON', () => [200, '{"items": ['], /not a search result/],
    ['null', () => [200, 'null'], /not a search result/],
    ['items that are no list', () => [200, { total_count: 1, items: {} }], /not a search result/],
    ['a refused query', () => [422, { errors: [{ message: 'Too long' }] }], /422 \(Too long\)/],
    ['a connection cut in the body', cutShort, /Cannot reach 127\.0\.0\.1/],
    ['a reply of 17 MiB', () => [200, ' '.repeat(17 * 2 ** 20)], /over 16 MiB/],
    ['no reply', () => 'handled', /no reply within 1 s/, 1000],
  ])('%s', async (...[, fault, message, timeoutMs]) => {
    const { github, run, windows } = await simulate();
    pushSteadily(github, ['Python'], 10, 1);
    github.intercept((request, response) =>
      request.atMs === at(90) ? fault(request, response) : undefined,
    );

    const { view, problems } = await run(100, { timeoutMs });

    expect(problems[0].message).toMatch(message);
    expect(view.stale).toBe(false);
    expect(windows()[0].languages[0]).toMatchObject({ pushedInWindow: 10, coverage: 'complete' });
  });
});

test('windows go on closing through an outage, marked as such, and the totals catch up', async () => {
  const { github, run, windows } = await simulate();
  pushSteadily(github, ['Python', 'Go'], 10, 5);
  github.intercept(({ atMs }) => (atMs > at(90) && atMs < at(280) ? [500, ''] : undefined));

  const { changes } = await run(335, { spec: { languages: ['Python', 'Go'] } });

  const coverage = windows().map(({ languages }) => languages[0].coverage);
  expect(coverage).toEqual(['complete', 'interrupted', 'interrupted', 'complete', 'complete']);
  expect(windows()[4].languages[0]).toMatchObject({ repositories: 50, missedPushes: true });
  expect(changes.find(({ window }) => window?.number === 3)).toMatchObject({
    stale: true,
    problems: [{ reason: 'GitHubUnavailable', message: expect.stringMatching(/answered 500/) }],
  });
  expect(github.requests.every(({ status }) => status !== 403)).toBe(true);
});

test('null and mistyped fields cost only themselves', async () => {
  const { github, run } = await simulate();
  const good = { language: 'Python', pushed_at: '2026-03-02T10:00:01Z', stargazers_count: 4 };
  const items = [
    { ...good, id: 1, description: null, owner: null, license: null, full_name: null },
    { ...good, id: 2, stargazers_count: null, description: 'graphs' },
    { ...good, id: 3, pushed_at: null, stargazers_count: 8, description: 17 },
    { ...good, id: 4, pushed_at: 'yesterday', stargazers_count: -1 },
    { ...good, id: 5, language: null },
    { ...good, id: null },
    null,
  ];
  github.intercept(() => [200, { total_count: null, items }]);
  const { view } = await run(95);
  expect(view.languages[0]).toMatchObject({
    repositories: 4,
    pushedInWindow: 2,
    averageStars: 6,
    topWords: [{ word: 'graphs', count: 1 }],
  });
});

describe('the token', () => {
  test('stops the stream at once if it is bad, and is not quoted', async () => {
    const { github, run } = await simulate();
    const error = await run(100, { token: 'ghp_someOtherToken' }).catch((thrown) => thrown);
    expect(error).toBeInstanceOf(InputError);
    expect(error.message).toMatch(/token is bad or expired.*401 \(Bad credentials\).*GITHUB_TOKEN/);
    expect(error.message).not.toContain('ghp_');
    expect(github.requests).toHaveLength(1);
  });

  test('gets three tries once it has worked', async () => {
    const { github, run } = await simulate();
    github.intercept(({ atMs }) => (atMs > START ? [401, { message: 'Bad' }] : undefined));
    await expect(run(1000)).rejects.toThrow(/token is bad or expired/);
    expect(seconds(github.requests)).toEqual([0, 15, 75, 195]);
  });

  test('is refused unquoted if no header can carry it', async () => {
    const { run } = await simulate();
    await expect(run(1, { token: 'ghp_one\ntwo' })).rejects.toThrow(
      /^The GitHub token holds a space/,
    );
  });

  test('is blanked where a reply quotes it', async () => {
    const { github, run, windows } = await simulate();
    github.push({ id: 1, language: 'Python', description: `Uses ${TOKEN}` });
    github.intercept(({ atMs, headers }) =>
      atMs === START ? [500, { message: headers.authorization }] : undefined,
    );
    const { changes, problems } = await run(95);
    expect(problems[0].message).toContain('Bearer [token]');
    expect(JSON.stringify([changes, windows()])).not.toMatch(/generatedForTests/i);
  });

  test('follows no redirect or link to another server', async () => {
    const { github, run } = await simulate();
    const other = await startGitHub();
    const elsewhere = `${other.url}/search/repositories?q=x`;
    github.intercept(({ atMs }) =>
      atMs === START
        ? [302, '', { location: elsewhere }]
        : [200, { items: [] }, { link: `<${elsewhere}>; rel="next"` }],
    );
    const { problems } = await run(20).finally(other.stop);
    expect(problems[0].message).toMatch(/302.*redirects are not followed/);
    expect(github.requests.at(-1).headers.authorization).toBe(`Bearer ${TOKEN}`);
    expect(other.requests).toEqual([]);
  });
});

describe('languages', () => {
  const named = (...names) => ({ spec: { languages: names }, languages: resolveLanguages(names) });

  test('may be aliases, or hold +, # and spaces', async () => {
    const { github, run } = await simulate();
    ['C', 'C++', 'C#', 'Jupyter Notebook', 'Go'].forEach((language, position) => {
      for (let id = 0; id <= position; id++) github.push({ id: position * 10 + id, language });
    });
    const { view } = await run(95, named('c', 'cpp', 'C#', 'jupyter notebook', 'golang'));
    expect(view.languages.map(({ repositories }) => repositories)).toEqual([1, 2, 3, 4, 5]);
    expect(view.languages[1].language).toBe('cpp');
    expect(view.problems).toEqual([]);
  });

  test('an unknown one is named, counts nothing and is asked for once', async () => {
    const { github, run } = await simulate();
    pushSteadily(github, ['Python', 'Go'], 5, 1);
    const { view } = await run(95, named('Pyhton', 'Go'));
    expect(view.languages.map(({ repositories }) => repositories)).toEqual([0, 5]);
    expect(view.problems).toEqual([
      {
        reason: 'UnknownLanguage',
        language: 'Pyhton',
        message: 'Unknown language "Pyhton" in spec.languages. Did you mean Python?',
      },
    ]);
    expect(github.requests.filter(({ query }) => query.includes('Pyhton'))).toHaveLength(1);
  });

  test('with none that GitHub knows, the stream stops', async () => {
    const { github, run } = await simulate();
    github.push({ id: 1, language: 'Go' });
    await expect(run(95, named('Klingonese'))).rejects.toThrow(/Unknown language "Klingonese"/);
  });

  test('one that is newer than our list is counted', async () => {
    const { github, run } = await simulate();
    github.push({ id: 1, language: 'Brandnew' });
    const { view } = await run(95, named('Brandnew'));
    expect(view).toMatchObject({ languages: [{ repositories: 1 }], problems: [] });
  });

  test('two names for one are refused', () => {
    expect(() => resolveLanguages(['Go', 'golang'])).toThrow(/"Go" and "golang" are the same/);
  });
});
