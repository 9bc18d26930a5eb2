import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { expectStoredNames, nameContract, storedNames, typeAt, wordsAs } from '../../support/name-contract.js';
import { httpTo, metric, recordsAt, startReloading } from '../../support/reloading.js';
import { spawnServer, startServer, tempFolder, until } from '../../support/server.js';
import { startSink } from '../../support/sink.js';

const server = await startServer({ grammars: tempFolder({ 'mine.json': JSON.stringify(wordsAs('MINE')) }) });
const put = (name, body, headers) => server.put(`/v1/grammars/${name}`, body, headers);

nameContract(async () => {
  const first = await startServer();
  return [first, await startServer({ dataDir: first.settings.dataDir })];
});

test('a name moves, goes back, and keeps its versions', async () => {
  const [first, second, again] = [
    await put('a', wordsAs('A')),
    await put('a', wordsAs('B')),
    await put('a', wordsAs('B')),
  ];
  expect([first, second, again].map(({ status, json }) => [status, json.name, json.version])).toEqual([
    [201, 'a', 1],
    [200, 'a', 2],
    [200, 'a', 2],
  ]);
  expect(await Promise.all(['a', 'a@1', 'a@2', 'a@3', 'a@0', 'a@x'].map((name) => typeAt(server, name)))).toEqual([
    'B',
    'A',
    'B',
    404,
    404,
    404,
  ]);
  expect((await put('a', { id: first.json.id })).json).toMatchObject({ id: first.json.id, version: 3 });
  expect((await put('a', 'id: a@2')).json).toMatchObject({ id: second.json.id, version: 4 });
  const read = await server.get('/v1/grammars/a');
  expect([read.json.version, read.headers.get('etag'), read.json.grammar]).toEqual([4, '"4"', wordsAs('B')]);
  expect((await server.get('/v1/grammars/a/versions')).json.versions[3]).toEqual({
    version: 1,
    id: first.json.id,
    time: expect.stringMatching(/^\d{4}-.*Z$/),
  });
});

test('a name goes wherever an ID does, and each scan says which it has used', { tags: 'long' }, async () => {
  const { id } = (await put('b', wordsAs('B'))).json;
  const logId = (await server.get('/v1/grammars/log')).json.id;
  const inline = { grammar: 'b@1', text: 'x' };
  for (const [path, body, used = id] of [
    ...['tokenize', 'records', 'events', 'stats'].map((route) => [`grammars/b/${route}`, 'x']),
    ...['tokenize', 'records', 'explain'].map((route) => [route, inline]),
    ['grammars/b@1/tokenize?format=binary', 'x '.repeat(100_000)],
    ['grammars/log/tokenize', 'x', logId],
    ['grammars/auto/records', 'x', 'auto'],
    ['grammars/b@1,log,auto/records', 'x', `${id},${logId},auto`],
  ]) {
    const { status, headers } = await server.post(`/v1/${path}`, body);
    expect([status, headers.get('maxmunch-grammar')], path).toEqual([200, used]);
  }
  expect((await server.post('/v1/grammars/b@1,auto/records', 'x')).json.lex.data.format).toBe('b');
  for (const route of ['analysis', 'automaton']) expect((await server.get(`/v1/grammars/b/${route}`)).status).toBe(200);
  const heir = { grammar: { extends: 'b', rules: [{ type: 'X', literal: 'x' }] } };
  expect((await server.post('/v1/check', heir)).json.types).toEqual(['X', 'B', 'REST', '@error']);
  await put('b', wordsAs('C'));
  expect((await server.post('/v1/check', heir)).json.types).toContain('C');
});

test('a request uses one version from start to end', async () => {
  const { id } = (await put('moved', wordsAs('OLD'))).json;
  const body = async function* () {
    yield 'a '.repeat(100_000);
    await until(() => server.services.threads.jobCount > 0);
    await put('moved', wordsAs('NEW'));
    yield 'a '.repeat(100_000);
  };
  const { json, headers } = await server.post(
    '/v1/grammars/moved/tokenize?format=counts',
    ReadableStream.from(body()).pipeThrough(new TextEncoderStream()),
  );
  expect([json.counts, headers.get('maxmunch-grammar')]).toEqual([{ OLD: 200_000, REST: 200_000 }, id]);
});

test('a precondition is a version, an ID or *, and a PUT that fails it stores nothing', async () => {
  expect((await put('d', wordsAs('D'), { 'if-match': '*' })).status).toBe(412);
  const { id } = (await put('d', wordsAs('D'), { 'if-none-match': '*' })).json;
  for (const tag of ['1', '"1"', 'W/"1"', '"7", "1"', '*', id, `"${id}"`])
    expect((await put('d', wordsAs('D'), { 'if-match': tag })).status, tag).toBe(200);
  const before = (await server.get('/v1/grammars')).json;
  for (const headers of [{ 'if-match': '"2"' }, { 'if-match': '' }, { 'if-none-match': '*' }])
    expect((await put('d', wordsAs('UNSTORED'), headers)).json).toMatchObject({ status: 412, version: 1, id });
  expect((await server.delete('/v1/grammars/d', { 'if-match': '"2"' })).status).toBe(412);
  expect((await server.get('/v1/grammars')).json).toEqual(before);
});

test.each([
  ['log', wordsAs('A'), 409],
  ['auto', wordsAs('A'), 409],
  ['mine', wordsAs('A'), 409],
  ...['a@1', 'a,b', '..%2Fx', '.x', 'x'.repeat(65), '0'.repeat(32)].map((name) => [name, wordsAs('A'), 400]),
  ['e', { id: '0'.repeat(32) }, 404],
  ['e', { rules: [{ type: 'A', pattern: '(' }] }, 422],
  ['e', wordsAs('A', { tests: [{ text: 'a', tokens: [['B', 'a']] }] }), 422],
])('PUT %s with %j is a %d', async (name, body, status) => {
  expect([(await put(name, body)).status, await typeAt(server, 'e')]).toEqual([status, 404]);
});

test('the ID that a name points at cannot be deleted, and no version is given twice', async () => {
  const ids = [(await put('f', wordsAs('F1'))).json.id, (await put('f', wordsAs('F2'))).json.id];
  const remove = async (reference) => (await server.delete(`/v1/grammars/${reference}`)).status;
  expect([await remove(ids[1]), await remove('f@1'), await remove(ids[0])]).toEqual([409, 405, 204]);
  expect((await server.get('/v1/grammars/f@1')).json.detail).toContain('has been deleted');
  expect([await remove('f'), await remove('f'), await typeAt(server, 'f'), await typeAt(server, 'f@2')]).toEqual([
    204, 404, 404, 404,
  ]);
  expect([await typeAt(server, ids[1]), await remove(ids[1])]).toEqual(['F2', 204]);
  expect((await put('f', wordsAs('F3'))).json.version).toBe(4);
});

test('naming needs a manage key, and names are limited like grammars', async () => {
  const own = await startServer({
    tokenizeKeys: ['tokenize-key'],
    manageKeys: ['manage-key'],
    limits: { storedGrammars: 1 },
  });
  const status = async (name, key) =>
    (await own.put(`/v1/grammars/${name}`, wordsAs('A'), { authorization: `Bearer ${key}` })).status;
  expect([
    await status('a', 'none'),
    await status('a', 'tokenize-key'),
    await status('a', 'manage-key'),
    await status('b', 'manage-key'),
  ]).toEqual([401, 403, 201, 507]);
});

test('a name outlasts a kill', { tags: 'long' }, async () => {
  const env = { MAXMUNCH_DATA_DIR: tempFolder() };
  const killed = await spawnServer([], { env });
  for (const type of ['A', 'B']) await killed.put('/v1/grammars/shop', wordsAs(type));
  killed.child.kill('SIGKILL');
  const next = await startServer({ dataDir: env.MAXMUNCH_DATA_DIR });
  expect([await typeAt(next, 'shop'), await typeAt(next, 'shop@1')]).toEqual(['B', 'A']);
});

test('names of format 1 open, and a built-in that came later hides none', { tags: 'long' }, async () => {
  const own = await startServer({ dataDir: storedNames() });
  await expectStoredNames(own);
  expect((await own.put('/v1/grammars/csv', wordsAs('OWN'))).json.version).toBe(2);
  expect((await own.post('/v1/check', { grammar: { extends: 'csv', rules: [] } })).json.types[0]).toBe('OWN');
  expect((await own.get('/v1/grammars')).json.named).not.toContain('csv');
});

test.each([
  ['{"format":1,"name":"Shop.eu","vers', 'name-damaged', 200],
  ['{"format":1,"name":"Shop.eu","version":2,"id":null,"time":""}', 'name-damaged', 200],
  ['{"format":2}', 'name-format-unknown', 500],
])('a latest version that holds %s is never passed over', async (text, code, repaired) => {
  const dataDir = storedNames();
  writeFileSync(join(dataDir, 'names/=53hop=2eeu/3.json'), text);
  const own = await startServer({ dataDir });
  expect((await own.get('/v1/grammars/Shop.eu')).json).toMatchObject({ status: 500, code });
  expect((await own.get('/v1/grammars')).json.names[0].error).toContain('Shop.eu');
  expect((await own.put('/v1/grammars/Shop.eu', wordsAs('A'))).status).toBe(repaired);
});

test('a pipeline follows its name, but not to a version that lacks what it masks', { tags: 'long' }, async () => {
  const sink = await startSink();
  const first = await startServer();
  await first.put('/v1/grammars/shop', wordsAs('PIN'));
  const app = { grammar: 'shop', mask: ['PIN'], include: [], sink: httpTo(sink) };
  const own = await startReloading({ app, fixed: { ...app, grammar: 'shop@1' } }, { dataDir: first.settings.dataDir });
  const through = async (pipeline) => {
    const { headers } = await own.post(`/v1/pipelines/${pipeline}`, 'abc 12');
    return [recordsAt(sink).at(-1).message, headers.get('maxmunch-grammar'), await metric(own, 'pipeline_behind')];
  };
  const digits = {
    rules: [
      { type: 'PIN', pattern: '\\d+' },
      { type: 'REST', pattern: '\\D+' },
    ],
  };
  const { id } = (await own.put('/v1/grammars/shop', digits)).json;
  expect([await through('app'), (await through('fixed'))[0]]).toEqual([['abc <PIN>', id, 0], '<PIN> 12']);
  expect((await own.put('/v1/grammars/shop', wordsAs('WORD'))).json.warnings).toMatchObject([
    { code: 'pipeline-behind' },
  ]);
  expect(await through('app')).toEqual(['abc <PIN>', id, 1]);
  // From another process.
  await first.put('/v1/grammars/shop', { id: 'shop@1' });
  await until(async () => (await through('app'))[0] === '<PIN> 12');
  expect([await metric(own, 'pipeline_behind'), await metric(own, 'records_received_total')]).toEqual([
    0,
    recordsAt(sink).length,
  ]);
  expect((await own.delete('/v1/grammars/shop')).status).toBe(409);
  await first.delete('/v1/grammars/shop');
  await until(async () => (await own.post('/v1/pipelines/app', 'abc')).json.code === 'pipeline-unavailable');
});
