import { connect } from 'node:net';
import { text } from 'node:stream/consumers';
import { expect, test } from 'vitest';
import { startServer, until } from '../../support/server.js';

const server = await startServer();
const POST = 'POST /v1/grammars/log/tokenize HTTP/1.1\r\nhost: localhost\r\n';
const CHUNKED = `${POST}transfer-encoding: chunked\r\n\r\n`;

test.each([
  ['a large header', `${POST}x: ${'a'.repeat(20_000)}\r\n\r\n`, 431, 'headers-too-large'],
  ['a header of megabytes', `${POST}x: ${'a'.repeat(4e6)}\r\n\r\n`, 431, 'headers-too-large'],
  ['a long URL', `GET /${'a'.repeat(20_000)} HTTP/1.1\r\n\r\n`, 431, 'headers-too-large'],
  ['what is not HTTP', 'hello\r\n\r\n', 400, 'invalid-request'],
  ['a bad length', `${POST}content-length: many\r\n\r\n`, 400, 'invalid-request'],
  ['a bad chunk', `${CHUNKED}zz\r\n`, 400, 'invalid-request'],
  ['a long chunk extension', `${CHUNKED}1;${'a'.repeat(20_000)}\r\n`, 413, 'body-too-large'],
  ['no Host', 'GET /healthz HTTP/1.1\r\n\r\n', 400, 'invalid-request'],
  ['an unknown expectation', `${POST}expect: more\r\n\r\n`, 417, 'invalid-request'],
])('%s is answered with a problem', async (_name, sent, status, code) => {
  const socket = connect(Number(new URL(server.url).port), '127.0.0.1');
  socket.write(sent);
  const [head, body] = (await text(socket)).split('\r\n\r\n');
  expect(head).toMatch(new RegExp(`^HTTP/1.1 ${status} [^]*content-type: application/problem\\+json`));
  expect(JSON.parse(body)).toMatchObject({ status, code, detail: expect.any(String) });
  await until(() => server.services.state.inFlight === 0);
});
