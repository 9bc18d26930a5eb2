import { expect, test } from 'vitest';
import { compileGrammar } from '../../../src/compiler/compile.js';
import { compile } from '../../../src/index.js';
import { builtinGrammar, builtinNames } from '../../../src/io/builtins.js';
import { enrich } from '../../logs/support.js';
import { pairs, problemsOf } from '../../support/lexers.js';
import { longAfter } from '../../support/long.js';
import { startServer } from '../../support/server.js';

const typesOf = (grammar, text) => pairs(grammar, text).map(([type]) => type);

longAfter(1).each(builtinNames())('%s, extended by nothing, is itself', (name) => {
  const { id, warnings } = compileGrammar({ extends: name });
  expect([id, warnings]).toEqual([builtinGrammar(name).id, []]);
});

test("its own rules win a tie, and hiding the built-in's is not warned of", () => {
  const grammar = { extends: 'json', rules: [{ type: 'WORD', pattern: '[a-z]+' }] };
  expect(typesOf(grammar, 'null 1')).toEqual(['WORD', 'NUMBER']);
  expect(compile(grammar).warnings).toEqual([]);
});

test('a mode of the same name has its own rules first', () => {
  const grammar = { extends: 'python', modes: { code: [{ type: 'KEYWORD', literal: ['if'] }] } };
  expect(typesOf(grammar, 'if (if\n):\n iff')).toEqual(
    'KEYWORD OP KEYWORD NL OP OP NEWLINE INDENT NAME NEWLINE DEDENT'.split(' '),
  );
});

test("ignoreCase does not reach the built-in's rules", () => {
  const grammar = { extends: 'json', ignoreCase: true, rules: [{ type: 'NAN', literal: 'nan' }] };
  expect(typesOf(grammar, 'NaN NULL')).toEqual(['NAN', '@error']);
});

test("it can use the built-in's definitions, and is told when it replaces one", () => {
  expect(typesOf({ extends: 'sql', rules: [{ type: 'TEMP', pattern: '#{name}' }] }, '#é')).toEqual(['TEMP']);
  const replacing = { extends: 'sql', definitions: { name: '[a-z-]+' } };
  expect(typesOf(replacing, 'a-b')).toEqual(['IDENTIFIER']);
  expect(compile(replacing).warnings).toMatchObject([{ code: 'definition-replaced', path: '/definitions/name' }]);
});

test("the built-in's fields stay typed beside its own", async () => {
  const grammar = {
    extends: 'log',
    rules: [{ type: 'ORDER', pattern: 'ord-(?<order>\\d+)' }],
    fields: { order: 'integer' },
  };
  const [{ lex }] = await enrich('2025-04-01T08:00:00+02:00 ord-17', { grammar, include: 'data' });
  expect(lex.data).toMatchObject({ timestamp: '2025-04-01T06:00:00Z', order: 17 });
});

test('mistakes point into what the author has written', () => {
  expect(problemsOf({ extends: 'jsno', rules: [{ type: 'A', pattern: '{x}' }] })).toMatchObject([
    { code: 'unknown-builtin', path: '/extends', hint: expect.stringContaining('json') },
  ]);
  expect(problemsOf({ extends: 'json', rules: [{ type: 'A', pattern: '(' }] })).toMatchObject([
    { path: '/rules/0/pattern' },
  ]);
  expect(problemsOf({ extends: 'sql', definitions: { tag: '(?<tag>a)' } })).toMatchObject([{ path: '/extends' }]);
});

test('what is stored needs the built-in no more, and has the same ID', async () => {
  const url = `${(await startServer()).url}/v1/grammars`;
  const body = JSON.stringify({ extends: 'json', rules: [{ type: 'NOTE', pattern: '//.*' }] });
  const { id } = await (await fetch(url, { method: 'POST', body })).json();
  const { grammar } = await (await fetch(`${url}/${id}`)).json();
  expect(grammar).not.toHaveProperty('extends');
  expect(compileGrammar(grammar).id).toBe(id);
  expect(typesOf(grammar, '1 // one')).toEqual(['NUMBER', 'NOTE']);
});

test('without leaves out a type in every mode, and the fields that only it had', () => {
  const { source } = compileGrammar({ extends: 'klog', without: ['HEADER'] });
  expect([source.rules.map(({ type }) => type), Object.keys(source.fields)]).toEqual([
    ['TEXT', 'NEWLINE'],
    ['message'],
  ]);
  expect(compileGrammar(source).id).toBe(compileGrammar({ extends: 'klog', without: 'HEADER' }).id);
});

test.each([
  [{ extends: 'sql', without: ['STRNG'] }, 'undefined-type'],
  [{ extends: 'csv', without: compileGrammar({ extends: 'csv' }).types.slice(0, -1) }, 'no-rules'],
  [{ without: ['A'], rules: [{ type: 'A', literal: 'a' }] }, 'missing-key'],
])('%j is refused', (grammar, code) => {
  expect(problemsOf(grammar)).toMatchObject([{ code }]);
});
