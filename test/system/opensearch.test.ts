import { beforeAll, expect, test } from 'vitest';
import { logText } from '../../bench/inputs.js';
import { pipelinesFile } from '../support/mock-store.js';
import { openSearch } from '../support/opensearch.js';
import { spawnServer, until } from '../support/server.js';

const LINE = '2025-04-01T08:00:00Z ERROR no answer from 10.0.0.7 after 250ms';
const BATCHES = 8;

const store = await openSearch();
const sinkFor = (index) => ({ type: 'elasticsearch', url: store.url, index, batchBytes: 200_000 });
const pipelines = pipelinesFile({
  both: { grammar: 'log', sinks: { index: sinkFor('plain'), stream: sinkFor('logs-app') } },
  first: { grammar: 'log', sink: sinkFor('first') },
  daily: { grammar: 'log', sink: sinkFor('<daily-{now/d}>') },
  rolled: { grammar: 'log', sink: sinkFor('logs-rolled') },
  pairs: { grammar: 'logfmt', include: ['data'], sink: sinkFor('pairs') },
});
const service = await spawnServer(['--pipelines', pipelines]);
let running: Awaited<ReturnType<typeof store.start>>;

beforeAll(async () => {
  running = await store.start();
  // No data stream can be made without one.
  await store.ask('PUT', '/_index_template/logs', { index_patterns: ['logs-*'], data_stream: {} });
});

async function documentsIn(index, query = { match_all: {} }) {
  await store.ask('POST', `/${index}/_refresh`);
  const documents = [];
  let page = await store.ask('POST', `/${index}/_search?scroll=1m`, { query, size: 5000 });
  for (
    ;
    page.hits.hits.length > 0;
    page = await store.ask('POST', '/_search/scroll', { scroll: '1m', scroll_id: page._scroll_id })
  )
    documents.push(...page.hits.hits.map((hit) => hit._source));
  return documents;
}

test.each([
  ['first', 'first'],
  ['daily', 'daily-*'],
])('a fresh store takes the default output as it is (%s)', async (name, index) => {
  expect((await service.post(`/v1/pipelines/${name}`, `${LINE}\n2025-04-01\nJun 14 15:16:01 up`)).json).toEqual({
    records: 3,
    errors: 0,
  });
  expect((await documentsIn(index)).map(({ lex }) => lex.variables)).toEqual([
    ['2025-04-01T08:00:00Z', '10.0.0.7', '250ms'],
    ['2025-04-01'],
    ['Jun 14 15:16:01'],
  ]);
});

test('no record is lost to a guess of the store, after a rollover or among pairs', async () => {
  const post = async (name, body) => expect((await service.post(`/v1/pipelines/${name}`, body)).status).toBe(200);
  await post('rolled', LINE);
  await store.ask('POST', '/logs-rolled/_rollover');
  for (const line of ['2025-04-01T08:00:00Z up', LINE, 'Jun 14 15:16:01 up']) await post('rolled', line);
  await post('pairs', 'since=2025-04-01 a=1\nsince=never\na.b=2');
  expect([(await documentsIn('logs-rolled')).length, (await documentsIn('pairs')).length]).toEqual([4, 3]);
});

test('real logs arrive whole in an index and a data stream, through a restart, and under their own times', async () => {
  const lines = logText(process.env.MAXMUNCH_LOGS)
    .toString()
    .split(/\r?\n/)
    .filter((line) => line.trim());
  const statuses = [];
  const ship = (body, headers) =>
    until(async () => {
      const { status, text } = await service.post('/v1/pipelines/both', body, headers);
      expect([200, 503], text).toContain(status);
      return statuses.push(status) && status === 200;
    }, 400_000);
  const size = Math.ceil(lines.length / BATCHES);
  const batches = Array.from({ length: BATCHES }, (_, n) => lines.slice(n * size, (n + 1) * size).join('\n'));

  await ship(LINE);
  for (const batch of batches.splice(0, BATCHES / 2)) await ship(batch);
  running.child.kill('SIGKILL');
  await running.exited;
  const rest = Promise.all(batches.map((batch) => ship(batch)));
  await until(() => statuses.includes(503));
  running = await store.start();
  await rest;
  const pino = { level: 50, time: 1700000000000, msg: 'certificate ends 2031-01-01T00:00:00Z' };
  await ship(pino, { 'content-type': 'application/json' });

  for (const index of ['plain', 'logs-app']) {
    const documents = await documentsIn(index);
    const [found, sent] = [documents.map(({ message, msg }) => message ?? msg), [...lines, LINE, pino.msg]].map(
      (texts) => texts.sort(),
    );
    expect([found.length, found.findIndex((text, n) => text !== sent[n])]).toEqual([sent.length, -1]);
    expect(documents.filter(({ lex }) => !lex.variables || !lex.fields)).toEqual([]);
    const at = (time) => documentsIn(index, { range: { '@timestamp': { gte: time, lte: time } } });
    expect([await at('2025-04-01T08:00:00.000Z'), await at('2023-11-14T22:13:20.000Z')]).toMatchObject([
      [{ message: LINE }],
      [pino],
    ]);
  }
});
