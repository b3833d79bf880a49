import { globSync, readFileSync } from 'node:fs';
import { afterEach } from '@jest/globals';
import { repoStreamSpecSchema } from '../../api/repo-stream.ts';
import { createStorage } from '../../storage/storage.ts';
import { GitHubSearch } from '../../stream/search/github.ts';
import { Stream } from '../../stream/stream.ts';
import { startGitHub } from '../support/github-server.ts';
import { tempFolder } from '../support/temp-folder.ts';

export const START = Date.parse('2026-03-02T10:00:00Z');
export const TOKEN = 'ghp_generatedForTests0123456789';

/** Milliseconds since the epoch, `seconds` after the simulation's start. */
export const at = (seconds) => START + seconds * 1000;

export const openFolder = (folder) => createStorage({ retry: { attempts: 1 } }).open(folder);

export const windowFiles = (folder) =>
  globSync(`${folder}/windows/*/*.json`)
    .sort()
    .map((file) => JSON.parse(readFileSync(file, 'utf8')));

const servers = [];
afterEach(() => Promise.all(servers.splice(0).map((server) => server.stop())));

/** A loopback GitHub, an output folder and a clock that moves only when the stream sleeps. */
export async function simulate(gitHubOptions = {}) {
  const time = { ms: START };
  const github = await startGitHub({ token: TOKEN, now: () => time.ms, ...gitHubOptions });
  servers.push(github);
  const folder = tempFolder();
  const options = { time, apiUrl: github.url, folder };
  return {
    github,
    time,
    folder,
    windows: () => windowFiles(folder),
    /** Starts a stream as a new process would, and stops it `until` seconds after the start. */
    run: (until, more) => runStream(until, { ...options, ...more }),
  };
}

async function runStream(until, { time, apiUrl, folder, spec: fields, timeoutMs, ...options }) {
  const spec = repoStreamSpecSchema.parse({
    languages: ['Python'],
    github: { apiUrl },
    output: { uri: folder },
    ...fields,
  });
  const stop = new AbortController();
  const clock = {
    now: () => time.ms,
    async sleep(ms) {
      if (time.ms + ms > at(until)) stop.abort();
      time.ms = Math.min(time.ms + ms, at(until));
    },
  };
  const token = 'token' in options ? options.token : TOKEN;
  const changes = [];
  const stream = new Stream({
    name: 'languages',
    spec,
    languages: spec.languages.map((name) => ({ name, key: name.toLowerCase(), gitHubName: name })),
    source: new GitHubSearch({ ...spec.github, apiUrl, token, clock, timeoutMs }),
    store: await openFolder(folder),
    clock,
    signal: stop.signal,
    onChange: (view) => changes.push(view),
    ...options,
  });
  await stream.run();
  const problems = changes.flatMap((view) => view.problems);
  return { view: stream.view(), changes, problems };
}

/** Pushes new repositories evenly, `perMinute` of them in each of the first `minutes`. */
export function pushSteadily(github, languages, perMinute, minutes) {
  for (const [position, language] of languages.entries()) {
    for (let index = 0; index < perMinute * minutes; index++) {
      github.push({ id: position * 1e6 + index, language, atMs: at((index * 60) / perMinute) });
    }
  }
}
