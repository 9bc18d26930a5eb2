import { join } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { DEFAULT_LIMITS } from '../../src/common/limits.js';
import { MemoryBudget } from '../../src/service/memory.js';
import { planMemory, watchMemory } from '../../src/service/memory-plan.js';
import { oneRule, seeded } from '../support/lexers.js';
import { openPost } from '../support/raw-client.js';
import { spawnServer, startServer, tempFolder, until } from '../support/server.js';
import { expectEachOnce, numberedLines, numbersIn, startSink } from '../support/sink.js';

const MIB = 1024 * 1024;

test('requests that grow at random all finish, and only one overdraws at a time', { tags: 'shortened' }, () => {
  const steps = fc.array(fc.tuple(fc.nat(2), fc.nat(60)), { maxLength: 8 });
  const check = async (scheduler, requests) => {
    const budget = new MemoryBudget(100);
    const holders = [{}, {}, {}];
    let peak = 0;
    const all = requests.map(async (amounts) => {
      const lease = budget.lease();
      for (const [holder, bytes] of amounts) {
        await lease.hold(holders[holder], bytes);
        peak = Math.max(peak, budget.used);
        await scheduler.schedule(Promise.resolve());
      }
      lease.close();
    });
    await scheduler.waitFor(Promise.all(all));
    expect([budget.used, budget.waiting]).toEqual([0, 0]);
    expect(peak).toBeLessThanOrEqual(100 + 3 * 60);
  };
  return fc.assert(
    fc.asyncProperty(fc.scheduler(), fc.array(steps, { maxLength: 20, size: 'max' }), check),
    seeded(1000),
  );
});

test('one that leaves while it waits is told so, and keeps nobody else waiting', async () => {
  const budget = new MemoryBudget(100);
  const [first, second, third] = [1, 2, 3].map(() => budget.lease());
  await first.hold(first, 90);
  const [left, waiting] = [second.hold(second, 10), third.hold(third, 10)];
  second.close();
  await expect(left).rejects.toMatchObject({ code: 'client-gone' });
  first.close();
  await waiting;
  expect(budget.used).toBe(10);
});

test('threads and caches shrink with the budget', () => {
  const [small, large] = [256, 8192].map((size) =>
    planMemory({ ...DEFAULT_LIMITS, memoryBytes: size * MIB }, 16, true),
  );
  expect([small.threads, large.threads, large.limits.cacheBytes]).toEqual([1, 16, DEFAULT_LIMITS.cacheBytes]);
  expect(small.workBytes + small.limits.cacheBytes).toBeLessThan(128 * MIB);
});

test('in a process that is tight, a few stalled requests do not keep the others out', { tags: 'long' }, async () => {
  const plan = { limits: { memoryBytes: 1 }, workBytes: 100 * MIB };
  const budget = new MemoryBudget(plan.workBytes);
  const [stalled, next] = [budget.lease(), budget.lease()];
  await stalled.hold(stalled, 40 * MIB);
  let isTight = false;
  const stop = watchMemory(plan, budget, () => (isTight = true));
  await until(() => isTight);
  const admitted = next.hold(next, MIB);
  expect(budget.waiting).toBe(1);
  await admitted.finally(stop);
  expect(budget.used).toBe(41 * MIB);
});

test('while a sink stalls, bodies wait unread and small requests pass; then every record arrives', {
  tags: 'long',
}, async () => {
  const sink = await startSink();
  let goOn = () => {};
  const stall = new Promise((resolve) => (goOn = () => resolve(200)));
  sink.answer = () => stall;
  const folder = tempFolder({
    'p.yaml': `pipelines: { p: { grammar: log, sink: { type: http, url: "${sink.url}" } } }`,
  });
  const server = await startServer({ pipelines: join(folder, 'p.yaml'), limits: { memoryBytes: 200 * MIB } });
  const { memory, spoolSpace } = server.services;
  const answers = Array.from({ length: 24 }, (_, n) =>
    server.post('/v1/pipelines/p', numberedLines(5000, 200, 5000 * n)),
  );
  await until(() => memory.waiting >= 10);
  expect((await server.post('/v1/grammars/json/tokenize', '1')).status).toBe(200);
  expect(memory.used).toBeLessThan(32 * MIB);
  goOn();
  expect((await Promise.all(answers)).map(({ status }) => status)).toEqual(Array(24).fill(200));
  expectEachOnce(numbersIn(sink.accepted.map(({ body }) => body).join('')), 24 * 5000);
  await until(() => memory.used === 0 && spoolSpace.used === 0);
});

test('clients that pause hold next to nothing, and keep nobody waiting', async () => {
  const server = await startServer({ limits: { memoryBytes: 200 * MIB } });
  for (let n = 0; n < 100; n++) {
    const post = await openPost(server.url, '/v1/grammars/json/tokenize?format=counts', { 'content-length': 1e9 });
    await post.send(`${'1 '.repeat(30_000)}"unfinished`);
  }
  await until(() => server.services.threads.jobCount === 100 && server.services.memory.used < 100 * 100);
  expect((await server.post('/v1/grammars/json/tokenize?format=counts', '1 '.repeat(1e6))).json.counts).toEqual({
    NUMBER: 1e6,
  });
});

test('a compile that would outgrow a given budget is refused by its name', { tags: 'long' }, async () => {
  const server = await spawnServer([
    '--max-memory-bytes',
    '256MiB',
    '--max-dfa-states',
    '1M',
    '--max-compile-steps',
    '10G',
    '--max-compile-seconds',
    '300',
  ]);
  const { json } = await server.post('/v1/grammars', oneRule('[^"]*key[^"]{0,400}x'));
  expect(json).toMatchObject({ status: 422, code: 'grammar-too-complex', limit: 'memoryBytes', maximum: 256 * MIB });
  expect((await server.post('/v1/grammars', oneRule('a'))).status).toBe(201);
});
