import { once } from 'node:events';
import { connect } from 'node:net';
import { describe, expect, test } from 'vitest';
import { Keys } from '../../../src/service/http/access.js';
import { oneRule } from '../../support/lexers.js';
import { longAfter } from '../../support/long.js';
import { runCommand, spawnServer, startServer, tempFolder } from '../../support/server.js';

const bearer = (key) => (key ? { authorization: `Bearer ${key}` } : {});

describe('keys', () => {
  const KEYS = [undefined, 'wrong-key', 'second-use-key', 'manage-key'];
  test.each([
    [{}, [200, 200, 200, 200], [200, 200, 200, 200]],
    [
      { tokenizeKeys: ['first-use-key', 'second-use-key'], manageKeys: ['manage-key'] },
      [401, 401, 200, 200],
      [401, 401, 403, 200],
    ],
    [{ manageKeys: ['manage-key'] }, [200, 200, 200, 200], [401, 401, 401, 200]],
    [{ tokenizeKeys: ['second-use-key'] }, [401, 401, 200, 401], [401, 401, 403, 401]],
  ])('%j', async (settings, toTokenize, toManage) => {
    const server = await startServer(settings);
    const statuses = (send) => Promise.all(KEYS.map(async (key) => (await send(bearer(key))).status));
    expect(await statuses((headers) => server.post('/v1/grammars/json/tokenize', '"body-text"', headers))).toEqual(
      toTokenize,
    );
    expect(await statuses((headers) => server.get('/v1/grammars', headers))).toEqual(toManage);
    expect(server.log.join('')).not.toMatch(/-key|body-text/);
  });

  test('guard every route under /v1, however it is spelled, and no probe', async () => {
    const server = await startServer({ tokenizeKeys: ['use-key'] });
    const routes = Object.entries((await server.get('/openapi.json')).json.paths).flatMap(([path, methods]) =>
      Object.keys(methods).map((method) => [method, path]),
    );
    for (const [method, path] of routes) {
      const { status, headers } = await server[method](path.replace(/\{\w+\}/, 'json').replace('/v1', '/%76%31'));
      expect([status, headers.get('www-authenticate')], path).toEqual(
        path.startsWith('/v1') ? [401, 'Bearer'] : [200, null],
      );
    }
    expect((await server.post('/v1/grammars', oneRule('a'), bearer('use-key'))).status).toBe(403);
    expect((await server.delete(`/v1/grammars/${'0'.repeat(32)}`, bearer('use-key'))).status).toBe(403);
  });

  test('are warned of only where they are missing beyond loopback', () => {
    expect(new Keys().exposureWarning(['127.0.0.1', '::1'])).toBeUndefined();
    expect(new Keys().exposureWarning(['0.0.0.0'])).toContain('delete grammars');
    expect(new Keys([], ['manage-key']).exposureWarning(['::'])).toContain('may tokenize.');
    expect(new Keys(['use-key']).exposureWarning(['0.0.0.0'])).toBeUndefined();
  });
});

test('a request has an ID in its answer and in the log, its own if that is harmless', async () => {
  const server = await startServer();
  const idOf = async (given, text = '1') =>
    (await server.post('/v1/grammars/json/tokenize', text, given && { 'x-request-id': given })).headers.get(
      'x-request-id',
    );
  expect([await idOf('job-7'), await idOf('streamed', '1 '.repeat(100_000))]).toEqual(['job-7', 'streamed']);
  for (const given of [undefined, 'a "b"']) expect(await idOf(given)).toMatch(/^[0-9a-f-]{36}$/);
  expect(server.log.map((line) => JSON.parse(line)).find(({ reqId }) => reqId === 'job-7')).toMatchObject({
    status: 200,
    route: '/v1/grammars/:grammar/tokenize',
  });
});

test('metrics count the work, and no request adds a label', async () => {
  const server = await startServer();
  await server.post('/v1/grammars/json/tokenize?onError=fail', '1 2');
  await server.post('/v1/grammars/json/records', 'a\nb');
  for (const name of ['one', 'two'])
    await Promise.all([server.get(`/made-up-${name}`), server.get(`/v1/grammars/made-up-${name}`)]);
  const { text } = await server.get('/metrics');
  expect(text).toContain('maxmunch_requests_total{method="GET",route="/v1/grammars/:grammar",status="404"} 2');
  for (const line of [
    'maxmunch_scanned_bytes_total 6',
    'maxmunch_tokens_total 2',
    'maxmunch_records_total 2',
    'process_resident_memory_bytes',
  ])
    expect(text).toContain(line);
  expect(text).not.toContain('made-up');
});

test('while draining it is not ready, and asks for new work to be sent again', async () => {
  const server = await startServer();
  server.services.state.isDraining = true;
  const answers = [
    await server.get('/readyz'),
    await server.post('/v1/grammars/json/tokenize', '1'),
    await server.get('/healthz'),
  ];
  expect(answers.map(({ status, headers }) => [status, headers.has('retry-after')])).toEqual([
    [503, true],
    [503, true],
    [200, false],
  ]);
});

test('a connection that has sent nothing does not hold up SIGTERM', { tags: 'long' }, async () => {
  const server = await spawnServer(['--drain-seconds', '10']);
  const socket = connect(Number(new URL(server.url).port), '127.0.0.1').on('error', () => {});
  await once(socket, 'connect');
  await server.get('/healthz');
  server.child.kill('SIGTERM');
  expect([(await server.exited)[0], server.output.includes('cutting off')]).toEqual([0, false]);
});

longAfter(1).each([
  [{ MAXMUNCH_MAX_REQUESTS: '0' }, '--max-requests'],
  [{ MAXMUNCH_MAX_BODY_BYTES: 'lots' }, 'MAXMUNCH_MAX_BODY_BYTES'],
  [{ MAXMUNCH_LOG_LEVEL: 'loud' }, 'MAXMUNCH_LOG_LEVEL'],
  [{ MAXMUNCH_SPOOL_DIR: 'none' }, '--spool-dir'],
  [{ MAXMUNCH_DATA_DIR: 'file' }, 'it is not a folder'],
  [{ MAXMUNCH_PIPELINES: 'none' }, '--pipelines'],
  [{ MAXMUNCH_MANAGE_KEYS: '' }, 'at least 8'],
  [{ MAXMUNCH_TOKENIZE_KEYS: 'secret-one,tiny' }, 'at least 8'],
])('%j stops the start', (env, message) => {
  const { status, stderr } = runCommand(['serve', '--port', '0'], { env, cwd: tempFolder({ file: '' }) });
  expect([status, stderr]).toEqual([2, expect.stringContaining(message)]);
  expect(stderr).not.toContain('secret');
});
