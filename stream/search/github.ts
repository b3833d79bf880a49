import type { Agent } from 'node:http';
import { InputError } from '../../api/errors.ts';
import { parseJson } from '../../api/parse-json.ts';
import type { StreamProblem } from '../../api/stream-status.ts';
import { withDeadline } from '../../storage/timers.ts';
import { formatSecond, type Clock } from '../clock.ts';
import { httpGet, type Reply } from './http-get.ts';
import { RateLimit, SEARCHES_PER_MINUTE } from './rate-limit.ts';
import { readSearchReply } from './reply.ts';
import {
  PAGE_SIZE,
  SearchFailure,
  type Budget,
  type Search,
  type SearchPage,
  type SearchSource,
} from './source.ts';

export interface GitHubOptions {
  apiUrl: string;
  token?: string;
  includeForks?: boolean;
  proxy?: Agent;
  clock: Clock;
  timeoutMs?: number;
}

const RESULTS_PER_SEARCH = 1000;
const REPLY_BYTES = 16 * 2 ** 20;
// A token that has worked gets a few more tries, because GitHub has passing faults of this kind too.
const REJECTIONS_TO_GIVE_UP = 3;
// Anything shorter is no GitHub token, and blanking it would tear ordinary replies apart.
const SHORTEST_SECRET = 8;

/** Repository search. Every address is built here: no redirect or link in a reply is followed. */
export class GitHubSearch implements SearchSource {
  readonly #endpoint: URL;
  readonly #token: string | undefined;
  readonly #forks: string;
  readonly #proxy: Agent | undefined;
  readonly #timeoutMs: number;
  readonly #rateLimit: RateLimit;
  #triesLeftForToken = 1;

  constructor({ apiUrl, token, includeForks, proxy, clock, timeoutMs = 10_000 }: GitHubOptions) {
    const endpoint = `${apiUrl.replace(/\/+$/, '')}/search/repositories`;
    if (!URL.canParse(endpoint)) {
      throw new InputError(`spec.github.apiUrl: "${apiUrl}" is not a web address.`);
    }
    if (token !== undefined && !/^[!-~]+$/.test(token)) {
      throw new InputError(
        'The GitHub token holds a space or a character that no token has. Copy it again.',
      );
    }
    this.#endpoint = new URL(endpoint);
    this.#token = token;
    this.#forks = includeForks ? ' fork:true' : '';
    this.#proxy = proxy;
    this.#timeoutMs = timeoutMs;
    const { withToken, withoutToken } = SEARCHES_PER_MINUTE;
    this.#rateLimit = new RateLimit(clock, token ? withToken : withoutToken);
  }

  budget(): Budget {
    return this.#rateLimit.budget();
  }

  problem(): StreamProblem | undefined {
    return undefined;
  }

  async search(search: Search, signal: AbortSignal): Promise<SearchPage> {
    this.#rateLimit.spend();
    const { response, body } = await this.#get(this.#address(search), signal);
    if (!response.ok) throw this.#refusal(response.status, body);
    this.#triesLeftForToken = REJECTIONS_TO_GIVE_UP;
    const page = readSearchReply(body);
    if (!page) {
      const message = `${this.#endpoint.host} sent a reply that is not a search result.`;
      throw new SearchFailure('GitHubUnavailable', message);
    }
    const linksOn = /rel="next"/.test(response.headers.get('link') ?? '');
    const fullPage = page.repositories.length >= PAGE_SIZE && search.page * PAGE_SIZE < page.total;
    const hasNext = (linksOn || fullPage) && search.page * PAGE_SIZE < RESULTS_PER_SEARCH;
    return { ...page, hasNext };
  }

  #address({ language, pushed, page }: Search): string {
    const name = /^[\w+#.-]+$/.test(language) ? language : `"${language}"`;
    const query = `language:${name} pushed:${formatSecond(pushed.start)}..${formatSecond(pushed.end - 1)}${this.#forks}`;
    const paging = `sort=updated&order=desc&per_page=${PAGE_SIZE}&page=${page}`;
    return `${this.#endpoint.href}?q=${encodeURIComponent(query)}&${paging}`;
  }

  async #get(address: string, stop: AbortSignal): Promise<{ response: Reply; body: unknown }> {
    let silent = false;
    const stalled = (): Error => {
      silent = true;
      return new Error(`no reply within ${this.#timeoutMs / 1000} s`);
    };
    try {
      return await withDeadline(
        { ms: this.#timeoutMs, signal: stop, stalled },
        async ({ signal }) => {
          const response = await httpGet(address, {
            signal,
            proxy: this.#proxy,
            headers: {
              accept: 'application/vnd.github+json',
              'user-agent': 'graphjob',
              'x-github-api-version': '2022-11-28',
              ...(this.#token && { authorization: `Bearer ${this.#token}` }),
            },
          });
          this.#rateLimit.observe(response);
          return { response, body: parseJson(this.#withoutToken(await readText(response))) };
        },
      );
    } catch (error) {
      stop.throwIfAborted();
      const cause = silent ? (error as Error).message : describeCause(error);
      const message = this.#withoutToken(`Cannot reach ${this.#endpoint.host}: ${cause}.`);
      throw new SearchFailure('GitHubUnavailable', message, { silent });
    }
  }

  /** A proxy may quote the request back. */
  #withoutToken(text: string): string {
    const token = this.#token ?? '';
    return token.length < SHORTEST_SECRET ? text : text.replaceAll(token, '[token]');
  }

  #refusal(status: number, body: unknown): Error {
    const answer = `${this.#endpoint.host} answered ${status}${explanation(body)}`;
    if (status === 401) {
      const remedy = 'Put a valid one in GITHUB_TOKEN or, on a cluster, in github.tokenSecret.';
      const message = `The GitHub token is ${this.#token ? 'bad or expired' : 'missing'}: ${answer}. ${remedy}`;
      if (--this.#triesLeftForToken === 0) return new InputError(message);
      this.#rateLimit.backOff();
      return new SearchFailure('BadToken', message);
    }
    if (status === 403 || status === 429) {
      this.#rateLimit.backOff();
      const seconds = Math.ceil(this.budget().renewsInMs / 1000);
      return new SearchFailure('RateLimited', `Rate limited for ${seconds} s: ${answer}.`);
    }
    if (status >= 500) return new SearchFailure('GitHubUnavailable', `${answer}.`);
    const remedy = status === 422 ? '' : ' Check github.apiUrl; redirects are not followed.';
    return new SearchFailure('SearchRefused', `${answer}.${remedy}`);
  }
}

async function readText(response: Reply): Promise<string> {
  const chunks: Uint8Array[] = [];
  let bytes = 0;
  for await (const chunk of response.body) {
    bytes += chunk.length;
    if (bytes > REPLY_BYTES) throw new Error(`its reply is over ${REPLY_BYTES / 2 ** 20} MiB`);
    chunks.push(chunk);
  }
  return new TextDecoder().decode(Buffer.concat(chunks));
}

function explanation(body: unknown): string {
  const { message, errors } = (body ?? {}) as {
    message?: unknown;
    errors?: { message?: unknown }[];
  };
  const said = [message, errors?.[0]?.message].filter((part) => typeof part === 'string');
  return said.length > 0 ? ` (${said.join(': ').slice(0, 300)})` : '';
}

/** A host with several addresses fails with a code and no message. */
function describeCause(error: unknown): string {
  const { message, code } = error as NodeJS.ErrnoException;
  return message || `${code}`;
}
