/** One line of a GH Archive hour, about no real person or project. */
export function event(serial: number, type: string, login: string, name: string): string {
  const api = 'https://api.example';
  const number = (text: string): number => Number(/\d+$/.exec(text)?.[0]);
  const sha = (salt: number): string =>
    (Math.imul(serial, salt) >>> 0).toString(16).padStart(8, '0').repeat(5);
  const commit = {
    sha: sha(0x9e3779b1),
    author: { name: login, email: `${login}@example.com` },
    message: `Change "part ${serial % 97}"\n\nGenerated.`,
    distinct: true,
    url: `${api}/repos/${name}/commits/${sha(0x9e3779b1)}`,
  };
  const payloads: Record<string, object> = {
    WatchEvent: { action: 'started' },
    PushEvent: {
      push_id: serial,
      size: 1,
      ref: 'refs/heads/main',
      before: sha(0x85ebca6b),
      commits: [commit],
    },
    CreateEvent: { ref: `topic-${serial % 13}`, ref_type: 'branch', description: null },
  };
  return JSON.stringify({
    id: String(serial),
    type,
    actor: { id: number(login), login, gravatar_id: '', url: `${api}/users/${login}` },
    repo: { id: number(name), name, url: `${api}/repos/${name}` },
    payload: payloads[type],
    public: true,
    created_at: '2026-01-01T00:00:00Z',
  });
}
