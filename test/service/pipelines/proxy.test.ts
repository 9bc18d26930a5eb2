import { once } from 'node:events';
import { createServer } from 'node:http';
import { expect, test } from 'vitest';
import { isExempt } from '../../../src/service/pipelines/sinks/proxy.js';
import { pipelinesFile } from '../../support/mock-store.js';
import { afterFile, spawnServer } from '../../support/server.js';
import { startSink } from '../../support/sink.js';

const UNSET = Object.fromEntries(
  ['HTTPS_PROXY', 'https_proxy', 'HTTP_PROXY', 'http_proxy', 'no_proxy'].map((name) => [name, undefined]),
);

test.each([
  ['http', 'HTTP_PROXY', '', '', 'POST'],
  ['https', 'HTTPS_PROXY', 'http://', '', 'CONNECT'],
  ['http', 'http_proxy', 'http://ann:secret@', '', 'POST'],
  ['http', 'http_proxy', 'http://', '10.0.0.0/8,127.0.0.0/8', undefined],
])(
  'an %s sink with %s=%shost:port and NO_PROXY="%s" asks the proxy: %s',
  { tags: 'long' },
  async (scheme, variable, opening, exempt, method) => {
    const sink = await startSink();
    const { host } = new URL(sink.url);
    const asked = [];
    const note = ({ method, url, headers }) => asked.push([method, url, headers['proxy-authorization']]);
    const proxy = createServer((request, response) => note(request) && response.end());
    proxy.on('connect', (request, socket) => note(request) && socket.end('HTTP/1.1 502 No\r\n\r\n'));
    afterFile(() => proxy.close().closeAllConnections());
    await once(proxy.listen(0, '127.0.0.1'), 'listening');
    const env = { ...UNSET, NO_PROXY: exempt, [variable]: `${opening}127.0.0.1:${proxy.address().port}` };
    const file = pipelinesFile({ p: { grammar: 'log', sink: { type: 'http', url: `${scheme}://${host}/in?a=1` } } });
    const { status } = await (await spawnServer(['--pipelines', file], { env })).post('/v1/pipelines/p', '1');
    const credentials = opening.includes('@') ? `Basic ${btoa('ann:secret')}` : undefined;
    const expected = method && [method, method === 'POST' ? `http://${host}/in?a=1` : host, credentials];
    expect([status, asked[0], sink.accepted.length]).toEqual([scheme === 'http' ? 200 : 503, expected, method ? 0 : 1]);
  },
);

test.each([
  ['http://10.1.2.3:9200', '10.0.0.0/8', true],
  ['http://11.1.2.3', '10.0.0.0/8, 11.1.2.4', false],
  ['http://[fd00::7]', 'fd00::/8', true],
  ['http://[::1]:81', '[::1]:81', true],
  ['http://[::1]', '::1', true],
  ['http://10.1.2.3', '10.0.0.0/99', false],
  ['http://search.example.com', 'example.com', true],
  ['http://search.example.com', '*.example.com', true],
  ['http://notexample.com', '.example.com', false],
  ['https://example.com', 'EXAMPLE.com:443', true],
  ['https://example.com', 'example.com:80', false],
  ['http://anything', 'a,*', true],
  ['http://anything', '', false],
])('%s with NO_PROXY="%s" is exempt: %s', (url, noProxy, expected) => {
  expect(isExempt(new URL(url), noProxy)).toBe(expected);
});
