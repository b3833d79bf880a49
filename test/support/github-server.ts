import { once } from 'node:events';
import { createServer } from 'node:http';

const ALIASES = { cpp: 'c++', csharp: 'c#', golang: 'go' };
const KNOWN = ['python', 'java', 'go', 'rust', 'c', 'c++', 'c#', 'typescript', 'jupyter notebook'];

const timeOf = (ms) => new Date(ms).toISOString().replace(/\.\d+Z$/, 'Z');

/**
 * A stand-in for GitHub's repository search, after its documentation: qualifiers, paging, the limit
 * of 1,000 results, rate limits and their headers. A language that it does not know is ignored.
 *
 * With `token`, any other is refused; a request without one is allowed at the lower rate.
 * `now` is its clock, and a push can be found `indexLagMs` after it was made.
 */
export async function startGitHub({
  host = '127.0.0.1',
  port = 0,
  token = undefined,
  now = Date.now,
  indexLagMs = 0,
  perMinute = undefined,
} = {}) {
  const pushes = [];
  const requests = [];
  const allowances = new Map();
  let interception;

  function spend(authorization) {
    const limit = perMinute ?? (authorization ? 30 : 10);
    if (!(now() < allowances.get(authorization)?.reset * 1000)) {
      allowances.set(authorization, { used: 0, reset: Math.ceil(now() / 1000) + 60 });
    }
    const allowance = allowances.get(authorization);
    const allowed = allowance.used < limit;
    if (allowed) allowance.used++;
    const headers = {
      'x-ratelimit-limit': limit,
      'x-ratelimit-remaining': limit - allowance.used,
      'x-ratelimit-used': allowance.used,
      'x-ratelimit-reset': allowance.reset,
      'x-ratelimit-resource': 'search',
    };
    return { allowed, headers };
  }

  function matches(query) {
    const [, quoted, bare] = /language:(?:"([^"]*)"|(\S+))/.exec(query) ?? [];
    const name = (quoted ?? bare)?.toLowerCase();
    const language = ALIASES[name] ?? name;
    const [, from = '0', to = '9'] = /pushed:(\S+)\.\.(\S+)/.exec(query) ?? [];
    const indexed = pushes.filter(({ atMs }) => atMs + indexLagMs <= now());
    const latest = new Map(
      indexed.sort((a, b) => a.atMs - b.atMs).map(({ item }) => [item.id, item]),
    );
    return [...latest.values()]
      .filter((item) => !KNOWN.includes(language) || item.language?.toLowerCase() === language)
      .filter(({ fork }) => !fork || /\bfork:true\b/.test(query))
      .filter(({ pushed_at }) => from <= pushed_at && pushed_at <= to)
      .sort((a, b) => b.pushed_at.localeCompare(a.pushed_at) || a.id - b.id);
  }

  function search(url) {
    const query = url.searchParams.get('q');
    const size = Math.min(100, Number(url.searchParams.get('per_page') ?? 30));
    const page = Number(url.searchParams.get('page') ?? 1);
    if (!query) return [422, { message: 'Validation Failed' }];
    if (page * size > 1000) {
      return [422, { message: 'Only the first 1000 search results are available' }];
    }
    const found = matches(query);
    const items = found.slice((page - 1) * size, page * size);
    url.searchParams.set('page', String(page + 1));
    const link = page * size < Math.min(found.length, 1000) && { link: `<${url}>; rel="next"` };
    return [200, { total_count: found.length, incomplete_results: false, items }, link];
  }

  function answer(url, { authorization, 'user-agent': agent }) {
    if (!agent) return [403, { message: 'Request forbidden by administrative rules.' }];
    if (url.pathname !== '/search/repositories') return [404, { message: 'Not Found' }];
    if (token && authorization && authorization.replace(/^(bearer|token) /i, '') !== token) {
      return [401, { message: 'Bad credentials' }];
    }
    const { allowed, headers } = spend(authorization);
    if (!allowed) return [403, { message: 'API rate limit exceeded' }, headers];
    const [status, body, more] = search(url);
    return [status, body, { ...headers, ...more }];
  }

  const server = createServer((request, response) => {
    const url = new URL(request.url, `http://${request.headers.host}`);
    const seen = { atMs: now(), url, query: url.searchParams.get('q'), headers: request.headers };
    requests.push(seen);
    const reply = interception?.(seen, response) ?? answer(url, request.headers);
    if (reply === 'handled') return;
    const [status, body, headers] = reply;
    seen.status = status;
    const date = new Date(now()).toUTCString();
    response.writeHead(status, { 'content-type': 'application/json', date, ...headers });
    response.end(typeof body === 'string' ? body : JSON.stringify(body));
  });
  await once(server.listen(port, host), 'listening');

  return {
    url: `http://${host}:${server.address().port}`,
    port: server.address().port,
    /** Each with `atMs`, `url`, `query`, `headers` and the `status` that it got. */
    requests,
    /** A push to a generated repository. One dated in the future is found when its time comes. */
    push({ id, language, stars = 0, description = null, fork = false, atMs = now() }) {
      const item = {
        id,
        name: `repo-${id}`,
        full_name: `user-${id % 97}/repo-${id}`,
        description,
        fork,
        language,
        stargazers_count: stars,
        pushed_at: timeOf(atMs),
        updated_at: timeOf(atMs),
      };
      pushes.push({ atMs, item });
    },
    /**
     * `handler(request, response)` sees each request first. It returns `[status, body, headers]`,
     * `'handled'` if it deals with the response itself, or nothing for the usual answer.
     */
    intercept(handler) {
      interception = handler;
    },
    stop: () => new Promise((resolve) => server.close(resolve).closeAllConnections()),
  };
}
