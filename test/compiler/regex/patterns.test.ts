import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { compile } from '../../../src/index.js';
import { firstDifference, matches, oneRule, problemsOf, seeded, spans, variantsOf } from '../../support/lexers.js';

test.each([
  ['\\x41\\u0042\\u{43}\\cJ\\0\\t', 'ABC\n\0\t', ['ABC\n\0\t']],
  ['\\ud83d\\ude00', '😀', ['😀']],
  ['[\\ud83d\\ude00-\\ud83d\\ude02]+', '😁😃', ['😁']],
  ['[\\b]', 'b\b', ['\b']],
  ['\\-\\/\\"\\#\\ \\_', '-/"# _', ['-/"# _']],
  ['[a-]+|[-b]', 'a-b', ['a-', 'b']],
  ['[\\w-]+', 'a-é', ['a-']],
  ['[+--]+', '+,-.', ['+,-']],
  ['[^]', '\n', ['\n']],
  ['a[]|b', 'ab', ['b']],
  ['.', '\r\n\u2028', ['\u2028']],
  ['(?s).', '\n', ['\n']],
  ['(?s:.).', '\na\n\n', ['\na']],
  ['(?i)a(?-i:b)', 'Ab AB', ['Ab']],
  ['a(?i:b)', 'aB AB', ['aB']],
  ['a{2}|b{2,}|c{1,2}|d{0}e', 'aaa bbb ccc de', ['aa', 'bbb', 'cc', 'c', 'e']],
  ['{|}|]|a{|x{1|{}|{ }', '{ a{ x{1 {} ] { }', ['{', 'a{', 'x{1', '{}', ']', '{ }']],
  ['[{a}]+', '{a}', ['{a}']],
  ['[[:alpha:][:digit:]]+', 'a1é', ['a1']],
  ['[^[:space:]]+', 'a\u00a0 b', ['a\u00a0', 'b']],
  ['[[:^digit:]]+', '1aé', ['aé']],
  ['\\s+', '\u00a0\ufeff\u0085', ['\u00a0\ufeff']],
  ['\\d', '1٣', ['1']],
  ['\\P{L}', 'é1', ['1']],
  ['\\p{sc=Grek}\\p{gc=Nd}\\p{Alpha}\\p{Script_Extensions=Han}', 'λ٣é、', ['λ٣é、']],
  ['(?P<x>a)(|b)', 'ab a', ['ab', 'a']],
  ['a(?=[,;]|$)', 'a,a a', ['a', 'a']],
  ['(?<![^])a', 'a\na', ['a']],
  ['\\Aa', 'aa\na', ['a']],
  ['a.?\\z', 'a1\na2', ['a2']],
  ['a\\z', 'a\n', []],
  ['a.(?=,|\\z)', 'a1,a2\na3', ['a1', 'a3']],
  ['(?m)^a$', 'a\na', ['a', 'a']],
  ['(?-m)^a.|b.$', 'a1\na2\nb3\nb4', ['a1', 'b4']],
  ['(?-m:^)a.|(?-m)(?m:^)b', 'a1\na2\nb', ['a1', 'b']],
  ['a(?i)b|c', 'aB AB C', ['aB', 'C']],
  ['(a(?i)b|c)d', 'aBd Cd CD', ['aBd', 'Cd']],
  ['(?i)a(?-i)b(?s-m).', 'Ab\nAB\n', ['Ab\n']],
  ['a(?=(?i)b)b', 'aB ab', ['ab']],
  ['(?x) a b + # c|(\r d\t| e {2}\n', 'abbd ee e', ['abbd', 'ee']],
  ['(?x) a\\ \\#[ #]', 'a ## a # ', ['a ##', 'a # ']],
  ['(?x) a+ ?', 'aa', ['a', 'a']],
  ['(?x: a b ) c(?x) d (?-x) e', 'ab cd e', ['ab cd e']],
  ['((?x) a ) +', 'a  ', ['a  ']],
  ['(?x) a (?= , | ; )', 'a, a;a ', ['a', 'a']],
  ['a(?#b)+(?#)', 'aab', ['aa']],
  ["(?'x'a)\\x{1F600}\\pL\\PL", 'a😀é1', ['a😀é1']],
])('%s', (pattern, text, expected) => {
  expect(matches(pattern, text)).toEqual(expected);
});

test.each([
  ['k', 'K\u212a', ['K', '\u212a']],
  ['σ', 'Σς', ['Σ', 'ς']],
  ['ß', 'ẞ ss', ['ẞ']],
  ['i', 'Iİı', ['I']],
  ['[^k]', '\u212ax', ['x']],
  ['\\w', 'k\u212aſ', ['k']],
  ['\\W', 'k\u212a', ['\u212a']],
  ['[^\\W]', 'sſ', ['s']],
  ['\\bk', 'ſk', ['k']],
  ['[[:upper:]]', 'k\u212a', ['k']],
  ['a(?![a-z])', 'aB A1', ['A']],
])('%s with ignoreCase', (pattern, text, expected) => {
  expect(matches(pattern, text, { ignoreCase: true })).toEqual(expected);
});

test('a definition takes the flags of the place where it is used', () => {
  const rules = [
    { type: 'EXACT', pattern: '{x}' },
    { type: 'LOOSE', pattern: '{x}', ignoreCase: true },
  ];
  expect(
    compile({ definitions: { x: '{y}', y: 'a' }, rules })
      .tokenize('aA')
      .map(({ type }) => type),
  ).toEqual(['EXACT', 'LOOSE']);
});

test('\\A and \\z hold only at the ends of the text, wherever it is cut', () => {
  const rules = ['\\Aa', 'a\\z', '[^]'].map((pattern, index) => ({ type: 'AZX'[index], pattern }));
  const bytes = Buffer.from('aa\naéaa');
  const expected = ['A 0 1', 'X 1 2', 'X 2 3', 'X 3 4', 'X 4 6', 'X 6 7', 'Z 7 8'];
  for (const [name, lexer] of Object.entries(variantsOf({ rules }))) {
    for (let at = 0; at <= bytes.length; at++)
      expect(spans(lexer, [bytes.subarray(0, at), bytes.subarray(at)]), name).toEqual(expected);
  }
});

test('a definition takes the flag m from its place, but x only from itself', () => {
  const definitions = { start: '^', gap: ' #', spaced: '(?x) b c # comment' };
  const lexer = compile({ definitions, ...oneRule('(?x) (?-m:{start}) a {gap} {spaced} d | {start} e') });
  const found = lexer.tokenize('a #bcd\na #bcd\ne').filter(({ type }) => type === 'T');
  expect(found.map(({ text }) => text)).toEqual(['a #bcd', 'e']);
});

describe('every code point', () => {
  const codePoints = Array.from({ length: 0x110000 }, (_, index) => index).filter(
    (point) => point < 0xd800 || point > 0xdfff,
  );
  const everything = Buffer.from(codePoints.map((point) => String.fromCodePoint(point)).join(''));
  const membership = (pattern, ignoreCase = false) => {
    const found = [];
    const lexer = compile({
      ignoreCase,
      rules: [
        { type: 'IN', pattern },
        { type: 'OUT', pattern: '[^]' },
      ],
    });
    const scanner = lexer.scanner(({ types }) => {
      for (const type of types) found.push(type === 0);
    });
    scanner.write(everything);
    scanner.end();
    return found;
  };

  // Sets that no Unicode version in a supported Node has changed.
  test.each([
    ['\\s', false],
    ['\\p{Script=Ogham}', false],
    ['\\p{Co}', false],
    ['[\\u0370-\\u03ff\\u{10400}-\\u{10427}]', true],
    ['[^a-z]', true],
  ])('is in %s just where RegExp says', (pattern, ignoreCase) => {
    const regExp = new RegExp(pattern, ignoreCase ? 'iu' : 'u');
    const expected = codePoints.map((point) => regExp.test(String.fromCodePoint(point)));
    expect(firstDifference(membership(pattern, ignoreCase), expected)).toBeNull();
  });

  test('is in random ranges just where it lies in them', { tags: 'shortened' }, () => {
    const edges = fc.constantFrom(0, 0x7f, 0x80, 0x7ff, 0x800, 0xd7ff, 0xe000, 0xffff, 0x10000, 0x3ffff, 0x10ffff);
    const point = fc.oneof(edges, fc.nat(0x1000), fc.nat(0x10ffff));
    const ranges = fc.array(
      fc.tuple(point, point).map((pair) => pair.toSorted((a, b) => a - b)),
      { minLength: 1, maxLength: 3 },
    );
    fc.assert(
      fc.property(ranges, (list) => {
        const pattern = `[${list.map((pair) => pair.map((end) => `\\u{${end.toString(16)}}`).join('-')).join('')}]`;
        const expected = codePoints.map((code) => list.some(([first, last]) => code >= first && code <= last));
        expect(firstDifference(membership(pattern), expected)).toBeNull();
      }),
      seeded(20),
    );
  });

  test('is classed by Unicode 17, whatever this Node knows', () => {
    expect(membership('\\p{Assigned}').filter(Boolean).length).toBe(159_801 + 65 + 137_468);
  });
});

test.each([
  ['a(b', 'unclosed-group', 2],
  ['a)', 'unmatched-parenthesis', 2],
  ['😀[a', 'unclosed-class', 2],
  ['[z-a]', 'invalid-range', 2],
  ['[\\w-.]', 'invalid-range', 2],
  ['*a', 'nothing-to-repeat', 1],
  ['a**', 'nothing-to-repeat', 3],
  ['^*', 'nothing-to-repeat', 2],
  ['a{3,2}', 'invalid-quantifier', 2],
  ['a{,2}', 'invalid-quantifier', 2],
  ['a{1, 2}', 'invalid-quantifier', 2],
  ['a\\', 'invalid-escape', 2],
  ['\\q', 'invalid-escape', 1],
  ['\\xg', 'invalid-escape', 1],
  ['\\u{110000}', 'invalid-escape', 1],
  ['\\01', 'invalid-escape', 1],
  ['\\p{Greek}', 'unknown-property', 1],
  ['\\p{constructor}', 'unknown-property', 1],
  ['[[:alfa:]]', 'unknown-posix-class', 2],
  ['a{nope}', 'undefined-definition', 2],
  ['{toString}', 'undefined-definition', 1],
  ['(a)\\1', 'unsupported-back-reference', 4],
  ['(?<a>x)\\k<a>', 'unsupported-back-reference', 8],
  ['(?>a)', 'unsupported-atomic-group', 1],
  ['a++', 'unsupported-possessive', 2],
  ['a(?=bc)b', 'unsupported-look-ahead', 2],
  ['(a(?!bc))+', 'unsupported-look-ahead', 3],
  ['a(?=(?<x>bc))', 'unsupported-look-ahead', 2],
  ['a(?=b(?!cd))', 'unsupported-look-ahead', 6],
  ['a.*?(?=bc)|d', 'unsupported-look-ahead', 5],
  ['(?<=ab)c', 'unsupported-look-behind', 1],
  ['a(?U)b', 'invalid-flags', 2],
  ['(?xx)a', 'invalid-flags', 1],
  ['a(?i)+', 'nothing-to-repeat', 6],
  ['a(?#b', 'unclosed-group', 2],
  ['(?x) a # )\n )', 'unmatched-parenthesis', 13],
  ['(?x) a+ +', 'unsupported-possessive', 7],
  ['[\\z]', 'invalid-escape', 2],
  ['\\x{110000}', 'invalid-escape', 1],
  ['(?<1>a)', 'invalid-group-name', 1],
  ['(?<a>x)(?<a>y)', 'duplicate-group', 8],
  ['\bif', 'backspace-in-pattern', 1],
])('%s is refused as %s at column %i, with a hint', (pattern, code, column) => {
  expect(problemsOf(oneRule(pattern))).toEqual([
    { code, column, path: '/rules/0/pattern', message: expect.any(String), hint: expect.stringMatching(/\w/) },
  ]);
});
