import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { stringify } from 'yaml';
import { oneRule, repoFile } from '../../support/lexers.js';
import { startServer, tempFolder } from '../../support/server.js';

const server = await startServer();

test('a new grammar is a 201, and the same one in YAML a 200 with the same ID', async () => {
  const grammar = { name: 'first', ...oneRule('(a|b)*abb') };
  const created = await server.post('/v1/grammars', grammar, { 'content-type': 'application/json' });
  expect(created.status).toBe(201);
  expect(created.json).toEqual({
    id: expect.stringMatching(/^[0-9a-f]{32}$/),
    name: 'first',
    types: ['T', '@error'],
    stats: { nfaStates: 8, dfaStates: 4, minimalStates: 4, byteClasses: 3, tableBytes: expect.any(Number) },
    warnings: [],
  });
  const again = await server.post('/v1/grammars', stringify({ ...grammar, name: 'second' }), {
    'content-type': 'application/x-www-form-urlencoded',
  });
  expect([again.status, again.json]).toEqual([200, created.json]);
  expect(again.headers.get('location')).toBe(`/v1/grammars/${created.json.id}`);
  expect((await server.get(created.headers.get('location'))).json).toEqual({ ...created.json, grammar });
});

test('a bad grammar is a problem that lists every mistake', async () => {
  const answer = await server.post('/v1/grammars', {
    rules: [
      { type: 'A', pattern: 'a(' },
      { type: 'B', patern: 'b' },
    ],
  });
  expect(answer.headers.get('content-type')).toMatch(/^application\/problem\+json/);
  expect(answer.json).toMatchObject({
    status: 422,
    code: 'invalid-grammar',
    problems: [{ path: '/rules/0/pattern', column: 2 }, { path: '/rules/1' }, { path: '/rules/1/patern' }],
  });
});

test('grammars survive a restart, and a delete does too', async () => {
  const dataDir = tempFolder();
  const first = await startServer({ dataDir });
  const [kept, deleted] = await Promise.all(
    ['k+', 'd+'].map(async (pattern) => (await first.post('/v1/grammars', oneRule(pattern))).json.id),
  );
  expect((await first.delete(`/v1/grammars/${deleted}`)).status).toBe(204);
  expect((await first.post(`/v1/grammars/${deleted}/tokenize`, 'd')).status).toBe(404);
  await first.close();

  const second = await startServer({ dataDir });
  expect((await second.post(`/v1/grammars/${kept}/tokenize?fields=text`, 'kk')).json.tokens).toEqual([{ text: 'kk' }]);
  expect((await second.delete(`/v1/grammars/${deleted}`)).json.code).toBe('grammar-not-found');
});

test('the list comes in pages', async () => {
  const own = await startServer();
  const ids = [];
  for (const letter of 'abcde')
    ids.push((await own.post('/v1/grammars', { name: letter, ...oneRule(letter) })).json.id);
  const pages = [(await own.get('/v1/grammars?limit=2')).json];
  while (pages.at(-1).next) pages.push((await own.get(`/v1/grammars?limit=2&after=${pages.at(-1).next}`)).json);
  expect(pages.map((page) => page.grammars.length)).toEqual([2, 2, 1]);
  expect(pages.flatMap((page) => page.grammars)).toEqual(
    ids.toSorted().map((id) => ({ id, name: 'abcde'[ids.indexOf(id)] })),
  );
  expect(pages[0].named).toEqual(expect.arrayContaining(['c', 'json', 'log']));
});

test('every built-in works by name and by ID, and cannot be deleted', { tags: 'long' }, async () => {
  for (const name of (await server.get('/v1/grammars')).json.named) {
    const { id } = (await server.get(`/v1/grammars/${name}`)).json;
    for (const reference of [name, id]) {
      expect((await server.post(`/v1/grammars/${reference}/tokenize`, '1')).json.summary.bytes).toBe(1);
      expect((await server.delete(`/v1/grammars/${reference}`)).status).toBe(405);
    }
  }
});

test('a mounted folder serves its files by base name, and a bad one stops the start', { tags: 'long' }, async () => {
  const own = await startServer({
    grammars: tempFolder({ 'my.digits.yml': stringify(oneRule('\\d+')), 'notes.txt': '?' }),
  });
  expect((await own.post('/v1/grammars/my.digits/tokenize?format=counts', '12')).json.counts).toEqual({ T: 1 });
  await expect(startServer({ grammars: tempFolder({ 'bad.json': '{"rules": 1}' }) })).rejects.toThrow(
    /bad\.json is not a valid grammar/,
  );
});

test.each([
  ['/v1/grammars/jsn', 404, 'Did you mean "json"?'],
  ['/v1/grammars/..%2F..%2Fpackage', 404, 'There is no grammar'],
  ['/v1/grammars/%zz', 400, 'not a valid url'],
  ['/v1/grammars?limit=0', 400, '"limit" must be >= 1'],
  ['/v1/grammars/json/tokenize', 405, 'takes POST, not GET'],
  ['/v2', 404, 'There is no route GET /v2'],
])('GET %s is a %i problem', async (path, status, detail) => {
  expect((await server.get(path)).json).toMatchObject({ status, detail: expect.stringContaining(detail) });
});

test('the committed OpenAPI description is current (npm run openapi)', async () => {
  expect((await server.get('/openapi.json')).json).toEqual(
    JSON.parse(readFileSync(repoFile('openapi/openapi.json'), 'utf8')),
  );
  expect((await server.get('/docs')).text).toContain('swagger-ui');
  expect((await server.get('/healthz')).json).toEqual({ status: 'ok' });
});

test('every example in the description works', async () => {
  let examples = 0;
  for (const [path, { post }] of Object.entries((await server.get('/openapi.json')).json.paths)) {
    // A pipeline's name is the operator's to choose.
    if (!post || path.includes('/pipelines/')) continue;
    const url = path.replace(
      /\{(\w+)\}/g,
      (_, name) => post.parameters.find((parameter) => parameter.name === name).example,
    );
    for (const [type, { example }] of Object.entries(post.requestBody.content)) {
      expect((await server.post(url, example, { 'content-type': type })).status, `${url} ${type}`).toBeLessThan(300);
      examples++;
    }
  }
  expect(examples).toBeGreaterThanOrEqual(4);
});

test('a lex file is converted, and what is left out is named with its line', async () => {
  const lex = Buffer.from('/* caf\xe9 */\n%%\n[0-9]+  { count++; return INT; }\n" "  ;\n', 'latin1');
  const { status, json } = await server.post('/v1/grammars?from=flex', lex);
  expect([status, json.warnings]).toMatchObject([201, [{ code: 'lex-code-ignored', line: 3 }]]);
  expect((await server.get(`/v1/grammars/${json.id}`)).json.grammar.rules[0]).toEqual({
    type: 'INT',
    pattern: '[0-9]+',
  });
  expect((await server.post(`/v1/grammars/${json.id}/tokenize?format=counts`, '1 2')).json.counts).toEqual({ INT: 2 });
  expect((await server.post('/v1/grammars?from=flex', '%%\na  REJECT;\n')).json).toMatchObject({
    status: 422,
    problems: [{ line: 2 }],
  });
  expect((await server.post('/v1/grammars', '%%\na  ;\n')).json.problems[0].hint).toContain('from=flex');
});
