import { expect, test } from '@jest/globals';
import { StoreError } from '../../storage/object-store.ts';
import { at, openFolder, pushSteadily, simulate, START } from './simulation.ts';

const spans = (windows) =>
  windows.map(({ window }) =>
    [window.start, window.end].map((t) => (Date.parse(t) - START) / 1000),
  );
const pushed = (windows) => windows.map(({ languages }) => languages[0].pushedInWindow);

async function steady(languages, minutes) {
  const simulation = await simulate({ perMinute: 1000 });
  pushSteadily(simulation.github, languages, 12, minutes);
  return simulation;
}

test('restarts change no window', async () => {
  const unbroken = await steady(['Python'], 4);
  await unbroken.run(275);
  const restarted = await steady(['Python'], 4);
  for (const until of [20, 95, 100, 149, 151, 275]) await restarted.run(until);
  expect(pushed(unbroken.windows())).toEqual([12, 12, 12, 12]);
  expect(restarted.windows()).toEqual(unbroken.windows());
});

test('a restart shows the last window before it polls', async () => {
  const { run, windows } = await steady(['Python'], 1);
  await run(95);
  const { changes } = await run(96);
  expect(changes[0].languages).toMatchObject(windows()[0].languages);
});

test('windows that fell due in a short stop are made up for', async () => {
  const { run, time, windows } = await steady(['Python'], 5);
  await run(95);
  time.ms = at(335);
  const { view } = await run(336);
  expect(pushed(windows())).toEqual([12, 12, 12, 12, 12]);
  expect(view.languages[0]).toMatchObject({ repositories: 60, missedPushes: false });
});

test('a long stop leaves a gap, and the total says that it missed pushes', async () => {
  const { run, time, windows } = await steady(['Python'], 1);
  await run(95);
  time.ms = at(7210);
  const { view } = await run(7300);
  expect(spans(windows())).toEqual([
    [0, 60],
    [7200, 7260],
  ]);
  expect(view.languages[0]).toMatchObject({ repositories: 12, missedPushes: true });
});

test('another window length starts where the last window ended', async () => {
  const { run, windows } = await steady(['Python'], 5);
  await run(95);
  await run(300, { spec: { windowSeconds: 100 } });
  expect(spans(windows())).toEqual([
    [0, 60],
    [60, 160],
    [160, 260],
  ]);
  expect(pushed(windows())).toEqual([12, 20, 20]);
});

test('an added language starts anew, and a removed one is kept for a day', async () => {
  const { run, time } = await steady(['Python', 'Go'], 3);
  const watch = async (until, ...languages) => {
    const { view } = await run(until, { spec: { languages } });
    return view.languages.map(({ language, since }) => `${language} ${since.slice(8, 16)}`);
  };
  expect(await watch(95, 'Python')).toEqual(['Python 02T10:00']);
  expect(await watch(100, 'Go')).toEqual([]);
  expect(await watch(155, 'Go')).toEqual(['Go 02T10:01']);
  expect(await watch(215, 'python', 'Go')).toEqual(['python 02T10:00', 'Go 02T10:01']);
  time.ms = at(90_000);
  await watch(90_095, 'Go');
  expect(await watch(90_155, 'Python', 'Go')).toEqual(['Python 03T11:01', 'Go 02T10:01']);
});

test('a lower maxRepositories turns the totals into estimates, which survive a restart', async () => {
  const { github, run } = await simulate({ perMinute: 1000 });
  pushSteadily(github, ['Python'], 800, 2);
  const exact = await run(155);
  const sampled = await run(215, { spec: { maxRepositories: 1000 } });
  const resumed = await run(275, { spec: { maxRepositories: 1000 } });
  expect(exact.view.languages[0]).toMatchObject({ repositories: 1600, estimated: false });
  const { repositories } = sampled.view.languages[0];
  expect(Math.abs(repositories - 1600)).toBeLessThan(120);
  expect(resumed.view.languages[0]).toMatchObject({ repositories, estimated: true });
});

test('a pod that loses a window to another carries on from it', async () => {
  const { run, folder, windows } = await steady(['Python'], 3);
  const store = await openFolder(folder);
  let overlapped = false;
  const create = async (key, body) => {
    if (!overlapped) await run(90, { time: { ms: at(50) }, spec: { windowSeconds: 30 } });
    overlapped = true;
    return store.create(key, body);
  };
  const { view } = await run(215, { store: { ...store, create } });
  expect(spans(windows())).toEqual([
    [30, 60],
    [60, 120],
    [120, 180],
  ]);
  expect(pushed(windows())).toEqual([6, 12, 12]);
  expect(view.languages[0].repositories).toBe(36);
});

test('it searches again if the other pod leaves it an earlier window than its own', async () => {
  const { run, time, folder, windows } = await steady(['Python'], 3);
  const store = await openFolder(folder);
  const create = async (key, body) => {
    if (windows().length === 0) await run(90, { time: { ms: START } });
    return store.create(key, body);
  };
  time.ms = at(125);
  await run(215, { store: { ...store, create } });
  expect(pushed(windows())).toEqual([12, 12, 12]);
});

test.each(['unavailable', 'full'])('a store that is %s is waited for', async (fault) => {
  const { run, time, folder, windows } = await steady(['Python'], 4);
  const store = await openFolder(folder);
  const create = async (key, body) => {
    if (time.ms > at(100) && time.ms < at(230)) throw new StoreError(fault, 'Cannot write.');
    return store.create(key, body);
  };
  const { view, changes } = await run(275, { store: { ...store, create } });
  expect(changes.find(({ stale }) => stale)).toMatchObject({
    window: { number: 1 },
    problems: [{ reason: 'StoreUnavailable', message: 'Cannot write.' }],
  });
  expect(pushed(windows())).toEqual([12, 12, 12, 12]);
  expect(view).toMatchObject({ stale: false, languages: [{ repositories: 48 }] });
});
