import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { parse } from 'yaml';
import { AUTO_FORMATS } from '#builtin-tables';
import { DEFAULT_LIMITS } from '../../../src/common/limits.js';
import { builtinText } from '../../../src/io/builtin-texts.js';
import { builtinGrammar } from '../../../src/io/builtins.js';
import { failedTests } from '../../../src/logs/grammar-tests.js';
import { seeded } from '../../support/lexers.js';
import { enrich, parseAnswer, recordsWith } from '../support.js';

const sourceOf = (name) => parse(builtinText(name));
const auto = await recordsWith({ grammar: 'auto' });
const lexOf = async (text) => parseAnswer(await auto(text)).map(({ lex }) => lex);
const dataOf = async (text, options = {}) =>
  (await enrich(text, { grammar: 'auto', ...options })).map(({ lex }) => lex.data);

describe.each(AUTO_FORMATS)('%s', (name) => {
  const { tests } = sourceOf(name);

  test('passes its own tests', () => {
    const grammar = builtinGrammar(name);
    expect(tests.length).toBeGreaterThan(0);
    expect(failedTests({ ...grammar, source: { ...grammar.source, tests } }, DEFAULT_LIMITS)).toEqual([]);
  });

  test('gets its first sample from auto', async () => {
    expect((await lexOf(tests[0].text))[0]).toEqual({ data: expect.objectContaining({ format: name }) });
  });
});

const SAMPLES = AUTO_FORMATS.flatMap((name) => sourceOf(name).tests ?? [])
  .map(({ text }) => text)
  .filter((text) => !/^#|\n/.test(text));
const edit = fc.tuple(fc.nat(150), fc.nat(2), fc.constantFrom('', ...' \t"\\[]=-:<>1aé'));
const damagedLine = fc
  .tuple(fc.constantFrom(...SAMPLES), edit)
  .map(([line, [at, removed, inserted]]) => line.slice(0, at) + inserted + line.slice(at + removed));

test('a record is read as it would be alone, whatever came before it', async () => {
  const property = fc.asyncProperty(fc.array(damagedLine, { minLength: 2, maxLength: 8 }), async (lines) => {
    const alone = [];
    for (const line of lines) alone.push(await auto(`${line}\n`));
    expect(await auto(`${lines.join('\n')}\n`, [7, 300])).toBe(alone.join(''));
  });
  await fc.assert(property, seeded(300));
});

test('a list chooses as trying each grammar in turn would', { tags: 'long' }, async () => {
  const names = ['haproxy', 'nginx-error', 'redis', 'klog', 'log4j', 'python-logging', 'access-log', 'mysql'];
  const list = await recordsWith({ grammar: names, include: 'data' });
  const each = await Promise.all(names.map((grammar) => recordsWith({ grammar, include: 'data' })));
  const fits = ({ lex: { warnings = [] } }) =>
    warnings.every(({ code }) => code !== 'rule-warning' && code !== 'unmatched-text');
  const textLine = damagedLine.filter((line) => !line.trimStart().startsWith('{'));
  const property = fc.asyncProperty(textLine, async (line) => {
    const tried = [];
    for (const read of each) tried.push(parseAnswer(await read(line))[0]);
    const [{ lex }] = parseAnswer(await list(line));
    expect(lex.data.format).toBe(names.at(tried.findIndex(fits)));
  });
  await fc.assert(property, seeded(1000));
});

test.each([
  ['2025-04-01T08:00:00Z | NOTICE | drawer opened', '2025-04-01T08:00:00Z', 'info', 'drawer opened'],
  ['[2025/04/01 08:00:00] [ warn] no ERROR on 2020-01-01', '2025-04-01T08:00:00Z', 'warn', 'no ERROR on 2020-01-01'],
  ['2025-04-01T08:00:00Z warn: cart is stale', '2025-04-01T08:00:00Z', 'warn', 'cart is stale'],
  ['[ERROR] [1743494400]: no cart', '2025-04-01T08:00:00Z', 'error', 'no cart'],
  ['ERROR 2025-04-01 10:00:00 +0200 disk is full', '2025-04-01T08:00:00Z', 'error', 'disk is full'],
  [
    'the job of 2020-01-01 08:00:00 ended in ERROR',
    undefined,
    undefined,
    'the job of 2020-01-01 08:00:00 ended in ERROR',
  ],
])('the header of %s', async (line, timestamp, severity, message) => {
  const [data] = await dataOf(line);
  expect([data.timestamp, data.severity, data.message]).toEqual([timestamp, severity, message]);
});

test("syslog does not take MySQL's line", async () => {
  const line = '2025-04-01T08:00:00.123456Z 0 [Warning] [MY-010068] [Server] CA certificate is self signed.';
  const [{ lex }] = await enrich(line, { grammar: 'syslog', include: 'data' });
  expect([lex.warnings[0].code, (await dataOf(line))[0].format]).toEqual(['rule-warning', 'mysql']);
});

describe('a wrapped line', () => {
  const inner =
    '{"level":50,"time":1743494400120,"pid":7,"hostname":"web1","msg":"login with password=hunter2 refused"}';
  const wrappings = {
    cri: (line) => `2020-01-01T00:00:00Z stdout F ${line}\n`,
    docker: (line) => `${JSON.stringify({ log: `${line}\n`, stream: 'stdout', time: '2020-01-01T00:00:00Z' })}\n`,
  };

  test.each(Object.keys(wrappings))('in %s has its own time, or else that of the wrapping', async (unwrap) => {
    expect(await dataOf([inner, 'hello'].map(wrappings[unwrap]).join(''), { unwrap })).toMatchObject([
      { format: 'pino', timestamp: '2025-04-01T08:00:00.120Z', severity: 'error' },
      { format: 'general', timestamp: '2020-01-01T00:00:00Z', message: 'hello' },
    ]);
  });

  test.each(Object.keys(wrappings))('in %s is masked in its members and its data', async (unwrap) => {
    const records = await enrich(wrappings[unwrap](inner), { grammar: 'auto', unwrap, mask: 'secrets' });
    expect(records[0].lex.data.message).toMatch(/^login with password=<\w+> refused$/);
    expect(JSON.stringify(records)).not.toContain('hunter2');
  });
});

test('a secret in the message of any format is in no member', async () => {
  const lines = SAMPLES.filter((line) => !line.startsWith('{')).map((line) => `${line} password=hunter2`);
  const include = 'data,event,template,fields';
  const records = await enrich(lines.join('\n'), { grammar: 'auto', mask: 'secrets', include });
  expect(records).toHaveLength(lines.length);
  expect(JSON.stringify(records)).not.toContain('hunter2');
});

test.each([
  ['0.25s', 250],
  ['505.3µs', 0.5053],
  ['0s', 0],
  ['7ns', 0.000007],
  ['1m30.5s', 90_500],
  ['1.5h', 5_400_000],
  ['"1h 2min 3 s"', 3_723_000],
  ['00:01:30.5', 90_500],
  ...['12', '1:30', '1:2:3:4', '1m30', '-1s', '3moons', '9999999999999h'].map((text) => [text, undefined]),
])('the duration %s', async (text, milliseconds) => {
  expect((await dataOf(`level=info duration=${text}`))[0].duration_ms).toBe(milliseconds);
});

test('a CRI line is read without unwrap too', async () => {
  const lines = ['{"level":50,"time":1743494400120,"msg":"no cart"}', 'no cart'];
  expect(await dataOf(lines.map((line) => `2020-01-01T00:00:00Z stdout F ${line}`).join('\n'))).toMatchObject([
    { format: 'pino', timestamp: '2025-04-01T08:00:00.120Z', severity: 'error', message: 'no cart' },
    { format: 'cri', timestamp: '2020-01-01T00:00:00Z', message: 'no cart' },
  ]);
});

test("HAProxy's 5xx are events of their own", async () => {
  const line = (status, port) =>
    `192.0.2.1:${port} [01/Apr/2025:08:00:00.120] web shop/s1 0/0/1/2/3 ${status} 120 - - ---- 1/1/0/0/0 0/0 "GET / HTTP/1.1"`;
  const text = [line(200, 4000), line(200, 4001), line(503, 4002)].join('\n');
  const [a, b, c] = (await enrich(text, { grammar: 'auto', include: 'event' })).map(({ lex }) => lex.eventId);
  expect([a === b, a === c]).toEqual([true, false]);
});

test("W3C's Fields line names the columns until the next one", async () => {
  const text = [
    '#Fields: date time cs-method sc-status',
    '2025-04-01 08:00:00 GET 503',
    '#Fields: sc-status cs-uri-stem',
    '404 /carts/7',
  ].join('\n');
  expect(await dataOf(text)).toMatchObject([
    { format: 'w3c' },
    { format: 'w3c', timestamp: '2025-04-01T08:00:00Z', method: 'GET', status: 503, severity: 'error' },
    { format: 'w3c' },
    { format: 'w3c', status: 404, route: '/carts/<*>' },
  ]);
});

describe('header', () => {
  const options = { grammar: 'csv', header: true, include: 'data' };

  test('names the fields, and a row of another width has a warning', async () => {
    const records = await enrich('item,note\npen,"a, ""b"""\nink\n', options);
    expect(records.slice(-2).map(({ lex }) => [lex.data, lex.warnings?.[0].code])).toEqual([
      [{ item: 'pen', note: 'a, "b"' }, undefined],
      [{ item: 'ink' }, 'odd-columns'],
    ]);
  });

  test('gives a column the type that the grammar declares', async () => {
    const grammar = { extends: 'csv', fields: { price: 'number' } };
    expect((await enrich('item,price\npen,1.5\n', { grammar, header: true })).at(-1).lex.data).toEqual({
      item: 'pen',
      price: 1.5,
    });
  });

  test('masks a column by its name', async () => {
    const text = JSON.stringify(await enrich('item,password\npen,hunter2\n', { ...options, mask: 'secrets' }));
    expect([text.includes('pen'), text.includes('hunter2')]).toEqual([true, false]);
  });
});
