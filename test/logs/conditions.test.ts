import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { DEFAULT_LIMITS } from '../../src/common/limits.js';
import { compileGrammar } from '../../src/compiler/compile.js';
import { builtinGrammar } from '../../src/io/builtins.js';
import { SEVERITY_NAMES } from '../../src/logs/conditions/own-values.js';
import { recordJob } from '../../src/logs/job.js';
import { checkRecordOptions } from '../../src/logs/options.js';
import { readingRows } from '../../src/logs/rows.js';
import { runHere } from '../../src/service/jobs/run.js';
import { sized } from '../support/long.js';
import { conditions, holds, LEVELS, print, scalars, TIMES } from '../support/naive-conditions.js';
import { runCommand, startServer } from '../support/server.js';
import { enrich, jobWith } from './support.js';

const PAIRS = {
  rules: [
    { type: 'TIME', pattern: '^(?<timestamp>\\d{4}-[^ ]+)' },
    { type: 'COUNT', pattern: '#(?<n>[^ ]*)' },
    { type: 'PAIR', pattern: '(?<key>[a-z.]+)=(?<value>[^ ]*)' },
    { type: 'OTHER', pattern: '[^]' },
  ],
  fields: { timestamp: 'time', n: 'number', key: { names: 'value' } },
};

test('a condition keeps what its naive twin keeps, with masking and without', { tags: 'shortened' }, async () => {
  const names = fc.constantFrom('a', 'b', 'a.b', 'b.a');
  const { values } = fc.letrec((tie) => ({
    values: fc.oneof(
      { maxDepth: 3 },
      scalars,
      fc.array(tie('values'), { maxLength: 3 }),
      fc.dictionary(names, tie('values'), { maxKeys: 2 }),
    ),
  }));
  const words = fc.oneof(
    fc.tuple(fc.constantFrom('a=', 'b=', 'a.b='), scalars).map((parts) => parts.join('')),
    fc.constantFrom('#7', '#07', '#7.5', '#', '#a', 'n=500', 'n=a'),
    fc.constantFrom(...LEVELS).map((level) => `level=${level}`),
  );
  const message = fc
    .tuple(fc.constantFrom('', ...TIMES), fc.array(words, { maxLength: 4 }))
    .map((parts) => parts.flat().join(' '));
  const own = fc.record(
    { message, level: fc.constantFrom('loud', ...LEVELS), time: fc.constantFrom(1743494400500, ...TIMES) },
    { requiredKeys: ['message'] },
  );
  const records = fc.array(fc.tuple(own, fc.dictionary(names, values, { maxKeys: 3 })), {
    minLength: 10,
    maxLength: 30,
  });
  await fc.assert(
    fc.asyncProperty(
      conditions,
      records,
      fc.constantFrom(undefined, 'a,b,level,time'),
      async (condition, parts, maskKeys) => {
        const text = parts.map((members, id) => JSON.stringify(Object.assign({ id }, ...members))).join('\n');
        const all = await enrich(text, { grammar: PAIRS, input: 'ndjson', include: 'data' });
        const kept = await enrich(text, {
          grammar: PAIRS,
          input: 'ndjson',
          include: '',
          maskKeys,
          where: print(condition),
        });
        const wanted = all.filter(({ lex, ...record }) => holds(condition, record, lex.data));
        expect(
          kept.map(({ id }) => id),
          print(condition),
        ).toEqual(wanted.map(({ id }) => id));
      },
    ),
    { numRuns: sized(3000) },
  );
});

const ACCESS =
  '192.0.2.1 - ann [01/Apr/2025:10:00:00 +0200] "GET /a\\"b HTTP/1.1" 503 7 "-" "curl" "10.0.0.1, 10.0.0.2"';
const CRI = '2025-04-01T08:00:00.1Z stderr F ';
const GROK = { grok: { match: '%{ANY:[http][method]} %{ANY:[http][status]:int}', patterns: { ANY: '\\w+' } } };

test.each([
  [{ grammar: 'access-log' }, ACCESS, `status >= 500 and not path ~ '^/health'`, 'status < 500'],
  [{ grammar: 'access-log' }, ACCESS, `path == '/a"b' and severity == "ERR"`, 'exists(referer)'],
  [{ grammar: 'access-log' }, ACCESS, 'forwarded_for[1] == "10.0.0.2"', 'exists(forwarded_for[2])'],
  [{ grammar: 'access-log', mask: 'personal' }, ACCESS, 'client == "192.0.2.1"', 'client == "<IPV4>"'],
  [{ grammar: 'access-log' }, ACCESS, 'timestamp == "2025-04-01 08:00"', 'timestamp < "2025-04-01"'],
  [
    { grammar: 'access-log', timezone: 'Europe/Berlin' },
    ACCESS,
    'timestamp == "2025-04-01T10:00:00"',
    'timestamp ~ "T10"',
  ],
  [
    { grammar: 'syslog' },
    '<11>Apr  1 08:00:00 web1 cron[7]: no disk',
    'message == "no disk" and .message ~ "cron" and severity == "error"',
    'exists(.app)',
  ],
  [
    { grammar: 'logfmt' },
    'lvl=warn user-id=7 ok=true msg="a b"',
    'user-id == 7 and ok == true and message == "a b"',
    'severity != "warn"',
  ],
  [{ grammar: GROK }, 'GET 200', 'http.method in ["GET", "HEAD"] AND http.status NOT IN [404]', 'exists(method)'],
  [{ grammar: 'log', unwrap: 'cri' }, `${CRI}up`, 'stream == "stderr" and message == "up"', '.stream == "stdout"'],
  [
    { grammar: 'log', multiline: 'auto' },
    'a.BError: x\n\tat a.B.c(B.java:1)',
    String.raw`message ~ "^\tat\b"`,
    String.raw`message ~ '\A\tat'`,
  ],
  [{ input: 'ndjson' }, '{"id":9007199254740993,"msg":""}', 'id > 9007199254740992', 'id == 9007199254740992'],
  [{ input: 'ndjson' }, '{"\\u0061":"\\u00e9","msg":"OOPS"}', `a == "\\u00e9" and message ~ '(?i)oops'`, 'a == "e"'],
])('with %j, %s meets %s, and not %s', async (options, line, met, missed) => {
  expect([
    (await enrich(line, { ...options, where: met })).length,
    await enrich(line, { ...options, where: missed }),
  ]).toEqual([1, []]);
});

test('an array stays an array, whichever of its records are dropped', async () => {
  const body = JSON.stringify([1, 2, 3].map((n) => ({ n, msg: '' })));
  const kept = async (where) => (await enrich(body, { input: 'json', where })).map(({ n }) => n);
  expect([await kept('n > 1'), await kept('n < 3'), await kept('n > 3')]).toEqual([[2, 3], [1, 2], []]);
});

test('a dropped record takes along what was joined to it, and still opens a secret', async () => {
  const lines = ['a.AError: x', '\tat a.B.c(B.java:1)', 'b.BError: y', '\tat a.B.c(B.java:2)'].map((log, n) =>
    JSON.stringify({ log, n }),
  );
  const [only, ...others] = await enrich(lines.join('\n'), {
    grammar: 'log',
    input: 'ndjson',
    multiline: 'auto',
    where: 'n > 0',
  });
  expect([only.lex.joined, others]).toEqual([[{ n: 3 }], []]);
  const key = `-----BEGIN ${'PRIVATE'} KEY-----\n${'qU3D'.repeat(16)}`;
  expect(await enrich(key, { grammar: 'log', mask: 'secrets', where: 'message !~ "BEGIN"' })).toMatchObject([
    { message: expect.stringMatching(/^<\w+>$/) },
  ]);
});

test.each([
  ['', 1, 'Expected a field'],
  ['status = 500', 8, 'Write == for that'],
  ['status >= 500 && a == 1', 15, 'Write and for that'],
  ['status', 7, 'Expected a comparison'],
  ['500 == status', 1, 'Expected a field'],
  ['level == error', 10, 'a text in quotes'],
  ['ip == 10.0.0.7', 7, 'a text in quotes'],
  ['(a == 1 or b == 2', 18, '")"'],
  ['"😀" == a', 1, 'Expected a field'],
  ['a == "😀" b', 10, 'or the end'],
  ['a == "open', 6, 'no closing quote'],
  ['a == "C:\\dir"', 9, 'no escape \\d'],
  ['a in [1 2]', 9, '"," or "]"'],
  ['.a[-1] == 1', 4, 'an index'],
  ['a < null', 5, 'null can only'],
  ["a ~ 'ab(c'", 8, ''],
  ["a ~ '[xy]*x[xy]{30}'", 5, 'too large an automaton'],
  ['severity >= "loud"', 13, 'is no severity'],
  ['timestamp > 1743494400', 13, 'a time in quotes'],
  ['timestamp > "2025-02-30"', 13, 'a time in quotes'],
  ['forwarded_for == "a"', 1, 'Give an index'],
  [`${'('.repeat(5000)}a`, 66, 'nested'],
  [Array(300).fill('a == 1').join(' or '), 2561, '256 comparisons'],
])('mistake %# is refused with its column', async (where, column, words) => {
  await expect(jobWith({ grammar: 'access-log', where })).rejects.toMatchObject({
    code: 'invalid-request',
    message: expect.stringContaining(words),
    details: { column },
  });
});

test('the command and the routes take a condition', async () => {
  const input = 'INFO up\nERROR down 1\nERROR down 2\n';
  const where = 'severity > "info"';
  const expected = '{"message":"ERROR down 1","lex":{}}\n{"message":"ERROR down 2","lex":{}}\n';
  expect(runCommand(['records', 'log', '--include=', '--where', where], { input }).stdout).toBe(expected);
  expect(runCommand(['records', 'log', '--where', 'a ='], { input })).toMatchObject({ status: 2, stdout: '' });
  const server = await startServer();
  const post = (route, condition) =>
    server.post(`/v1/grammars/log/${route}?include=&where=${encodeURIComponent(condition)}`, input);
  expect((await post('records', where)).text).toBe(expected);
  expect((await post('events', where)).json.summary).toMatchObject({ records: 3, dropped: 1, events: 1, unlisted: 0 });
  expect((await post('records', 'a =')).json).toMatchObject({ status: 400, column: 3 });
});

describe("a record's own time and severity", () => {
  async function rowOf(record, { grammar: name = 'log', ...raw }) {
    const grammar = builtinGrammar(name);
    const options = await checkRecordOptions(raw, grammar, DEFAULT_LIMITS, compileGrammar, [{ option: '' }]);
    const job = recordJob(
      { grammar, options, limits: DEFAULT_LIMITS },
      { input: typeof record === 'string' ? 'lines' : 'ndjson' },
    );
    const found = [];
    const takeRows = (rows) =>
      found.push(rows.hasOwnTime(0) ? rows.timeText(0) : undefined, SEVERITY_NAMES[rows.rank(0) - 1]);
    await runHere(
      job,
      [Buffer.from(typeof record === 'string' ? record : JSON.stringify(record))],
      readingRows({ takeRows, takeLines() {} }),
    );
    return found;
  }

  const LATER = 'certificate ends 2031-01-01T00:00:00Z';
  const HEADER = '2024-01-02 03:04:05 WARN';
  test.each([
    [{ level: 50, time: 1700000000000, msg: LATER }, {}, '2023-11-14T22:13:20.000Z', 'error'],
    [`{"level":50,"time":1700000000123,"msg":"${LATER}"}`, {}, '2023-11-14T22:13:20.123Z', 'error'],
    [{ date: 1700000000.25, log: `${HEADER} a` }, {}, '2023-11-14T22:13:20.25Z', 'warn'],
    [{ timestamp: '2023-11-14T23:13:20+01:00', message: LATER }, {}, '2023-11-14T22:13:20Z', undefined],
    [
      { timestamp: '2023-11-14T22:13:21Z', ts: 1700000000.5, log: { level: 'DEBUG' }, msg: '' },
      {},
      '2023-11-14T22:13:20.5Z',
      'debug',
    ],
    [
      { __REALTIME_TIMESTAMP: '1700000000000001', PRIORITY: '2', MESSAGE: '' },
      { field: 'MESSAGE' },
      '2023-11-14T22:13:20.000001Z',
      'fatal',
    ],
    [{ time: 250, date: '2023-11-14', level: 'loud', msg: `${HEADER} a` }, {}, '2024-01-02T03:04:05Z', 'warn'],
    [{ observedTime: '2023-11-14T22:13:20Z', severityNumber: 12, message: LATER }, {}, '2023-11-14T22:13:20Z', 'info'],
    [{ observedTime: '2023-11-14T22:13:20Z', message: HEADER }, {}, '2024-01-02T03:04:05Z', 'warn'],
    [
      { time: 1700000000, at: { wall: '2020-01-01 12:00' }, prio: 'E', msg: '' },
      { timeField: 'at.wall', levelField: 'prio', timezone: '+02:00' },
      '2020-01-01T10:00:00Z',
      'error',
    ],
    [`${CRI}${HEADER} ${LATER}`, { unwrap: 'cri' }, '2024-01-02T03:04:05Z', 'warn'],
    [`${CRI}ERROR expires 2031-01-01T00:00:00Z`, { unwrap: 'cri' }, '2025-04-01T08:00:00.1Z', 'error'],
    [`${CRI}{"ts":1700000000,"level":"info"}`, { unwrap: 'cri' }, '2023-11-14T22:13:20Z', 'info'],
    [{ log: `${HEADER}\n`, time: '2025-04-01T08:00:00Z' }, { unwrap: 'docker' }, '2024-01-02T03:04:05Z', 'warn'],
    [`${LATER} with no ERROR`, {}, undefined, undefined],
    ['web 2024-01-02 03:04:05 main INFO a', {}, '2024-01-02T03:04:05Z', 'info'],
    ['msg="server is up" level=notice ts=2024-01-02T03:04:05Z', { grammar: 'logfmt' }, '2024-01-02T03:04:05Z', 'info'],
    ['ts=2024-01-02T03:04:05Z msg="could not connect to db" level=error', {}, '2024-01-02T03:04:05Z', 'error'],
    ['lvl=info not_after=2031-01-01T00:00:00Z t="2024-01-02 03:04:05"', {}, '2024-01-02T03:04:05Z', 'info'],
    ['user=bob state=error expires=2031-01-01T00:00:00Z', {}, undefined, undefined],
    ['user=bob expires=2031-01-01T00:00:00Z', { timeField: 'expires' }, '2031-01-01T00:00:00Z', undefined],
    ['msg="a \\" level=error time=2031-01-01T00:00:00Z" level=info', {}, undefined, 'info'],
    ['2024-01-02 03:04:05 - my app - ERROR - boom', {}, '2024-01-02T03:04:05Z', 'error'],
    [{ level: 40, levelname: 'ERROR', msg: '' }, {}, undefined, 'error'],
    [ACCESS, { grammar: 'access-log' }, '2025-04-01T08:00:00Z', 'error'],
    [`${HEADER} a`, { redact: 'TIMESTAMP' }, undefined, 'warn'],
    [{ time: 1700000000, msg: '' }, { maskKeys: 'time' }, undefined, undefined],
    [`${HEADER} 10.0.0.7`, { mask: 'personal' }, '2024-01-02T03:04:05Z', 'warn'],
  ])('of %j with %j', async (record, options, time, severity) => {
    expect(await rowOf(record, options)).toEqual([time, severity]);
  });
});
