import { describe, expect, test } from 'vitest';
import { builtin } from '../support/builtins.js';

const TOKENS = {
  json: {
    STRING: ['""', '"é\\"\\u00e9\\/"'],
    NUMBER: ['0', '-1.5E+3'],
  },
  c: {
    COMMENT: ['/* a\r\n**/', '// a\\\r\nb'],
    IDENTIFIER: ['integer', 'größe', '\\u00e9a'],
    INT: ['0x1Full', "1'000", '0b10', '7uwb'],
    FLOAT: ['1.', '.5e-3f', '0x1.8p1L'],
    STRING: ['u8"a\\"b"'],
    CHAR: ["L'\\''"],
    PUNCT: ['{', '<%', ':>'],
  },
  python: {
    NAME: ['größe', '_1', 'rb', 'नमस्ते'],
    NUMBER: ['0_0', '0XF_f', '1_0.e-1_0', '.5j', '09.', '09j'],
    STRING: ['""', "Rb'\\''", 'f"{a}"', '"a\\\r\nb"', '"""a""\n\\""""', "''''''"],
    OP: ['**=', '->', '...', ':=', '!=', '@='],
  },
  sql: {
    COMMENT: ['-- a', '/* a\n*/'],
    KEYWORD: ['SELECT', 'Select'],
    IDENTIFIER: ['selection', 'größe', 'v$session'],
    QUOTED_IDENTIFIER: ['"a ""b"""', '`order`'],
    STRING: ["'a''b\nc'", "'C:\\'", "E'a\\'b'", "N'é'", "x'1f'", "$$a '$1' b$$", "$f$it's $$ $F$ $f$"],
    DOLLAR_TAG: ['$body$'],
    COMMAND: ['\\echo Use "it\'s" here. \\quit', '\\dt+ a.*', '\\gset', '\\! ls', '\\.', '\\G'],
    HEX: ['0x1f'],
    DECIMAL: ['1.', '.5', '1e-3'],
    PARAMETER: ['?', '$1', ':id', '@id', '@@version'],
  },
};

describe.each(Object.entries(TOKENS))('%s', (name, textsByType) => {
  const { pairs } = builtin(name);
  test.each(Object.entries(textsByType))('%s', (type, texts) => {
    for (const lineEnd of ['\n', '\r\n', '\r'])
      expect(pairs(texts.join(lineEnd)).filter(([found]) => found !== 'NEWLINE')).toEqual(
        texts.map((text) => [type, text]),
      );
  });
});

test.each(['"a\tb"', '"\\x41"', '"a\nb"', "'a'", '+1', 'NaN'])('json refuses %j', (text) => {
  expect(builtin('json').pairs(text)[0][0]).toBe('@error');
});

test('c takes the longest operator', () => {
  expect(builtin('c').textsOf('OPERATOR', 'a+++b>>=c->d')).toEqual(['++', '+', '>>=', '->']);
});

describe('sql', () => {
  const { pairs, valuesOf } = builtin('sql');

  test.each([
    ["SELECT $f$it's$f$, 'a'", 'KEYWORD STRING PUNCT STRING'],
    ['\\x \\\\ SELECT 1\\; END', 'COMMAND KEYWORD INT COMMAND KEYWORD'],
    [
      'a[1:n], b[f(x):é], c[ü:n], (:größe, $city, @é)',
      'IDENTIFIER PUNCT INT PUNCT IDENTIFIER PUNCT PUNCT IDENTIFIER PUNCT IDENTIFIER PUNCT IDENTIFIER PUNCT PUNCT IDENTIFIER PUNCT PUNCT IDENTIFIER PUNCT IDENTIFIER PUNCT IDENTIFIER PUNCT PUNCT PUNCT PARAMETER PUNCT PARAMETER PUNCT PARAMETER PUNCT',
    ],
    [
      "a ?| b <#> c -|- ?||'%' ^@d",
      'IDENTIFIER OPERATOR IDENTIFIER OPERATOR IDENTIFIER OPERATOR PARAMETER OPERATOR STRING OPERATOR PARAMETER',
    ],
    [
      '1_000.000_1 .5 1e5 0xff_ff 0b1_0 2fa t.1st',
      'DECIMAL DECIMAL DECIMAL HEX INT IDENTIFIER IDENTIFIER PUNCT IDENTIFIER',
    ],
    ['VALUES (\\N , 1)\\G;', 'KEYWORD PUNCT COMMAND PUNCT INT PUNCT COMMAND PUNCT'],
  ])('it keeps step on %s', (text, types) => {
    expect(pairs(text).map(([type]) => type)).toEqual(types.split(' '));
  });

  test('a cast is not a parameter', () => {
    expect(pairs('t.a::int').map(([type]) => type)).toEqual([
      'IDENTIFIER',
      'PUNCT',
      'IDENTIFIER',
      'OPERATOR',
      'IDENTIFIER',
    ]);
  });

  test('a value is exact or absent', () => {
    expect(valuesOf('STRING', `'it''s ""', '', 'a\\n', E'a'`)).toEqual(['it\'s ""', '', undefined, undefined]);
    expect(valuesOf('QUOTED_IDENTIFIER', '"a""b", `c`, "d\\t"')).toEqual(['a"b', 'c', 'd\\t']);
    expect(valuesOf('INT', '010, 9007199254740993')).toEqual([10, '9007199254740993']);
    expect(valuesOf('DECIMAL', '0.12345678901234567890')).toEqual([undefined]);
  });
});

test.each([
  ['if a:\n  b', 'NAME NAME OP NEWLINE INDENT NAME NEWLINE DEDENT'],
  ['if a:\r\n\tb\r\n\r\n# c', 'NAME NAME OP NEWLINE INDENT NAME NEWLINE NL COMMENT NL DEDENT'],
  ['f([\n  1], # c\n2)\n', 'NAME OP OP NL NUMBER OP OP COMMENT NL NUMBER OP NEWLINE'],
  ['a \\\n   b\n', 'NAME NAME NEWLINE'],
  ['a:\n  \\\nb\n  c\n', 'NAME OP NEWLINE INDENT NAME NEWLINE NAME NEWLINE DEDENT'],
])('python reads the lines of %j', (text, types) => {
  expect(
    builtin('python')
      .pairs(text)
      .map(([type]) => type),
  ).toEqual(types.split(' '));
});

test.each([
  ['a / b / c', []],
  ['f(a) / b / c', []],
  ['a++ / b / c', []],
  ['a.return / b / c', []],
  ['`a` / b / c', []],
  ['if (f(a)) /b/.test(c)', ['/b/']],
  ['for await (a of /[/]/g) {} /=/', ['/[/]/g', '/=/']],
  ['return /* a */ /b\\//', ['/b\\//']],
])('javascript finds the regular expressions of %s', (text, found) => {
  expect(builtin('javascript').textsOf('REGEX', text)).toEqual(found);
});
