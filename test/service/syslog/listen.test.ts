import { createSocket } from 'node:dgram';
import { once } from 'node:events';
import { setTimeout as sleep } from 'node:timers/promises';
import { expect, test } from 'vitest';
import { drain } from '../../../src/service/http/server.js';
import { freePort } from '../../support/free-port.js';
import { startPipeline } from '../../support/mock-store.js';
import { httpTo, metric, recordsAt, startReloading } from '../../support/reloading.js';
import { afterFile, until } from '../../support/server.js';
import { startSink } from '../../support/sink.js';
import { connectTo, counted, syslogLine } from '../../support/syslog.js';

const TCP = { type: 'syslog', protocol: 'tcp', port: 0 };
const UDP = { ...TCP, protocol: 'udp' };

async function listening(more = {}, settings = {}) {
  const sink = await startSink();
  const app = { grammar: 'auto', mask: ['secrets'], sink: httpTo(sink), listen: [TCP], ...more };
  const server = await startReloading({ app }, { threads: 1, ...settings });
  const received = async (count) => {
    await until(() => sink.accepted.reduce((sum, { body }) => sum + body.split('\n').length - 1, 0) >= count);
    return recordsAt(sink);
  };
  return { app, sink, server, received, port: server.portOf() };
}

const numbered = (count, first = 0, padding = '') =>
  Array.from({ length: count }, (_, n) => `${syslogLine(`${padding}n=${first + n}`)}\n`).join('');
const numbersOf = (records) => records.map(({ message }) => Number(message.split('n=')[1]));
const firstOutOfPlace = (numbers) => numbers.findIndex((number, index) => number !== index);

test('a message is parsed, judged and masked, and gains its peer', async () => {
  const { port, received, server } = await listening({
    where: 'peer == "127.0.0.1" and not message ~ "health"',
    field: 'log',
    multiline: 'auto',
  });
  const texts = ['password=hunter2 "é"\tand\\', 'health', 'two\n  at lines'];
  (await connectTo(port)).write(texts.map((text) => counted(syslogLine(text))).join(''));
  expect(await received(2)).toMatchObject([
    {
      peer: '127.0.0.1',
      message: syslogLine('password=<PASSWORD> "é"\tand\\'),
      lex: { data: { host: 'web1', severity: 'info' } },
    },
    { message: syslogLine(texts[2]), lex: { data: { format: 'syslog' } } },
  ]);
  await until(async () => (await metric(server, 'records_dropped_total')) === 1);
});

test.each([
  [{ mask: ['personal'] }, '<IPV4>'],
  [{ mask: undefined, maskKeys: ['peer'] }, '<MASKED>'],
  [{ mask: undefined, grammar: 'log', redact: ['IPV4'] }, '127.0.0.1'],
])('with %j the peer is written as %s, and a condition sees it in clear', async (options, peer) => {
  const { port, received } = await listening({ ...options, where: 'peer == "127.0.0.1"' });
  (await connectTo(port)).write(`${syslogLine('a\rb')}\n{"level":30,"msg":"c"}\n`);
  expect(await received(2)).toMatchObject([{ peer, message: syslogLine('a\rb') }, { peer }]);
});

test('bytes that are no UTF-8 give a warning', async () => {
  const { port, received } = await listening();
  (await connectTo(port)).end(Buffer.from(syslogLine('caf\xe9'), 'latin1'));
  expect(await received(1)).toMatchObject([
    { message: syslogLine('caf\ufffd'), lex: { warnings: [{ code: 'invalid-utf8' }] } },
  ]);
});

test.each([
  [['secrets'], { peer: '127.0.0.1', lex: { error: { code: 'record-too-large' } } }, '<PASSWORD>'],
  [undefined, { message: syslogLine('x'.repeat(3000)), lex: { error: { code: 'record-too-large' } } }, 'hunter2'],
])('with mask=%j, bad frames go on with an error, and the next ones without', async (mask, long, password) => {
  const { port, received, server } = await listening({ mask }, { limits: { recordBytes: 2000 } });
  const short = counted(syslogLine('password=hun')).concat('ter2');
  const frames = [short, counted(syslogLine('a')), counted(syslogLine('x'.repeat(3000))), counted(syslogLine('b'))];
  (await connectTo(port)).write(frames.join(''));
  const records = await received(4);
  expect(records).toMatchObject([
    { message: short.replace('hunter2', password), peer: '127.0.0.1', lex: { error: { code: 'invalid-frame' } } },
    { message: syslogLine('a') },
    long,
    { message: syslogLine('b') },
  ]);
  expect([records.map(({ lex }) => 'error' in lex), 'message' in records[2]]).toEqual([
    [true, false, true, false],
    !mask,
  ]);
  expect(await metric(server, 'listener_bad_frames_total')).toBe(2);
});

test('a key of many messages stays masked while others send in between', async () => {
  const { port, received } = await listening();
  const [one, other] = [await connectTo(port), await connectTo(port)];
  const body = 'MIIEvQIBADANBgkqhkiG9w0BAQEFAASCBKcwggSjAgEAAoIBAQC7VJTUt9Us8cKj';
  one.write(`${syslogLine(['-----BEGIN PRIVATE', 'KEY-----'].join(' '))}\n`);
  await received(1);
  other.write(numbered(20));
  await received(21);
  one.write(`${syslogLine(body)}\n`);
  expect(JSON.stringify(await received(22))).not.toContain(body.slice(10, 30));
});

test('while the sink is down TCP is not read; then each message comes once and in order', {
  tags: 'long',
}, async () => {
  const { port, sink, server, received } = await listening({ include: [] }, { limits: { memoryBytes: 2 ** 27 } });
  sink.answer = () => 503;
  const socket = await connectTo(port);
  socket.write(numbered(60_000, 0, 'w'.repeat(500)));
  await until(async () => (await metric(server, 'sink_retries_total')) > 2);
  expect(socket.writableLength).toBeGreaterThan(0);
  const queued = await metric(server, 'listener_queued_bytes');
  expect([queued < 2e6, (await metric(server, 'memory_held_bytes')) >= queued]).toEqual([true, true]);
  sink.answer = () => 200;
  const numbers = numbersOf(await received(60_000));
  expect([numbers.length, firstOutOfPlace(numbers)]).toEqual([60_000, -1]);
  socket.end();
  await until(() => server.services.memory.used === 0);
});

test('what has been read outlasts a reset', async () => {
  const { port, server, received } = await listening();
  const socket = await connectTo(port);
  socket.write(`${numbered(2)}${syslogLine('n=2')}`);
  await received(2);
  socket.resetAndDestroy();
  expect(numbersOf(await received(3))).toEqual([0, 1, 2]);
  await until(async () => (await metric(server, 'listener_connections')) === 0);
});

test('half a secret that a reset cuts off is masked, and marked', async () => {
  const { port, server, received } = await listening({ mask: ['personal'] });
  const socket = await connectTo(port);
  socket.write(`${numbered(1)}${syslogLine('card 4111 1111 1111 111')}`);
  await received(1);
  socket.resetAndDestroy();
  const [, { message, lex }] = await received(2);
  expect([message.includes('1111 1111'), lex.error.code]).toEqual([false, 'invalid-frame']);
  await until(async () => (await metric(server, 'listener_resets_total')) === 1);
});

test('unfinished frames do not keep the requests out', async () => {
  const { port, server } = await listening({}, { limits: { memoryBytes: 2 ** 27 } });
  for (let n = 0; n < 3; n++) (await connectTo(port)).write(Buffer.alloc(6e6, 'a'));
  await until(() => server.services.memory.used >= server.services.memoryPlan.workBytes / 2);
  expect((await server.post('/v1/pipelines/app', numbered(20_000))).status).toBe(200);
});

test('during an outage, a pipeline may be renamed, and then lose its listener, and then go', async () => {
  const [well, ill] = [await startSink(), await startSink()];
  const { app, port, server } = await listening({
    sink: undefined,
    sinks: { well: httpTo(well), ill: httpTo(ill) },
    listen: [{ ...TCP, port: await freePort() }],
  });
  ill.answer = () => 503;
  (await connectTo(port)).write(numbered(5));
  await until(() => recordsAt(well).length === 5);
  await server.reload({ renamed: app });
  await until(async () => (await metric(server, 'sink_retries_total{pipeline="renamed"}')) > 0);
  await server.reload({ renamed: { ...app, listen: [] } });
  await server.reload({});
  expect(await metric(server, 'listener_queued_bytes')).toBeGreaterThan(0);
  ill.answer = () => 200;
  await until(() => server.services.listeners.all.length === 0);
  expect([well, ill].map((sink) => recordsAt(sink).length)).toEqual([5, 5]);
});

test('connections beyond the budget wait unread, and lose nothing', { tags: 'long' }, async () => {
  const { port, server, received } = await listening({}, { limits: { memoryBytes: 2 ** 27 } });
  const sockets = [];
  for (let n = 0; n < 520; n++) sockets.push(await connectTo(port));
  for (const [n, socket] of sockets.entries()) socket.write(numbered(1, n));
  expect([(await received(512)).length, await metric(server, 'listener_waiting_connections')]).toEqual([512, 8]);
  for (const socket of sockets) socket.end();
  expect(firstOutOfPlace(numbersOf(await received(520)).sort((a, b) => a - b))).toBe(-1);
});

test('UDP waits in a bounded queue, and each datagram is delivered or counted', { tags: 'long' }, async () => {
  const { port, sink, server } = await listening({ listen: [UDP], include: [] }, { limits: { memoryBytes: 2 ** 27 } });
  const socket = createSocket('udp4');
  afterFile(() => socket.close());
  sink.answer = () => 503;
  for (let n = 0; n < 600; n++) {
    await new Promise((resolve) => socket.send(numbered(1, n, 'w '.repeat(5000)), port, '127.0.0.1', resolve));
    await sleep(0);
  }
  sink.answer = () => 200;
  await until(async () => recordsAt(sink).length + (await metric(server, 'listener_lost_total')) === 600);
  expect(
    await metric(server, `listener_lost_total{pipeline="app",listener="udp://127.0.0.1:${port}",reason="queue"}`),
  ).toBeGreaterThan(100);
  expect(recordsAt(sink)[0]).toMatchObject({ peer: '127.0.0.1', message: expect.stringMatching(/n=0$/) });
});

test('a drain delivers all that has been sent, and a last line without its end', async () => {
  const { port, sink, server } = await listening({ include: [] });
  sink.answer = () => 503;
  const socket = await connectTo(port, { allowHalfOpen: true });
  socket.write(numbered(100_000).slice(0, -1));
  await until(async () => (await metric(server, 'sink_retries_total')) > 0);
  const drained = drain({ ...server, sockets: new Set() }, 60_000);
  await once(socket, 'end');
  sink.answer = () => 200;
  await drained;
  const numbers = numbersOf(recordsAt(sink));
  expect([numbers.length, firstOutOfPlace(numbers)]).toEqual([100_000, -1]);
});

test('a drain that runs out of time says how many messages it has left', async () => {
  const { port, sink, server } = await listening();
  sink.answer = () => 503;
  (await connectTo(port)).write(numbered(7));
  await until(async () => (await metric(server, 'sink_retries_total')) > 0);
  await drain({ ...server, sockets: new Set() }, 100);
  expect(server.log.map((line) => JSON.parse(line))).toContainEqual(expect.objectContaining({ level: 50, records: 7 }));
});

test('a reload keeps the connection, and takes what waits to the mended sink', async () => {
  const { app, port, sink, server } = await listening();
  const mended = await startSink();
  sink.stop();
  const socket = await connectTo(port);
  socket.write(numbered(5));
  await until(async () => (await metric(server, 'sink_failing')) === 1);
  await server.reload({ app: { ...app, sink: httpTo(mended) } });
  socket.write(numbered(5, 5));
  await until(() => recordsAt(mended).length === 10);
  expect(firstOutOfPlace(numbersOf(recordsAt(mended)))).toBe(-1);
});

test('a pipeline that is taken out delivers what it has read, and frees its port', async () => {
  const { port, sink, server, received } = await listening();
  sink.answer = () => 503;
  const socket = await connectTo(port);
  socket.write(numbered(5));
  await until(async () => (await metric(server, 'sink_failing')) === 1);
  await server.reload({});
  await once(socket, 'close');
  await expect(connectTo(port)).rejects.toThrow('ECONNREFUSED');
  sink.answer = () => 200;
  expect(numbersOf(await received(5))).toEqual([0, 1, 2, 3, 4]);
});

test('a port that cannot be had fails the reload, and leaves no other open', async () => {
  const { app, server, sink } = await listening();
  const [free, taken] = [await freePort(), Number(new URL(sink.url).port)];
  await server.reload({ app: { ...app, listen: [TCP, { ...TCP, port: free }, { ...TCP, port: taken }] } });
  expect(server.log.at(-1)).toMatch(/listen\[2\].*EADDRINUSE/);
  await expect(connectTo(free)).rejects.toThrow('ECONNREFUSED');
  await connectTo(server.portOf());
});

test.each([
  [{ listen: TCP }, 'listen must be a list'],
  [{ listen: [{ ...TCP, protocol: 'sctp' }] }, 'listen[0].protocol must be one of tcp, udp, tls'],
  [{ listen: [{ ...TCP, port: 70_000 }] }, 'listen[0].port must be a whole number'],
  [{ listen: [{ ...TCP, host: '127.0.0.1:5514' }] }, 'without a port'],
  [{ listen: [{ ...TCP, cert: 'cert.pem' }] }, 'listen[0].cert needs the protocol tls'],
  [{ listen: [{ ...TCP, protocol: 'tls' }] }, 'listen[0].key is missing'],
  [{ listen: [{ ...TCP, protocol: 'tls', cert: 'none', key: 'none' }] }, 'cannot use its certificates: ENOENT'],
  [
    { listen: [{ ...TCP, protocol: 'tls', cert: 'pipelines.json', key: 'pipelines.json' }] },
    'cannot use its certificates',
  ],
  [{ listen: [1, 2].map(() => ({ ...TCP, port: 5514 })) }, 'listen[1] has the port of pipelines.app.listen[0]'],
  [{ listen: [TCP], grammar: 'csv', header: true }, 'syslog has no first row'],
])('%j stops the start', async (pipeline, words) => {
  await expect(startPipeline({ sink: 'stdout', ...pipeline })).rejects.toThrow(words);
});
