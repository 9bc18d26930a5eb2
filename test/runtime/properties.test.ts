import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { cut, firstDifference, seeded, spanOf, spans, variantsOf } from '../support/lexers.js';
import { longAfter } from '../support/long.js';
import { naiveTokens } from '../support/naive-matcher.js';
import {
  BARRIER,
  grammarTree,
  largeCuts,
  longText,
  printGrammar,
  shortText,
  smallCuts,
  tinyText,
} from '../support/random-grammars.js';

// The documented refusals: a blow-up, the rare lazy rule whose except cannot be honoured, and too many look-aheads.
function variantsUnlessRefused(tree) {
  try {
    return variantsOf(printGrammar(tree));
  } catch (error) {
    const { code, message } = error.problems?.[0] ?? {};
    fc.pre(
      error.code !== 'grammar-too-complex' && code !== 'lazy-except' && !/(same|different) look-aheads/.test(message),
    );
    throw error;
  }
}

function agreesWithNaive(tree, texts, sizes) {
  const variants = variantsUnlessRefused(tree);
  for (const text of texts) {
    const everything = naiveTokens(tree, text, { skipped: true });
    const expected = naiveTokens(tree, text).map(spanOf);
    for (const [name, lexer] of Object.entries(variants)) {
      expect(firstDifference(lexer.tokenize(text, { skipped: true }), everything), name).toBeNull();
      expect(firstDifference(spans(lexer, cut(Buffer.from(text), sizes)), expected), name).toBeNull();
    }
  }
}

const several = (text) => fc.array(text, { minLength: 4, maxLength: 4 });
const ALL_BUT_JAVASCRIPT = { context: true, modes: true, except: true, trailing: true };

describe('the kernel agrees with the naive matcher', { tags: 'shortened' }, () => {
  longAfter(1).each([
    ['plain rules', {}],
    ['anchors and look-around', { context: true }],
    ['modes', { modes: true }],
    ['except', { except: true }],
    ['trailing context', { trailing: true }],
    ['next with push', { modes: true, returns: true }],
    ['until', { until: true, modes: true, trailing: true }],
    ['more', { more: true, modes: true, returns: true, until: true, trailing: true }],
    ['look-ahead of any length', { looks: true }],
    ['look-ahead among the rest', { ...ALL_BUT_JAVASCRIPT, looks: true, more: true, until: true }],
    ['all of those together', ALL_BUT_JAVASCRIPT],
  ])('on short texts, with %s', (_name, features) => {
    fc.assert(fc.property(grammarTree(features), several(shortText), smallCuts, agreesWithNaive), seeded(150, 4));
  });

  longAfter(1).each([
    ['lazy quantifiers', { lazy: true, context: true }],
    ['lazy quantifiers and except', { lazy: true, except: true }],
    ['lazy quantifiers and trailing context', { lazy: true, trailing: true, context: true }],
    ['groups', { groups: true, context: true }],
    ['look-ahead with lazy quantifiers and groups', { looks: true, lazy: true, groups: true, context: true }],
    ['more with groups', { more: true, groups: true, modes: true }],
    ['every feature', { ...ALL_BUT_JAVASCRIPT, lazy: true, groups: true }],
  ])("on tiny texts, with JavaScript's meaning of %s", (_name, features) => {
    const texts = fc.array(tinyText, { minLength: 12, maxLength: 12 });
    fc.assert(fc.property(grammarTree(features), texts, smallCuts, agreesWithNaive), seeded(150, 4));
  });

  longAfter(1).each([
    ['plain rules', {}],
    ['context, modes, except and trailing', ALL_BUT_JAVASCRIPT],
    ['more and look-ahead', { modes: true, more: true, looks: true, trailing: true }],
  ])('across many lanes and blocks, with %s', (_name, features) => {
    const texts = fc.tuple(longText(BARRIER, 8));
    fc.assert(fc.property(grammarTree(features), texts, largeCuts, agreesWithNaive), seeded(10));
  });
});

test('the fast paths agree with the exact scanner where tokens and back-ups span lanes and blocks', {
  tags: 'shortened',
}, () => {
  const features = fc.constantFrom(
    {},
    { context: true },
    { trailing: true },
    { modes: true },
    { ...ALL_BUT_JAVASCRIPT, lazy: true },
    { modes: true, returns: true },
    { until: true },
    { more: true, modes: true },
    { looks: true, trailing: true },
    { until: true, modes: true, returns: true, trailing: true },
  );
  fc.assert(
    fc.property(features.chain(grammarTree), longText('', 9000), largeCuts, (tree, text, sizes) => {
      // Without room for its states a lazy DFA has no memo, and these back-ups would take it minutes.
      const { exact, 'lazy, with a cache of a few states': _, ...others } = variantsUnlessRefused(tree);
      const bytes = Buffer.from(text);
      const expected = spans(exact, [bytes]);
      for (const [name, lexer] of Object.entries(others)) {
        expect(firstDifference(spans(lexer, cut(bytes, sizes)), expected), name).toBeNull();
      }
    }),
    seeded(100, 3),
  );
});
