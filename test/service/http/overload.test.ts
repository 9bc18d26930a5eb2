import { readdirSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import { oneRule } from '../../support/lexers.js';
import { openPost, postThenRead } from '../../support/raw-client.js';
import { startServer, until } from '../../support/server.js';

const TOKENIZE = '/v1/grammars/json/tokenize';
const NUMBERS = Buffer.from('1234567 '.repeat(2_000_000));
const metric = async (server, name) =>
  Number(new RegExp(`^maxmunch_${name} (.*)`, 'm').exec((await server.get('/metrics')).text)[1]);

/** A request whose body never ends. */
async function hold(server, path = TOKENIZE) {
  const { inFlight } = server.services.state;
  const post = await openPost(server.url, path, { 'content-length': 1e9 });
  await until(() => server.services.state.inFlight > inFlight);
  return post;
}

test('past capacity the answer is 503 with Retry-After, and the probes still answer', async () => {
  const server = await startServer({ limits: { requests: 2 } });
  const [first] = [await hold(server), await hold(server)];
  const refused = await server.post(TOKENIZE, '1');
  expect([refused.json.status, refused.json.limit, refused.headers.get('retry-after')]).toEqual([503, 'requests', '1']);
  expect((await postThenRead(server.url, TOKENIZE, NUMBERS)).status).toBe(503);
  expect([
    (await server.get('/healthz')).status,
    (await server.get('/readyz')).status,
    await metric(server, 'requests_in_flight'),
  ]).toEqual([200, 200, 2]);
  first.socket.destroy();
  await until(async () => (await server.post(TOKENIZE, '1')).status === 200);
});

describe.each([0, 2])('with %i threads', (threads) => {
  const tags = threads === 0 ? ['long'] : [];

  /** With a request under way, the next goes to a thread if there is one. */
  async function busyServer(limits = {}) {
    const server = await startServer({ threads, limits });
    await (await hold(server)).send('1');
    return server;
  }

  test('large requests at once get their own right answers', { tags }, async () => {
    const server = await busyServer();
    const counts = [1, 2, 3, 4, 5].map((n) => 100_000 * n);
    const answers = await Promise.all(
      counts.map((count) => server.post(`${TOKENIZE}?format=ndjson&fields=offset`, `${count} `.repeat(count))),
    );
    answers.forEach(({ text }, index) => {
      const lines = text.split('\n');
      expect(lines.findIndex((line, i) => line !== `{"offset":${7 * i}}`)).toBe(counts[index]);
      expect(JSON.parse(lines.at(-2)).summary.tokens).toBe(counts[index]);
    });
    expect(await metric(server, 'scan_threads')).toBe(threads);
  });

  test('a client that leaves mid-stream frees its place and its spool', { tags }, async () => {
    const server = await busyServer();
    const post = await hold(server);
    await post.send(NUMBERS);
    await until(() => server.services.spoolSpace.used > 0);
    post.socket.destroy();
    await until(() => server.services.spoolSpace.used === 0 && server.services.state.inFlight === 1);
    expect(readdirSync(server.settings.spoolDir)).toEqual([]);
    expect(server.log.join('')).not.toContain('"level":50');
  });

  test('a costly scan lets others through, and stops when its client leaves', { tags }, async () => {
    const server = await busyServer();
    const { id } = (await server.post('/v1/grammars', oneRule('a{100000}b|a'))).json;
    const post = await openPost(server.url, `/v1/grammars/${id}/tokenize?format=counts`, {
      'content-length': 10_000_000,
    });
    await post.send(Buffer.alloc(300_000, 'a'));
    for (let i = 0; i < 20; i++) expect((await server.post(TOKENIZE, '1')).status).toBe(200);
    expect(server.services.state.inFlight).toBeGreaterThanOrEqual(2);
    post.socket.resetAndDestroy();
    await until(() => server.services.threads.jobCount === 1, 20_000);
  });

  test('a gzip bomb is stopped at the limit, and a large body cut short is never taken for whole', {
    tags,
  }, async () => {
    const server = await busyServer({ bodyBytes: 20_000_000 });
    const gzip = { 'content-encoding': 'gzip' };
    const bomb = Buffer.concat(Array(1000).fill(gzipSync(Buffer.alloc(10_000_000, '1 '))));
    expect(JSON.parse((await postThenRead(server.url, `${TOKENIZE}?format=counts`, bomb, gzip)).body)).toMatchObject({
      status: 413,
      limit: 'bodyBytes',
    });
    expect(JSON.parse((await postThenRead(server.url, '/v1/grammars', bomb, gzip)).body).limit).toBe('grammarBytes');
    const cut = await postThenRead(server.url, `${TOKENIZE}?fields=length`, gzipSync(NUMBERS).subarray(0, -100), gzip);
    expect([cut.isComplete, JSON.parse(cut.body).error.code]).toEqual([false, 'invalid-compression']);
  });

  test('a full spool is an error that names it', { tags }, async () => {
    const server = await busyServer({ spoolBytes: 1_000_000 });
    expect(JSON.parse((await postThenRead(server.url, `${TOKENIZE}?onError=fail`, NUMBERS)).body)).toMatchObject({
      status: 413,
      limit: 'spoolBytes',
    });
    const { body, isComplete } = await postThenRead(server.url, TOKENIZE, Buffer.concat([NUMBERS, NUMBERS]));
    expect([isComplete, JSON.parse(body).error.limit]).toEqual([false, 'spoolBytes']);
    server.services.spoolSpace.used += 900_000;
    expect((await server.post(`${TOKENIZE}?onError=fail`, NUMBERS.subarray(0, 900_000))).json).toMatchObject({
      status: 503,
      code: 'spool-full',
    });
  });
});

test('a client that stops sending, one that stops reading, and one that never begins are timed out', {
  tags: 'long',
}, async () => {
  const server = await startServer({ limits: { idleSeconds: 1 } });
  const silent = await hold(server, `${TOKENIZE}?format=counts`);
  expect(JSON.parse((await silent.readAll()).body)).toMatchObject({ status: 408, limit: 'idleSeconds' });

  const deaf = await openPost(server.url, TOKENIZE, { 'content-length': NUMBERS.length });
  await deaf.send(NUMBERS);
  await until(() => server.services.state.inFlight === 0 && server.services.spoolSpace.used === 0);

  const idle = await openPost(
    server.url,
    '/healthz',
    { 'content-length': 0, connection: 'keep-alive' },
    { isCutShort: true },
  );
  expect((await idle.readAll()).head).toBe('');
});

test('the same grammar posted many times at once compiles once, and is new once', async () => {
  const server = await startServer();
  const answers = await Promise.all(
    Array.from({ length: 8 }, () => server.post('/v1/grammars', oneRule('\\p{L}{1,8}'))),
  );
  expect(answers.map(({ status }) => status).sort()).toEqual([...Array(7).fill(200), 201]);
  await server.post(`/v1/grammars/${answers[0].json.id}/tokenize`, 'a');
  expect(await metric(server, 'compiles_total')).toBe(1);
});

test('the cache keeps within its bytes, and what it drops is compiled again', async () => {
  const server = await startServer({ limits: { cacheBytes: 50_000 } });
  const ids = [];
  for (let n = 1; n <= 12; n++) ids.push((await server.post('/v1/grammars', oneRule(`a{${n}}`))).json.id);
  expect(await metric(server, 'cache_bytes')).toBeLessThanOrEqual(50_000);
  expect((await server.post(`/v1/grammars/${ids[0]}/tokenize?format=counts`, 'aa')).json.counts).toEqual({ T: 2 });
  expect(await metric(server, 'compiles_total')).toBe(13);
});

test('costly grammars queue only behind each other, and a full queue is a 503', async () => {
  const server = await startServer({ limits: { queuedCompiles: 1, compileSteps: 1e15, compileSeconds: 600 } });
  const endless = (n) => ({ description: ' '.repeat(200_000), ...oneRule(`((((){900}){900}){900}){90${n}}`) });
  const first = await Promise.race([0, 1, 2].map((n) => server.post('/v1/grammars', endless(n)).catch(() => {})));
  expect(first.json).toMatchObject({ status: 503, limit: 'queuedCompiles' });
  expect((await server.post('/v1/grammars', oneRule('a'))).status).toBe(201);
  await server.close();
});

test('a small body that unpacks to a large one is not scanned on the main thread', async () => {
  const server = await startServer({ threads: 1 });
  const threadsAfter = async (text) => {
    expect((await server.post('/v1/grammars/json/records', gzipSync(text))).status).toBe(200);
    return /^maxmunch_scan_threads (\d+)/m.exec((await server.get('/metrics')).text)[1];
  };
  expect(await threadsAfter('1\n'.repeat(10))).toBe('0');
  expect(await threadsAfter('1\n'.repeat(20_000))).toBe('1');
});
