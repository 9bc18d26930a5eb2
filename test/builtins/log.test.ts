import { expect, test } from 'vitest';
import { builtin } from '../support/builtins.js';
import { readerOf } from './support.js';

const { lexer, rules, pairs, textsOf, fields } = builtin('log');
const variableTypes = new Set(rules.filter((rule) => rule.variable).map((rule) => rule.type));
const templateOf = (line) =>
  lexer
    .tokenize(line, { skipped: true })
    .map(({ type, text }) => (variableTypes.has(type) ? '<*>' : text))
    .join('');

const TOKENS = {
  TIMESTAMP: [
    '2024-03-05T10:11:12Z',
    '2024-03-05T10:11:12.123456+01:00',
    '2024-03-05 10:11:12,345',
    '2024-03-05 10:11:12.345 UTC',
    '2024/03/05 10:11:12',
    '24/03/05 10:11:12',
    '05/Mar/2024:10:11:12 -0700',
    '05-Mar-2024 10:11:12.345',
    '3/5/2024 1:11:12 PM',
    '05.03.2024 10:11:12',
    'Mar  5 10:11:12',
    'Mar 05, 2024 1:11:12 PM',
    'Tue Mar  5 10:11:12 CET 2024',
    'Tue, 05 Mar 2024 10:11:12 GMT',
    '03-05 10:11:12.345',
    '20240305T101112Z',
    '2024-03-05',
    '10:11:12',
  ],
  LEVEL: ['INFO', 'WARN', 'WARNING', 'SEVERE'],
  IPV4: ['192.0.2.255', '0.0.0.0'],
  IPV6: ['fe80::1', '2001:db8::', '1:2:3:4:5:6:7:8'],
  HOSTNAME: [
    'example.com',
    'db-1.example.co.uk',
    'xn--bcher-kva.example',
    'api.default.svc.cluster.local',
    'localhost',
  ],
  EMAIL: ['ops@example.com', "pat.o'hara@example.com"],
  COLOR: ['\x1b[0m', '\x1b[1;31m'],
  URL: ['https://example.com/a?b=1&c=%20#d', 'postgres://app@192.0.2.1:5432/db', 'http://[::1]', 'file:///tmp/a'],
  PATH: ['/var/log/app.log', '/tmp/', '/a?b=1', '../a', '~/.profile', 'src/main.c', 'C:\\Temp\\a.txt', '\\\\nas\\a'],
  UUID: ['123e4567-e89b-12d3-a456-426614174000'],
  MAC: ['00:00:5e:00:53:01', '00-00-5E-00-53-01', '12:34:56:78:90:12'],
  HEX: ['0x1F', 'deadbeef', '9f86d081884c7d65'],
  NUMBER: [
    '7',
    '-1.5',
    '1e-9',
    '12345678',
    '99%',
    '12ms',
    '3µs',
    '1.5 GiB',
    '5 MB/s',
    '30 seconds',
    '2048 bytes (2 KiB)',
  ],
  ID: ['eth0', 'job_17_0001', 'web-5d78c-x2k', 'v1.2.3', '192.0.2.256', '1.2.3.4.5'],
  NAME: ['app.conf', 'main.go', 'server.max-threads'],
  WORD: ['error', 'INFORMATION', 'read-only', 'java.io.IOException', 'org.slf4j.Logger', 'größe', 'ошибка', '失败'],
};

test.each(Object.entries(TOKENS).flatMap(([type, texts]) => texts.map((text) => [type, text])))(
  '%s %s',
  (type, text) => {
    expect(pairs(text)).toEqual([[type, text]]);
    expect(pairs(`a ${text}, b`)[1]).toEqual([type, text]);
  },
);

test.each([
  ['IPV4', '192.0.2.1'],
  ['HOSTNAME', 'db.example.com'],
  ['EMAIL', 'ops@example.com'],
  ['IPV6', '2001:db8:0:0:0:0:0:1'],
])('%s keeps to its own text', (type, address) => {
  const places = ['#:8080', 'to=#', 'to="#"', 'to:#', '<#>', '10:11:12,#', '5 #', '#...'];
  for (const place of places) expect(textsOf(type, place.replace('#', address)), place).toEqual([address]);
});

test('a slash beside an IP address makes no path', () => {
  expect(textsOf('IPV4', 'web/192.0.2.1:80 /192.0.2.2 192.0.2.0/24')).toEqual(['192.0.2.1', '192.0.2.2', '192.0.2.0']);
});

test.each([
  ['[2024-03-05 10:11:12] a', '2024-03-05 10:11:12'],
  ['[Tue Mar 05 10:11:12.123456 2024] a', 'Tue Mar 05 10:11:12.123456 2024'],
  ['[10:11:12 INFO] a', '10:11:12'],
  ['[   12.345678] a', '12.345678'],
  ['E0305 10:11:12.123456 a', '0305 10:11:12.123456'],
  ['240305 10:11:12 a', '240305 10:11:12'],
])('%s starts with a timestamp', (line, timestamp) => {
  expect(lexer.tokenize(line)[0]).toMatchObject({ type: 'TIMESTAMP', offset: 0, groups: { timestamp } });
});

test('a level in lower case must be set off', () => {
  const line = 'an error [warn] [core:notice] level=info {"level":"debug"}';
  expect(textsOf('LEVEL', line)).toEqual(['warn', 'notice', 'info', 'debug']);
});

test('a level in colour is a level', () => {
  expect(textsOf('LEVEL', '\x1b[31mERROR\x1b[0m a')).toEqual(['ERROR']);
});

test('fields', () => {
  expect(fields('2024-03-05 10:11:12 ERROR ops@example.com at 192.0.2.1, ::1 (https://example.com/a).')).toEqual({
    timestamp: '2024-03-05 10:11:12',
    level: 'ERROR',
    email: 'ops@example.com',
    ip: ['192.0.2.1', '::1'],
    url: 'https://example.com/a',
  });
});

test.each([
  ['INFO synced 3 files to db-1:5432 in 1.5 s.', 'INFO synced <*> files to <*>:<*> in <*>.'],
  ['table "orders" is state=locked, see /var/log/db.', 'table "<*>" is state=<*>, see <*>.'],
  ['{"queue":"mail", "depth": -1}', '{"queue":"<*>", "depth": <*>}'],
  ['\tat com.example.Main.run(Main.java:12)', '\tat com.example.Main.run(<*>:<*>)'],
  ["can't read/write std::vector or List::add", "can't read/write std::vector or List::add"],
  ['2 sessions, 4 min=1', '<*> sessions, <*> min=<*>'],
])('the template of %s', (line, template) => {
  expect(templateOf(line)).toBe(template);
});

test('stays small enough for the fastest table', () => {
  expect(lexer.stats.minimalStates).toBeLessThan(2200);
  expect(rules.filter((rule) => rule.trailing || rule.push || rule.next)).toEqual([]);
});

test('a reverse look-up is one variable, also when it has failed', () => {
  const aliases = pairs('192.0.2.1 (db.example.com) 192.0.2.2 () run() (192.0.2.3)').filter(
    ([type]) => type === 'ALIAS',
  );
  expect(aliases).toEqual([
    ['ALIAS', '(db.example.com)'],
    ['ALIAS', '()'],
  ]);
});

test.each(['2023 Mar  5 10:11:12', 'Mar  5 10:11:12 2023'])('the year of %s is part of the time', async (time) => {
  expect((await readerOf('log')(`${time} up`)).data).toEqual({ timestamp: '2023-03-05T10:11:12Z' });
});
