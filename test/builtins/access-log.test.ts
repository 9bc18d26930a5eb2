import { expect, test } from 'vitest';
import { compile } from '../../src/index.js';
import { builtin } from '../support/builtins.js';
import { readerOf } from './support.js';

const { fields, textsOf, valuesOf } = builtin('access-log');
const timestamp = '05/Mar/2024:10:11:12 -0700';
const opening = `192.0.2.1 - - [${timestamp}]`;
const client = '192.0.2.1';

test('the combined format', () => {
  const line = `${client} id admin [${timestamp}] "GET /a?b=1 HTTP/1.1" 200 2326 "https://example.com/" "curl/8.5 (x)"`;
  expect(fields(line)).toEqual({
    client,
    ident: 'id',
    user: 'admin',
    timestamp,
    method: 'GET',
    path: '/a?b=1',
    protocol: 'HTTP/1.1',
    status: '200',
    bytes: '2326',
    referer: 'https://example.com/',
    user_agent: 'curl/8.5 (x)',
  });
  expect([valuesOf('STATUS', line), valuesOf('BYTES', line)]).toEqual([[200], [2326]]);
});

test.each(['', ' "-" "-"', ' "" ""', ' "-" "-" "extra" 0.003'])('what is missing gives no field: %j', (rest) => {
  expect(fields(`${opening} "-" 408 -${rest}`)).toEqual({ client, timestamp, status: '408' });
});

test.each([
  ['"GET /"', { method: 'GET', path: '/' }],
  ['"PRI * HTTP/2.0"', { method: 'PRI', path: '*', protocol: 'HTTP/2.0' }],
  ['"GET /\\"é\\x22 HTTP/3"', { method: 'GET', path: '/\\"é\\x22', protocol: 'HTTP/3' }],
  ['"\\x16\\x03\\x01"', { request: '\\x16\\x03\\x01' }],
  ['"GET /a b HTTP/1.1"', { request: 'GET /a b HTTP/1.1' }],
])('the request %s', (request, expected) => {
  expect(fields(`${opening} ${request} 400 0`)).toEqual({ client, timestamp, status: '400', bytes: '0', ...expected });
});

test('a virtual host, an IPv6 client and an account with a space', () => {
  expect(fields(`example.com:443 2001:db8::1 - web admin [${timestamp}] "-" 400 0`)).toMatchObject({
    vhost: 'example.com',
    port: '443',
    client: '2001:db8::1',
    user: 'web admin',
  });
});

test('a line in another format has no fields, but has its addresses', () => {
  const line = `proxy: ${opening} "GET /?to=ops%40example.com HTTP/1.1" 200 1`;
  expect(fields(line)).toEqual({});
  expect([textsOf('IPV4', line), textsOf('EMAIL', line)]).toEqual([[client], ['ops%40example.com']]);
});

const read = readerOf('access-log');
const common = `[${timestamp}] "GET /a HTTP/2.0" 200 5`;
const combined = `${client} - - ${common} "-" "curl"`;
const typed = {
  timestamp: '2024-03-05T17:11:12Z',
  method: 'GET',
  path: '/a',
  protocol: 'HTTP/2.0',
  status: 200,
  bytes: 5,
};
const proxy = '198.51.100.7';
const both = { client, forwarded_for: [client, proxy] };

test.each([
  [`${client}, ${proxy} - -`, both],
  [`${client},${proxy} - -`, both],
  [`${client} ${proxy} - -`, both],
  [`${client} (${proxy}) - -`, both],
  [`${client} - [${proxy}] - -`, both],
  [`"${client}, ${proxy}" - -`, both],
  [`${client}:5123, ${proxy}:80 - web admin`, { ...both, user: 'web admin' }],
  [`[2001:db8::1]:443, ::1 - ""`, { client: '2001:db8::1', forwarded_for: ['2001:db8::1', '::1'] }],
  [`unknown, ${proxy} - bo`, { client: 'unknown', forwarded_for: ['unknown', proxy], user: 'bo' }],
  [`- ${client} - -`, { client }],
  [`${client} - - -`, { client }],
  ['- - -', {}],
  [`example.com ${client} - -`, { vhost: 'example.com', client }],
  [`example.com:443 ${client}, ${proxy} - -`, { vhost: 'example.com', port: 443, ...both }],
])('a line that starts with %s', async (start, expected) => {
  expect(await read(`${start} ${common}`)).toEqual({ data: { ...typed, ...expected }, warnings: [] });
});

test.each([
  [`"${proxy}, unknown, [::1]:80, ${client}:5" 0.003 "192.0.2.9"`, [proxy, 'unknown', '::1', client]],
  [`${proxy}, 2001:db8::2 192.0.2.9`, [proxy, '2001:db8::2']],
  [`${proxy},${client}`, [proxy, client]],
  ['"-"', undefined],
  ['0.003 0.002 .', undefined, 3],
  ['81 0.003 [shop-80] [] 192.0.2.9:80 5 0.004 200 f3a1', undefined, 3],
  ['1 "shop@docker" "http://192.0.2.9:80" 3ms', undefined, 3],
  ['rt=0.250 uct="0.001"', undefined, 250],
])('a line that ends with %s', async (end, forwarded_for, duration_ms) => {
  const data = { client, ...typed, user_agent: 'curl', forwarded_for, duration_ms };
  expect(await read(`${combined} ${end}`)).toEqual({ data, warnings: [] });
});

test.each([`"${client}, ${proxy}"`, `${client}, ${proxy}`])('%s after the size is no referer', async (list) => {
  expect(await read(`${client} - - ${common} ${list}`)).toEqual({ data: { ...typed, ...both }, warnings: [] });
});

test.each([
  ['2024-03-05T10:11:12+01:00', '2024-03-05T09:11:12Z'],
  ['05/Mar/2024:10:11:12.345 +0000', '2024-03-05T10:11:12.345Z'],
  ['05/Mar/2024 10:11:12', '2024-03-05T10:11:12Z'],
])('the time %s', async (time, expected) => {
  expect((await read(`${client} - - [${time}] "-" 400 0`)).data.timestamp).toBe(expected);
});

test('data has no escapes', async () => {
  expect((await read(`${opening} "-" 400 0 "-" "a \\x22b\\""`)).data.user_agent).toBe('a "b"');
});

test('a line warns wherever it is cut, unless what is left is a whole format', async () => {
  const silent = [];
  for (let end = 1; end < combined.length; end++) {
    const line = combined.slice(0, end);
    if ((await read(line)).warnings.length === 0) silent.push(line.slice(line.indexOf('200 ')));
  }
  expect(silent).toEqual(['200 5', '200 5 ', '200 5 "-"', '200 5 "-" ']);
});

test.each([
  ['worker process 12 exited', 'not in the common or combined'],
  [`${opening} "GET /" ok 5`, 'not in the common or combined'],
  [`${opening} "GET /" 200 200 5 "-" "curl"`, 'Other fields'],
  [`${opening} "GET /" 200 5 "-" "a "b" c"`, 'not escaped'],
  [`${combined} "${proxy}, 19`, 'cut short'],
])('%s warns', async (line, cause) => {
  expect((await read(line)).warnings).toEqual([expect.stringContaining(cause)]);
});

test('a dash has groups, although it gives no field, so that a program may read them without a check', () => {
  const tokens = compile('access-log').tokenize(`${opening} "GET / HTTP/1.1" 200 5 "-" "-"`);
  const dashes = tokens.filter(({ text }) => text === '-').map(({ type, groups }) => [type, groups]);
  expect(dashes).toEqual(['IDENT', 'USER', 'REFERER', 'USER_AGENT'].map((type) => [type, {}]));
});
