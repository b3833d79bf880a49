export const TOKEN = 'a-token-for-this-test';

/** Answers each search with the same two generated repositories, just pushed to. */
export function gitHub({ headers, url }, response) {
  if (headers.authorization !== `Bearer ${TOKEN}`) return response.writeHead(401).end();
  const query = new URLSearchParams(url.split('?')[1]).get('q');
  const [, language, pushed] = /^language:(\S+) pushed:(\S+)\.\./.exec(query);
  const items = [10, 30].map((stars) => ({
    id: stars * 100 + language.length,
    language,
    description: 'graph toolkit',
    stargazers_count: stars,
    pushed_at: pushed,
  }));
  return response.end(JSON.stringify({ total_count: items.length, items }));
}
