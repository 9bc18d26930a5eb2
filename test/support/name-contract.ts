import { cpSync } from 'node:fs';
import { expect, test } from 'vitest';
import { repoFile } from './lexers.js';
import { tempFolder } from './server.js';

export const wordsAs = (type, rest = {}) => ({
  ...rest,
  rules: [
    { type, pattern: '(?<word>[a-z]+)' },
    { type: 'REST', pattern: '[^a-z]+' },
  ],
});

export const typeAt = async (server, reference) => {
  const { json, status } = await server.post(`/v1/grammars/${reference}/tokenize`, 'abc');
  return json.tokens?.[0].type ?? status;
};

/** A --data-dir with the grammars and names of the first format. */
export function storedNames() {
  const dataDir = tempFolder();
  for (const part of ['format-1', 'names-1'])
    cpSync(repoFile(`test/fixtures/stored/${part}`), dataDir, { recursive: true });
  return dataDir;
}

export async function expectStoredNames(server) {
  const [first, third] = ['2e64f2e8c811ce272e901ac4c6380d74', '8ca36afe1887c08cd0fc2b7bd2a0e41f'];
  expect((await server.get('/v1/grammars/Shop.eu/versions')).json.versions).toEqual([
    { version: 3, id: third, time: '2027-01-02T09:03:00.000Z' },
    { version: 1, id: first, time: '2027-01-02T09:01:00.000Z' },
  ]);
  for (const [reference, id] of [
    ['Shop.eu', third],
    ['Shop.eu@1', first],
    ['csv', first],
  ])
    expect((await server.get(`/v1/grammars/${reference}`)).json.id).toBe(id);
}

/** What holds wherever names are kept. `open` gives two servers on one new store. */
export function nameContract(open) {
  test('of PUTs at once, each gets a version of its own', async () => {
    const servers = await open();
    const answers = await Promise.all(
      Array.from({ length: 12 }, (_, n) => servers[n % 2].put('/v1/grammars/shop', wordsAs(`T${n}`))),
    );
    const given = answers.map(({ json: { version, id } }) => ({ version, id })).sort((a, b) => b.version - a.version);
    expect(given.map(({ version }) => version)).toEqual([12, 11, 10, 9, 8, 7, 6, 5, 4, 3, 2, 1]);
    expect(answers.filter(({ status }) => status === 201)).toHaveLength(1);
    for (const server of servers)
      expect((await server.get('/v1/grammars/shop/versions')).json.versions).toMatchObject(given);
  });

  test('of PUTs at once with If-Match, one wins', async () => {
    const servers = await open();
    const etag = (await servers[0].put('/v1/grammars/shop', wordsAs('A'))).headers.get('etag');
    const put = (n) => servers[n % 2].put('/v1/grammars/shop', wordsAs(`T${n}`), { 'if-match': etag });
    const statuses = (await Promise.all([0, 1, 2, 3].map(put))).map(({ status }) => status);
    expect([statuses.toSorted(), await typeAt(servers[1], 'shop@2')]).toEqual([
      [200, 412, 412, 412],
      `T${statuses.indexOf(200)}`,
    ]);
  });

  test('a name never points at a grammar that another replica deletes meanwhile', async () => {
    const [one, other] = await open();
    for (let n = 0; n < 10; n++) {
      const { id } = (await one.post('/v1/grammars', wordsAs(`T${n}`))).json;
      await Promise.all([one.put(`/v1/grammars/n${n}`, wordsAs(`T${n}`)), other.delete(`/v1/grammars/${id}`)]);
      expect((await other.get('/v1/grammars')).json.grammars.map((grammar) => grammar.id)).toContain(id);
    }
  });

  test('names that differ in case or after a dot are apart', async () => {
    const [one, other] = await open();
    const names = ['Shop', 'shop', 'shop.1', 'shop.eu'];
    for (const [n, name] of names.entries())
      expect((await one.put(`/v1/grammars/${name}`, wordsAs(`T${n}`))).status).toBe(201);
    expect(await Promise.all(names.map((name) => typeAt(other, name)))).toEqual(['T0', 'T1', 'T2', 'T3']);
    expect((await other.get('/v1/grammars')).json.names.map(({ name }) => name)).toEqual(names);
  });
}
