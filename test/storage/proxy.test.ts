import { expect, test } from '@jest/globals';
import { isExempt, ProxyAgent } from '../../storage/proxy.ts';

test.each([
  ['*', 's3.example.com', true],
  ['example.com', 's3.example.com', true],
  ['other.org, .EXAMPLE.com', 'example.com', true],
  ['*.example.com', 'a.b.example.com', true],
  ['ample.com', 'example.com', false],
  ['example.com:443', 'example.com', true],
  ['example.com:9000', 'example.com', false],
  ['10.0.0.0/8', '10.1.2.3', true],
  ['10.0.0.0/8,10.0.0.0/99', '11.1.2.3', false],
  ['::1', '[::1]', true],
  ['[::1]:443', '::1', true],
  [',', 'example.com.', false],
])('NO_PROXY=%s exempts %s: %s', (rules, host, exempt) => {
  expect(isExempt(host, 443, rules)).toBe(exempt);
});

test('a proxy needs no scheme, and a bad one is refused without showing its password', () => {
  expect(new ProxyAgent({ url: 'proxy:3128' }).proxy.href).toBe('http://proxy:3128/');
  expect(() => new ProxyAgent({ url: 'socks5://user:secret@proxy' })).toThrow(
    /^HTTPS_PROXY is no HTTP proxy\. Give http:\/\/HOST:PORT\.$/,
  );
});
