import { join } from 'node:path';
import { expect, test, vi } from 'vitest';
import { DEFAULT_LIMITS } from '../../../src/common/limits.js';
import { Lane } from '../../../src/service/registry/lane.js';
import { GRAMMAR } from '../../logs/support.js';
import { oneRule } from '../../support/lexers.js';
import { openPost } from '../../support/raw-client.js';
import { afterFile, startServer, tempFolder, until } from '../../support/server.js';

const ENDLESS = '((((){900}){900}){900}){900}';
const NO_BUDGET = { compileSteps: 1e15, compileSeconds: 600 };
const outcomesOf = async (promises) =>
  (await Promise.allSettled(promises)).map(({ status, reason }) => reason?.code ?? status);

test('a task that nobody waits for is not started, and gives up its place in the queue', async () => {
  const limits = { ...DEFAULT_LIMITS, queuedCompiles: 2 };
  const lane = new Lane(limits);
  afterFile(() => lane.close());
  const run = (waiter) => lane.run({ name: 'compare', values: ['a', 'b'], limits }, waiter);
  const [early, late, patient] = [1, 2, 3].map(() => ({ destroyed: false }));
  const tasks = [run(patient), run(early), run(late), run(patient)];
  early.destroyed = true;
  tasks.push(run(patient));
  late.destroyed = true;
  expect(await outcomesOf(tasks)).toEqual(['fulfilled', 'client-gone', 'client-gone', 'overloaded', 'fulfilled']);
});

test('a shared compile lives while one waiter is left, also one that comes as it is dropped', async () => {
  const { registry } = (await startServer()).services;
  const leaver = { destroyed: false };
  const tasks = [
    registry.resolve(oneRule('first')),
    registry.resolve(oneRule('shared'), leaver),
    registry.resolve(oneRule('shared')),
    registry.resolve(oneRule('abandoned'), leaver),
    registry.resolve(oneRule('late'), leaver),
  ];
  leaver.destroyed = true;
  tasks.push(registry.resolve(oneRule('sweeps')), registry.resolve(oneRule('late')));
  expect(await outcomesOf(tasks)).toEqual([
    ...Array(3).fill('fulfilled'),
    'client-gone',
    'client-gone',
    'fulfilled',
    'fulfilled',
  ]);
});

test('each route tells the compiler when its client has gone', async () => {
  const server = await startServer({ limits: NO_BUDGET });
  server.services.registry.resolve(oneRule(ENDLESS)).catch(() => {});
  const run = vi.spyOn(server.services.compiler, 'run');
  const requests = [
    ['grammars', oneRule('a')],
    ['check', { grammar: oneRule('b') }],
    ['automaton', { grammar: oneRule('c') }],
    ['analysis', { grammar: oneRule('d') }],
    ['tokenize', { grammar: oneRule('e'), text: '' }],
    ['records', { grammar: oneRule('f'), text: '' }],
    ['explain', { grammar: oneRule('g'), text: '' }],
    ['automaton', { grammar: 'json' }],
    ['analysis', { grammar: 'json' }],
    ['explain', { grammar: 'json', text: '' }],
    ['tokenize', { grammar: 'json', text: ' '.repeat(300_000) }],
    ['compare', { left: 'a', right: 'b' }],
  ];
  for (const [route, data] of requests) {
    run.mockClear();
    const body = JSON.stringify(data);
    const post = await openPost(server.url, `/v1/${route}`, { 'content-length': body.length });
    await post.send(body);
    await until(() => run.mock.calls.length > 0);
    const [[waiter]] = run.mock.calls;
    expect(waiter.destroyed).toBe(false);
    post.socket.destroy();
    await until(() => waiter.destroyed);
  }
  await server.close();
});

test("built-in, mounted and pipeline grammars outlast a flood, and wait for no client's compile", {
  tags: 'long',
}, async () => {
  const first = await startServer();
  const { id } = (await first.post('/v1/grammars', GRAMMAR)).json;
  const pipelines = { app: { grammar: id, redact: ['IPV4'], sink: { type: 'file', path: 'out' } } };
  const server = await startServer({
    dataDir: first.settings.dataDir,
    grammars: tempFolder({ 'mine.json': JSON.stringify(oneRule('a')) }),
    pipelines: join(tempFolder({ file: JSON.stringify({ pipelines }) }), 'file'),
    limits: { ...NO_BUDGET, cacheBytes: 50_000 },
  });
  const { compiler, registry } = server.services;
  const use = async (...paths) => {
    for (const path of paths) expect((await server.post(`/v1/${path}`, '1')).status).toBe(200);
  };
  await use('grammars/json/tokenize');
  for (let n = 1; n <= 20; n++) await server.post('/v1/check', { grammar: oneRule(`a{${n}}`) });
  const { compiles } = compiler;
  await use('grammars/json/tokenize', 'grammars/mine/tokenize', 'pipelines/app');
  expect(compiler.compiles).toBe(compiles);

  for (const description of ['', ' '.repeat(200_000)])
    registry.resolve({ description, ...oneRule(ENDLESS) }).catch(() => {});
  await use('grammars/csv/tokenize');
  await server.close();
});
