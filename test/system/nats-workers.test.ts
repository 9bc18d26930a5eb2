import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { headers, nanos } from '@nats-io/transport-node';
import { expect, test } from 'vitest';
import { repoFile } from '../support/lexers.js';
import { startNats } from '../support/nats.js';
import { PEM_LINES } from '../support/secrets.js';
import { COMMAND, clientOf, spawnServer, startProcess, tempFolder, until } from '../support/server.js';
import { startSink } from '../support/sink.js';

const sink = await startSink();
const pipelines = join(
  tempFolder({
    'pipelines.yaml': `pipelines:
  app: { grammar: log, redact: [IPV4], sink: nats }
  safe: { grammar: log, mask: [personal], include: [], sink: nats }
  keys: { grammar: log, mask: [secrets], include: [], sink: nats }
  plain: { grammar: json, include: [template], sink: { type: nats, subject: maxmunch.results.other } }
  web: { grammar: json, include: [], sink: { type: http, url: '${sink.url}' } }`,
  }),
  'pipelines.yaml',
);

async function cluster(...serverFlags) {
  const nats = await startNats();
  const flags = ['--nats', nats.url, '--pipelines', pipelines];
  const startWorker = async (...nodeFlags) => {
    const worker = startProcess(process.execPath, [
      ...nodeFlags,
      COMMAND,
      'worker',
      '--threads',
      '1',
      '--port',
      '0',
      ...flags,
    ]);
    const [, url] = await worker.waitFor(/metrics are at (http[^"]+)[\s\S]*taking batches/);
    return Object.assign(worker, clientOf(url));
  };
  return { nats, server: await spawnServer([...flags, ...serverFlags]), client: await nats.client(), startWorker };
}

const recordsOf = (messages) =>
  messages.flatMap((message) =>
    message
      .string()
      .trimEnd()
      .split('\n')
      .map((line) => JSON.parse(line)),
  );
/** While NATS is away the count is unknown. */
const countOf = (client, flow) => client.count(`maxmunch_${flow}`).catch(() => Number.NaN);

test('of 100,000 lines through two workers each comes out exactly once, despite kill -9 and a restart of NATS', async () => {
  const { nats, server, client, startWorker } = await cluster();
  const lines = Array.from(
    { length: 100_000 },
    (_, n) => `line ${n} came from 10.0.${n % 256}.7 ${'and went on '.repeat(12)}`,
  );
  // Both are held until all is queued, or the first to start could finish the work before the other is killed.
  const [doomed, survivor] = await Promise.all([startWorker(), startWorker()]);
  for (const { child } of [doomed, survivor]) child.kill('SIGSTOP');
  // Each batch gives several result messages, so that a death falls inside one.
  for (let first = 0; first < lines.length; first += 5000) {
    expect((await server.post('/v1/pipelines/app/queue', lines.slice(first, first + 5000).join('\n'))).status).toBe(
      202,
    );
  }
  for (const { child } of [doomed, survivor]) child.kill('SIGCONT');
  await until(async () => /^maxmunch_batches_total [1-9]/m.test((await doomed.get('/metrics')).text));
  doomed.child.kill('SIGKILL');
  await doomed.exited;
  const left = await countOf(client, 'batches');
  await until(async () => (await countOf(client, 'batches')) < left);
  await nats.stop();
  expect(left).toBeGreaterThan(2);
  await nats.start();

  await until(async () => (await countOf(client, 'batches')) === 0, 300_000);
  const results = await client.messages('maxmunch_results');
  const numbers = recordsOf(results).map(({ message }) => Number(/^line (\d+) came from <IPV4> /.exec(message)[1]));
  expect(numbers.length).toBe(lines.length);
  expect(numbers.sort((a, b) => a - b).findIndex((number, index) => number !== index)).toBe(-1);
  expect([results.length > 20, await countOf(client, 'dead')]).toEqual([true, 0]);
  survivor.child.kill('SIGTERM');
  expect(await survivor.exited).toEqual([0, null]);
});

test('large bodies are cut to fit, and what can never succeed becomes a dead letter with its reason', async () => {
  const { server, client, startWorker } = await cluster();
  await startWorker();
  const records = Array.from({ length: 30_000 }, (_, n) => ({ n, log: 'word '.repeat(20) }));
  records[7].log = 'x'.repeat(700_000);
  records[8].log = 'y'.repeat(1_500_000);
  const queued = await server.post('/v1/pipelines/plain/queue', gzipSync(JSON.stringify(records, null, 1)), {
    'content-type': 'application/json',
  });
  expect([queued.status, queued.json.batches > 3, queued.json.errors]).toEqual([202, true, 1]);
  const labels = headers();
  labels.set('content-encoding', 'gzip');
  await client.jetstream.publish('maxmunch.batches.plain', 'not gzip', { headers: labels });
  await until(async () => (await countOf(client, 'batches')) === 0);

  const results = await client.messages('maxmunch_results');
  expect(new Set(results.map(({ subject }) => subject))).toEqual(new Set(['maxmunch.results.other']));
  const out = recordsOf(results);
  expect(out.flatMap(({ n }) => n ?? []).sort((a, b) => a - b)).toEqual(
    records.map(({ n }) => n).filter((n) => n !== 7 && n !== 8),
  );
  const letters = new Map();
  for (const part of await client.messages('maxmunch_dead'))
    letters.set(part.header.get('Maxmunch-Letter'), [...(letters.get(part.header.get('Maxmunch-Letter')) ?? []), part]);
  const texts = [...letters.values()].map((parts) => [
    parts[0].header.get('Maxmunch-Error'),
    parts.map((part) => part.string()).join(''),
  ]);
  expect(texts.map(([code, text]) => [code, text.startsWith('{') ? JSON.parse(text).n : text]).sort()).toEqual([
    ['invalid-compression', 'not gzip'],
    ['record-too-large', 7],
    ['record-too-large', 8],
  ]);
  expect(letters.has(out.find(({ lex }) => lex.error).lex.error.letter)).toBe(true);
});

test('no dead letter of a masking pipeline holds clear text', async () => {
  const { server, client, startWorker } = await cluster('--max-record-bytes', '2000000');
  const worker = await startWorker();
  const long = (length) => `ann@example.com ${'x '.repeat(length / 2)}`;
  const queued = await server.post('/v1/pipelines/safe/queue', [long(1_500_000), long(5_000_000)].join('\n'));
  expect(queued.json).toEqual({ batches: 0, errors: 3 });
  const labels = headers();
  labels.set('content-encoding', 'gzip');
  const cutShort = gzipSync('to ann@example.com\n'.repeat(20_000), { level: 0 }).subarray(0, 300_000);
  await client.jetstream.publish('maxmunch.batches.safe', cutShort, { headers: labels });
  await until(async () => (await countOf(client, 'batches')) === 0);

  const letters = await client.messages('maxmunch_dead');
  const text = letters.map((letter) => letter.string()).join('');
  expect(JSON.parse(text).message).toBe(long(1_500_000).replace('ann@example.com', '<EMAIL>'));
  expect(letters.filter(({ header }) => header.get('Maxmunch-Reason').includes('withheld'))).toHaveLength(3);
  const delivered = recordsOf(await client.messages('maxmunch_results'));
  expect([delivered.length > 10_000, new Set(delivered.map(({ message }) => message))]).toEqual([
    true,
    new Set(['to <EMAIL>']),
  ]);
  expect(server.output + worker.output).not.toContain('ann@');
});

test('a PEM block that is cut between batches is masked by whichever worker gets its rest', async () => {
  const { server, client, startWorker } = await cluster();
  const block = [PEM_LINES[0], ...Array(23).fill(PEM_LINES[1]), PEM_LINES.at(-1), 'between'];
  const queued = await server.post('/v1/pipelines/keys/queue', `${block.join('\n')}\n`.repeat(3000));
  expect(queued.json.batches).toBeGreaterThan(4);
  await Promise.all([startWorker(), startWorker()]);
  await until(async () => (await countOf(client, 'batches')) === 0);
  const delivered = recordsOf(await client.messages('maxmunch_results')).map(({ message }) => message);
  expect([delivered.length, new Set(delivered)]).toEqual([3000 * block.length, new Set(['<PRIVATE_KEY>', 'between'])]);
});

test('a batch stays queued until its sink accepts it, and a redelivery adds no duplicate', async () => {
  const { nats, server, client, startWorker } = await cluster();
  const worker = await startWorker();
  sink.answer = () => 503;
  await server.post('/v1/pipelines/web/queue', 'a');
  await worker.waitFor(/tried again/);
  expect([await countOf(client, 'batches'), sink.accepted]).toEqual([1, []]);
  sink.answer = () => 200;
  await until(async () => (await countOf(client, 'batches')) === 0);
  expect(sink.accepted.map(({ body }) => body)).toEqual(['{"message":"a","lex":{}}\n']);

  // The first result is stored, and then the batch fails for want of the stream that its long record needs.
  await client.manager.streams.delete('maxmunch_dead');
  await client.jetstream.publish('maxmunch.batches.plain', `first\n${'x'.repeat(700_000)}\nlast`);
  await worker.waitFor(/"batch":"plain-.*tried again/);
  await until(async () => (await countOf(client, 'batches')) === 0);
  expect(recordsOf(await client.messages('maxmunch_results')).map(({ message }) => message)).toEqual([
    'first',
    undefined,
    'last',
  ]);

  expect((await server.post('/v1/pipelines/app', 'direct')).status).toBe(200);
  expect(await countOf(client, 'results')).toBe(4);
  await nats.stop();
  for (const path of ['app', 'app/queue']) expect((await server.post(`/v1/pipelines/${path}`, 'a')).status).toBe(503);
});

const drained = (client) => until(async () => (await countOf(client, 'batches')) === 0);
const lettersOf = async (client) =>
  (await client.messages('maxmunch_dead')).map((letter) => [letter.header.get('Maxmunch-Error'), letter.string()]);
const resultsOf = async (client) => recordsOf(await client.messages('maxmunch_results')).map(({ message }) => message);

test('no piece of an oversized record is queued, and bytes that cannot be decoded are reported', async () => {
  const { server, client, startWorker } = await cluster('--max-record-bytes', '50000');
  const long = `${'x '.repeat(200_000)}from 10.0.0.7`;
  await server.post('/v1/pipelines/app/queue', `first\n${long}\nlast`);
  const letters = await lettersOf(client);
  expect(new Set(letters.map(([code]) => code))).toEqual(new Set(['record-too-large']));
  expect(letters.map(([, text]) => text).join('') === long).toBe(true);

  const undecodable = await server.post('/v1/pipelines/app/queue', Buffer.from('a\x81', 'latin1'), {
    'content-type': 'text/plain; charset=windows-1252',
  });
  expect(undecodable.json.warnings).toMatchObject([{ code: 'invalid-encoding' }]);
  await server.waitFor(/"code":"invalid-encoding"/);
  await startWorker();
  await drained(client);
  expect((await resultsOf(client)).sort()).toEqual(['a\ufffd', 'first', 'last']);
});

test('a batch that is decoded already is not taken for another encoding by its first line', async () => {
  const { client, startWorker } = await cluster();
  await startWorker();
  const labels = headers();
  labels.set('Maxmunch-Input', 'lines');
  const openings = ['\xff\xfe', '\xef\xbb\xbf', '\x1f\x8b\x08', '\x28\xb5\x2f\xfd', 'a\0'.repeat(500)];
  const batches = openings.map((opening) => Buffer.from(`${opening}junk\nfrom 10.0.0.7\n`, 'latin1'));
  for (const batch of batches) await client.jetstream.publish('maxmunch.batches.app', batch, { headers: labels });
  await drained(client);
  expect((await resultsOf(client)).sort()).toEqual(
    batches
      .flatMap((batch) => batch.toString().replace('10.0.0.7', '<IPV4>').split('\n').slice(0, -1))
      // Redaction cannot see into what looks like UTF-16, so that one line goes on without its text.
      .map((line) => (line.includes('\0') ? undefined : line))
      .sort(),
  );
});

test('a record that the sink refuses is a dead letter by itself', async () => {
  const { server, client, startWorker } = await cluster();
  await startWorker();
  sink.accepted.length = 0;
  sink.answer = (body) => (body.length > 500 ? 413 : 200);
  const line = (message) => `${JSON.stringify({ message, lex: {} })}\n`;
  await server.post('/v1/pipelines/web/queue', `a\n${'x'.repeat(600)}\nb`);
  await drained(client);
  expect(sink.accepted.map(({ body }) => body).join('')).toBe(line('a') + line('b'));
  expect(await lettersOf(client)).toEqual([['sink-refused', line('x'.repeat(600))]]);
});

test('a deleted consumer, and all that NATS loses with its storage, is made anew with a warning', async () => {
  const { nats, server, client, startWorker } = await cluster();
  const worker = await startWorker();
  const statusOf = async (path, body) => (await server.post(path, body)).status;
  await client.manager.consumers.delete('maxmunch_batches', 'app');
  await server.post('/v1/pipelines/app/queue', 'one');
  await worker.waitFor(/"level":40.*consumer app was missing/);
  await drained(client);
  expect(await resultsOf(client)).toEqual(['one']);

  await client.manager.streams.delete('KV_maxmunch_grammars');
  await until(async () => (await statusOf('/v1/grammars', 'rules: [{type: A, literal: a}]')) === 201);
  await server.waitFor(/"level":40.*bucket maxmunch_grammars was missing/);

  await nats.stop();
  await until(async () => (await worker.get('/readyz')).status === 503);
  await nats.startEmpty();
  await until(async () => (await statusOf('/v1/pipelines/app/queue', 'two')) === 202);
  await until(async () => (await statusOf('/v1/grammars', 'rules: [{type: A, literal: a}]')) === 201);
  await drained(client);
  expect(await resultsOf(client)).toEqual(['two']);
  await until(async () => (await worker.get('/readyz')).status === 200);
});

/** Node's flag for a worker that does `crash` when a scan puts out the word "poison". */
const crashing = (crash) => {
  const script = `import { ThreadPool } from '${repoFile('dist/service/jobs/thread-pool.js')}';
    const { run } = ThreadPool.prototype;
    ThreadPool.prototype.run = function (job, input, send, signal) {
      const deadly = (bytes) => { if (Buffer.from(bytes).includes('poison')) ${crash}; return send(bytes); };
      return run.call(this, job, input, deadly, signal);
    };`;
  return `--import=${join(tempFolder({ 'crash.mjs': script }), 'crash.mjs')}`;
};

const addImpatientConsumer = (client, name) =>
  client.manager.consumers.add('maxmunch_batches', {
    durable_name: name,
    filter_subject: `maxmunch.batches.${name}`,
    ack_policy: 'explicit',
    ack_wait: nanos(2000),
  });

test.each([
  ['kills the process', "process.kill(process.pid, 'SIGKILL')"],
  ['meets a fault of our own', "throw new Error('a bug')"],
])('a batch that %s becomes a dead letter, and its neighbours do not', async (_how, crash) => {
  const { server, client, startWorker } = await cluster();
  await addImpatientConsumer(client, 'plain');
  for (const text of ['before', 'poison', 'after']) await server.post('/v1/pipelines/plain/queue', text);
  const flag = crashing(crash);
  let worker = await startWorker(flag);
  await until(async () => {
    if (worker.child.signalCode) worker = await startWorker(flag);
    return (await countOf(client, 'batches')) === 0;
  });
  expect(await lettersOf(client)).toEqual([['worker-crashed', 'poison\n']]);
  expect((await resultsOf(client)).sort()).toEqual(['after', 'before']);
});

test('no outage of the sink makes a dead letter, however many workers die while they wait for it', async () => {
  const { server, client, startWorker } = await cluster();
  await addImpatientConsumer(client, 'web');
  await server.post('/v1/pipelines/web/queue', 'a');
  sink.accepted.length = 0;
  for (let deaths = 0; deaths < 5; deaths++) {
    const reached = new Promise((resolve) => {
      sink.answer = () => new Promise(() => resolve(true));
    });
    const worker = await startWorker();
    await reached;
    worker.child.kill('SIGKILL');
    await worker.exited;
  }
  sink.answer = () => 200;
  await startWorker();
  await drained(client);
  expect([sink.accepted.length, await lettersOf(client)]).toEqual([1, []]);
});
