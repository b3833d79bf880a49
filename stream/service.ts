import { GITHUB_API_URL, type RepoStream } from '../api/repo-stream.ts';
import type { ProxySettings } from '../storage/cloud-settings.ts';
import type { Storage } from '../storage/object-store.ts';
import { ProxyAgent } from '../storage/proxy.ts';
import { systemClock } from './clock.ts';
import { serveDashboard } from './dashboard/server.ts';
import { resolveLanguages } from './languages.ts';
import { GitHubSearch } from './search/github.ts';
import { readRecording } from './search/recording.ts';
import { Replay } from './search/replay.ts';
import type { SearchSource } from './search/source.ts';
import { Stream } from './stream.ts';
import type { StreamView } from './view.ts';

export interface ServiceOptions {
  /** Validated, with every path absolute. */
  manifest: RepoStream;
  storage: Storage;
  token: string | undefined;
  proxy?: ProxySettings;
  host: string | undefined;
  port: number | undefined;
  signal: AbortSignal;
  onListening(url: string): void;
  onChange(view: StreamView): void;
}

/** Runs a RepoStream and its dashboard until the signal fires. */
export async function serveStream(options: ServiceOptions): Promise<void> {
  const { manifest, storage, host, port, signal, onChange } = options;
  const { metadata, spec } = manifest;
  const stream = new Stream({
    name: metadata.name,
    spec,
    languages: resolveLanguages(spec.languages),
    source: await openSource(options),
    store: await storage.open(spec.output.uri, { durable: true }),
    clock: systemClock,
    signal,
    onChange,
  });
  const dashboard = await serveDashboard({ view: () => stream.view(), host, port });
  try {
    options.onListening(dashboard.url);
    await stream.run();
  } finally {
    dashboard.close();
  }
}

async function openSource({
  manifest,
  storage,
  token,
  proxy,
}: ServiceOptions): Promise<SearchSource> {
  const { replay, github } = manifest.spec;
  if (replay) return new Replay(await readRecording(await storage.open(replay.uri)), replay);
  return new GitHubSearch({
    apiUrl: github?.apiUrl ?? GITHUB_API_URL,
    token,
    includeForks: github?.includeForks,
    proxy: proxy && new ProxyAgent(proxy),
    clock: systemClock,
  });
}
