import { once } from 'node:events';
import { request } from 'node:http';
import { text } from 'node:stream/consumers';
import { describe, expect, test } from 'vitest';
import { runCommand, spawnServer, startServer } from '../../support/server.js';

const KEY = 'a-long-key';
const APP = 'http://localhost:3000';
const TOKENIZE = 'POST /v1/grammars/log/tokenize';
const BROWSER = {
  'user-agent': 'Mozilla/5.0 (X11; Linux x86_64) Gecko/20100101 Firefox/140.0',
  'accept-language': 'en',
};
const LINK = { ...BROWSER, 'sec-fetch-site': 'cross-site', 'sec-fetch-mode': 'navigate', 'sec-fetch-dest': 'document' };
const pageAt = (host) => ({ ...BROWSER, host, origin: `http://${host}` });

const open = await startServer();
const keyed = await startServer({ tokenizeKeys: [KEY], allowedOrigins: [`${APP}/, HTTP://Lexer.test:80`] });

/** Node's fetch would not send another Host. */
async function send(server, route, headers) {
  const [method, path] = route.split(' ');
  const [response] = await once(request(server.url + path, { method, headers }).end(), 'response');
  const body = await text(response);
  return { status: response.statusCode, headers: response.headers, body };
}

describe('without keys or allowed origins', () => {
  test.each([
    ['a program with any Host', TOKENIZE, { host: 'lexer.internal' }],
    ["Node's fetch", 'GET /metrics', { host: 'lexer.internal', 'sec-fetch-mode': 'cors', 'accept-language': '*' }],
    ["a program with a browser's name", 'GET /metrics', { host: 'x.test', 'user-agent': BROWSER['user-agent'] }],
    ['its own page on localhost', TOKENIZE, pageAt('localhost:8080')],
    ['its own page by IPv4', TOKENIZE, pageAt('192.0.2.1:8080')],
    ['its own page by IPv6', TOKENIZE, pageAt('[2001:db8::1]')],
    ['its own page behind TLS', TOKENIZE, { origin: 'https://lexer.test', 'sec-fetch-site': 'same-origin' }],
    ['a proxy that changes Host', TOKENIZE, { origin: 'http://192.0.2.1', 'x-forwarded-host': '192.0.2.1' }],
    ['a link to the playground', 'GET /', LINK],
    ['the docs under any name', 'GET /docs', { ...BROWSER, host: 'lexer.test' }],
  ])('%s is served', async (_name, route, headers) => {
    expect((await send(open, route, headers)).status).toBe(200);
  });

  test.each([
    ['a foreign page', TOKENIZE, { origin: 'https://evil.test' }, 'origin'],
    ['another port', TOKENIZE, { host: 'localhost:8080', origin: APP }, 'origin'],
    ['a sandboxed page', TOKENIZE, { origin: 'null' }, 'origin'],
    ['a form', TOKENIZE, { ...LINK, origin: 'null' }, 'origin'],
    ['another scheme', TOKENIZE, { ...pageAt('localhost'), 'sec-fetch-site': 'cross-site' }, 'origin'],
    ['an image', 'GET /v1/grammars', { 'sec-fetch-site': 'same-site', 'sec-fetch-dest': 'image' }, 'origin'],
    ['a frame', 'GET /docs', { ...LINK, 'sec-fetch-dest': 'iframe' }, 'origin'],
    ['a preflight', 'OPTIONS /v1/grammars', { origin: APP, 'access-control-request-method': 'POST' }, 'origin'],
    ['a rebound POST', TOKENIZE, pageAt('evil.test:8080'), 'host'],
    ['a rebound name that looks local', TOKENIZE, pageAt('127.0.0.1.localhost.evil.test'), 'host'],
    ['a rebound GET', 'GET /v1/grammars', { ...BROWSER, host: 'evil.test' }, 'host'],
    ['a rebound GET of the metrics', 'GET /metrics', { ...BROWSER, host: 'evil.test' }, 'host'],
  ])('%s is refused', async (_name, route, sent, cause) => {
    const { status, headers, body } = await send(open, route, sent);
    expect([status, headers['content-type'], headers['access-control-allow-origin'], JSON.parse(body)]).toMatchObject([
      403,
      expect.stringContaining('application/problem+json'),
      undefined,
      { code: `${cause}-not-allowed`, detail: expect.stringContaining('--allowed-origins') },
    ]);
  });
});

test('a key vouches for any name, but only on the routes that need it, and for no foreign page', async () => {
  const authorization = `Bearer ${KEY}`;
  expect((await send(keyed, TOKENIZE, { ...pageAt('other.test'), authorization })).status).toBe(200);
  expect((await send(keyed, TOKENIZE, { origin: 'http://other.test', authorization })).status).toBe(403);
  const partly = await startServer({ manageKeys: [KEY] });
  expect((await send(partly, TOKENIZE, pageAt('other.test'))).status).toBe(403);
});

test('the name of an allowed origin is trusted', async () => {
  expect((await send(keyed, 'GET /metrics', { ...BROWSER, host: 'lexer.test' })).status).toBe(200);
});

test('an allowed origin gets its preflight without a key, and can read answers and errors', async () => {
  const asked = { 'access-control-request-method': 'POST', 'access-control-request-headers': 'authorization' };
  const headers = { 'access-control-allow-origin': APP, vary: 'Origin' };
  expect(await send(keyed, 'OPTIONS /v1/grammars', { origin: APP, ...asked })).toMatchObject({
    status: 204,
    headers: { ...headers, 'access-control-allow-headers': 'authorization' },
  });
  expect(await send(keyed, TOKENIZE, { origin: APP })).toMatchObject({ status: 401, headers });
  expect(await send(keyed, TOKENIZE, { origin: APP, authorization: `Bearer ${KEY}` })).toMatchObject({
    status: 200,
    headers,
  });
});

test('the variable may allow every page', { tags: 'long' }, async () => {
  const server = await spawnServer([], { env: { MAXMUNCH_ALLOWED_ORIGINS: '*' } });
  expect((await send(server, TOKENIZE, { origin: APP })).headers['access-control-allow-origin']).toBe(APP);
});

test.each(['localhost:3000', 'null', 'https://a.test/path', 'https://*.a.test'])(
  '%s stops the start',
  { tags: 'long' },
  (origin) => {
    expect(runCommand(['serve', '--port', '0', '--allowed-origins', origin])).toMatchObject({
      status: 2,
      stderr: expect.stringContaining(`"${origin}" in --allowed-origins`),
    });
  },
);
