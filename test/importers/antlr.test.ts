import { describe, expect, test } from 'vitest';
import { compile } from '../../src/index.js';
import { runCommand, spawnServer, tempFolder } from '../support/server.js';

const imported = (source) => compile(source, { from: 'antlr' });
const shown = (tokens) =>
  tokens.map(({ type, text, channel }) => `${type}:${text}${channel ? `@${channel}` : ''}`).join(' ');

function problemsOf(source) {
  try {
    imported(source);
  } catch (error) {
    return error.problems.map(({ code, line }) => `${code} ${line}`);
  }
  return [];
}

const SUMS = String.raw`grammar Sums;
@header { import a.b; /* } */ String s = "}"; }
sum[int n] returns [List<int[]> all] : <assoc=right> INT ('+' | '@' | 'INT' | '-') sum { if (a) { b('}'); } } # Add
  | ; catch [E e] { }
MINUS: '-';
INT: DIGIT+;
fragment DIGIT: '0'..'9';
WS: [ \t]+ -> channel(HIDDEN);
`;

test.each([
  ['a combined grammar', SUMS, '1+2 -@INT', "INT:1 +:+ INT:2 WS: @HIDDEN MINUS:- '@':@ 'INT':INT"],
  [
    'a greedy alternative before a non-greedy one',
    `lexer grammar G; S: '"' ~'"'* '"' | '"""' .*? '"""';`,
    '"""a"b"""',
    'S:"""a"b"""',
  ],
  ['EOF, which wins a tie', "lexer grammar G; A: 'a'; B: 'a' EOF;", 'aa', 'A:a B:a'],
  [
    'case',
    "lexer grammar G; options { caseInsensitive = true; } K: 'k'; L options { caseInsensitive = false; }: 'l';",
    'kKl\u212aL',
    'K:k K:K L:l @error:\u212aL',
  ],
  [
    'surrogates',
    "lexer grammar G; P: [\\uD800-\\uDBFF] [\\uDC00-\\uDFFF]; E: '\\uD83D\\uDE00'; G: [\\p{greek}];",
    '😀λ',
    'E:😀 G:λ',
  ],
  [
    'modes',
    "lexer grammar G; channels { C } Q: '<' -> more, pushMode(main); mode main; E: '>' -> type(Q), channel(2), popMode; X: . -> more;",
    '<a><>',
    'Q:<a>@C Q:<>@C',
  ],
  [
    'nested comments',
    "lexer grammar G; C: '/*' (C | .)*? '*/'; S: [/*];",
    '/* /* a */ */*/*',
    'C:/* /* a */ */ S:* S:/ S:*',
  ],
  [
    'a literal whose rule has two commands with arguments',
    "grammar G; s: 'a'; A: 'a' -> channel(HIDDEN), mode(0);",
    'a',
    'a:a',
  ],
  [
    'a capital of one character, and options of a block',
    "lexer grammar G; options { caseInsensitive = true; } A: (options { greedy = false; }: 'ᾀ')+;",
    'ᾀᾈ',
    'A:ᾀᾈ',
  ],
  ["a fragment's action, which never runs", 'lexer grammar G; A: F {}; fragment F: [a] { f(); };', 'a', 'A:a'],
])('%s', (_name, source, text, expected) => {
  expect(shown(imported(source).tokenize(text))).toBe(expected);
});

test('nesting names a text on which it differs, and code outside rules is warned of', () => {
  const lexer = imported("lexer grammar G;\noptions { superClass = Base; }\nC: '{' (C | .)*? '}';");
  expect(lexer.warnings).toMatchObject([
    { code: 'antlr-code', line: 2 },
    { code: 'antlr-nesting', line: 3, message: expect.stringContaining('"{ { }"') },
  ]);
  expect(shown(lexer.tokenize('{ { }'))).toBe('@error:{ { }');
});

test.each([
  ["A: 'a' {p()}?;\nB: 'b' {f();};", ['unsupported-predicate 2', 'unsupported-action 3']],
  ["A: F;\nfragment F: {p()}? 'a';", ['unsupported-predicate 3']],
  ["A: '=' A '=' | 'a';", ['unsupported-recursion 2']],
  ["A: '{' (A | .)* '}';", ['unsupported-recursion 2']],
  ["A: 'a' -> mode(M);\nmode M;\nB: -> mode(DEFAULT_MODE);", ['unsupported-empty-match 4']],
  ["A: 'a' -> pushMode(N);\nB: 'b' -> hide;", ['unsupported-command 2', 'unsupported-command 3']],
  ["A: 'a' | 'b' -> skip;", ['invalid-antlr 2']],
  ["A: '(' A* ')' | '(' A* ']';", ['unsupported-recursion 2']],
  ["A: 'a' -> channel(HIDEN);\nB: 'b' -> type(Z);", ['unsupported-command 2', 'unsupported-command 3']],
  ["A: 'a';\nws: ' ';", ['invalid-antlr 3']],
  ['options { caseInsensitive; }', ['invalid-antlr 2']],
  ['A: .*? -> popMode;', ['unsupported-empty-match 2']],
  ['A: Missing;', ['undefined-rule 2']],
  ['A: [\\p{InArabic}];\nB: [\\q];', ['unknown-property 2', 'invalid-escape 3']],
  ["A: 'a';\nA: 'b';", ['invalid-antlr 3']],
  ["A: 'a'\nB: 'b';", ['invalid-antlr 3']],
  ["A: 'a' { never closed", ['invalid-antlr 2']],
  ['import Other;\nA: B;', ['missing-import 2']],
])('%j is refused by name and line', (rules, expected) => {
  expect(problemsOf(`lexer grammar G;\n${rules}`)).toEqual(expected);
});

test('a parser rule without its semicolon does not take the next rule', () => {
  expect(problemsOf("grammar G; s: A 'x'\nA: 'a';")).toEqual(['invalid-antlr 2']);
});

test('long lists and chains of rules are refused for their size', () => {
  const chain = Array.from({ length: 9000 }, (_, index) => `F${index + 1}: F${index} 'a' -> hide;`).join('');
  for (const rules of [`import ${'a,'.repeat(200_000)}b;`, `F0: 'a'; ${chain} A: F9000;`])
    expect(() => imported(`lexer grammar G; ${rules}`)).toThrow(
      expect.objectContaining({ code: 'grammar-too-complex' }),
    );
});

test('a parser grammar, and a grammar without "from", say what to do', () => {
  expect(problemsOf('parser grammar P; a: B;')).toEqual(['antlr-parser 1']);
  expect(() => compile(SUMS)).toThrow('This is an ANTLR grammar');
});

describe('files', () => {
  const cwd = tempFolder({
    'Top.g4': "lexer grammar Top;\n/* a; b */ import Words;\nWORD: LETTER+ '!'?;",
    'Words.g4': "lexer grammar Words; WORD: 'x'; fragment LETTER: [a-z]; WS: ' ' -> skip; NEST: '<' NEST* '>';",
    'TopParser.g4': 'parser grammar TopParser; a: WORD;',
    'numbers.yaml': 'extends: Top\nrules: [{ type: INT, pattern: "[0-9]+" }]',
    'strict.yaml': 'extends: ./numbers.yaml\nwithout: [WS, NEST]',
  });
  const tokensOf = (file, input, folder = cwd) =>
    shown(
      runCommand(['tokenize', file], { input, cwd: folder })
        .stdout.trimEnd()
        .split('\n')
        .map((line) => JSON.parse(line))
        .filter(({ type }) => type),
    );

  test('import and extend one another', { tags: 'long' }, () => {
    expect(tokensOf('Top.g4', 'a b!')).toBe('WORD:a WORD:b!');
    expect(tokensOf('strict.yaml', 'a 1')).toBe('WORD:a @error:  INT:1');
  });

  test('a circle of them, and a mistake in the one that is extended, are named', () => {
    const folder = tempFolder({
      'a.yaml': 'extends: b',
      'b.yaml': 'extends: a',
      'c.yaml': 'extends: d',
      'd.yaml': 'rules: 1',
    });
    expect(runCommand(['check', 'a.yaml'], { cwd: folder }).stderr).toContain('a.yaml → b.yaml → a.yaml');
    expect(runCommand(['check', 'c.yaml'], { cwd: folder }).stderr).toContain('d.yaml:1:');
  });

  test('the server mounts them, takes one as a post, and extends by name or ID, as a copy', {
    tags: 'long',
  }, async () => {
    const server = await spawnServer(['--grammars', cwd]);
    const { named } = (await server.get('/v1/grammars')).json;
    expect(['Top', 'Words', 'TopParser', 'strict'].map((name) => named.includes(name))).toEqual([
      true,
      false,
      false,
      true,
    ]);
    const { id } = (await server.post('/v1/grammars?from=antlr', SUMS)).json;
    const heirs = [];
    for (const base of [id, 'numbers'])
      heirs.push(
        (await server.post('/v1/grammars', { extends: base, rules: [{ type: 'DOT', literal: '.' }] })).json.id,
      );
    expect((await fetch(`${server.url}/v1/grammars/${id}`, { method: 'DELETE' })).status).toBe(204);
    for (const heir of heirs)
      expect(shown((await server.post(`/v1/grammars/${heir}/tokenize`, '1.')).json.tokens)).toBe('INT:1 DOT:.');
    for (const base of [id, `${cwd}/numbers.yaml`])
      expect((await server.post('/v1/grammars', { extends: base })).json.problems).toMatchObject([
        { code: 'unknown-builtin' },
      ]);
    expect((await server.post('/v1/grammars?from=antlr', 'grammar G; import Words;')).json.detail).toContain(
      'Words is missing',
    );
  });

  test('convert marks each rule with code, and its grammar runs', { tags: 'long' }, () => {
    const source =
      "lexer grammar G;\nA: 'a' {p()}? -> mode(M);\nB: '=' B '=' | 'b';\nC: 'c';\nmode M;\nEND: ';' -> mode(DEFAULT_MODE);\nOUT: -> mode(DEFAULT_MODE);";
    const { status, stdout, stderr } = runCommand(['convert', 'G.g4'], { cwd: tempFolder({ 'G.g4': source }) });
    expect([status, stdout.match(/type: \w+(?=.*# TODO)/g), stderr.match(/G\.g4:\d/g)]).toEqual([
      1,
      ['type: A', 'type: B', 'type: OUT'],
      ['G.g4:2', 'G.g4:3', 'G.g4:7'],
    ]);
    expect(shown(compile(stdout).tokenize('a;acc'))).toBe('A:a END:; A:a C:c C:c');
  });
});
