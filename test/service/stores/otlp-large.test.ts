// Requests and records that are too large to be turned into objects at once.
import { describe, expect, test } from 'vitest';
import { DEFAULT_LIMITS } from '../../../src/common/limits.js';
import { decode, encode } from '../../../src/service/otlp/protobuf.js';
import { OtlpRequest } from '../../../src/service/otlp/read-request.js';
import { requestOf } from '../../../src/service/otlp/write-request.js';
import { Records } from '../../../src/service/pipelines/records.js';
import { linesOf, startPipeline, startStore } from '../../support/mock-store.js';

const PATH = '/v1/pipelines/app/v1/logs';
const TYPES = { json: 'application/json', protobuf: 'application/x-protobuf' };
const FORMATS = Object.keys(TYPES);

const times = (length, make) => Array.from({ length }, (_, index) => make(index));
const text = (stringValue) => ({ stringValue });
const integers = (count) => ({ arrayValue: { values: times(count, (index) => ({ intValue: String(index) })) } });
const requestWith = (logRecords, resource = undefined) => ({
  resourceLogs: [{ resource, scopeLogs: [{ logRecords }] }],
});
const bodyOf = (request, format) =>
  format === 'json' ? Buffer.from(JSON.stringify(request, null, 1)) : encode('Request', request);

/** A protobuf field that has a length. */
function field(id, ...parts) {
  const bytes = Buffer.concat(parts);
  const head = [(id << 3) | 2];
  let left = bytes.length;
  for (; left > 127; left >>= 7) head.push(left | 128);
  return Buffer.concat([Buffer.from([...head, left]), bytes]);
}

async function read(body, format, limits = {}) {
  const request = await OtlpRequest.read(Buffer.from(body), format, { ...DEFAULT_LIMITS, ...limits });
  const records = [];
  for await (const { stamp, members } of request.records()) {
    const texts = members.map((json) => (typeof json === 'string' ? json : Buffer.concat(json)));
    records.push(JSON.parse(`{${[stamp, ...texts].filter(Boolean).join(',')}}`));
  }
  return { records, request };
}

/** Gives the result, and whether the event loop has turned meanwhile. */
async function withTurns(work) {
  let hasTurned = false;
  setImmediate(() => {
    hasTurned = true;
  });
  return [await work(), hasTurned];
}

describe('OTLP in', () => {
  test.each(FORMATS)('large records and resources in %s come through among small ones', async (format) => {
    const store = await startStore();
    const server = await startPipeline({ include: [], sink: { type: 'http', url: store.url } });
    const long = '😀\n'.repeat(50_000);
    const attributes = [{ key: '$utf8', value: integers(20_000) }];
    const sent = [text('a'), text(long), text('b')].map((body, index) => ({ flags: index + 1, body, attributes }));
    const body = bodyOf(requestWith(sent, { attributes: [{ key: 'long', value: text(long) }] }), format);
    expect((await server.post(PATH, body, { 'content-type': TYPES[format] })).status).toBe(200);
    expect(store.requests.flatMap((request) => linesOf(request.body)).map((line) => JSON.parse(line))).toEqual(
      ['a', long, 'b'].map((message, index) => ({
        flags: index + 1,
        message,
        attributes: { $$utf8: times(20_000, Number) },
        resource: { attributes: { long } },
        lex: {},
      })),
    );
  });

  test.each(FORMATS)('very many empty records in %s are read in turns', { tags: 'long' }, async (format) => {
    const body = bodyOf(requestWith(times(300_000, () => ({}))), format);
    const [{ records }, hasTurned] = await withTurns(() => read(body, format));
    expect([records.length, records.at(-1), hasTurned]).toEqual([300_000, {}, true]);
  });

  test.each(FORMATS)('a record or a resource in %s is given up at recordBytes', async (format) => {
    const large = integers(50_000);
    const resourceLogs = [
      requestWith([{ body: large }, { flags: 1 }]),
      requestWith([{}, {}], { attributes: [{ key: 'a', value: large }] }),
    ].flatMap((request) => request.resourceLogs);
    const { records, request } = await read(bodyOf({ resourceLogs }, format), format, { recordBytes: 100_000 });
    expect([records, request.rejected]).toEqual([[{ flags: 1 }], 3]);
    expect(request.firstFault).toContain('--max-record-bytes');
  });

  test('a fault at the end of a large request is found before any record is made', async () => {
    const start = `{"resourceLogs":[{"scopeLogs":[{"logRecords":[${'{},'.repeat(20_000)}`;
    const deep = `${'['.repeat(20_000)}${']'.repeat(20_000)}`;
    const many = Buffer.concat(times(20_000, () => field(2)));
    for (const [body, format, words] of [
      ...['{}]}]}', '{}]}]}]} 1', ']}]}]}', '{} {}]}]}]}', '{}}}]}]}', '{"a":tru}]}]}]}'].map((end) => [
        start + end,
        'json',
        'not valid JSON',
      ]),
      [`${start}1]}]}]}`, 'json', 'logRecords[20000] must be an object'],
      [`${start}{"a":${deep}}]}]}]}`, 'json', 'more than 500 levels'],
      [field(1, field(2, many, field(2, field(5, Buffer.of(0x0a, 9))))), 'protobuf', 'not an ExportLogsServiceRequest'],
    ])
      await expect(OtlpRequest.read(Buffer.from(body), format, DEFAULT_LIMITS)).rejects.toThrow(words);
  });

  test.each([1, 10_000])(
    'protobuf merges a message of %i values that is given twice, and a oneof keeps its last',
    async (count) => {
      const array = field(5, ...times(count, () => field(1, Buffer.of(0x18, 7))));
      const bodyIn = async (...fields) =>
        (await read(field(1, field(2, field(2, ...fields))), 'protobuf')).records[0].body;
      const twice = times(2 * count, () => 7);
      expect(await bodyIn(field(5, array), field(6), field(5))).toEqual(twice.slice(count));
      expect(await bodyIn(field(5, array, field(1, Buffer.from('dropped')), array, array))).toEqual(twice);
    },
  );
});

describe('the otlp sink', () => {
  const write = async (record) => {
    const lines = Buffer.from(`${JSON.stringify(record)}\n`);
    const body = await requestOf(Records.of([lines]), { fields: ['message'], target: 'lex' });
    return decode('Request', body).resourceLogs[0].scopeLogs[0].logRecords[0];
  };
  const wide = Object.fromEntries(times(50_001, (index) => [`n${index}`, 'a']));
  const wideMap = { kvlistValue: { values: Object.keys(wide).map((key) => ({ key, value: text('a') })) } };

  test('writes a long array whole, and in turns', { tags: 'long' }, async () => {
    const [{ attributes }, hasTurned] = await withTurns(() => write({ n: times(300_000, Number) }));
    expect([attributes, hasTurned]).toEqual([[{ key: 'n', value: integers(300_000) }], true]);
  });

  test('keeps an object with very many members as one map', { tags: 'long' }, async () => {
    expect((await write(wide)).body).toEqual(wideMap);
    expect((await write({ attributes: wide, lex: wide })).attributes).toEqual([
      { key: 'attributes', value: wideMap },
      { key: 'lex', value: wideMap },
    ]);
  });

  test('does not repeat a long name in many keys', async () => {
    const members = Object.fromEntries(times(100, (index) => [`n${index}`, 1]));
    const { attributes } = await write({ lex: { ['x'.repeat(100_000)]: members } });
    expect(attributes.map(({ key }) => key)).toEqual(['lex']);
  });
});
