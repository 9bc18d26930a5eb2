// Texts that are made to reach each fast path. The random grammars of properties.test.ts reach them only by luck.
import { describe, expect, test } from 'vitest';
import { seededRandom } from '../../bench/inputs.js';
import { compileGrammar } from '../../src/compiler/compile.js';
import { IMAGE, TAGS_SUFFICE_FIELD } from '../../src/compiler/tables/layout.js';
import { builtinGrammar } from '../../src/io/builtins.js';
import { lexerOf } from '../../src/library/lexer.js';
import { Scan } from '../../src/runtime/scan.js';
import { benchGrammar, cut, firstDifference, spans } from '../support/lexers.js';
import { longAfter } from '../support/long.js';

function shuffled(pieces, bytes, seed = 1) {
  const random = seededRandom(seed);
  let text = '';
  while (text.length < bytes) text += pieces[random(pieces.length)];
  return Buffer.from(text);
}

function expectExactTokens(grammar, text, options = {}) {
  const expected = spans(lexerOf(grammar, { lanes: false, prune: false }), [text]);
  const lexer = lexerOf(grammar, { prune: false, ...options });
  for (const sizes of [[text.length], [5000, 17_001, 33]])
    expect(firstDifference(spans(lexer, cut(text, sizes)), expected)).toBeNull();
}

function stepsPerByte(grammar, text) {
  const scan = new Scan(grammar, { prune: false });
  const tokens = [...scan.write(text), ...scan.end()].reduce((sum, count) => sum + count, 0);
  expect(tokens).toBeGreaterThan(0);
  return scan.kernel.call.stepsTaken() / text.length;
}

const rules = (...list) => ({ rules: list.map((rule, index) => ({ type: `T${index}`, ...rule })) });

describe('back-ups of several bytes', () => {
  const NEAR_MISSES = '20171223 - - 22 2215 ab 1 : : . . 0x 2026- 12- 192.168. é T + Z / " _ \n'.split(' ').concat(' ');
  const WITH_MODES = {
    ...rules({ pattern: '1:22:22' }, { pattern: '1', next: 'other' }, { pattern: '[:2]' }),
    modes: { other: rules({ pattern: ':2:1:' }, { pattern: '(?<=:)2+', next: 'main' }, { pattern: '[:12]' }).rules },
  };

  const POPS_ON_NOTHING = {
    ...rules({ pattern: 'b', push: 'inner' }, { pattern: 'b*aa+' }),
    modes: { inner: rules({ pattern: 'a*', pop: true }).rules },
  };

  longAfter(1).each([
    ["the benchmark's log", () => compileGrammar(benchGrammar('log')), NEAR_MISSES],
    ['the built-in log', () => builtinGrammar('log'), NEAR_MISSES],
    ['changes of mode among the bytes', () => compileGrammar(WITH_MODES), ['1', ':', '2', '1:22', '?']],
    [
      'unmatched text among the bytes, where an empty match could pop',
      () => compileGrammar(POPS_ON_NOTHING),
      ['a', 'b', 'bba'],
    ],
    [
      'one inside another',
      () => compileGrammar(rules(...['abcde', 'bcdx', 'cdy', '[a-e]'].map((pattern) => ({ pattern })))),
      ['abcd', 'bcd', 'a', 'e', 'x', 'y'],
    ],
  ])("give the exact scanner's tokens: %s", (_name, grammarOf, pieces) => {
    for (const pairs of [false, true]) expectExactTokens(grammarOf(), shuffled(pieces, 150_000), { pairs });
  });

  test('stay in the lanes', () => {
    const text = Buffer.from('20171223-22:15:9:635|Step_7|30002312|counted 12:34 steps\n'.repeat(10_000));
    expect(stepsPerByte(compileGrammar(benchGrammar('log')), text)).toBeLessThan(1.35);
    expect(stepsPerByte(compileGrammar(benchGrammar('log'), { foldBackUps: false }), text)).toBeGreaterThan(1.6);
  });
});

describe("the table of pairs gives the exact scanner's tokens", () => {
  const characters = Array.from({ length: 94 }, (_, index) => String.fromCharCode(33 + index));
  const words = Array.from({ length: 1500 }, (_, index) => shuffled(characters, 5, index + 2).toString());
  const dictionary = () => compileGrammar(rules({ literal: words }, { pattern: '\\S+' }, { literal: ' ', skip: true }));

  test('when it runs out of rows', () => {
    expectExactTokens(
      dictionary(),
      shuffled(
        words.slice(0, 400).map((word) => `${word} `),
        300_000,
      ),
      { pairs: true },
    );
  });

  test('when it runs out of columns', () => {
    const grammar = compileGrammar(rules(...characters.map((literal) => ({ literal }))));
    expectExactTokens(grammar, shuffled(characters, 300_000), { pairs: true });
  });

  test('in a kernel that has had other tables', () => {
    // Enough grammars to go round the pool of idle kernels.
    for (let index = 0; index < 20; index++) {
      const grammar = compileGrammar(
        rules({ pattern: `[a-${'bcdef'[index % 5]}]{1,${index + 1}}` }, { pattern: '[ f]' }),
      );
      expectExactTokens(grammar, shuffled([...'abcdef '], 6000, index), { pairs: true });
    }
  });
});

describe('tokens that follow a lead', () => {
  const far = (pattern, trailing, rest = {}) => ({ pattern, trailing, ...rest });
  const CASES = [
    ['one end for the head', rules(far('a', 'a*b'), { pattern: 'b' })],
    ['two ends', rules(far('aa?', 'a*b'), { pattern: 'b' })],
    ['a last end that is not the border', rules(far('aa?a?', '(aa)*b'), { pattern: '[ab]' })],
    ['another rule that is longer', rules(far('[ac]', '[ac]*b'), { pattern: 'c[ac]*bb' }, { pattern: 'b' })],
    ['a head that may go on', rules(far('a(a*c)?', '[ac]*b'), { pattern: '[bc]' })],
    ['skipped tokens', rules(far('a', '[ac]*b', { skip: true }), { pattern: '[bc]' })],
    ['look-around', rules(far('(?<!c)a|ca?(?!a)', '[ac]*b'), { pattern: '[abc]' })],
  ];

  // A lazy DFA takes no lead.
  longAfter(2).each(CASES)('are those of the memo: %s', (_name, source) => {
    const text = shuffled(['a'.repeat(90), 'a'.repeat(41), 'a'.repeat(300), 'a', 'c', 'ac', 'b', 'bb'], 100_000);
    const expected = spans(lexerOf(compileGrammar({ ...source, dfa: 'lazy' })), [text]);
    for (const lanes of [true, false]) {
      const lexer = lexerOf(compileGrammar(source), { lanes });
      for (const sizes of [[text.length], [7], [1500]])
        expect(firstDifference(spans(lexer, cut(text, sizes)), expected)).toBeNull();
    }
  });

  test.each(CASES.slice(0, 2))('take few steps: %s', (_name, source) => {
    expect(stepsPerByte(compileGrammar(source), Buffer.from(`${'a'.repeat(300_000)}b`))).toBeLessThan(8);
  });
});

test.each([false, true])(
  'a few kinds too many for the tags are left to the exact scanner; with modes: %s',
  (hasModes) => {
    const words = Array.from({ length: 140 }, (_, index) => `${'k'.repeat(index % 12)}w${index}`);
    const keywords = words.map((literal, index) => ({
      type: literal,
      literal,
      skip: index % 9 === 0,
      ...(hasModes && index % 47 === 46 && { push: 'inner' }),
    }));
    const source = {
      rules: [...keywords, { type: 'NAME', pattern: '\\w+' }, { type: 'SPACE', literal: ' ', skip: true }],
      modes: hasModes ? { inner: [{ type: 'SPACE', literal: ' ', pop: true }] } : undefined,
    };
    const grammar = compileGrammar(source);
    expect(new DataView(grammar.image.buffer).getInt32(TAGS_SUFFICE_FIELD - IMAGE, true)).toBe(1);
    expectExactTokens(grammar, shuffled([...words.map((word) => `${word} `), 'kkkkkkkkkk ', '?'], 300_000));
  },
);
