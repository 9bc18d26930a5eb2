import { join } from 'node:path';
import { nanos } from '@nats-io/transport-node';
import { expect, test } from 'vitest';
import { startNats } from '../support/nats.js';
import { COMMAND, clientOf, spawnServer, startProcess, tempFolder, until } from '../support/server.js';
import { expectEachOnce, numberedLines, numbersIn, startSink } from '../support/sink.js';

async function cluster() {
  const [nats, sink] = await Promise.all([startNats(), startSink()]);
  const to = (target) => ({ grammar: 'log', include: [], sink: target });
  const file = JSON.stringify({
    pipelines: { bus: to('nats'), web: to({ type: 'http', url: sink.url, batchBytes: 100_000, timeout: 600 }) },
  });
  const flags = ['--nats', nats.url, '--pipelines', join(tempFolder({ file }), 'file')];
  const [server, client] = await Promise.all([spawnServer(flags), nats.client()]);
  return {
    server,
    sink,
    client,
    queue: async (name, body) => expect((await server.post(`/v1/pipelines/${name}/queue`, body)).status).toBe(202),
    left: (count) => until(async () => (await client.count('maxmunch_batches')) === count),
    numbers: () => numbersIn(sink.accepted.map(({ body }) => body).join('')),
    async startWorker() {
      const worker = startProcess(process.execPath, [COMMAND, 'worker', '--threads', '1', '--port', '0', ...flags]);
      return Object.assign(
        worker,
        clientOf((await worker.waitFor(/metrics are at (http[^"]+)[\s\S]*taking batches/))[1]),
      );
    },
  };
}

test('a worker tries a part again in place, and the next worker goes on where it stopped', async () => {
  const { sink, queue, left, numbers, startWorker } = await cluster();
  let posts = 0;
  sink.answer = () => (++posts % 2 === 0 || sink.accepted.length >= 4 ? 429 : 200);
  await queue('web', numberedLines(8000, 80));
  const first = await startWorker();
  await until(() => posts >= 10);
  first.child.kill('SIGTERM');
  expect(await first.exited).toEqual([0, null]);
  sink.answer = () => 200;
  await startWorker();
  await left(0);
  expectEachOnce(numbers(), 8000);
});

test('a wrong setting of the sink makes no dead letter, and its reason is in the log', async () => {
  const { sink, client, queue, left, numbers, startWorker } = await cluster();
  sink.answer = () => ({ status: 400, reason: 'No such table' });
  await queue('web', numberedLines(5000, 80));
  await (await startWorker()).waitFor(/tried again.*No such table/);
  sink.answer = () => 200;
  await left(0);
  expect(await client.count('maxmunch_dead')).toBe(0);
  expectEachOnce(numbers(), 5000);
});

test('a hanging sink does not hold up the other pipelines, not even while a batch is on trial', async () => {
  const { sink, client, queue, left, startWorker } = await cluster();
  await client.manager.consumers.add('maxmunch_batches', {
    durable_name: 'web',
    filter_subject: 'maxmunch.batches.web',
    ack_policy: 'explicit',
    ack_wait: nanos(2000),
  });
  let hanging = 0;
  sink.answer = () => new Promise(() => hanging++);
  for (let n = 0; n < 6; n++) await queue('web', `${n}`);
  const doomed = await startWorker();
  await until(() => hanging > 0);
  doomed.child.kill('SIGKILL');
  await doomed.exited;
  const reached = hanging;
  await until(async () => (await client.manager.consumers.info('maxmunch_batches', 'web')).num_waiting === 0);
  await startWorker();
  await until(() => hanging > reached);
  for (let n = 0; n < 6; n++) await queue('bus', `${n}`);
  await left(6);
  expect(await client.count('maxmunch_results')).toBe(6);
});

test('a full results stream makes the worker unready, and acknowledging frees it', async () => {
  const { client, queue, left, startWorker } = await cluster();
  await client.manager.streams.update('maxmunch_results', { max_msgs: 2, discard: 'new' });
  const worker = await startWorker();
  for (let n = 0; n < 5; n++) await queue('bus', `${n}`);
  await until(async () => (await worker.get('/readyz')).status === 503);

  await client.manager.consumers.add('maxmunch_results', { durable_name: 'reader', ack_policy: 'explicit' });
  const reader = await client.jetstream.consumers.get('maxmunch_results', 'reader');
  let text = '';
  for await (const message of await reader.consume()) {
    text += message.string();
    await message.ackAck();
    if (numbersIn(text).length === 5) break;
  }
  await left(0);
  await until(
    async () => (await client.count('maxmunch_results')) === 0 && (await worker.get('/readyz')).status === 200,
  );
  expectEachOnce(numbersIn(text), 5);
});

test('a dead letter is freed only when all readers of its subject have acknowledged it', async () => {
  const { client } = await cluster();
  const readers = { one: 'a', two: 'a', other: 'c' };
  for (const [name, pipeline] of Object.entries(readers))
    await client.manager.consumers.add('maxmunch_dead', {
      durable_name: name,
      filter_subject: `maxmunch.dead.${pipeline}`,
      ack_policy: 'explicit',
    });
  for (const pipeline of 'abac') await client.jetstream.publish(`maxmunch.dead.${pipeline}`, 'letter');
  const acknowledge = async (name) =>
    (await (await client.jetstream.consumers.get('maxmunch_dead', name)).next()).ackAck();
  const held = async () =>
    (await client.manager.streams.info('maxmunch_dead', { subjects_filter: '>' })).state.subjects;

  for (const name of ['one', 'one', 'other']) await acknowledge(name);
  await until(async () => !(await held())['maxmunch.dead.c']);
  expect(await held()).toEqual({ 'maxmunch.dead.a': 2, 'maxmunch.dead.b': 1 });
  await acknowledge('two');
  await until(async () => (await held())['maxmunch.dead.a'] === 1);
  expect(await held()).toEqual({ 'maxmunch.dead.a': 1, 'maxmunch.dead.b': 1 });
});

test('the streams take a short max_age, and messages keep within their max_msg_size', async () => {
  const { client, queue, left, startWorker } = await cluster();
  for (const flow of ['batches', 'results', 'dead'])
    await client.manager.streams.update(`maxmunch_${flow}`, { max_age: nanos(120_000), max_msg_size: 20_000 });
  await startWorker();
  await queue('bus', numberedLines(2000, 80));
  await left(0);
  expectEachOnce(
    numbersIn((await client.messages('maxmunch_results')).map((message) => message.string()).join('')),
    2000,
  );
});

test('acknowledging one result frees only that, and no reader misses another', async () => {
  const { client } = await cluster();
  const readerOf = async (name) => {
    const config = {
      durable_name: name,
      filter_subject: `maxmunch.results.${name}`,
      ack_policy: 'explicit',
      ack_wait: nanos(3000),
    };
    await client.manager.consumers.add('maxmunch_results', config);
    return client.jetstream.consumers.get('maxmunch_results', name);
  };
  const [first, second] = [await readerOf('a'), await readerOf('b')];
  for (const name of `a${'b'.repeat(10)}aa`) await client.jetstream.publish(`maxmunch.results.${name}`, name);
  const [acknowledged, pending] = [await first.next(), await first.next()];
  await acknowledged.ackAck();
  await until(async () => (await client.count('maxmunch_results')) < 13);
  const read = async (reader, count) => {
    const places = [];
    while (places.length < count) places.push((await reader.next()).seq);
    return places.sort((a, b) => a - b);
  };
  expect(await read(second, 10)).toEqual([2, 3, 4, 5, 6, 7, 8, 9, 10, 11]);
  expect([await read(first, 2), await client.count('maxmunch_results')]).toEqual([[pending.seq, 13], 12]);
});

test('one-record batches that the sink refuses become dead letters, and the pipeline goes on', async () => {
  const { sink, client, queue, left, numbers, startWorker } = await cluster();
  sink.answer = (body) => (body.includes('bad') ? 400 : 200);
  for (let n = 0; n < 4; n++) await queue('web', `${n} bad`);
  await startWorker();
  await left(0);
  await queue('web', '4');
  await left(0);
  const letters = (await client.messages('maxmunch_dead')).map((letter) => letter.string());
  expectEachOnce([...numbersIn(letters.join('')), ...numbers()], 5);
});

test.each(['[{"msg":"a"},', '[{"msg":"a"},{"msg":\n"b","n":[', '['])(
  'the queue gives for %j what the direct route gives',
  async (body) => {
    const { server, sink, left, startWorker } = await cluster();
    const received = () =>
      sink.accepted
        .splice(0)
        .flatMap((request) => request.body.trim().split('\n'))
        .sort();
    await server.post('/v1/pipelines/web', body, { 'content-type': 'application/json' });
    const direct = received();
    await server.post('/v1/pipelines/web/queue', body, { 'content-type': 'application/json' });
    await startWorker();
    await left(0);
    expect([received(), direct.join()]).toEqual([direct, expect.stringContaining('invalid-json')]);
  },
);
