import { rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { oneRule } from '../../support/lexers.js';
import { pipelinesFile } from '../../support/mock-store.js';
import { httpTo, metric, recordsAt, startReloading } from '../../support/reloading.js';
import { spawnServer, tempFolder, until } from '../../support/server.js';
import { expectEachOnce, numberedLines, startSink } from '../../support/sink.js';

const PATH = '/v1/pipelines/app';
const numbersAt = (sink) => recordsAt(sink).map(({ message }) => Number.parseInt(message, 10));
const DOWN = () => ({ status: 503, headers: { 'retry-after': '60' } });

test('SIGHUP reloads: a batch under way ends as it began, and the counters go on', { tags: 'long' }, async () => {
  const sink = await startSink();
  const app = { grammar: 'log', include: [], sink: httpTo(sink) };
  const file = pipelinesFile({ app, old: app });
  const server = await spawnServer(['--pipelines', file]);
  sink.answer = async () => {
    writeFileSync(file, JSON.stringify({ pipelines: { app: { ...app, mask: 'personal' }, added: app } }));
    server.child.kill('SIGHUP');
    await server.waitFor(/The files are reloaded/);
    return 200;
  };
  expect((await server.post(PATH, 'from 10.0.0.7')).status).toBe(200);
  sink.answer = () => 200;
  await server.post(PATH, 'from 10.0.0.7');
  expect(recordsAt(sink).map(({ message }) => message)).toEqual(['from 10.0.0.7', 'from <IPV4>']);
  const statuses = await Promise.all(
    ['old', 'added'].map(async (name) => (await server.post(`/v1/pipelines/${name}`, 'a')).status),
  );
  expect([statuses, await metric(server, 'records_received_total{pipeline="app"}')]).toEqual([[404, 200], 2]);
});

test('grammars and pipelines change together, or not at all', { tags: 'long' }, async () => {
  const sink = await startSink();
  const typed = (type) =>
    JSON.stringify({
      rules: [
        { type, pattern: '\\d+' },
        { type: 'REST', pattern: '\\D+' },
      ],
    });
  const grammars = tempFolder({ 'mine.json': typed('PIN'), 'gone.json': JSON.stringify(oneRule('a')) });
  const app = { grammar: 'mine', mask: ['PIN'], include: [], sink: httpTo(sink) };
  const server = await startReloading({ app }, { grammars });
  const state = async () => [
    (await server.post(PATH, 'a 1')).status,
    recordsAt(sink).at(-1).message,
    (await server.get('/v1/grammars/mine')).json.types[0],
    (await server.get('/v1/grammars/gone')).status,
    await metric(server, 'last_reload_failed'),
  ];
  writeFileSync(join(grammars, 'mine.json'), typed('CODE'));
  rmSync(join(grammars, 'gone.json'));
  await server.reload();
  expect(server.log.at(-1)).toMatch(/all stays as it was.*PIN/);
  expect(await state()).toEqual([200, 'a <PIN>', 'PIN', 200, 1]);
  await server.reload({ app: { ...app, mask: ['CODE'] } });
  expect(await state()).toEqual([200, 'a <CODE>', 'CODE', 404, 0]);
  expect([await metric(server, 'reloads_total'), await metric(server, 'reload_failures_total')]).toEqual([1, 1]);

  const { compiles } = server.services.compiler;
  await server.reload();
  expect(server.services.compiler.compiles).toBe(compiles);
});

test.each([
  ['nothing changes', {}],
  ['the lines get longer', { include: ['fields', 'template', 'event'] }],
  ['the lines get shorter', { include: [] }],
  ['the grammar changes', { grammar: 'auto' }],
])('a batch that is sent again after a reload in which %s repeats no record', async (_, change) => {
  const [well, ill, added] = [await startSink(), await startSink(), await startSink()];
  const sinks = { well: httpTo(well, { batchBytes: 5000 }), ill: httpTo(ill, { batchBytes: 7000 }) };
  const app = { grammar: 'log', include: ['template'], sinks };
  const server = await startReloading({ app }, { threads: 0 });
  ill.answer = () => (ill.accepted.length < 3 ? 200 : DOWN());
  expect((await server.post(PATH, numberedLines(1000, 20))).status).toBe(503);
  ill.answer = () => 200;
  await server.reload({ app: { ...app, ...change, sinks: { added: httpTo(added), ...sinks } } });
  expect((await server.post(PATH, numberedLines(1000, 20))).status).toBe(200);
  for (const sink of [well, ill, added]) expectEachOnce(numbersAt(sink), 1000);
  expect(await metric(server, 'batches_unavailable_total')).toBe(1);
});

test('batches from many clients go on through many reloads', { tags: 'long' }, async () => {
  const sink = await startSink();
  const app = { grammar: 'log', sink: httpTo(sink, { batchBytes: 20_000 }) };
  const server = await startReloading({ app });
  const client = async (_, own) => {
    for (let n = 0; n < 10; n++) {
      void server.reload();
      expect((await server.post(PATH, numberedLines(500, 30, 500 * (10 * own + n)))).status).toBe(200);
    }
  };
  await Promise.all(Array.from({ length: 4 }, client));
  expectEachOnce(numbersAt(sink), 20_000);
  expect(await metric(server, 'sink_retries_total')).toBe(0);
});

test.each([
  ['its address is mended', {}, [0, 1, 2]],
  ['it moves and is to see less', { mask: ['personal'] }, [2]],
])('what waits for an optional sink, when %s', { tags: 'long' }, async (_, change, expected) => {
  const [before, after] = [await startSink(), await startSink()];
  before.stop();
  const app = { grammar: 'log', sink: httpTo(before, { optional: true }) };
  const server = await startReloading({ app });
  for (const line of ['0', '1']) await server.post(PATH, line);
  await server.reload({ app: { ...app, ...change, sink: httpTo(after, { optional: true }) } });
  await server.post(PATH, '2');
  await until(async () => numbersAt(after).length + (await metric(server, 'records_missed_total')) === 3);
  expect(numbersAt(after)).toEqual(expected);
});
