import { cpSync, mkdirSync, readdirSync, readFileSync, rmSync, symlinkSync, utimesSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { oneRule, repoFile } from '../../support/lexers.js';
import { COMMAND, clientOf, spawnServer, startProcess, startServer, tempFolder, until } from '../../support/server.js';

// Written by the first release. Never change these files: a later format adds a folder beside this one.
const FORMAT_1 = repoFile('test/fixtures/stored/format-1/');
const expectations = JSON.parse(readFileSync(new URL('expected.json', FORMAT_1), 'utf8'));

function dataFolder() {
  const dataDir = tempFolder();
  cpSync(new URL('grammars', FORMAT_1), join(dataDir, 'grammars'), { recursive: true });
  return dataDir;
}

test.each(expectations)(
  'the stored grammar $id opens whole, and posting it gives that ID and that file',
  { tags: 'long' },
  async ({ id, posted, text, tokens }) => {
    const stored = readFileSync(new URL(`grammars/${id}.json`, FORMAT_1), 'utf8');
    const old = await startServer({ dataDir: dataFolder() });
    expect((await old.get(`/v1/grammars/${id}`)).json.grammar).toEqual(JSON.parse(stored).grammar);
    expect((await old.post(`/v1/grammars/${id}/tokenize`, text)).json.tokens).toEqual(tokens);

    const fresh = await startServer();
    expect((await fresh.post('/v1/grammars', posted)).json.id).toBe(id);
    expect(readFileSync(join(fresh.settings.dataDir, 'grammars', `${id}.json`), 'utf8')).toBe(stored);
  },
);

test.each([
  ['cut short', (text) => text.slice(0, 50)],
  ['empty', () => ''],
  ['changed', (text) => text.replace('"type":"', '"type":"X')],
  ['not a grammar', () => '{"format":1,"grammar":{"rules":7}}'],
])(
  'a file that is %s is reported, stops no other, and is repaired by posting again',
  { tags: 'long' },
  async (_fault, spoil) => {
    const [damaged, sound] = expectations;
    const dataDir = dataFolder();
    const path = join(dataDir, 'grammars', `${damaged.id}.json`);
    writeFileSync(path, spoil(readFileSync(path, 'utf8')));
    const server = await startServer({ dataDir });
    await until(() => server.log.join('').includes(`${damaged.id} is damaged`));
    expect((await server.get(`/v1/grammars/${damaged.id}`)).json.code).toBe('grammar-damaged');
    expect((await server.get(`/v1/grammars/${sound.id}`)).status).toBe(200);
    expect((await server.get('/v1/grammars')).json.grammars.filter(({ error }) => error)).toMatchObject([
      { id: damaged.id },
    ]);
    expect((await server.post('/v1/grammars', damaged.posted)).status).toBe(201);
    expect((await (await startServer({ dataDir })).get(`/v1/grammars/${damaged.id}`)).status).toBe(200);
  },
);

test.each([
  ['a folder', (path) => mkdirSync(path)],
  ['a link to itself', (path) => symlinkSync(path, path)],
])('an entry that is %s is reported by itself, and not as a full disk', async (_fault, make) => {
  const id = '0'.repeat(32);
  const dataDir = dataFolder();
  make(join(dataDir, 'grammars', `${id}.json`));
  const server = await startServer({ dataDir });
  const { grammars } = (await server.get('/v1/grammars')).json;
  expect(grammars).toHaveLength(expectations.length + 1);
  expect(grammars.filter(({ error }) => error)).toMatchObject([{ id, error: expect.stringContaining('be read') }]);
  expect((await server.get(`/v1/grammars/${id}`)).json).toMatchObject({ status: 500, code: 'grammar-unreadable' });
});

test('a folder that cannot be read is not taken for a full disk', async () => {
  const server = await startServer();
  const folder = join(server.settings.dataDir, 'grammars');
  symlinkSync(folder, folder);
  expect((await server.get('/v1/grammars')).json).toMatchObject({ status: 500, code: 'storage-unreadable' });
});

test('a file from a later release is named as that, and never overwritten', async () => {
  const [{ id, posted }] = expectations;
  const dataDir = dataFolder();
  writeFileSync(join(dataDir, 'grammars', `${id}.json`), '{"format":99}');
  expect((await (await startServer({ dataDir })).post('/v1/grammars', posted)).json.code).toBe(
    'grammar-format-unknown',
  );
  expect(readFileSync(join(dataDir, 'grammars', `${id}.json`), 'utf8')).toBe('{"format":99}');
});

test('every 201 survives kill -9 during writes, and nothing is damaged', { tags: 'long' }, async () => {
  const env = { MAXMUNCH_DATA_DIR: tempFolder() };
  const created = [];
  let next = 0;
  for (const more of [5, 17, 29]) {
    const server = await spawnServer([], { env });
    const goal = created.length + more;
    const writer = async () => {
      for (;;) {
        const { status, json } = await server.post('/v1/grammars', {
          description: 'x'.repeat(50_000),
          ...oneRule(`a{${++next}}`),
        });
        if (status === 201 && created.push(json.id) === goal) server.child.kill('SIGKILL');
      }
    };
    await Promise.allSettled(Array.from({ length: 8 }, writer));
    expect(await server.exited).toEqual([null, 'SIGKILL']);
  }
  const { grammars } = (await (await spawnServer([], { env })).get('/v1/grammars?limit=1000')).json;
  expect(grammars.map(({ id }) => id)).toEqual(expect.arrayContaining(created));
  expect(grammars.filter(({ error }) => error)).toEqual([]);
});

test('what a crash left half written is cleared away at the start', async () => {
  const dataDir = dataFolder();
  const path = join(dataDir, 'grammars', `${'a'.repeat(32)}.json.12345`);
  writeFileSync(path, '{');
  utimesSync(path, 0, 0);
  await startServer({ dataDir });
  expect(readdirSync(join(dataDir, 'grammars'))).toHaveLength(expectations.length);
});

test('a disk that takes no more gives a clear error, leaves no file, and stops nothing else', {
  tags: 'long',
}, async () => {
  const env = { MAXMUNCH_DATA_DIR: tempFolder(), MAXMUNCH_PORT: '0' };
  const limited = startProcess('sh', ['-c', 'ulimit -f 1 && exec "$@"', 'sh', process.execPath, COMMAND, 'serve'], {
    env,
  });
  const server = clientOf((await limited.waitFor(/maxmunch is listening on (\S+),/))[1]);
  const { json } = await server.post('/v1/grammars', { description: 'x'.repeat(5000), ...oneRule('a') });
  expect(json).toMatchObject({ status: 507, code: 'storage-failed', detail: expect.stringContaining('--data-dir') });
  expect(readdirSync(join(env.MAXMUNCH_DATA_DIR, 'grammars'))).toEqual([]);
  expect((await server.post('/v1/grammars/json/tokenize', '1')).status).toBe(200);
});

test('a folder that cannot be written to is an error until it can', async () => {
  const server = await startServer();
  const folder = join(server.settings.dataDir, 'grammars');
  writeFileSync(folder, '');
  expect((await server.post('/v1/grammars', oneRule('a'))).json).toMatchObject({
    status: 507,
    detail: expect.stringContaining('not a folder'),
  });
  rmSync(folder);
  mkdirSync(folder);
  expect((await server.post('/v1/grammars', oneRule('a'))).status).toBe(201);
});

test('the number of stored grammars is bounded', async () => {
  const server = await startServer({ limits: { storedGrammars: 2 } });
  const answers = await Promise.all([...'abcd'].map((letter) => server.post('/v1/grammars', oneRule(letter))));
  expect(answers.map(({ json }) => json.limit ?? 'stored').sort()).toEqual([
    'stored',
    'stored',
    'storedGrammars',
    'storedGrammars',
  ]);
  expect(
    (await server.post('/v1/grammars', oneRule('abcd'[answers.findIndex(({ status }) => status === 201)]))).status,
  ).toBe(200);
});
