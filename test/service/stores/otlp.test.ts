import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import { decode, encode } from '../../../src/service/otlp/protobuf.js';
import { linesOf, startPipeline, startStore } from '../../support/mock-store.js';

const PATH = '/v1/pipelines/app/v1/logs';
const JSON_TYPE = { 'content-type': 'application/json' };
const PROTOBUF = { 'content-type': 'application/x-protobuf' };
const CARD = '4111111111111111';
const MASK = { mask: ['secrets', 'personal'], maskKeys: ['ssn'], include: [] };

const text = (stringValue) => ({ stringValue });
const pairs = (members) => Object.entries(members).map(([key, value]) => ({ key, value }));
const map = (members) => ({ kvlistValue: { values: pairs(members) } });
const requestWith = (...logRecords) => ({ resourceLogs: [{ scopeLogs: [{ logRecords }] }] });
const recordsIn = ({ body }) =>
  decode('Request', body).resourceLogs.flatMap(({ scopeLogs }) => scopeLogs.flatMap(({ logRecords }) => logRecords));

/** OTLP's JSON has IDs in hex and other bytes in Base64. */
function asJson(request) {
  return JSON.stringify(request, function (name, value) {
    const given = this[name];
    if (Buffer.isBuffer(given)) return given.toString(name.endsWith('Id') ? 'hex' : 'base64');
    return name === 'doubleValue' && !Number.isFinite(value) ? String(value) : value;
  });
}

async function setUpAnew(type, pipeline = MASK, settings = {}) {
  const store = await startStore();
  const server = await startPipeline({ ...pipeline, sink: { type, url: store.url } }, settings);
  const lines = () => store.requests.flatMap(({ body }) => linesOf(body));
  return { store, server, lines, records: () => lines().map((line) => JSON.parse(line)) };
}

const shared = new Map();

/** Each server compiles its own search for `mask`, so tests with the same settings share one, and get an empty store. */
async function setUp(...settings) {
  const key = JSON.stringify(settings);
  if (!shared.has(key)) shared.set(key, await setUpAnew(...settings));
  Object.assign(shared.get(key).store, { requests: [], answer: () => ({}) });
  return shared.get(key);
}

const fullRequest = ({ address, email, password, ssn, card }) => ({
  resourceLogs: [
    {
      resource: { attributes: pairs({ 'host.ip': text(address) }), droppedAttributesCount: 1 },
      schemaUrl: 'https://example.com/resource',
      scopeLogs: [
        {
          scope: { name: 'shop', version: '2', attributes: pairs({ owner: text(email) }), droppedAttributesCount: 2 },
          schemaUrl: 'https://example.com/scope',
          logRecords: [
            {
              // Each of these two would pass for a card.
              timeUnixNano: '4111111111111111110',
              spanId: Buffer.from(CARD, 'hex'),
              traceId: Buffer.from(CARD + CARD, 'hex'),
              observedTimeUnixNano: '18446744073709551615',
              severityNumber: 17,
              severityText: 'ERROR',
              flags: 1,
              eventName: 'login',
              droppedAttributesCount: 3,
              body: text(`from ${address}\nto 語`),
              attributes: pairs({
                'db.password': text(password),
                nested: map({ ssn, none: {}, empty: text('') }),
                card,
                least: { intValue: '-9223372036854775808' },
                zero: { intValue: '0' },
                list: { arrayValue: { values: [1, 0, 1e300, Number.NaN].map((doubleValue) => ({ doubleValue })) } },
                no: { boolValue: false },
                binary: { bytesValue: Buffer.from([0xff, 0, 1]) },
                readable: { bytesValue: Buffer.from(`to ${email}`) },
                lookalike: map({ $base64: text('AA==') }),
                ['__proto__']: text('kept'),
              }),
            },
            { timeUnixNano: '1', body: map({ user: text(email) }) },
          ],
        },
        { scope: { name: 'other' }, logRecords: [{ timeUnixNano: '2' }] },
      ],
    },
  ],
});
const CLEAR = fullRequest({
  address: '192.0.2.7',
  email: 'ann@example.com',
  password: 'hunter two',
  ssn: { intValue: '7' },
  card: { intValue: CARD },
});
const MASKED = fullRequest({
  address: '<IPV4>',
  email: '<EMAIL>',
  password: '<PASSWORD>',
  ssn: text('<MASKED>'),
  card: text('<CARD>'),
});

describe('OTLP in', () => {
  test.each([
    ['JSON', asJson(CLEAR), JSON_TYPE, '{}'],
    ['protobuf', encode('Request', CLEAR), PROTOBUF, ''],
    ['gzipped protobuf', gzipSync(encode('Request', CLEAR)), { ...PROTOBUF, 'content-encoding': 'gzip' }, ''],
  ])('%s leaves by OTLP masked and otherwise the same', async (_name, body, headers, expected) => {
    const { store, server } = await setUp('otlp');
    const answer = await server.post(PATH, body, headers);
    expect([answer.status, answer.headers.get('content-type'), answer.text]).toEqual([
      200,
      headers['content-type'],
      expected,
    ]);
    expect(store.requests.map(({ path, body: sent }) => [path, decode('Request', sent)])).toEqual([
      ['/v1/logs', MASKED],
    ]);
  });

  test('other sinks get plain JSON, with bare 64-bit numbers exact', async () => {
    const { server, lines } = await setUp('http');
    const body = `{"resource_logs":[{"scopeLogs":[{"scope":{"name":"s"},"logRecords":[{"timeUnixNano":1700000000123456789,
      "severityNumber":"SEVERITY_NUMBER_WARN","spanId":"00000000000000AB","future":1,"body":{"stringValue":"\\"intValue\\":12345678901234567,"},
      "attributes":[{"key":"n","value":{"intValue":9007199254740993}},{"key":"d","value":{"doubleValue":2}}]}]}]}]}`;
    expect((await server.post(PATH, body, JSON_TYPE)).json).toEqual({});
    expect(lines()).toEqual([
      '{"time":"2023-11-14T22:13:20.123456789Z","spanId":"00000000000000ab","severityNumber":13,' +
        '"message":"\\"intValue\\":12345678901234567,","attributes":{"n":9007199254740993,"d":2.0},"scope":{"name":"s"},"lex":{}}',
    ]);
  });

  test('each record of a large batch keeps its own stamp, whatever the pipeline says of lines', {
    tags: 'long',
  }, async () => {
    const { server, records } = await setUp('http', {
      ...MASK,
      input: 'lines',
      startsWith: ['IPV4'],
      encoding: 'latin1',
    });
    const sent = Array.from({ length: 20_000 }, (_, index) => ({ flags: index + 1, body: text(`é ${index + 1}`) }));
    expect((await server.post(PATH, encode('Request', requestWith(...sent)), PROTOBUF)).status).toBe(200);
    expect(records()).toEqual(sent.map(({ flags, body }) => ({ flags, message: body.stringValue, lex: {} })));
  });

  test('a bad record costs only itself, and is counted', async () => {
    const { server, records } = await setUp('http', MASK, { limits: { recordBytes: 1000 } });
    const deep = Array.from({ length: 40 }).reduce((value) => ({ arrayValue: { values: [value] } }), {});
    const bad = [{ body: text('x'.repeat(5000)) }, { body: deep }, { body: { intValue: 1.5 } }];
    const answer = await server.post(PATH, requestWith(...bad, { body: text('good') }), JSON_TYPE);
    expect(answer.json.partialSuccess).toEqual({
      rejectedLogRecords: '3',
      errorMessage: expect.stringContaining('logRecords[0] has more than'),
    });
    expect(records()).toEqual([{ message: 'good', lex: {} }]);
  });

  test('a malformed ID or number costs no record, and is masked as any member is', async () => {
    const { server, records } = await setUp('http');
    const sent = { traceId: '0af7', spanId: 'ann@example.com', severityNumber: 'loud', flags: 1, body: text('kept') };
    expect((await server.post(PATH, requestWith(sent), JSON_TYPE)).json.partialSuccess).toEqual({
      rejectedLogRecords: '0',
      errorMessage: expect.stringContaining('logRecords[0].traceId must be 16 bytes'),
    });
    expect(records()).toEqual([
      {
        flags: 1,
        invalidTraceId: '0af7',
        invalidSpanId: '<EMAIL>',
        invalidSeverityNumber: 'loud',
        message: 'kept',
        lex: {},
      },
    ]);
  });

  test('a dropped record takes its IDs with it, and a condition sees them', async () => {
    const { server, records } = await setUp('http', { ...MASK, where: 'severity >= "warn" and flags != 3' });
    const sent = [9, 17, 17, 5, 13].map((severityNumber, n) => ({
      severityNumber,
      flags: n + 1,
      spanId: `${n + 1}`.repeat(16),
      body: text(`${n}`),
    }));
    expect((await server.post(PATH, requestWith(...sent), JSON_TYPE)).json).toEqual({});
    expect(records().map(({ message, spanId }) => [message, spanId])).toEqual([
      ['1', '2'.repeat(16)],
      ['4', '5'.repeat(16)],
    ]);
  });

  test('a record whose content is withheld is counted', async () => {
    const { server, records } = await setUp('http', { redact: ['IPV4'] });
    const answer = await server.post(PATH, requestWith({ flags: 1, body: map({ ip: text('192.0.2.7') }) }), JSON_TYPE);
    expect(answer.json.partialSuccess.rejectedLogRecords).toBe('1');
    expect(records()).toEqual([{ flags: 1, lex: { error: expect.objectContaining({ code: 'text-not-found' }) } }]);
  });

  test('text that is not UTF-8 goes on, with a warning', async () => {
    const { server, records } = await setUp('http');
    const body = encode('Request', requestWith({ body: text('a?b') }));
    body[body.indexOf('?')] = 0xff;
    const { partialSuccess } = decode('Response', (await server.post(PATH, body, PROTOBUF)).bytes);
    expect(partialSuccess).toEqual({ errorMessage: expect.stringContaining('not UTF-8') });
    expect(records()[0].message).toBe('a\ufffdb');
  });

  test('an error is a Status in the encoding of the request', async () => {
    const { server, store } = await setUp('http', MASK, { limits: { inlineBytes: 2000 }, tokenizeKeys: ['key'] });
    const gzip = { ...PROTOBUF, 'content-encoding': 'gzip' };
    for (const [path, body, headers, status, words] of [
      [PATH, '{"password": hunter2', JSON_TYPE, 400, 'not valid JSON'],
      [PATH, '{"message":"hi"}', JSON_TYPE, 400, 'no resourceLogs'],
      [PATH, '{"resourceLogs":{}}', JSON_TYPE, 400, 'resourceLogs must be an array'],
      [PATH, encode('Request', CLEAR).subarray(0, 50), PROTOBUF, 400, 'not an ExportLogsServiceRequest'],
      [PATH, 'plain', gzip, 400, 'gzip'],
      [PATH, gzipSync(Buffer.alloc(1e6)), gzip, 413, '--max-inline-bytes'],
      [PATH, Buffer.alloc(3e6), PROTOBUF, 413, '--max-inline-bytes'],
      [PATH, '{}', { 'content-type': 'text/plain' }, 415, 'application/x-protobuf'],
      [PATH, '', { ...PROTOBUF, authorization: 'Bearer wrong' }, 401, 'key'],
      ['/v1/pipelines/ap/v1/logs', '', PROTOBUF, 404, 'no pipeline'],
    ]) {
      const answer = await server.post(path, body, { authorization: 'Bearer key', ...headers });
      const isProtobuf = headers['content-type'] === PROTOBUF['content-type'];
      const { message } = isProtobuf ? decode('Status', answer.bytes) : answer.json;
      expect([answer.status, message]).toEqual([status, expect.stringContaining(words)]);
      expect(message).not.toContain('hunter2');
    }
    expect(store.requests).toEqual([]);
  });

  test('an empty request succeeds', async () => {
    const { server } = await setUp('http');
    expect((await server.post(PATH, '{}', JSON_TYPE)).status).toBe(200);
    expect((await server.post(PATH, '', PROTOBUF)).status).toBe(200);
  });
});

describe('the otlp sink', () => {
  test('sends a record from anywhere whole', async () => {
    const { store, server } = await setUp('otlp', { include: ['fields'] });
    const line =
      '{"msg":"from 192.0.2.7", "time":"2026-01-31T13:00:07.5+01:00","traceId":"odd","resource":{"a":[ 1 , null ]},' +
      '"big":123456789012345678901234,"attributes":{"big":true}}';
    expect((await server.post('/v1/pipelines/app', line, JSON_TYPE)).status).toBe(200);
    expect(recordsIn(store.requests[0])).toEqual([
      {
        timeUnixNano: '1769860807500000000',
        body: text('from 192.0.2.7'),
        attributes: pairs({
          big: { boolValue: true },
          traceId: text('odd'),
          resource: map({ a: { arrayValue: { values: [{ intValue: '1' }, {}] } } }),
          'big#2': text('123456789012345678901234'),
          'lex.fields.ip': text('192.0.2.7'),
        }),
      },
    ]);
  });

  test("sends data and the event as attributes, and takes the data's time", async () => {
    const { store, server } = await setUp('otlp', { grammar: 'access-log', include: ['data', 'event'] });
    await server.post('/v1/pipelines/app', '192.0.2.1 - - [01/Jan/1970:01:00:07 +0100] "GET / HTTP/1.1" 200 5');
    const [{ timeUnixNano, attributes }] = recordsIn(store.requests[0]);
    expect([timeUnixNano, Object.fromEntries(attributes.map(({ key, value }) => [key, value]))]).toMatchObject([
      '7000000000',
      { 'lex.data.status': { intValue: '200' }, 'lex.eventId': { stringValue: expect.stringMatching(/^\w{16}$/) } },
    ]);
  });

  test('sends what is nested too deeply for protobuf as text', async () => {
    const { store, server } = await setUp('otlp');
    const line = `{"message":"m","deep":${'{"a":'.repeat(60)}1${'}'.repeat(60)}}`;
    expect((await server.post('/v1/pipelines/app', line, JSON_TYPE)).status).toBe(200);
    expect(JSON.stringify(recordsIn(store.requests[0]))).toContain('"stringValue":"{\\"a\\":');
  });

  test.each([429, 502, 503, 504])('tries again after a %i', async (status) => {
    const { store, server } = await setUp('otlp');
    store.answer = (_request, count) => ({ status: count === 1 ? status : 204 });
    expect((await server.post('/v1/pipelines/app', 'one\n')).status).toBe(200);
    expect(store.requests.flatMap(recordsIn).map(({ body }) => body)).toEqual([text('one'), text('one')]);
  });

  test('passes on Retry-After and the words of a Status', async () => {
    // It leaves the sink alone for ten minutes.
    const { store, server } = await setUpAnew('otlp');
    store.answer = () => ({
      status: 429,
      headers: { 'retry-after': '600' },
      body: encode('Status', { message: 'slow down' }),
    });
    const answer = await server.post(PATH, requestWith({}), JSON_TYPE);
    expect([answer.status, answer.json]).toEqual([
      503,
      { code: 14, message: expect.stringContaining('says: slow down') },
    ]);
    expect(Number(answer.headers.get('retry-after'))).toBeGreaterThan(60);
  });

  test('passes on a partial success, and sends nothing again', async () => {
    const { store, server } = await setUp('otlp');
    store.answer = () => ({
      body: encode('Response', { partialSuccess: { rejectedLogRecords: 2, errorMessage: 'too old' } }),
    });
    const answer = await server.post(PATH, requestWith({}, {}, {}), JSON_TYPE);
    expect(answer.json.partialSuccess).toEqual({
      rejectedLogRecords: '2',
      errorMessage: expect.stringContaining('too old'),
    });
    expect(store.requests).toHaveLength(1);
  });

  test('takes a 400 as final, since the store may have kept some, and keeps a copy', async () => {
    const { store, server } = await setUpAnew('otlp');
    store.answer = () => ({ status: 400, body: 'entry too far behind' });
    expect((await server.post('/v1/pipelines/app', 'one\ntwo\n')).json).toMatchObject({ status: 422, refused: 2 });
    const copies = linesOf(readFileSync(join(server.settings.dataDir, 'refused/app.ndjson')));
    expect([store.requests.length, copies.map((line) => JSON.parse(line).record.message)]).toEqual([1, ['one', 'two']]);
  });

  test.each([
    ['no time', 'again', 'observedTimeUnixNano'],
    ['a time in whole seconds', '2025-04-01 08:00:00 again', 'timeUnixNano'],
  ])('gives equal neighbours with %s rising times', async (_name, line, field) => {
    const { store, server } = await setUp('otlp');
    await server.post('/v1/pipelines/app', `${line}\n`.repeat(1000));
    const times = store.requests.flatMap(recordsIn).map((record) => BigInt(record[field]));
    expect([times.length, times.findIndex((time, index) => time <= times[index - 1])]).toEqual([1000, -1]);
  });

  test('gives a record its own time and severity, and not a date of its text', async () => {
    const { store, server } = await setUp('otlp', { include: ['data'] });
    await server.post(
      '/v1/pipelines/app',
      { level: 50, time: 1700000000000, msg: 'certificate ends 2031-01-01T00:00:00Z' },
      JSON_TYPE,
    );
    expect(recordsIn(store.requests[0])).toMatchObject([
      { timeUnixNano: '1700000000000000000', severityNumber: 17, severityText: 'ERROR' },
    ]);
  });

  test('does not take a web page for success', async () => {
    const { store, server } = await setUp('otlp');
    store.answer = (_request, count) => ({
      body: count === 1 ? '<html>Please log in</html>' : '{"partialSuccess":{}}',
    });
    expect((await server.post('/v1/pipelines/app', 'one\n')).status).toBe(200);
    expect(store.requests).toHaveLength(2);
  });
});
