import { mkdirSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { describe, expect, test } from 'vitest';
import { longAfter } from '../../support/long.js';
import { linesOf } from '../../support/mock-store.js';
import { startServer, tempFolder, until } from '../../support/server.js';
import { expectEachOnce, numberedLines, numbersIn, startSink } from '../../support/sink.js';

const fileFor = (sink, options) =>
  join(
    tempFolder({ file: JSON.stringify({ pipelines: { p: { grammar: 'log', include: [], ...options, sink } } }) }),
    'file',
  );

async function pipeline(settings = {}, options = {}, limits = {}) {
  const sink = await startSink();
  const server = await startServer({
    pipelines: fileFor({ type: 'http', url: sink.url, ...settings }, options),
    limits,
  });
  const refusedFile = join(server.settings.dataDir, 'refused/p.ndjson');
  return {
    sink,
    server,
    refusedFile,
    copies: () => linesOf(readFileSync(refusedFile)).map((line) => JSON.parse(line)),
    post: (body) => server.post('/v1/pipelines/p', body),
    numbers: () => numbersIn(sink.accepted.map(({ body }) => body).join('')),
    metric: async (name) =>
      Number(
        new RegExp(`^maxmunch_${name}\\{pipeline="p"\\} (\\d+)$`, 'm').exec((await server.get('/metrics')).text)[1],
      ),
  };
}

describe.concurrent('a sink that is busy', () => {
  test('gets each of 60,000 lines once and in order, although it takes only two parts a second', {
    tags: 'long',
  }, async () => {
    const { sink, post, numbers, metric } = await pipeline();
    let taken = [];
    sink.answer = () => {
      taken = taken.filter((time) => Date.now() - time < 1000);
      return taken.length < 2 && taken.push(Date.now()) ? 200 : 429;
    };
    expect((await post(numberedLines(60_000, 100))).json).toEqual({ records: 60_000, errors: 0 });
    expect(numbers().every((number, index) => number === index)).toBe(true);
    expect([numbers().length, (await metric('sink_retries_total')) > 0]).toEqual([60_000, true]);
  });

  test.each([
    ['seconds', () => '120'],
    ['a date', () => new Date(Date.now() + 121_000).toUTCString()],
  ])('is left alone for a long Retry-After in %s, which the sender is told', async (_form, header) => {
    const { sink, post } = await pipeline();
    let asked = 0;
    sink.answer = () => ++asked && { status: 429, headers: { 'retry-after': header() } };
    for (const line of ['1', '2']) {
      const { status, headers } = await post(line);
      expect([status, headers.get('retry-after') > 60, asked]).toEqual([503, true, 1]);
    }
  });

  test('is waited for where its Retry-After is short', { tags: 'long' }, async () => {
    const { sink, post } = await pipeline();
    const times = [];
    sink.answer = () => (times.push(performance.now()) > 1 ? 200 : { status: 503, headers: { 'retry-after': '1' } });
    expect([(await post('1')).status, times.length, times[1] - times[0] > 990]).toEqual([200, 2, true]);
  });
});

describe.concurrent('a batch that is sent again', () => {
  test('goes on at the part that failed, but one that was acknowledged is delivered anew', {
    tags: 'long',
  }, async () => {
    const { sink, post, numbers } = await pipeline({ batchBytes: 10_000 });
    const batch = numberedLines(1000, 50);
    let allowed = 0;
    sink.answer = () => (allowed-- > 0 ? 200 : 500);
    const statuses = [];
    while (statuses.at(-1) !== 200 && statuses.length < 5) {
      allowed = 3;
      statuses.push((await post(batch)).status);
    }
    expect(statuses).toEqual([503, 503, 200]);
    expectEachOnce(numbers(), 1000);
    allowed = 100;
    await post(batch);
    expect(numbers()).toHaveLength(2000);
  });

  test('finishes, with no line twice, although its sender always gives up after three slow parts', {
    tags: 'long',
  }, async () => {
    const { sink, server, numbers } = await pipeline();
    const body = numberedLines(100_000, 94);
    let sender: AbortController;
    let parts = 0;
    sink.answer = async () => {
      if (++parts % 3 === 0) sender.abort();
      await sleep(400);
      return 200;
    };
    let status: number;
    for (let tries = 0; status !== 200 && tries < 20; tries++) {
      sender = new AbortController();
      status = await fetch(`${server.url}/v1/pipelines/p`, { method: 'POST', body, signal: sender.signal }).then(
        (answer) => answer.status,
        () => 0,
      );
    }
    expect(status).toBe(200);
    expectEachOnce(numbers(), 100_000);
  });

  test('is not confused with another that is alike once masked', { tags: 'long' }, async () => {
    const { sink, post } = await pipeline({ batchBytes: 1 }, { mask: ['personal'] });
    const failure = { status: 503, headers: { 'retry-after': '5.2' } };
    sink.answer = () => (sink.accepted.length === 1 ? failure : 200);
    expect((await post('ann@example.com\nbob@example.com')).status).toBe(503);
    sink.answer = () => 200;
    await until(async () => (await post('eve@example.com\nbob@example.com')).status === 200);
    expect(sink.accepted).toHaveLength(3);
  });

  test('by 48 clients after an outage repeats none of 192,000 records', { tags: 'long' }, async () => {
    const { sink, post, numbers } = await pipeline();
    const started = new Set();
    let isDown = true;
    sink.answer = (body) => {
      const client = Math.floor(numbersIn(body)[0] / 4000);
      return isDown && started.has(client) ? 503 : started.add(client) && 200;
    };
    const batches = Array.from({ length: 48 }, (_, client) => numberedLines(4000, 500, 4000 * client));
    const sendAll = async () => new Set((await Promise.all(batches.map(post))).map(({ status }) => status));
    expect(await sendAll()).toEqual(new Set([503]));
    isDown = false;
    expect(await sendAll()).toEqual(new Set([200]));
    expectEachOnce(numbers(), 192_000);
  });

  test('on purpose, while the first is under way, is delivered twice', async () => {
    const { sink, post, numbers } = await pipeline();
    sink.answer = () => sleep(100, 200);
    await Promise.all([post('7'), post('7')]);
    expect(numbers()).toEqual([7, 7]);
  });
});

describe.concurrent('a sink that answers 400', () => {
  test('to everything makes it a 503 with its reason, and loses nothing once it is mended', async () => {
    const { sink, server, post, numbers, metric } = await pipeline({
      batchBytes: 1000,
      headers: { Authorization: 'Bearer sink-secret' },
    });
    sink.answer = () => ({ status: 400, reason: 'Unknown setting\n"tabel" for sink-secret' });
    const batches = [numberedLines(1), numberedLines(9, 0, 1), numberedLines(990, 0, 10)];
    for (const batch of batches)
      expect((await post(batch)).json).toMatchObject({
        status: 503,
        sinkStatus: 400,
        detail: expect.stringContaining('Unknown setting "tabel" for …'),
      });
    expect(server.log.join('')).toContain('Unknown setting');
    expect(server.log.join('')).not.toContain('sink-secret');

    sink.answer = () => 200;
    for (const batch of batches) expect((await post(batch)).status).toBe(200);
    expectEachOnce(numbers(), 1000);
    expect(await metric('records_refused_total')).toBe(0);
  });

  test('to some records makes it a 422 with its reason, and they are counted', async () => {
    const { sink, server, post, numbers, metric } = await pipeline();
    sink.answer = (body) => (body.includes('bad') ? { status: 400, reason: 'Cannot parse' } : 200);
    expect((await post('0 bad\n1 bad\n2')).json).toMatchObject({
      status: 422,
      records: 3,
      refused: 2,
      sinkReason: 'Cannot parse',
    });
    expect([numbers(), await metric('records_refused_total')]).toEqual([[2], 2]);
    expect(server.log.join('')).toContain('Cannot parse');
  });

  test('to a whole batch has refused it, once it has taken another', async () => {
    const { sink, post } = await pipeline();
    sink.answer = (body) => (body.includes('bad') ? 400 : 200);
    const statuses = [];
    for (const batch of ['0 bad\n1 bad', '2', '0 bad\n1 bad']) statuses.push((await post(batch)).status);
    expect(statuses).toEqual([503, 200, 422]);
  });

  longAfter(1).each([
    ['one in the middle', [3210], 20],
    ['the first and the last', [0, 4999], 45],
    ['every five hundredth', Array.from({ length: 10 }, (_, n) => 500 * n + 7), 160],
    ['the first hundred', Array.from({ length: 100 }, (_, n) => n), 160],
  ])('to %s of 5,000 gets the others, and a masked copy is kept', async (_name, bad, mostRequests) => {
    const { sink, post, numbers, copies } = await pipeline({}, { mask: ['personal'] });
    let requests = 0;
    sink.answer = (body) => ++requests && (body.includes('bad') ? { status: 400, reason: 'No' } : 200);
    const lines = Array.from({ length: 5000 }, (_, n) => (bad.includes(n) ? `${n} bad ann@example.com` : n));
    expect((await post(lines.join('\n'))).json).toMatchObject({ status: 422, refused: bad.length });
    expectEachOnce([...numbers(), ...bad], 5000);
    expect(requests).toBeLessThanOrEqual(mostRequests);
    const copy = { pipeline: 'p', sink: 'http', status: 400, reason: 'No', time: expect.stringMatching(/^\d{4}-.*Z$/) };
    expect(copies()).toEqual(bad.map((n) => ({ ...copy, record: { message: `${n} bad <EMAIL>`, lex: {} } })));
  });

  test('to everything is a 503 three times for a batch of many parts, and then its records are kept', async () => {
    const { sink, post, copies } = await pipeline({ batchBytes: 5000 });
    sink.answer = () => 400;
    const statuses = [];
    for (let tries = 0; tries < 4; tries++) statuses.push((await post(numberedLines(1000))).status);
    expect(statuses).toEqual([503, 503, 503, 422]);
    expectEachOnce(
      copies().map(({ record }) => Number.parseInt(record.message, 10)),
      1000,
    );
  });

  test('makes it a 503 while no copy can be kept, and no record comes twice afterwards', { tags: 'long' }, async () => {
    const { sink, post, numbers, copies, refusedFile } = await pipeline();
    sink.answer = (body) => (body.includes('bad') ? 400 : 200);
    mkdirSync(refusedFile, { recursive: true });
    expect((await post('0\n1 bad\n2')).json).toMatchObject({ status: 503, detail: expect.stringContaining('no copy') });
    rmSync(refusedFile, { recursive: true });
    expect([(await post('0\n1 bad\n2')).status, numbers(), copies().length]).toEqual([422, [0, 2], 1]);
  });

  test('gets the records after all, if it is mended while no copy can be kept', { tags: 'long' }, async () => {
    const { sink, post, numbers } = await pipeline({}, {}, { refusedBytes: 200 });
    sink.answer = () => 400;
    for (let tries = 0; tries < 3; tries++) await post(numberedLines(100));
    expect((await post(numberedLines(100))).json.detail).toContain('--max-refused-bytes');
    sink.answer = () => 200;
    expect((await post(numberedLines(100))).json).toEqual({ records: 100, errors: 0 });
    expectEachOnce(numbers(), 100);
  });

  test('fills the file of copies only up to its limit', { tags: 'long' }, async () => {
    const { sink, post, copies } = await pipeline({}, {}, { refusedBytes: 200 });
    sink.answer = (body) => (body.includes('bad') ? 400 : 200);
    expect((await post('0\n1 bad')).status).toBe(422);
    expect((await post('2\n3 bad')).json).toMatchObject({
      status: 503,
      detail: expect.stringContaining('--max-refused-bytes'),
    });
    expect(copies()).toHaveLength(1);
  });
});

test('a timeout may be any fraction of a second', async () => {
  const { post } = await pipeline({ timeout: 16.1 });
  expect((await post('1')).status).toBe(200);
});
