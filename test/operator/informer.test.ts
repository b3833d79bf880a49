import { setTimeout as sleep } from 'node:timers/promises';
import { afterEach, beforeEach, expect, test } from '@jest/globals';
import { Informer } from '../../operator/kube/informer.ts';
import { ApiServer, reply } from './support/api-server.ts';
import { eventually, silentLog } from './support/eventually.ts';

const TIMING = {
  watchSeconds: 30,
  silenceMs: 60_000,
  relistMs: 60_000,
  backoff: { firstMs: 20, longestMs: 200 },
};
const GONE = { kind: 'Status', code: 410, message: 'too old resource version' };

let server, stop, stopped;

beforeEach(async () => {
  server = await ApiServer.start();
  stop = new AbortController();
  put('a');
});

afterEach(async () => {
  stop.abort();
  await stopped;
  server.stop();
});

const put = (name, labels = {}) =>
  server.put('pods', { metadata: { name, labels: { ours: 'yes', ...labels } } });
const count = (verb) => server.requests.filter((request) => request.verb === verb).length;
const watching = () => eventually(() => expect(server.watchCount).toBe(1));
const holds = ({ cache }, names) =>
  eventually(() =>
    expect(
      cache
        .all()
        .map(({ metadata }) => metadata.name)
        .sort(),
    ).toEqual(names),
  );

function start(timing = {}, timeoutMs = undefined) {
  const selection = { labelSelector: 'ours=yes' };
  const informer = new Informer({
    api: server.client(timeoutMs),
    kind: 'Pod',
    selection,
    log: silentLog,
    timing: { ...TIMING, ...timing },
  });
  stopped = informer.run(stop.signal);
  return informer;
}

function interceptOnce(verb, handle) {
  server.intercept = (request, response) => {
    if (request.verb !== verb) return false;
    server.intercept = () => false;
    handle(response);
    return true;
  };
}

test('it lists every page, then follows changes, of the selected objects only', async () => {
  for (let index = 0; index < 600; index++) put(`many-${index}`);
  put('foreign', { ours: 'no' });
  const informer = start();
  await informer.whenSynced;
  expect(informer.cache.all()).toHaveLength(601);
  put('a', { 'graphjob.io/run': '1' });
  await eventually(() =>
    expect(informer.cache.labelled('team', 'graphjob.io/run', '1')).toHaveLength(1),
  );
  server.remove('pods', 'a');
  await eventually(() =>
    expect(informer.cache.labelled('team', 'graphjob.io/run', '1')).toEqual([]),
  );
});

test.each([
  ['ends', (response) => response.end()],
  ['is reset', (response) => response.socket.resetAndDestroy()],
  ['is cut inside an event', (response) => response.end('{"type":"ADDED","obj')],
  ['stalls', () => {}, { silenceMs: 500 }],
])('a watch that %s goes on from where it was', async (_, fault, timing = {}) => {
  const informer = start(timing);
  await watching();
  server.breakWatches(fault);
  put('b');
  server.remove('pods', 'a');
  await holds(informer, ['b']);
  expect(count('list')).toBe(1);
});

test.each([
  ['410 as a status code', (response) => reply(response, 410, GONE)],
  [
    '410 as an event',
    (response) => response.write(`${JSON.stringify({ type: 'ERROR', object: GONE })}\n`),
  ],
  ['a line that is not JSON', (response) => response.write('<html>\n')],
])('after %s it lists again, and reports the deletion that it missed', async (_, fault) => {
  const informer = start();
  await watching();
  const deleted = [];
  informer.onChange(({ before, after }) => after ?? deleted.push(before.metadata.name));
  server.muted.add('pods');
  server.remove('pods', 'a');
  put('b');
  interceptOnce('watch', fault);
  server.breakWatches((response) => response.end());
  await holds(informer, ['b']);
  expect(deleted).toEqual(['a']);
});

test.each([
  ['hangs', () => {}],
  ['hangs inside its body', (response) => response.write('{"items":[')],
  ['fails', (response) => response.writeHead(502).end('Bad Gateway')],
])('a list that %s is tried again', async (_, fault) => {
  interceptOnce('list', fault);
  await holds(start({}, 500), ['a']);
});

test('an event may be split anywhere, even inside a character', async () => {
  const event = Buffer.from(
    `${JSON.stringify({ type: 'ADDED', object: { metadata: { name: 'é' } } })}\n`,
  );
  const cut = event.indexOf('é') + 1;
  interceptOnce('watch', async (response) => {
    response.write(event.subarray(0, cut));
    await sleep(30);
    response.write(event.subarray(cut));
  });
  await holds(start(), ['a', 'é']);
});

test('a bookmark moves the version on', async () => {
  interceptOnce('watch', (response) =>
    response.end(
      `${JSON.stringify({ type: 'BOOKMARK', object: { metadata: { resourceVersion: '77' } } })}\n`,
    ),
  );
  const informer = start();
  await watching();
  expect(server.requests.at(-1).query.resourceVersion).toBe('77');
  await holds(informer, ['a']);
});

test('a relist finds what a healthy-looking watch never sent', async () => {
  const informer = start({ relistMs: 0 });
  await watching();
  server.muted.add('pods');
  put('b');
  server.breakWatches((response) => response.end());
  await holds(informer, ['a', 'b']);
});

test.each([
  ['410', (response) => reply(response, 410, GONE), 8],
  ['an empty stream', (response) => response.end(), 45],
])('a server that always answers %s is not asked in a tight loop', async (_, fault, most) => {
  server.intercept = (request, response) => request.verb === 'watch' && Boolean(fault(response));
  start();
  await sleep(500);
  expect(count('watch')).toBeLessThanOrEqual(most);
});
