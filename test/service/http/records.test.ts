import { mkdirSync, readFileSync, renameSync, rmdirSync } from 'node:fs';
import { join } from 'node:path';
import { brotliCompressSync, deflateRawSync, deflateSync, gzipSync } from 'node:zlib';
import { beforeEach, describe, expect, test, vi } from 'vitest';
import { GRAMMAR } from '../../logs/support.js';
import { postThenRead } from '../../support/raw-client.js';
import { spawnServer, startServer, tempFolder, until } from '../../support/server.js';
import { startSink } from '../../support/sink.js';

const sink = await startSink();
vi.stubEnv('SINK_TOKEN', 'sink-secret');
const folder = tempFolder({
  'pipelines.yaml': `pipelines:
  web:
    grammar: mine
    redact: [IPV4]
    include: []
    sink: { type: http, url: '${sink.url}', headers: { Authorization: 'Bearer \${SINK_TOKEN}' }, timeout: 2 }
  array: { grammar: mine, input: ndjson, field: text, include: [], sink: { type: http, url: '${sink.url.replace('//', '//name:p%40ss@')}', format: json } }
  small: { grammar: mine, include: [], sink: { type: http, url: '${sink.url}', batchBytes: 60 } }
  disk: { grammar: mine, include: [], sink: { type: file, path: out/records.ndjson } }
  safe: { grammar: log, mask: [secrets, EMAIL], maskKeys: ssn, include: [], sink: { type: http, url: '${sink.url}' } }
  out: { grammar: mine, include: [], sink: stdout }
`,
});
mkdirSync(join(folder, 'out'));
const settings = {
  grammars: tempFolder({ 'mine.json': JSON.stringify(GRAMMAR) }),
  pipelines: join(folder, 'pipelines.yaml'),
};
const server = await startServer(settings);
const records = (query, body, headers) => server.post(`/v1/grammars/mine/records${query}`, body, headers);

describe('/records', () => {
  test.each([
    ['application/json; charset=utf-8', '[{"log":"7"}]', 'application/json', '[\n{"log":"7","lex":{}}\n]\n'],
    ['application/x-ndjson', '{"log":"7"}', 'application/x-ndjson', '{"log":"7","lex":{}}\n'],
    [
      'application/x-www-form-urlencoded',
      '{"log":"7"}',
      'application/x-ndjson',
      '{"message":"{\\"log\\":\\"7\\"}","lex":{}}\n',
    ],
  ])('reads %s', async (label, body, type, answer) => {
    const { headers, text } = await records('?include=', body, { 'content-type': label });
    expect([headers.get('content-type').split(';')[0], text]).toEqual([type, answer]);
  });

  test.each([
    ['gzip', gzipSync],
    ['deflate', deflateSync],
    ['deflate', deflateRawSync],
    ['br', brotliCompressSync],
  ])('reads %s', async (coding, compress) => {
    const { lines } = await records('?input=ndjson', compress('{"log":"7"}\n'.repeat(20_000)), {
      'content-encoding': coding,
    });
    expect([lines.length, lines.at(-1).lex.variables]).toEqual([20_000, ['7']]);
  });

  test('masks whole records', async () => {
    const { lines } = await records(
      '?input=ndjson&include=&mask=secrets&mask=IPV4&maskKeys=a,b',
      '{"token":1,"B":2,"c":["10.0.0.1"]}',
    );
    expect(lines).toEqual([{ token: '<TOKEN>', B: '<MASKED>', c: ['<IPV4>'], lex: {} }]);
  });

  test('answers a client that sends everything first', { tags: 'long' }, async () => {
    const { body, isComplete } = await postThenRead(
      server.url,
      '/v1/grammars/mine/records',
      Buffer.from(`${'w'.repeat(98)}7\n`.repeat(300_000)),
    );
    expect([isComplete, body.toString().split('"variables":["7"]').length - 1]).toEqual([true, 300_000]);
  });

  test.each([
    ['?redact=IPv4', 'unknown-type'],
    ['?mask=', 'unknown-type'],
    ['?mask=secrets&maskAs=hash', 'invalid-request'],
    ['?redcat=IPV4', 'invalid-request'],
    ['?startsWith=DATE', 'unknown-type'],
    ['?target=message', 'invalid-request'],
    ['?include=all', 'unknown-field'],
  ])('refuses %s', async (query, code) => {
    expect((await records(query, 'a')).json).toMatchObject({ status: 400, code });
  });
});

// Its last test reads the log of all the others, so the long run has them all.
describe('/v1/pipelines', { tags: 'shortened' }, () => {
  const post = (name, body, headers) => server.post(`/v1/pipelines/${name}`, body, headers);
  beforeEach(() => {
    sink.answer = () => 200;
    sink.accepted.length = 0;
  });

  test('delivers redacted NDJSON with its headers, and answers only after the sink has', async () => {
    const order = [];
    sink.answer = () => new Promise((resolve) => setTimeout(() => resolve(order.push('sink') && 204), 100));
    const answer = await post('web', '[{"log":"from 10.0.0.1"},{"host":"10.0.0.1"}]', {
      'content-type': 'application/json',
    });
    order.push('client');
    expect([answer.status, answer.json, order]).toEqual([200, { records: 2, errors: 1 }, ['sink', 'client']]);
    expect(sink.accepted).toMatchObject([
      {
        body: expect.stringMatching(/^\{"log":"from <IPV4>","lex":\{\}\}\n\{"lex":\{"error".*\n$/),
        headers: { authorization: 'Bearer sink-secret', 'content-type': 'application/x-ndjson' },
      },
    ]);
  });

  test('counts what it has masked, by type', async () => {
    const body = '{"log":"a@b.cd e@f.gh","ssn":1,"password":"x"}';
    expect((await post('safe', body, { 'content-type': 'application/json' })).json).toEqual({ records: 1, errors: 0 });
    expect(sink.accepted[0].body).toBe('{"log":"<EMAIL> <EMAIL>","ssn":"<MASKED>","password":"<PASSWORD>","lex":{}}\n');
    const counts = (await server.get('/metrics')).text.matchAll(
      /^maxmunch_masked_total\{pipeline="safe",type="(\w+)"\} (\d+)$/gm,
    );
    expect(Object.fromEntries([...counts].map(([, type, count]) => [type, Number(count)]))).toMatchObject({
      EMAIL: 2,
      MASKED: 1,
      PASSWORD: 1,
      CARD: 0,
    });
  });

  test('says once that redact leaves the other members of JSON records alone', async () => {
    for (const name of ['web', 'web', 'safe']) await post(name, '{"log":"a"}', { 'content-type': 'application/json' });
    const notices = server.log.filter((line) => line.includes('not its other members'));
    expect(notices.map((line) => JSON.parse(line).pipeline)).toEqual(['web']);
  });

  test('can send an array, with the credentials of its URL', async () => {
    await post('array', '{"text":"a"}\n{"text":"b"}');
    expect(sink.accepted).toMatchObject([
      {
        body: '[{"text":"a","lex":{}},{"text":"b","lex":{}}]',
        headers: { authorization: `Basic ${btoa('name:p@ss')}` },
      },
    ]);
  });

  test('delivers a large body in batches of whole lines, in order', { tags: 'long' }, async () => {
    const lines = Array.from({ length: 100_000 }, (_, index) => `${'w'.repeat(90)} ${index}`);
    expect((await post('web', lines.join('\n'))).json.records).toBe(lines.length);
    expect(sink.accepted.length).toBeGreaterThan(2);
    const delivered = sink.accepted.flatMap(({ body }) =>
      body
        .trimEnd()
        .split('\n')
        .map((line) => JSON.parse(line).message),
    );
    expect(delivered.join() === lines.join()).toBe(true);
  });

  const acceptedMessages = () =>
    sink.accepted.flatMap(({ body }) =>
      body
        .trimEnd()
        .split('\n')
        .map((line) => JSON.parse(line).message),
    );

  test('halves what the sink finds too large', async () => {
    sink.answer = (body) => (body.length > 1000 ? 413 : 200);
    const lines = Array.from({ length: 300 }, (_, n) => `line ${n}`);
    expect((await post('web', lines.join('\n'))).json).toEqual({ records: 300, errors: 0 });
    expect(acceptedMessages()).toEqual(lines);
  });

  test.each([0, 2, 4])('a record at %i that is too large by itself is reported, and the others arrive', async (at) => {
    sink.answer = (body) => (body.length > 1000 ? 413 : 200);
    const logged = server.log.length;
    const others = [...'abcd'];
    const answer = await post('web', others.toSpliced(at, 0, 'x'.repeat(2000)).join('\n'));
    expect(answer.json).toMatchObject({ status: 422, code: 'sink-refused', records: 5, refused: 1, sinkStatus: 413 });
    expect(acceptedMessages()).toEqual(others);
    expect(server.log.slice(logged).join('')).toContain('refused 1 of 5 records');
  });

  test('parts keep within batchBytes, and a refused one does not hold back those after it', async () => {
    sink.answer = (body) => (body.includes('"c"') ? 400 : 200);
    expect((await post('small', [...'abcdef'].join('\n'))).json).toMatchObject({ status: 422, refused: 1 });
    expect([sink.accepted.length, acceptedMessages()]).toEqual([3, [...'abdef']]);
  });

  test('a sink that fails between the halves makes it a 503', { tags: 'long' }, async () => {
    const statuses = [413, 413];
    sink.answer = () => statuses.shift() ?? 500;
    expect((await post('web', 'a\nb')).status).toBe(503);
  });

  test.each([
    [500, 503],
    [429, 503],
    [401, 503],
    [404, 503],
    [302, 503],
    [400, 422],
    [413, 422],
    [new Promise(() => {}), 503],
  ])('a sink that answers %s makes it a %i', { tags: 'long' }, async (status, expected) => {
    sink.answer = () => status;
    const answer = await post('web', 'from 10.0.0.1');
    expect([answer.status, answer.headers.has('retry-after')]).toEqual([expected, expected === 503]);
  });

  test('a sink that is down is a 503 until it is back', { tags: 'long' }, async () => {
    sink.stop();
    expect((await post('web', 'a')).json).toMatchObject({ status: 503, code: 'sink-unavailable' });
    await sink.start();
    expect((await post('web', 'a')).status).toBe(200);
  });

  test('a batch that can never succeed is a 422, and no request can name a sink', async () => {
    expect(
      (await post('web', gzipSync('from 10.0.0.1').subarray(0, 20), { 'content-encoding': 'gzip' })).json,
    ).toMatchObject({ status: 422, code: 'invalid-compression' });
    expect((await post(`web?url=${sink.url}`, 'a')).status).toBe(400);
    expect((await post('wob', 'a')).json).toMatchObject({ status: 404, detail: expect.stringContaining('"web"') });
    expect(sink.accepted).toEqual([]);
  });

  test('a file sink appends, waits for its folder, and follows a rotation', { tags: 'long' }, async () => {
    const file = join(folder, 'out/records.ndjson');
    rmdirSync(join(folder, 'out'));
    expect((await post('disk', 'a')).json).toMatchObject({ status: 503, detail: expect.stringContaining('ENOENT') });
    mkdirSync(join(folder, 'out'));
    for (const line of ['a', 'b']) await post('disk', line);
    renameSync(file, `${file}.1`);
    await post('disk', 'c');
    expect([`${file}.1`, file].map((path) => readFileSync(path, 'utf8'))).toEqual([
      '{"message":"a","lex":{}}\n{"message":"b","lex":{}}\n',
      '{"message":"c","lex":{}}\n',
    ]);
  });

  test('standard output holds the records and nothing else; SIGTERM lets a batch under way finish', {
    tags: 'long',
  }, async () => {
    const own = await spawnServer(['--pipelines', settings.pipelines, '--grammars', settings.grammars]);
    await own.post('/v1/pipelines/out', 'a');
    sink.answer = async () => {
      own.child.kill('SIGTERM');
      await until(() => own.output.includes('draining'));
      return 200;
    };
    expect((await own.post('/v1/pipelines/web', 'b')).status).toBe(200);
    expect([await own.exited, own.stdout]).toEqual([[0, null], '{"message":"a","lex":{}}\n']);
  });

  test('neither a masked text nor a credential has reached the log', { tags: 'long' }, () => {
    expect(server.log.join('')).toContain('sink-unavailable');
    expect(server.log.join('')).not.toMatch(/10\.0\.0\.1|sink-secret|p%40ss/);
  });

  test.each([
    ['pipelines: {a: {grammar: log, redact: [IPV5], sink: stdout}}', 'Did you mean "IPV'],
    ['pipelines: {a: {grammar: log, redcat: [IPV4], sink: stdout}}', 'Did you mean "redact"?'],
    ['pipelines: {a: {grammar: log, redact: , sink: stdout}}', 'pipelines.a.redact must be text'],
    ['pipelines: {a: {grammar: log, mask: [], sink: stdout}}', 'pipelines.a.mask is empty'],
    ['pipelines: {a: {grammar: log, mask: secrets, maskAs: hash, sink: stdout}}', 'MAXMUNCH_MASK_KEY'],
    ['pipelines: {a: {grammar: none, sink: stdout}}', 'There is no grammar "none"'],
    ['pipelines: {a: {grammar: log, redact: [], sink: stdout}}', 'pipelines.a.redact is empty'],
    ['pipelines: {a: {grammar: ./g.yaml, sink: stdout}}', '--grammars'],
    ['pipelines: {a: {grammar: log, sink: {type: file, path: none/out}}}', 'none, does not exist'],
    ['pipelines: {a: {grammar: log}}', 'pipelines.a.sink is missing'],
    ['pipelines: {a: {grammar: log, sink: {type: http, url: "ftp://x"}}}', 'http or https URL'],
    [`pipelines: {a: {grammar: log, sink: {type: file, path: "\${NOT_SET}"}}}`, 'NOT_SET, which is not set'],
    ['pipelines: {a: {grammar: log, sink: {type: http, url: "http://x", batchBytes: 1MB}}}', 'a whole number'],
    ['pipelines: [', 'not valid YAML'],
  ])('%s stops the start', async (text, message) => {
    await expect(startServer({ pipelines: join(tempFolder({ file: text }), 'file') })).rejects.toThrow(message);
  });
});
