import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { linesOf, pipelinesFile, startPipeline, startStore } from '../../support/mock-store.js';
import { COMMAND, startProcess, tempFolder, until } from '../../support/server.js';
import { expectEachOnce, numberedLines, numbersIn, startSink } from '../../support/sink.js';

const PATH = '/v1/pipelines/app';
const to = ({ url }, more = {}) => ({ type: 'http', url, ...more });
const textOf = ({ accepted }) => accepted.map(({ body }) => body).join('');
const messagesOf = (sink) => linesOf(textOf(sink)).map((line) => JSON.parse(line).message);
const metric = async (server, name) =>
  Number(new RegExp(`^maxmunch_${name}.* (\\d+)$`, 'm').exec((await server.get('/metrics')).text)[1]);
const twoSinks = () => Promise.all([startSink(), startSink()]);

describe.concurrent('several sinks', () => {
  test('each gets the records that meet its condition, and the others are counted as dropped', async () => {
    const [loud, shop] = await twoSinks();
    const server = await startPipeline({
      where: "message !~ 'healthz'",
      mask: ['personal'],
      sinks: { loud: to(loud, { when: 'severity >= "warn"' }), shop: to(shop, { when: 'email == "ann@example.com"' }) },
    });
    const lines = ['ERROR healthz', 'WARN ann@example.com', 'INFO bob@example.com', 'INFO ann@example.com', 'FATAL'];
    expect((await server.post(PATH, lines.join('\n'))).json).toEqual({ records: 5, errors: 0, dropped: 2 });
    expect([loud, shop].map(messagesOf)).toEqual([
      ['WARN <EMAIL>', 'FATAL'],
      ['WARN <EMAIL>', 'INFO <EMAIL>'],
    ]);
    expect([await metric(server, 'records_dropped_total'), await metric(server, 'masked_total.*"EMAIL"')]).toEqual([
      2, 2,
    ]);
  });

  test('a record that cannot be read goes to those without a condition', async () => {
    const [all, some] = await twoSinks();
    const server = await startPipeline({
      input: 'ndjson',
      where: 'n > 1',
      sinks: { all: to(all), some: to(some, { when: 'n != 5' }) },
    });
    expect((await server.post(PATH, '{"n":1,"msg":"a"}\n{"n":')).json).toEqual({ records: 2, errors: 1, dropped: 1 });
    expect([all, some].map(messagesOf)).toEqual([['{"n":'], []]);
  });

  test('a large batch is parted between them whole and in order, long lines too', { tags: 'long' }, async () => {
    const [even, all] = await twoSinks();
    const server = await startPipeline({
      include: [],
      sinks: { even: to(even, { when: "message ~ '^\\d*[02468] '", batchBytes: 70_000 }), all: to(all) },
    });
    const body = [numberedLines(20_000, 40), numberedLines(3, 2_500_000, 20_000), numberedLines(997, 0, 20_003)].join(
      '\n',
    );
    expect((await server.post(PATH, body)).status).toBe(200);
    const numbers = Array.from({ length: 21_000 }, (_, n) => n);
    expect([even, all].map((sink) => numbersIn(textOf(sink)).join())).toEqual([
      numbers.filter((n) => n % 2 === 0).join(),
      numbers.join(),
    ]);
  });

  test('one that is down makes it a 503, and on the resend the other gets nothing twice', {
    tags: 'long',
  }, async () => {
    const [up, down] = await twoSinks();
    const server = await startPipeline({
      sinks: { up: to(up, { batchBytes: 7000 }), down: to(down, { batchBytes: 9000 }) },
    });
    down.answer = () => (down.accepted.length < 2 ? 200 : 500);
    const batch = numberedLines(1000);
    expect((await server.post(PATH, batch)).json).toMatchObject({
      status: 503,
      sink: 'down',
      detail: expect.stringContaining('"down"'),
    });
    down.answer = () => 200;
    expect((await server.post(PATH, batch)).status).toBe(200);
    for (const sink of [up, down]) expectEachOnce(numbersIn(textOf(sink)), 1000);
  });

  test('an optional one holds up no batch, gets what waits once it is back, and counts what it misses', {
    tags: 'long',
  }, async () => {
    const [needed, optional] = await twoSinks();
    const server = await startPipeline({
      include: [],
      sinks: { needed: to(needed), optional: to(optional, { optional: true }) },
    });
    let release: (status: number) => void;
    const released = new Promise((resolve) => (release = resolve));
    optional.answer = () => released;
    expect((await server.post(PATH, numberedLines(20_000, 1000))).status).toBe(200);
    const missed = await metric(server, 'records_missed_total.*sink="optional"');
    expect([missed > 0, optional.accepted.length]).toEqual([true, 0]);
    release(200);
    await until(() => optional.accepted.reduce((sum, { body }) => sum + linesOf(body).length, missed) === 20_000);
  });
});

describe.concurrent('refused', () => {
  test('makes the answer a 200, and what that sink refuses in turn goes to the file', async () => {
    const [sink, refused] = await twoSinks();
    const server = await startPipeline({ include: [], sink: to(sink), refused: to(refused) });
    sink.answer = (body) => (body.includes('bad') ? 400 : 200);
    refused.answer = (body) => (body.includes('very') ? 400 : 200);
    expect((await server.post(PATH, 'good\nbad\nvery bad')).json).toEqual({ records: 3, errors: 0, refused: 2 });
    const kept = [textOf(refused), readFileSync(join(server.settings.dataDir, 'refused/app.ndjson'))];
    expect(kept.map((line) => JSON.parse(line).record.message)).toEqual(['bad', 'very bad']);
  });

  test('has the copies of an optional sink that refuses a whole batch', async () => {
    const [optional, refused] = await twoSinks();
    const sinks = { only: to(optional, { optional: true }) };
    const server = await startPipeline({ include: [], sinks, refused: to(refused) });
    optional.answer = () => 400;
    expect((await server.post(PATH, 'a\nb')).status).toBe(200);
    await until(() => refused.accepted.length > 0);
    expect(linesOf(textOf(refused)).map((line) => JSON.parse(line).record.message)).toEqual(['a', 'b']);
  });

  test('maxmunch resend delivers what it can, under its own time, and prints the rest', { tags: 'long' }, async () => {
    const [sink, store] = await Promise.all([
      startSink(),
      startStore(() => ({ body: '{"items":[{"create":{"status":201}}]}' })),
    ]);
    sink.answer = (body) => (body.includes('bad') ? { status: 422, reason: 'Still no' } : 200);
    const sinks = { web: to(sink), search: { type: 'elasticsearch', url: store.url, index: 'logs' } };
    const file = pipelinesFile({
      app: { grammar: 'log', include: [], where: 'severity == "fatal"', mask: ['personal'], sinks },
    });
    const copy = (name, record) => `{"pipeline":"app","sink":"${name}","status":400,"reason":"No","record":${record}}`;
    const good = '{"message":"good","id":9007199254740993,"lex":{}}';
    const lines = [
      copy('web', good),
      copy('web', '{"message":"bad"}'),
      copy('gone', good),
      'torn {',
      copy('search', '{"message":"2025-04-01 08:00:00 up"}'),
    ];
    const folder = tempFolder();
    writeFileSync(join(folder, 'refused'), lines.join('\r\n'));
    const run = startProcess(process.execPath, [COMMAND, 'resend', '--pipelines', file, 'refused'], { cwd: folder });
    await run.waitFor(/2 records are delivered, and 3 are not/);
    expect([(await run.exited)[0], textOf(sink)]).toEqual([1, `${good}\n`]);
    const [unknown, torn, still] = linesOf(run.stdout);
    expect([unknown, torn, JSON.parse(still)]).toMatchObject([
      lines[2],
      lines[3],
      { sink: 'web', status: 422, reason: 'Still no', record: { message: 'bad' } },
    ]);
    expect(run.output).toMatch(/refused:3: .* no sink "gone".*refused:4: This is not JSON/s);
    expect(JSON.parse(linesOf(store.requests[0].body)[1])['@timestamp']).toBe('2025-04-01T08:00:00Z');
  });
});

test.each([
  [{ sink: 'stdout', sinks: { a: 'stdout' } }, 'has both "sink" and "sinks"'],
  [{ sinks: {} }, 'sinks must name from 1 to 30 sinks'],
  [{ sinks: { 'a b': 'stdout' } }, 'sinks.a b is not a name'],
  [{ sinks: { a: { type: 'stdout', optional: 'yes' } } }, 'sinks.a.optional must be one of false, true'],
  [{ sinks: { a: { type: 'stdout', wen: 'a == 1' } } }, 'Did you mean "when"?'],
  [{ sinks: { a: { type: 'stdout', when: 'a = 1' } } }, '"sinks.a.when" has a mistake at column 3'],
  [{ sink: 'stdout', where: 'severity > "loud"' }, '"where" has a mistake at column 12'],
  [{ sink: 'stdout', refused: { type: 'stdout', when: 'a == 1' } }, 'refused has the unknown key "when"'],
])('%j stops the start', async (pipeline, words) => {
  await expect(startPipeline(pipeline)).rejects.toThrow(words);
});
