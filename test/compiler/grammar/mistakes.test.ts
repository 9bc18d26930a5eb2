import { expect, test } from 'vitest';
import { compileGrammar } from '../../../src/compiler/compile.js';
import { locator } from '../../../src/compiler/grammar/locate.js';
import { compile, GrammarError } from '../../../src/index.js';
import { oneRule, pairs, problemsOf } from '../../support/lexers.js';

const brief = (grammar) => problemsOf(grammar).map(({ code, path }) => `${code} ${path}`.trim());

test('every mistake is reported together, each with a hint', () => {
  const grammar = {
    ignorecase: true,
    definitions: { a: '{b}', b: '{a}', 'x/y': '(' },
    rules: [
      { type: 'A', patern: 'a' },
      { type: '@b', pattern: '\\q[', skip: 'yes' },
      { type: 'C', pattern: 'c', literal: ['c', 1], push: 'nowhere' },
      'D',
    ],
  };
  expect(brief(grammar)).toEqual([
    'definition-cycle /definitions/b',
    'invalid-name /definitions/x~1y',
    'unclosed-group /definitions/x~1y',
    'unknown-key /ignorecase',
    'missing-key /rules/0',
    'unknown-key /rules/0/patern',
    'invalid-escape /rules/1/pattern',
    'unclosed-class /rules/1/pattern',
    'wrong-type /rules/1/skip',
    'invalid-type /rules/1/type',
    'conflicting-keys /rules/2',
    'wrong-type /rules/2/literal/1',
    'undefined-mode /rules/2/push',
    'wrong-type /rules/3',
  ]);
  for (const { hint } of problemsOf(grammar)) expect(hint).toMatch(/\w/);
  expect(() => compile(grammar)).toThrow(GrammarError);
});

test.each([
  ['patern', 'pattern'],
  ['ignore_case', 'ignoreCase'],
  ['regex', 'pattern'],
])('the unknown key %s suggests %s', (key, known) => {
  expect(problemsOf(oneRule('a', { [key]: 'x' }))[0].hint).toBe(`Did you mean "${known}"?`);
});

test.each([
  [null, 'wrong-type'],
  [[], 'wrong-type'],
  [{}, 'missing-key /rules'],
  [{ rules: [] }, 'no-rules /rules'],
  [oneRule({}), 'wrong-type /rules/0/pattern'],
  [{ rules: [{ type: 'A', literal: [] }] }, 'no-literals /rules/0/literal'],
  [{ rules: [{ type: 'A', literal: '\ud800' }] }, 'lone-surrogate /rules/0/literal'],
  [oneRule('a', { convert: 'int' }), 'unknown-conversion /rules/0/convert'],
  [oneRule('a', { convert: 'integer', value: 1 }), 'conflicting-keys /rules/0'],
  [oneRule('a', { push: 'main', pop: true }), 'conflicting-keys /rules/0'],
  [oneRule('a', { push: [] }), 'no-modes /rules/0/push'],
  [oneRule('a', { push: ['main', 'other'] }), 'undefined-mode /rules/0/push/1'],
  [oneRule('a', { pop: 0 }), 'wrong-type /rules/0/pop'],
  [oneRule('a', { value: 2 ** 60 }), 'inexact-number /rules/0/value'],
  [{ ...oneRule('a'), modes: { main: [] } }, 'invalid-name /modes/main'],
  [{ rules: [{ include: 'a' }], modes: { a: [{ include: 'main' }] } }, 'include-cycle /modes/a/0/include'],
  [{ rules: [{ include: 'main2' }] }, 'undefined-mode /rules/0/include'],
  ['  ', 'empty-grammar'],
  ['{"rules": [{"type": "A", "pattern": "\\d"}]}', 'invalid-json'],
  ['{"rules": [{"type": "A" "pattern": "a"}]}', 'invalid-json'],
  ['{"rules": [{"type": "A", "pattern": "a", "pattern": "b"}]}', 'duplicate-key /rules/0/pattern'],
  ['rules:\n- type: A\n  pattern: a\n  pattern: b', 'duplicate-key'],
  ['rules:\n- type: A\n  pattern: "\\d"', 'invalid-yaml'],
  ['rules:\n- type: A\n  pattern: !x a', 'invalid-yaml'],
  ['rules:\n- type: A\n  pattern: [a-z]', 'wrong-type /rules/0/pattern'],
  ['rules:\n- type: A\n  literal: [if, true]', 'wrong-type /rules/0/literal/1'],
  ['{"rules": [{"type": "A", "literal": "a", "__proto__": {}}]}', 'unknown-key /rules/0/__proto__'],
])('%j is refused: %s', (grammar, expected) => {
  expect(brief(grammar)).toEqual([expected]);
});

test('a syntax error has its line and column', () => {
  expect(problemsOf('{"rules": [\r\n  {"type": "A", "pattern": "\\d"}]}')).toMatchObject([
    { line: 2, column: 28, hint: expect.stringContaining('twice') },
  ]);
  expect(problemsOf('rules:\n  - type: A\n    pattern: "\\d"')).toMatchObject([{ line: 3, column: 15 }]);
});

test.each([
  '// mine\n{"rules": [{"type": "A", "literal": ["//", "/*"]}]}',
  '\ufeff/* mine:\r\n "a" */ {"rules": [{"type": "A", "literal": ["//", "/*"]}]}',
  '# it\'s "mine\r# /*\r{\r\t"rules": [{"type": "A", "literal": ["//", "/*"]}]}',
  '{ // mine\n"rules": [{"type": "A", /* 😀 */ "literal": ["//", // first\n"/*"]}]} // end',
  '# YAML\n{"rules": [{type: A, literal: [//, /*]}]}',
])('the comments of %j are passed over', (text) => {
  expect(compileGrammar(text).id).toBe(compileGrammar({ rules: [{ type: 'A', literal: ['//', '/*'] }] }).id);
  expect(pairs(text, '///*')).toEqual([
    ['A', '//'],
    ['A', '/*'],
  ]);
});

test('a mistake after a comment is found in its place', () => {
  expect(problemsOf('/* a\n*/ {"rules" []}')).toMatchObject([{ code: 'invalid-json', line: 2, column: 13 }]);
  const text = '// a: b\n{"rules": [/* 😀 */{"type": "A", "pattern": "a("}]}';
  expect(locator(text)(problemsOf(text)[0])).toEqual({ line: 2, column: 46 });
});

test('names that JavaScript objects have of their own are ordinary names', () => {
  const grammar =
    '{"definitions": {"__proto__": "a"}, "modes": {"constructor": [{"type": "toString", "literal": "b"}]}, "rules": [{"type": "__proto__", "pattern": "{__proto__}", "push": "constructor"}]}';
  expect(pairs(grammar, 'ab')).toEqual([
    ['__proto__', 'a'],
    ['toString', 'b'],
  ]);
});

test('a rule that can match the empty text gets a warning', () => {
  expect(compile(oneRule('a*')).warnings).toMatchObject([{ code: 'matches-empty', path: '/rules/0/pattern' }]);
  expect(compile(oneRule('a+')).warnings).toEqual([]);
});

test.each([
  ['```yaml\nrules: []\n```', 'Markdown'],
  ['// mine\nrules: []', 'start with #'],
  ['rules:  - type: A    pattern: a', 'curl -d'],
  ['# minerules:  - type: A    pattern: a', 'curl -d'],
  ['name:\u00a0x\nrules: []', 'no-break'],
])('%j, as it may be pasted, gets a hint of its own', (text, hint) => {
  expect(problemsOf(text)[0].hint).toContain(hint);
});

test.each([
  ['[:alpha:]+', 'second pair'],
  ['%{IP:client}', 'Grok'],
  ['/\\d+/', 'slashes'],
  ['/[a-z]+/i', 'slashes'],
  ['[a-z]+\n', 'line break'],
])('%j is valid, but gets a warning', (pattern, words) => {
  expect(compile(oneRule(pattern)).warnings).toEqual([
    { code: 'suspicious-pattern', path: '/rules/0/pattern', message: expect.stringContaining(words) },
  ]);
});

test.each([
  '[[:alpha:]]',
  '[_[:alpha:][:digit:]]',
  '\\[:alpha:]',
  '/\\*.*?\\*/',
  '/[^/]+/',
  '/usr/',
  '//[^\n]*\n',
  '\r?\n',
])('%j gets none', (pattern) => expect(compile(oneRule(pattern)).warnings).toEqual([]));

test('the library names a misspelt built-in or option, and reads lex on request', () => {
  expect(() => compile('lgo')).toThrow('Did you mean "log"?');
  expect(() => compile('json', { limit: {} })).toThrow('Did you mean "limits"?');
  expect(() => compile('json', { from: 'bison' })).toThrow('flex');
  expect(() => compile('json').tokenize('1', { skiped: true })).toThrow('Did you mean "skipped"?');
  expect(compile('%%\n[0-9]+ return INT;\n', { from: 'flex' }).tokenize('12')).toMatchObject([{ type: 'INT' }]);
});
