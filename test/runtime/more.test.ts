import { expect, test } from 'vitest';
import { compile } from '../../src/index.js';
import { pairs, problemsOf } from '../support/lexers.js';
import { runCommand, startServer, tempFolder } from '../support/server.js';

const grammar = {
  rules: [
    { type: 'NAME', pattern: '[a-z]+' },
    { type: 'SPACE', pattern: '\\s+', skip: true },
    { type: 'PART', literal: '(', more: true, push: 'one' },
  ],
  modes: {
    one: [
      { type: 'NOTE', pattern: '\\)(?<mark>!?)', pop: true },
      { type: 'GONE', literal: ')-', pop: true, skip: true },
      { include: 'deep' },
    ],
    deep: [
      { type: 'PART', literal: ')', more: true, pop: true },
      { type: 'PART', literal: '(', more: true, push: 'deep' },
      { type: 'PART', pattern: '[^?]', more: true },
    ],
  },
};
const server = await startServer();

test('the last rule gives the type, skip and groups, and pieces without one are an error', () => {
  const tokens = compile(grammar).tokenize('(é(b))! (c)- (d??) (e', { groupSpans: true });
  expect(tokens.map(({ type, text }) => `${type} ${text}`)).toEqual([
    'NOTE (é(b))!',
    '@error (d??',
    'NOTE )',
    '@error (e',
  ]);
  expect(tokens[0]).toMatchObject({ groups: { mark: '!' }, groupSpans: { mark: [7, 1] } });
});

test('a cursor follows the modes of the pieces', () => {
  const cursor = compile(grammar).cursor().reset('(a(b)) c ((d?');
  const seen = Array.from(cursor, ({ text }) => [text, cursor.state, cursor.save().stack]);
  expect(seen).toEqual([
    ['(a(b))', 'main', []],
    ['c', 'main', []],
    ['((d?', 'deep', ['main', 'one']],
  ]);
});

test('a token goes on through the parts that threads scan', { tags: 'long' }, async () => {
  const long = `(${'a(é) '.repeat(300_000)})`;
  const text = `x ${long} y ${long}! z`;
  const { id } = (await server.post('/v1/grammars', grammar)).json;
  const { json } = await server.post(`/v1/grammars/${id}/tokenize?fields=type,length,groups`, text);
  const length = Buffer.byteLength(long);
  expect(json.tokens.filter(({ type }) => type !== 'NAME')).toEqual([
    { type: 'NOTE', length, groups: { mark: '' } },
    { type: 'NOTE', length: length + 1, groups: { mark: '!' } },
  ]);
  expect(json.tokens).toHaveLength(5);
});

test('the limit on a token counts its pieces', () => {
  const lexer = compile(grammar, { limits: { tokenBytes: 0x10000 } });
  expect(() => lexer.tokenize(`a (${'b'.repeat(0x10000)})`)).toThrow(/offset 2 needs more than 65,536 bytes/);
});

test('explain gives the same tokens, and mask takes them whole', async () => {
  const text = 'a (b(c))! (d? ) (e';
  const { tokens } = (await server.post('/v1/explain', { grammar, text })).json;
  expect(tokens.map(({ type, text: own }) => [type, own])).toEqual(
    compile(grammar)
      .tokenize(text)
      .map((token) => [token.type, token.text]),
  );
  expect(tokens[1].message).toContain('"more" have taken the first 5 bytes');
  const cwd = tempFolder({ 'g.json': JSON.stringify(grammar) });
  const { stdout } = runCommand(['records', 'g.json', '--mask', 'NOTE,PART', '--include', ''], {
    input: 'a (b(c)) d\n',
    cwd,
  });
  expect(JSON.parse(stdout).message).toBe('a <NOTE> d');
});

test("with ANTLR's semantics, an empty match ends the token", async () => {
  const rules = [
    { type: 'PART', pattern: '"[^"]*', more: true },
    { type: 'OPEN', pattern: '\\z', semantics: 'antlr' },
  ];
  expect(pairs({ rules }, '"ab')).toEqual(pairs({ rules: [{ type: 'OPEN', pattern: '.+' }] }, '"ab'));
  expect((await server.post('/v1/explain', { grammar: { rules }, text: '"ab' })).json.tokens).toMatchObject([
    { type: 'OPEN' },
  ]);
});

test.each([{ skip: true }, { channel: 'c' }, { value: false }, { until: 'x' }])('more refuses %j', (key) => {
  expect(problemsOf({ rules: [{ type: 'A', literal: 'a', more: true, ...key }] })).toMatchObject([
    { code: 'conflicting-keys' },
  ]);
});
