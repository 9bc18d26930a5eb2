import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { compile } from '../../src/index.js';
import { oneRule, problemsOf, seeded } from '../support/lexers.js';
import { startServer } from '../support/server.js';

function scan(grammar, text, options = {}) {
  let summary: unknown;
  const tokens = compile(grammar, options).tokenize(text, { onSummary: (given) => (summary = given) });
  return { tokens, summary };
}
const converted = (convert, text) => scan(oneRule('[^]+', { convert }), text);

test.each([
  ['integer', '42', 42],
  ['integer', '-0', 0],
  ['integer', '+007', 7],
  ['integer', '1_000', 1000],
  ['integer', '-0xFf', -255],
  ['integer', '0b101', 5],
  ['integer', '0o17', 15],
  ['integer', '9007199254740992', 2 ** 53],
  ['integer', '9007199254740993', '9007199254740993'],
  ['integer', '-00018446744073709551616', '-18446744073709551616'],
  ['integer', '0xffffffffffffffff', '18446744073709551615'],
  ['number', '-1.5e3', -1500],
  ['number', '.5', 0.5],
  ['number', '5.', 5],
  ['number', '0e999', 0],
  ['number', '12345678901234567890', '12345678901234567890'],
  ['unquote', '""', ''],
  ['unquote', '"a\\n\\"\\u00e9\\x41\\u{1F600}\\ud83d\\ude00\\/"', 'a\n"éA😀😀/'],
  ['unquote', "'it''s \"so\"'", 'it\'s "so"'],
  ['unquote', '`a\\\r\nb`', 'ab'],
])('%s of %s', (convert, text, value) => {
  expect(converted(convert, text)).toMatchObject({ tokens: [{ value }], summary: { warnings: [] } });
});

test.each([
  ...['12px', '1.5', '-', '0x', '1__0', '1_', ' 1', '٣'].map((text) => ['integer', text]),
  ...['1e999', '1e-999', 'NaN', 'Infinity', '1,5', '.', '1_e5', '1.2.3'].map((text) => ['number', text]),
  ...['abc', '"', '"a\'', '"a"b"', '"a\\"', '"\\q"', '"\\u12"', '"\\u{110000}"', '"\\012"'].map((text) => [
    'unquote',
    text,
  ]),
])('%s of %s is a warning and no value', (convert, text) => {
  const { tokens, summary } = converted(convert, text);
  expect(tokens[0]).not.toHaveProperty('value');
  expect(summary.warnings).toMatchObject([{ code: 'cannot-convert', example: text, offset: 0, count: 1 }]);
});

test('what JSON writes is read back', () => {
  const lexers = Object.fromEntries(
    ['integer', 'number', 'unquote'].map((convert) => [convert, compile(oneRule('[^]+', { convert }))]),
  );
  const read = (convert, text) => lexers[convert].tokenize(text)[0].value;
  fc.assert(
    fc.property(
      fc.bigInt(),
      fc.double({ noNaN: true, noDefaultInfinity: true }),
      fc.string({ unit: 'binary' }),
      (integer, number, text) => {
        expect(String(read('integer', String(integer)))).toBe(String(integer));
        expect(Number(read('number', JSON.stringify(number)))).toBe(number + 0);
        expect(read('unquote', JSON.stringify(text))).toBe(text);
      },
    ),
    seeded(500),
  );
});

const GRAMMAR = {
  rules: [
    { type: 'NIL', literal: 'nil', value: null },
    { type: 'ON', literal: 'on', value: { flags: [true] } },
    { type: 'PAIR', pattern: '(?<key>[a-z]+)=(?<value>\\d+)?' },
    { type: 'NAME', pattern: '[a-z]+', convert: 'symbol' },
    { type: 'TAG', pattern: '#(?<tag>[a-zé]+)', convert: 'symbol' },
    { type: 'OPEN', literal: '(', push: 'main' },
    { type: 'SPACE', literal: ' ', skip: true },
  ],
};
const TEXT = 'b nil #é on a b k=1 k= (';

test('constants, symbols and groups', () => {
  const { tokens, summary } = scan(GRAMMAR, TEXT);
  expect(tokens.map(({ value, groups }) => ({ value, groups }))).toEqual([
    { value: 0 },
    { value: null },
    { value: 1, groups: { tag: 'é' } },
    { value: { flags: [true] } },
    { value: 2 },
    { value: 0 },
    { groups: { key: 'k', value: '1' } },
    { groups: { key: 'k' } },
    {},
  ]);
  expect(summary).toMatchObject({
    symbols: ['b', '#é', 'a'],
    warnings: [{ code: 'unclosed-mode', message: expect.stringContaining('"main"') }],
  });
});

test('groups in different alternatives may share a name, and a repeat keeps its last round', () => {
  const groups = (pattern, text) => compile(oneRule(pattern)).tokenize(text)[0].groups;
  expect(groups('(?<x>a)b|c(?<x>d)', 'cd')).toEqual({ x: 'd' });
  expect(groups('((?<a>a)|(?<b>b))+', 'ab')).toEqual({ b: 'b' });
  expect(groups('(?<x>a|ab)(?<y>c|bcd)?', 'abcd')).toEqual({ x: 'a', y: 'bcd' });
  expect(groups('(?<__proto__>a)', 'a')).toEqual(JSON.parse('{"__proto__": "a"}'));
});

test('the mode stack and the symbol table are bounded', () => {
  expect(scan(GRAMMAR, '(((', { limits: { modeDepth: 3 } }).tokens).toHaveLength(3);
  expect(() => scan(GRAMMAR, '((((', { limits: { modeDepth: 3 } })).toThrow(/offset 3 needs more than 3 pushed modes/);
  expect(() => scan(GRAMMAR, 'a a a b c', { limits: { symbolBytes: 40 } })).toThrow(
    /more than 40 bytes of distinct symbols/,
  );
});

test('a lazy rule whose except would withdraw a match is refused, not made greedy', () => {
  expect(problemsOf(oneRule('a+?b+', { except: 'abb' }))).toMatchObject([
    { code: 'lazy-except', path: '/rules/0/except' },
  ]);
  expect(scan(oneRule('<.*?>', { except: '<>' }), '<>a>').tokens.map(({ type }) => type)).toEqual(['@error']);
});

describe('over HTTP', async () => {
  const server = await startServer();
  const tokenize = (query, text = TEXT) => server.post(`/v1/tokenize${query}`, { grammar: GRAMMAR, text });

  test('the tokens are those of the library, also past the output buffer', { tags: 'long' }, async () => {
    const text = `${TEXT.slice(0, -1).repeat(5000)}${'k'.repeat(400_000)}=1`;
    const expected = scan(GRAMMAR, text);
    expect((await tokenize('', text)).json).toEqual(expected);
    expect((await tokenize('?format=ndjson', text)).lines).toEqual([...expected.tokens, { summary: expected.summary }]);
  });

  test("a filter changes no symbol's number", async () => {
    const { tokens, summary } = (await tokenize('?types=NAME&fields=value')).json;
    expect([tokens, summary.symbols]).toEqual([
      [{ value: 0 }, { value: 2 }, { value: 0 }],
      ['b', '#é', 'a'],
    ]);
  });
});
