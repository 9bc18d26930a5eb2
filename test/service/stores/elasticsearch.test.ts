import { expect, test } from 'vitest';
import { linesOf, startPipeline, startStore } from '../../support/mock-store.js';

const PATH = '/v1/pipelines/app';
const CREATED = { status: 201 };
const failure = (status, type, reason = 'why') => ({ status, error: { type, reason } });
const documentsIn = ({ body }) => linesOf(body).flatMap((line, index) => (index % 2 ? [JSON.parse(line)] : []));

/** `judge` gives the item for a document's message, in the request of that number. */
const bulk = (judge) => (request, count) => ({
  body: JSON.stringify({ items: documentsIn(request).map(({ message }) => ({ create: judge(message, count) })) }),
});

async function setUp(answer, path = '') {
  const store = await startStore(answer);
  const server = await startPipeline({
    include: [],
    sink: { type: 'elasticsearch', url: store.url + path, index: 'logs-app' },
  });
  return {
    store,
    server,
    sent: () => store.requests.map((request) => documentsIn(request).map(({ message }) => message)),
  };
}

test.each([
  ['', '/_bulk'],
  ['/es/_bulk/?pipeline=geo', '/es/_bulk?pipeline=geo'],
])('creates documents that a data stream takes, at "%s"', async (given, path) => {
  const { store, server } = await setUp(
    bulk(() => CREATED),
    given,
  );
  const records = [
    { message: 'a', '@timestamp': 5 },
    { message: 'b', time: '2026-01-31T12:00:07.123456789Z' },
    { message: 'c', time: 'noon', inner: { '@timestamp': 1 } },
  ];
  expect((await server.post(PATH, records, { 'content-type': 'application/json' })).status).toBe(200);
  const [request] = store.requests;
  expect([request.path, request.headers['content-type']]).toEqual([path, 'application/x-ndjson']);
  expect(linesOf(request.body)[0]).toBe('{"create":{"_index":"logs-app"}}');
  const stamps = [5, records[1].time, expect.stringMatching(/^\d{4}-.*Z$/)];
  expect(documentsIn(request)).toEqual(
    records.map((record, index) => ({ ...record, '@timestamp': stamps[index], lex: {} })),
  );
});

test('sends again only what may pass, and reports what was refused', async () => {
  const first = {
    busy: failure(429, 'es_rejected_execution_exception'),
    closed: failure(400, 'index_closed_exception'),
    bad: failure(400, 'document_parsing_exception', "failed to parse field [n]. Preview of field's value: 'private'"),
  };
  const { server, sent } = await setUp(bulk((message, count) => (count === 1 && first[message]) || CREATED));
  const answer = await server.post(PATH, 'good\nbusy\nbad\nclosed\n');
  expect(sent()).toEqual([
    ['good', 'busy', 'bad', 'closed'],
    ['busy', 'closed'],
  ]);
  expect(answer.json).toMatchObject({
    status: 422,
    records: 4,
    refused: 1,
    sinkReason: 'document_parsing_exception: failed to parse field [n].',
  });
  expect(server.log.join('')).not.toContain('private');
});

test('a fault of every item that is not about documents drops nothing', async () => {
  const { server } = await setUp(bulk(() => failure(400, 'illegal_argument_exception', 'no such pipeline')));
  const answer = await server.post(PATH, 'a\nb\nc\n');
  expect(answer.json).toMatchObject({ status: 503, detail: expect.stringContaining('no such pipeline') });
});

test.each(['', '<html>', '{"errors":false}', '{"items":[{"create":{"status":201}}]}', '{"items":[{},{"create":{}}]}'])(
  'the answer %j is not success',
  async (body) => {
    const { server, sent } = await setUp((request, count) =>
      count === 1 ? { body } : bulk(() => CREATED)(request, count),
    );
    expect((await server.post(PATH, 'a\nb\n')).status).toBe(200);
    expect(sent()).toEqual([
      ['a', 'b'],
      ['a', 'b'],
    ]);
  },
);

test.each([
  [undefined, 'sink.index is missing'],
  ['Logs', 'sink.index must be the name of an index'],
])('the index %j stops the start', async (index, words) => {
  await expect(startPipeline({ sink: { type: 'elasticsearch', url: 'http://127.0.0.1:1', index } })).rejects.toThrow(
    words,
  );
});

test('a record without a time of its own is stamped with that of its data', async () => {
  const store = await startStore(bulk(() => CREATED));
  const server = await startPipeline({
    include: ['data'],
    sink: { type: 'elasticsearch', url: store.url, index: 'logs' },
  });
  await server.post(PATH, '2025-04-01 08:00:00.5 +0200 up');
  expect(documentsIn(store.requests[0])).toMatchObject([{ '@timestamp': '2025-04-01T06:00:00.5Z' }]);
});

test('a record is stamped with its own time, and no two without one share a stamp', async () => {
  const { store, server } = await setUp(bulk(() => CREATED));
  const records = [{ time: 1700000000000, message: 'ends 2031-01-01T00:00:00Z' }, { message: 'a' }, { message: 'a' }];
  await server.post(PATH, records, { 'content-type': 'application/json' });
  const [own, first, second] = documentsIn(store.requests[0]).map((document) => document['@timestamp']);
  expect([own, first < second]).toEqual(['2023-11-14T22:13:20.000Z', true]);
});

test('a document that has gone to the failure store is refused', async () => {
  const { server } = await setUp(
    bulk((message) => (message === 'bad' ? { ...CREATED, failure_store: 'used' } : CREATED)),
  );
  expect((await server.post(PATH, 'good\nbad')).json).toMatchObject({
    status: 422,
    refused: 1,
    sinkReason: expect.stringContaining('failure store'),
  });
});

test('where the index cannot be prepared, a member that does not fit its mapping goes as text', async () => {
  const clash = failure(
    400,
    'illegal_argument_exception',
    'mapper [lex.variables] cannot be changed from type [date] to [text]',
  );
  const store = await startStore((request) => {
    if (request.path !== '/_bulk') return { status: 403 };
    return {
      body: JSON.stringify({
        items: documentsIn(request).map(({ lex }) => ({ create: lex.variables?.length > 1 ? clash : CREATED })),
      }),
    };
  });
  const server = await startPipeline({ sink: { type: 'elasticsearch', url: store.url, index: 'logs' } });
  expect((await server.post(PATH, 'up\n2025-04-01T08:00:00Z took 250ms')).status).toBe(200);
  expect(documentsIn(store.requests.at(-1))).toMatchObject([
    { lex: { variables_json: '["2025-04-01T08:00:00Z","250ms"]' } },
  ]);
});
