import { execFileSync } from 'node:child_process';
import { constants, openSync, readFileSync, writeFileSync } from 'node:fs';
import { Socket } from 'node:net';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { linesOf } from '../support/mock-store.js';
import { COMMAND, clientOf, spawnServer, startProcess, tempFolder, until } from '../support/server.js';
import { expectEachOnce, numberedLines, numbersIn } from '../support/sink.js';

const ROUTE = '/v1/pipelines/p';
const flagsFor = (sink) => [
  '--pipelines',
  join(tempFolder({ file: JSON.stringify({ pipelines: { p: { grammar: 'log', include: [], sink } } }) }), 'file'),
];

test('two processes that share a file tear none of 480,000 lines', async () => {
  const path = join(tempFolder(), 'out');
  const servers = await Promise.all([0, 1].map(() => spawnServer(flagsFor({ type: 'file', path }))));
  const posts = Array.from({ length: 16 }, (_, n) => servers[n % 2].post(ROUTE, numberedLines(30_000, 80, n * 30_000)));
  expect(new Set((await Promise.all(posts)).map(({ status }) => status))).toEqual(new Set([200]));
  expectEachOnce(numbersIn(readFileSync(path, 'utf8')), 480_000);
});

test('a line that a crash has cut short does not spoil the next', async () => {
  const path = join(tempFolder(), 'out');
  writeFileSync(path, '{"mess');
  await (await spawnServer(flagsFor({ type: 'file', path }))).post(ROUTE, 'a');
  expect(readFileSync(path, 'utf8')).toBe('{"mess\n{"message":"a","lex":{}}\n');
});

test('a full disk leaves whole lines, and the rest follows once there is room', async () => {
  const folder = tempFolder();
  // The mount is the server's own, and goes with it.
  const script = `mount -t tmpfs -o size=256k tmpfs ${folder} && head -c 200000 /dev/zero >${folder}/filler && exec "$@"`;
  const command = [process.execPath, COMMAND, 'serve', ...flagsFor({ type: 'file', path: join(folder, 'out') })];
  const env = { MAXMUNCH_DATA_DIR: tempFolder(), MAXMUNCH_PORT: '0' };
  const started = startProcess('unshare', ['--mount', 'sh', '-c', script, 'sh', ...command], { env });
  const server = clientOf((await started.waitFor(/maxmunch is listening on (\S+),/))[1]);
  const mounted = `/proc/${started.child.pid}/root${folder}`;
  const batch = numberedLines(2000, 70);

  expect((await server.post(ROUTE, batch)).json).toMatchObject({
    status: 503,
    detail: expect.stringContaining('ENOSPC'),
  });
  expect(readFileSync(`${mounted}/out`, 'utf8').slice(-3)).toBe('}}\n');
  writeFileSync(`${mounted}/filler`, '');
  expect((await server.post(ROUTE, batch)).status).toBe(200);
  expectEachOnce(numbersIn(readFileSync(`${mounted}/out`, 'utf8')), 2000);
});

test('a FIFO is a 503 while nothing reads it', async () => {
  const path = join(tempFolder(), 'fifo');
  execFileSync('mkfifo', [path]);
  const server = await spawnServer(flagsFor({ type: 'file', path }));
  const batch = numberedLines(5000, 70);
  expect((await server.post(ROUTE, batch)).json).toMatchObject({
    status: 503,
    detail: expect.stringContaining('FIFO'),
  });

  let text = '';
  const reader = new Socket({ fd: openSync(path, constants.O_RDWR | constants.O_NONBLOCK), writable: false });
  reader.on('data', (chunk) => (text += chunk));
  expect((await server.post(ROUTE, batch)).status).toBe(200);
  await until(() => text.includes('"4999 ') && text.endsWith('\n'));
  reader.destroy();
  expectEachOnce(numbersIn(text), 5000);
});

test('while standard output is not read, batches are a 503 and the server is not ready; then each line comes once', async () => {
  const server = await spawnServer(flagsFor('stdout'));
  const batches = [0, 1, 2].map((n) => numberedLines(10_000, 80, n * 10_000));
  server.child.stdout.pause();
  for (const batch of batches)
    expect((await server.post(ROUTE, batch)).json).toMatchObject({
      status: 503,
      detail: expect.stringContaining('nothing is reading'),
    });
  expect((await server.get('/readyz')).status).toBe(503);

  server.child.stdout.resume();
  await until(async () => (await server.get('/readyz')).status === 200);
  for (const batch of batches) expect((await server.post(ROUTE, batch)).status).toBe(200);
  await until(() => server.stdout.includes('"29999 ') && server.stdout.endsWith('\n'));
  expectEachOnce(numbersIn(server.stdout), 30_000);
});

test('SIGTERM ends a server whose standard output is not read', async () => {
  const server = await spawnServer(flagsFor('stdout'));
  server.child.stdout.pause();
  expect((await server.post(ROUTE, numberedLines(10_000, 80))).status).toBe(503);
  server.child.kill('SIGTERM');
  expect(await server.exited).toEqual([0, null]);
});

/** Runs the command with one of its outputs going to a file on a small disk, of which `filler` takes most. */
function onSmallDisk(redirection, args) {
  const folder = tempFolder();
  const script = `mount -t tmpfs -o size=256k tmpfs ${folder} && head -c 200000 /dev/zero >${folder}/filler && exec "$@" ${redirection}${folder}/out`;
  const env = { MAXMUNCH_DATA_DIR: tempFolder(), MAXMUNCH_PORT: '0' };
  const started = startProcess('unshare', ['--mount', 'sh', '-c', script, 'sh', process.execPath, COMMAND, ...args], {
    env,
  });
  return Object.assign(started, { mounted: `/proc/${started.child.pid}/root${folder}` });
}

test('standard output on a full disk is a 503, and the rest follows once there is room', async () => {
  const started = onSmallDisk('>', ['serve', ...flagsFor('stdout')]);
  const server = clientOf((await started.waitFor(/maxmunch is listening on (\S+),/))[1]);
  // Its last piece is the one that does not fit.
  const batch = numberedLines(650, 70);
  expect((await server.post(ROUTE, batch)).json).toMatchObject({
    status: 503,
    detail: expect.stringContaining('ENOSPC'),
  });
  writeFileSync(`${started.mounted}/filler`, '');
  expect((await server.post(ROUTE, batch)).status).toBe(200);
  expectEachOnce(numbersIn(readFileSync(`${started.mounted}/out`, 'utf8')), 650);
});

test.each([
  ['records', 'log'],
  ['tokenize', 'log', '--format', 'ndjson'],
])('%s fails when its output does not fit the disk', async (...args) => {
  const started = onSmallDisk('>>', [...args, join(tempFolder({ log: numberedLines(300, 70) }), 'log')]);
  await started.waitFor(/The output cannot be written: ENOSPC/);
  expect(await started.exited).toEqual([1, null]);
});

async function makeLogLines(server, count) {
  for (let sent = 0; sent < count; sent++)
    expect((await server.post('/v1/grammars/log/tokenize', 'a')).status).toBe(200);
}

test('a server whose own log cannot grow goes on, and so does the log once there is room', async () => {
  const started = onSmallDisk('2>', ['serve']);
  const server = clientOf((await started.waitFor(/maxmunch is listening on (\S+),/))[1]);
  await makeLogLines(server, 600);
  writeFileSync(`${started.mounted}/filler`, '');
  const logged = () => readFileSync(`${started.mounted}/out`, 'utf8');
  await until(() => logged().split('/tokenize"').length === 601);
  expect(linesOf(logged()).map((line) => JSON.parse(line)).length).toBeGreaterThan(600);

  await makeLogLines(server, 1000);
  started.child.kill('SIGTERM');
  expect(await started.exited).toEqual([0, null]);
});

test('SIGTERM ends a server whose own log is not read', async () => {
  const server = await spawnServer();
  server.child.stderr.pause();
  await makeLogLines(server, 3000);
  server.child.kill('SIGTERM');
  expect(await server.exited).toEqual([0, null]);
});
