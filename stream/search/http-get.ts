import { once } from 'node:events';
import { get as getPlain, type Agent, type IncomingMessage } from 'node:http';
import { get as getSecure } from 'node:https';
import { pipeline } from 'node:stream';
import { createGunzip } from 'node:zlib';

export interface Reply {
  status: number;
  ok: boolean;
  headers: Headers;
  body: AsyncIterable<Uint8Array>;
}

/** Not `fetch`, which takes no agent and so no proxy. It follows no redirect. */
export async function httpGet(
  address: string,
  options: { headers: Record<string, string>; signal: AbortSignal; proxy?: Agent },
): Promise<Reply> {
  const { signal, proxy } = options;
  const headers = { ...options.headers, 'accept-encoding': 'gzip' };
  const request = address.startsWith('https:')
    ? getSecure(address, { headers, signal, agent: proxy })
    : getPlain(address, { headers, signal });
  // A fault after the headers also ends the body, where it is seen.
  const seenInBody = (): void => {};
  const [reply] = (await once(request.on('error', seenInBody), 'response')) as [IncomingMessage];
  const { statusCode: status = 0 } = reply;
  const zipped = reply.headers['content-encoding'] === 'gzip';
  return {
    status,
    ok: status >= 200 && status < 300,
    headers: new Headers(
      Object.entries(reply.headers).map(([name, value]): [string, string] => [name, `${value}`]),
    ),
    body: zipped ? pipeline(reply, createGunzip(), seenInBody) : reply,
  };
}
