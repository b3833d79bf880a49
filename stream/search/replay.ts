import type { StreamProblem } from '../../api/stream-status.ts';
import type { Budget, Search, SearchPage, SearchSource } from './source.ts';

const NOTHING: SearchPage = { total: 0, timedOut: false, repositories: [], hasNext: false };

interface Track {
  pages: SearchPage[];
  played: number;
  last: SearchPage;
}

/** Answers each search with the next recorded response that has a repository of its language. */
export class Replay implements SearchSource {
  readonly #recording: SearchPage[];
  readonly #loop: boolean;
  readonly #tracks = new Map<string, Track>();

  constructor(recording: SearchPage[], { loop }: { loop: boolean }) {
    this.#recording = recording;
    this.#loop = loop;
  }

  budget(): Budget {
    return { remaining: Infinity, renewsInMs: 0 };
  }

  problem(): StreamProblem | undefined {
    const tracks = [...this.#tracks.values()];
    if (tracks.length === 0 || tracks.some(({ last }) => last !== NOTHING)) return undefined;
    const message = tracks.some(({ pages }) => pages.length > 0)
      ? 'The recording has ended. Set replay.loop to repeat it.'
      : 'The recording has no repository in any of these languages.';
    return { reason: 'ReplayEnded', message };
  }

  async search({ language, pushed, recount }: Search): Promise<SearchPage> {
    const track = this.#track(language.toLowerCase());
    if (!recount) {
      const page = track.pages[this.#loop ? track.played % track.pages.length : track.played];
      track.played++;
      track.last = page ? endingAt(page, pushed.end - 1) : NOTHING;
    }
    return track.last;
  }

  #track(language: string): Track {
    let track = this.#tracks.get(language);
    if (!track) {
      const pages = this.#recording.filter(({ repositories }) =>
        repositories.some((repository) => repository.language === language),
      );
      track = { pages, played: 0, last: NOTHING };
      this.#tracks.set(language, track);
    }
    return track;
  }
}

/** Moves a response in time, so that its newest push happens at `second`. */
function endingAt(page: SearchPage, second: number): SearchPage {
  const newest = page.repositories.reduce((most, { pushedAt = 0 }) => Math.max(most, pushedAt), 0);
  const repositories = page.repositories.map(({ pushedAt, ...rest }) => ({
    ...rest,
    pushedAt: pushedAt === undefined ? undefined : pushedAt + second - newest,
  }));
  return { ...page, repositories };
}
