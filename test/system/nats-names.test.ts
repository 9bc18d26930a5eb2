import { writeFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { pipelinesFile } from '../support/mock-store.js';
import { expectStoredNames, nameContract, storedNames, typeAt, wordsAs } from '../support/name-contract.js';
import { startNats } from '../support/nats.js';
import { httpTo, recordsAt } from '../support/reloading.js';
import { COMMAND, runCommand, spawnServer, startProcess, startServer, until } from '../support/server.js';
import { expectEachOnce, numberedLines, startSink } from '../support/sink.js';

const nats = await startNats();
let prefixes = 0;
const ownFlags = () => ['--nats', nats.url, '--nats-prefix', `names${prefixes++}`];

nameContract(async () => {
  const settings = { nats: nats.url, natsPrefix: `names${prefixes++}` };
  return [await startServer(settings), await startServer(settings)];
});

test('sixteen clients at two replicas get the tokens of the ID in the header, while the name moves a hundred times', async () => {
  const flags = ownFlags();
  const replicas = [await spawnServer(flags), await spawnServer(flags)];
  const versionOfId = new Map();
  const move = async (version) => {
    const { json } = await replicas[version % 2].put('/v1/grammars/shop', wordsAs(`V${version}`));
    expect(json.version).toBe(version);
    versionOfId.set(json.id, version);
  };
  await move(1);
  let isMoving = true;
  const client = async (_, own) => {
    const words = own < 4 ? 50_000 : 10;
    const answers = [];
    while (isMoving) {
      const { json, headers } = await replicas[own % 2].post(
        '/v1/grammars/shop/tokenize?format=counts',
        'ab '.repeat(words),
      );
      answers.push({ id: headers.get('maxmunch-grammar'), counts: json.counts, words });
    }
    return answers;
  };
  const clients = Promise.all(Array.from({ length: 16 }, client));
  for (let version = 2; version <= 101; version++) await move(version);
  // The promise is about what a request finds that starts a second later, however long that then takes.
  await new Promise((resolve) => setTimeout(resolve, 1000));
  expect(await Promise.all(replicas.map((replica) => typeAt(replica, 'shop')))).toEqual(['V101', 'V101']);
  isMoving = false;

  const seen = new Set();
  for (const answers of await clients) {
    const versions = answers.map(({ id }) => versionOfId.get(id));
    expect(answers.map(({ counts }) => counts)).toEqual(
      answers.map(({ words }, n) => ({ [`V${versions[n]}`]: words, REST: words })),
    );
    expect(versions).toEqual(versions.toSorted((a, b) => a - b));
    for (const version of versions) seen.add(version);
  }
  expect(seen.size).toBeGreaterThan(10);
});

test('a name that is in use stays while NATS is down, and outlasts its kill', async () => {
  const own = await startNats();
  const [one, two] = [await startServer({ nats: own.url }), await startServer({ nats: own.url })];
  await one.put('/v1/grammars/shop', wordsAs('A'));
  await own.stop('SIGKILL');
  await until(() => [one, two].every(({ log }) => log.join().includes('NATS is lost')));
  await new Promise((resolve) => setTimeout(resolve, 200));
  const moved = await one.put('/v1/grammars/shop', wordsAs('B'));
  expect([await typeAt(one, 'shop'), await typeAt(two, 'shop'), moved.status]).toEqual(['A', 503, 503]);
  await own.start();
  await until(async () => (await typeAt(two, 'shop')) === 'A');
});

test('names of format 1 are migrated, and a check finds them there', async () => {
  const [flags, dataDir] = [ownFlags(), storedNames()];
  const migrate = (...more) => runCommand(['migrate', '--data-dir', dataDir, ...more]);
  expect([migrate(...flags).stdout, migrate(...flags).stdout]).toEqual([
    expect.stringContaining('Shop.eu copied'),
    expect.stringContaining('Shop.eu was there'),
  ]);
  await expectStoredNames(await spawnServer(flags));
  const file = pipelinesFile({ app: { grammar: 'Shop.eu@1', sink: 'nats' } });
  expect(runCommand(['check', '--pipelines', file, ...flags]).status).toBe(0);

  const others = ownFlags();
  await (await spawnServer(others)).put('/v1/grammars/Shop.eu', wordsAs('A'));
  expect(migrate(...others)).toMatchObject({ status: 1, stderr: expect.stringContaining('another grammar') });
});

test('a worker follows a name, and at SIGHUP takes a waiting batch to the mended sink and starts a new pipeline', async () => {
  const flags = ownFlags();
  const [well, broken, mended] = [await startSink(), await startSink(), await startSink()];
  broken.answer = () => 503;
  const app = { grammar: 'shop', include: ['tokens'], sinks: { well: httpTo(well), other: httpTo(broken) } };
  const added = { grammar: 'log', sink: httpTo(well) };
  await (await spawnServer(flags)).put('/v1/grammars/shop', wordsAs('A'));
  const server = await spawnServer([...flags, '--pipelines', pipelinesFile({ app, added })]);
  const file = pipelinesFile({ app });
  const worker = startProcess(process.execPath, [COMMAND, 'worker', '--threads', '1', '--pipelines', file, ...flags]);
  await worker.waitFor(/taking batches/);
  await server.post('/v1/pipelines/app/queue', numberedLines(100, 3));
  await worker.waitFor(/will be tried again/);
  await server.post('/v1/pipelines/added/queue', '100');

  writeFileSync(
    file,
    JSON.stringify({ pipelines: { app: { ...app, sinks: { ...app.sinks, other: httpTo(mended) } }, added } }),
  );
  worker.child.kill('SIGHUP');
  await until(() => recordsAt(mended).length === 100 && recordsAt(well).length >= 101);
  expectEachOnce(
    recordsAt(well).map(({ message }) => Number.parseInt(message, 10)),
    101,
  );

  await server.put('/v1/grammars/shop', wordsAs('B'));
  await until(async () => {
    await server.post('/v1/pipelines/app/queue', 'abc');
    return recordsAt(mended).at(-1).lex.tokens[0].type === 'B';
  });
  worker.child.kill('SIGTERM');
  expect(await worker.exited).toEqual([0, null]);
});
