import { afterAll, beforeAll, expect, test } from 'vitest';
import { runHere } from '../../../src/service/jobs/run.js';
import { ThreadPool } from '../../../src/service/jobs/thread-pool.js';
import { jobWith } from '../../logs/support.js';
import { startThreads } from '../../support/jobs.js';
import { cut } from '../../support/lexers.js';
import { PEM_LINES } from '../../support/secrets.js';
import { until } from '../../support/server.js';

const [pool, commandPool] = [new ThreadPool(2), new ThreadPool(2, true)];
beforeAll(() => Promise.all([pool, commandPool].map(startThreads)));
afterAll(() => Promise.all([pool.close(), commandPool.close()]));

async function outcomeOf(run, job, chunks) {
  const parts = [];
  const totals = await run(job, chunks, (bytes) => void parts.push(Buffer.from(bytes))).catch((error) => error.message);
  return { totals, output: Buffer.concat(parts) };
}

const spread = pool.run.bind(pool);
const lines = Array.from({ length: 120_000 }, (_, n) => `line ${n} from 10.0.${n % 256}.7 ${'and on '.repeat(n % 9)}`);
const records = lines.map((log, n) => (n % 5000 === 7 ? '{"broken' : JSON.stringify({ n, log })));

test.each([
  ['lines', { mask: 'personal' }, lines.join('\r\n')],
  ['NDJSON with broken records', { input: 'ndjson', redact: 'IPV4' }, records.join('\n')],
  ['an array', { input: 'json', mask: 'IPV4' }, `[${records.join('\n,')}]`],
  ['output too large to gather', { include: 'tokens' }, lines.slice(0, 45_000).join('\n')],
  ['records longer than a part', {}, lines.toSpliced(50_000, 0, 'x 1 '.repeat(700_000)).join('\n')],
  [
    'keys that cross every cut',
    { mask: 'secrets' },
    `${[PEM_LINES[0], ...Array(60).fill(PEM_LINES[1])].join('\n')}\n`.repeat(1500),
  ],
])('%s: several threads give what one gives', { tags: 'long' }, async (_name, settings, body) => {
  const job = await jobWith({ grammar: 'log', ...settings });
  const chunks = [...cut(Buffer.from(body), [65_536, 1000, 300_000])];
  const one = await outcomeOf(runHere, job, chunks);
  expect(one.output.includes(PEM_LINES[1])).toBe(false);
  for (const threads of [pool, commandPool]) {
    const several = await outcomeOf(threads.run.bind(threads), job, chunks);
    expect([several.totals, several.output.equals(one.output)]).toEqual([one.totals, true]);
  }
});

test('the records before a fault of the input are written', async () => {
  const failing = async function* () {
    yield Buffer.from(`${lines.join('\n')}\n`);
    throw new Error('cut short');
  };
  const { totals, output } = await outcomeOf(spread, await jobWith({ include: '' }), failing());
  expect([totals, output.toString().split('\n').length - 1]).toEqual(['cut short', lines.length]);
});

test('a failed write ends the job, and the pool goes on working', async () => {
  const job = await jobWith({ include: '' });
  const body = [Buffer.from(lines.join('\n'))];
  let writes = 0;
  const send = () => (++writes < 3 ? undefined : Promise.reject(new Error('gone')));
  await expect(pool.run(job, body, send)).rejects.toThrow('gone');
  expect([writes, (await outcomeOf(spread, job, body)).totals.records]).toEqual([3, lines.length]);
});

test('a thread that ends between two parts is replaced', async () => {
  const own = new ThreadPool(1);
  const written = [];
  const input = async function* () {
    yield Buffer.from(`${lines.slice(0, 1000).join('\n')}\n`);
    await until(() => written.length > 0);
    await [...own.hands.threads][0].worker.terminate();
    yield Buffer.from(lines.slice(0, 1000).join('\n'));
  };
  const totals = await own.run(await jobWith(), input(), () => void written.push(1));
  await own.close();
  expect(totals.records).toBe(2000);
});
