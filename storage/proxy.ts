import type { ClientRequest } from 'node:http';
import { BlockList, isIP, type Socket } from 'node:net';
import { checkServerIdentity, connect, type PeerCertificate } from 'node:tls';
import { HttpsProxyAgent } from 'https-proxy-agent';
import type { ProxySettings } from './cloud-settings.ts';
import { StoreError } from './object-store.ts';

type Target = Parameters<HttpsProxyAgent<string>['connect']>[1];

/** Carries `https://` requests through a proxy, except to the hosts that are exempt. */
export class ProxyAgent extends HttpsProxyAgent<string> {
  readonly #exempt: string;

  constructor({ url, exempt = '' }: ProxySettings) {
    const address = url.includes('://') ? url : `http://${url}`;
    if (!URL.canParse(address) || !/^https?:/i.test(address)) {
      // The value is not shown, since it may hold a password.
      throw new StoreError('unusable', 'HTTPS_PROXY is no HTTP proxy. Give http://HOST:PORT.');
    }
    super(address, { keepAlive: true });
    this.#exempt = exempt;
  }

  override async connect(request: ClientRequest, target: Target): Promise<Socket> {
    const { host = '', port } = target;
    if (isExempt(host, Number(port), this.#exempt)) {
      return connect({ ...target, servername: isIP(host) ? undefined : host });
    }
    // The base class would hand on a proxy's refusal as if it were the server's.
    let answer = { statusCode: 200, statusText: '' };
    request.once('proxyConnect', (seen) => (answer = seen));
    // It would also check the certificate of a numeric address against `localhost`.
    const verified = {
      ...target,
      checkServerIdentity: (_: string, peer: PeerCertificate) => checkServerIdentity(host, peer),
    };
    const socket = await super.connect(request, verified);
    if (answer.statusCode === 200) return socket;
    const { statusCode, statusText } = answer;
    throw new Error(
      `the proxy ${this.proxy.host} answered ${statusCode} ${statusText} for ${host}`,
    );
  }
}

/** A rule is `*`, a domain with its subdomains, an address or a CIDR block, and may name a port. */
export function isExempt(host: string, port: number, rules: string): boolean {
  const name = host.toLowerCase().replace(/^\[|\]$/g, '');
  return rules
    .toLowerCase()
    .split(/[\s,]+/)
    .some((rule) => {
      if (rule.includes('/')) return isInBlock(name, rule);
      const [, place = rule, only = port] = /^(\[.*\]|[^:]*):(\d+)$/.exec(rule) ?? [];
      const domain = place.replace(/^\*?\.|^\[|\]$/g, '');
      const matches = domain === '*' || name === domain || name.endsWith(`.${domain}`);
      return domain !== '' && matches && Number(only) === port;
    });
}

function isInBlock(address: string, block: string): boolean {
  const [network, bits] = block.split('/');
  const version = isIP(network);
  if (version === 0 || version !== isIP(address)) return false;
  if (!/^\d+$/.test(bits) || Number(bits) > (version === 4 ? 32 : 128)) return false;
  const family = version === 4 ? 'ipv4' : 'ipv6';
  const list = new BlockList();
  list.addSubnet(network, Number(bits), family);
  return list.check(address, family);
}
