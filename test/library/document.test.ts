import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import { describe, expect, test, vi } from 'vitest';
import { DEFAULT_LIMITS } from '../../src/common/limits.js';
import { compileGrammar } from '../../src/compiler/compile.js';
import { compile } from '../../src/index.js';
import { builtinGrammar, builtinIndex, builtinNames } from '../../src/io/builtins.js';
import { EditedText } from '../../src/library/document.js';
import { scanOpenerOf, textLexerOf } from '../../src/library/text-lexer.js';
import { Scan } from '../../src/runtime/scan.js';
import { firstDifference, repoFile, seeded } from '../support/lexers.js';
import { longAfter } from '../support/long.js';
import { grammarTree, LETTERS, printGrammar, shortText } from '../support/random-grammars.js';

const limits = { ...DEFAULT_LIMITS, scanSteps: 1e9 };
const ODD = ['\ud83d', '\ude00', '\ufeff', '\r\n'];
const options = fc.record({ skipped: fc.boolean(), groupSpans: fc.boolean() });
const editsOf = (insert) =>
  fc.array(fc.tuple(fc.nat(), fc.oneof(fc.nat(2), fc.nat(60)), insert, fc.nat(), fc.nat(40)), {
    minLength: 1,
    maxLength: 12,
    size: 'max',
  });

/** With short passages, so that their borders fall everywhere. */
function followsEdits(grammar, first, edits, passageUnits, given) {
  const lexer = textLexerOf(grammar, { limits });
  const all = { ...given, unit: 'utf16' };
  const document = new EditedText(grammar, scanOpenerOf(grammar, { limits })(all), first, passageUnits);
  let [text, before] = [first, lexer.tokenize(first, all)];
  expect(firstDifference(document.tokens(), before)).toBeNull();
  for (const [place, removed, insert, viewPlace, viewLength] of edits) {
    const from = place % (text.length + 1);
    const to = Math.min(text.length, from + removed);
    const changed = document.edit(from, to, insert);
    text = text.slice(0, from) + insert + text.slice(to);
    const fresh = lexer.tokenize(text, all);

    // First a part, while the places of the others are not worked out.
    const start = viewPlace % (text.length + 1);
    const end = start + viewLength >= text.length ? Infinity : start + viewLength;
    const inView = fresh.filter(({ offset, length }) => offset < end && (offset + length > start || offset >= start));
    expect(firstDifference(document.tokens(start, start + viewLength), inView)).toBeNull();
    expect([document.text, document.length]).toEqual([text, text.length]);
    expect(firstDifference(document.tokens(), fresh)).toBeNull();

    // Outside the range, the old tokens are the new ones.
    const shift = insert.length - (to - from);
    const outside = (tokens, moved) =>
      tokens.flatMap(({ type, text: own, offset, length, groups }) => {
        if (offset + length <= changed.from && changed.from > 0) return [[type, own, offset, groups]];
        return offset + moved >= changed.to && changed.to < text.length ? [[type, own, offset + moved, groups]] : [];
      });
    const solid = (tokens) =>
      tokens.filter(({ offset, length }) => length > 0 || (offset !== from && offset !== to && offset !== to + shift));
    expect(
      firstDifference(
        outside(solid(before), shift).filter(([, own]) => own),
        outside(solid(fresh), 0).filter(([, own]) => own),
      ),
    ).toBeNull();
    expect([changed.from <= from, changed.to >= to + shift, changed.to <= text.length]).toEqual([true, true, true]);
    before = fresh;
  }
}

describe('after random edits a document equals a fresh scan', { tags: 'shortened' }, () => {
  const CONTEXT = { context: true, modes: true, returns: true, except: true, trailing: true };
  longAfter(1).each([
    ['plain rules', {}],
    ['anchors, modes, except and trailing context', CONTEXT],
    ['look-ahead', { looks: true, context: true }],
    ['until and more', { until: true, more: true, modes: true, returns: true, trailing: true }],
    ['groups', { groups: true, lazy: true, context: true, more: true }],
    ['a lazy DFA', { ...CONTEXT, groups: true }, { dfa: 'lazy' }],
    [
      'indentation',
      { modes: true, more: true },
      { indentation: { indent: 'IN', dedent: 'OUT', newline: 'END', blank: 'BLANK' } },
    ],
  ])('with %s', (_, features, keys = {}) => {
    const insert = fc.oneof(fc.string({ unit: fc.constantFrom(...LETTERS, ...ODD), maxLength: 3 }), shortText);
    const check = (tree, ...rest) => {
      const { rules, modes } = printGrammar(tree);
      const lines = keys.indentation
        ? [
            { type: 'END', literal: '\n' },
            { type: 'GAP', literal: ' ', skip: true },
          ]
        : [];
      let grammar = null;
      try {
        grammar = compileGrammar({ ...keys, rules: [...lines, ...rules], modes });
      } catch (error) {
        fc.pre(!error.problems);
        throw error;
      }
      followsEdits(grammar, ...rest);
    };
    fc.assert(
      fc.property(grammarTree(features), shortText, editsOf(insert), fc.integer({ min: 1, max: 40 }), options, check),
      seeded(300, 20),
    );
  });

  const hasSample = (name) => builtinIndex()[name].file === `grammars/${name}.yaml`;
  test.each(builtinNames())('with the built-in %s', (name) => {
    const grammar = builtinGrammar(name);
    const examples = (grammar.source.tests ?? []).map(({ text }) => `${text}\n`).join('');
    const sample = hasSample(name)
      ? readFileSync(repoFile(`web/samples/${name}.txt`), 'utf8')
      : examples || '{"a":1}\n';
    const insert = fc.oneof(
      fc.constantFrom(
        '',
        '/*',
        '*/',
        '"',
        "'",
        '"""',
        '`',
        '${',
        '}',
        '(',
        ')',
        '$$',
        '\n',
        '\n    ',
        '\\',
        'é',
        ...ODD,
      ),
      fc.tuple(fc.nat(sample.length), fc.nat(80)).map(([at, length]) => sample.substr(at, length)),
    );
    const check = (...rest) => followsEdits(grammar, sample.repeat(4), ...rest);
    fc.assert(
      fc.property(editsOf(insert), fc.constantFrom(3, 40, 300), options, check),
      seeded(hasSample(name) ? 40 : 5, 1),
    );
  });

  test('with values and symbols', () => {
    const grammar = compileGrammar({
      rules: [
        { type: 'NAME', pattern: '[ab]+', convert: 'symbol' },
        { type: 'INT', pattern: '\\d+', convert: 'integer', channel: 'numbers' },
        { type: 'LIST', literal: ' ', value: [1] },
      ],
    });
    const text = fc.string({ unit: fc.constantFrom(...'ab1 '), maxLength: 80, size: 'max' });
    const given = fc.constantFrom({}, { channels: 'default' });
    fc.assert(
      fc.property(text, editsOf(text), fc.integer({ min: 1, max: 9 }), given, (...rest) =>
        followsEdits(grammar, ...rest),
      ),
      seeded(200),
    );
  });
});

test('an edit returns just the tokens that it has changed', () => {
  const document = compile('c').document('int a = 1; /* x */ int bc;');
  expect(document.edit(24, 24, 'x')).toEqual({ from: 23, to: 26 });
  expect(document.edit(3, 3, ' ')).toEqual({ from: 3, to: 4 });
  expect(document.edit(0, 0, '/*')).toEqual({ from: 0, to: 21 });
  expect(compile('python').document('if a:\n  b\n  c\nd\n').edit(10, 12)).toEqual({ from: 9, to: 13 });
});

test.each([
  ['c', 'int a = f("b"); /* c\n d */\n', 'x'],
  ['python', 'def f(a):\n    """b\n    c"""\n    return (a,\n  1)\n', 'x'],
  ['javascript', 'function f(a) { return `b` / /c/ / {a}; }\n', 'x'],
  ['sql', "select $q$ a;\n b $q$, 'c';\n", 'x'],
])('an edit of %s scans as little in a long text as in a short one', (name, lines, insert) => {
  const document = compile(name).document(lines.repeat(40_000));
  const feed = vi.spyOn(Scan.prototype, 'feedString');
  for (let at = 0; at < document.length; at += 1000 * lines.length) {
    feed.mockClear();
    document.edit(at + 1, at + 1, insert);
    document.edit(at + 1, at + 2);
    expect(feed.mock.calls.reduce((sum, [text]) => sum + text.length, 0)).toBeLessThan(20_000);
  }
  feed.mockRestore();
});

test('what it gives may be changed, and an edit that fails changes nothing', () => {
  const rules = [{ type: 'OPEN', pattern: '(?<mark>\\()', push: 'main', value: [1] }];
  const document = compile({ rules }, { limits: { modeDepth: 2 } }).document('((');
  const [{ value, groups }] = document.tokens();
  value.push(2);
  groups.mark = '';
  expect(() => document.edit(1, 1, '(')).toThrow(expect.objectContaining({ code: 'modes-too-deep' }));
  expect([document.text, document.tokens(0, 1)]).toMatchObject(['((', [{ value: [1], groups: { mark: '(' } }]]);
});

test.each([
  [(document) => document.edit(2, 1, ''), 'from <= to <= 3'],
  [(document) => document.edit(0, 4, ''), 'from <= to <= 3'],
  [(document) => document.edit(0.5, 1, ''), 'from <= to <= 3'],
  [(document) => document.edit(0, 1, ['a']), 'inserts a string'],
  [(document) => document.tokens(2, 1), 'from <= to'],
  [() => compile('c').document(new Uint8Array(1)), 'made of a string'],
  [() => compile('c').document('', { unit: 'bytes' }), 'There is no option "unit"'],
])('a wrong call is refused: %#', (call, message) => {
  expect(() => call(compile('c').document('abc'))).toThrow(message);
});
