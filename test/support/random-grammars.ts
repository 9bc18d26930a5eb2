// Random grammars as small trees of their own, which naive-matcher.ts runs without any of the product's code.
import fc from 'fast-check';

export const LETTERS = ['a', 'b', 'c', 'A', ' ', '\n', '\r', 'é', '€', '😀', '\ufffd'];
/** No random pattern matches it, which keeps the naive matcher's look-ahead short in a long text. */
export const BARRIER = '\0';

const common = fc.oneof({ weight: 3, arbitrary: fc.constantFrom('a', 'b') }, fc.constantFrom(...LETTERS));
const set = fc.oneof(
  { weight: 3, arbitrary: common.map((letter) => ({ op: 'set', letters: [letter], negated: false })) },
  fc.record({
    op: fc.constant('set'),
    letters: fc.uniqueArray(common, { minLength: 1, maxLength: 3 }),
    negated: fc.boolean(),
  }),
);
const assertion = fc.oneof(
  fc.constantFrom('^', '$', '\\b', '\\B', '\\A', '\\z').map((op) => ({ op })),
  fc.record({
    op: fc.constantFrom('(?=', '(?!', '(?<=', '(?<!'),
    letters: fc.uniqueArray(fc.constantFrom('a', 'b', ' ', '\n'), { minLength: 1, maxLength: 2 }),
    negated: fc.boolean(),
  }),
);
const wideLook = fc.record({
  op: fc.constantFrom('(?=', '(?!'),
  letters: fc.uniqueArray(fc.constantFrom('a', 'é', '€', '😀', '\ufffd'), { minLength: 1, maxLength: 2 }),
  negated: fc.boolean(),
});
const counts = fc.constantFrom(
  [0, Infinity],
  [1, Infinity],
  [0, 1],
  [0, Infinity],
  [1, Infinity],
  [2, 2],
  [0, 2],
  [1, 3],
  [2, Infinity],
);

export function patternTree({ context = false, lazy = false, groups = false, looks = false } = {}, depth = 3) {
  const conditions = [...(context ? [assertion] : []), ...(looks ? [wideLook] : [])];
  const leaf = conditions.length > 0 ? fc.oneof({ weight: 4, arbitrary: set }, ...conditions) : set;
  if (depth === 0) return leaf;
  const inner = patternTree({ context, lazy, groups, looks }, depth - 1);
  return fc.oneof(
    { weight: 2, arbitrary: leaf },
    {
      weight: 4,
      arbitrary: fc.record({ op: fc.constant('sequence'), items: fc.array(inner, { minLength: 2, maxLength: 3 }) }),
    },
    {
      weight: 2,
      arbitrary: fc.record({ op: fc.constant('choice'), items: fc.array(inner, { minLength: 2, maxLength: 3 }) }),
    },
    {
      weight: 4,
      arbitrary: fc.record({
        op: fc.constant('repeat'),
        body: inner,
        counts,
        lazy: lazy ? fc.boolean() : fc.constant(false),
      }),
    },
    { weight: groups ? 5 : 0, arbitrary: fc.record({ op: fc.constant('group'), body: inner }) },
  );
}

const sometimes = (arbitrary, on) =>
  on ? fc.oneof({ weight: 2, arbitrary: fc.constant(undefined) }, arbitrary) : fc.constant(undefined);
const MODES = ['main', 'one', 'two'];

/** The group is the run of letters that the opening ends in. */
const withUntil = (rule) =>
  fc
    .tuple(rule, set, fc.array(fc.constantFrom('a', 'b', 'A', 'é', '\n', '{g0}'), { minLength: 1, maxLength: 4 }))
    .map(([rest, first, parts]) => {
      const letters = { op: 'set', letters: ['a', 'b'], negated: false };
      const group = { op: 'group', body: { op: 'repeat', body: letters, counts: [0, 6], lazy: false } };
      return {
        ...rest,
        pattern: { op: 'sequence', items: [first, group] },
        trailing: undefined,
        until: parts.join(''),
      };
    });

/** One or two alternatives, each of which ends in look-aheads of any length. */
const withLooks = (rule, features) => {
  const look = fc.record({ op: fc.constantFrom('(?=', '(?!'), ahead: patternTree({ context: features.context }, 2) });
  const option = fc
    .tuple(patternTree(features, 2), fc.array(look, { maxLength: 2 }))
    .map(([head, looks]) => ({ op: 'sequence', items: [head, ...looks] }));
  return fc
    .tuple(rule, fc.array(option, { minLength: 1, maxLength: features.lazy ? 1 : 2 }))
    .map(([rest, items]) => ({ ...rest, pattern: { op: 'choice', items }, trailing: undefined }));
};

const several = (mode) =>
  fc.oneof(
    fc.record({ push: fc.array(mode, { minLength: 1, maxLength: 3 }), next: sometimes(mode, true) }),
    fc.record({ pop: fc.integer({ min: 1, max: 3 }), next: sometimes(mode, true) }),
  );

export function grammarTree(features = {}) {
  const mode = fc.constantFrom(...MODES);
  const rule = fc.record({
    type: fc.constantFrom('W', 'X', 'Y', 'Z'),
    pattern: patternTree({ ...features, looks: false }),
    skip: sometimes(fc.boolean(), true),
    ignoreCase: sometimes(fc.boolean(), true),
    except: sometimes(patternTree({ context: features.context }, 2), features.except),
    trailing: sometimes(patternTree({ ...features, groups: false, looks: false }, 2), features.trailing),
    change: sometimes(
      fc.oneof(
        fc.record({ push: mode }),
        fc.record({ next: mode }),
        fc.constant({ pop: true }),
        ...(features.returns ? [fc.record({ push: mode, next: mode }), fc.constant({ pop: true })] : []),
        ...(features.returns ? [several(mode)] : []),
      ),
      features.modes,
    ),
  });
  const others = [
    features.until && withUntil(rule),
    features.looks && withLooks(rule, features),
    features.more && rule.map((piece) => ({ ...piece, skip: undefined, more: true })),
  ].filter(Boolean);
  const anyRule = others.length > 0 ? fc.oneof({ weight: 2, arbitrary: rule }, ...others) : rule;
  const rules = fc.array(anyRule, { minLength: 1, maxLength: 5 });
  if (!features.modes) return fc.record({ main: rules });
  const withInclude = fc
    .tuple(rules, fc.boolean(), sometimes(mode, features.returns))
    .map(([list, includes, next]) => (includes ? [{ include: 'main', next }, ...list] : list));
  return fc.record({ main: rules, one: rules, two: withInclude });
}

const escaped = (letter) => `\\u{${letter.codePointAt(0).toString(16)}}`;
const classOf = ({ letters, negated }, barrier = '') =>
  `[${negated ? `^${barrier}` : ''}${letters.map(escaped).join('')}]`;
// JavaScript's own anchors would match between CR and LF.
const JS_ANCHORS = {
  '^': '(?:(?<![^\\n\\r])(?!(?<=\\r)\\n))',
  $: '(?:(?![^\\n\\r])(?!(?<=\\r)\\n))',
  '\\A': '(?<![^])',
  '\\z': '(?![^])',
};

/** Groups are named g0, g1, … from the left. */
export function printPattern(tree, forJavaScript = false) {
  let groups = 0;
  const print = (node) => {
    switch (node.op) {
      case 'set':
        return node.letters.length === 1 && !node.negated ? node.letters[0] : classOf(node, '\\x00');
      case 'sequence':
        return node.items.map(print).join('');
      case 'choice':
        return `(?:${node.items.map(print).join('|')})`;
      case 'group':
        return `(?<g${groups++}>${print(node.body)})`;
      case 'repeat': {
        const range = `{${node.counts[0]},${node.counts[1] === Infinity ? '' : node.counts[1]}}`;
        return `(?:${print(node.body)})${{ '{0,}': '*', '{1,}': '+', '{0,1}': '?' }[range] ?? range}${node.lazy ? '?' : ''}`;
      }
      default:
        if (node.ahead) return `${node.op}${print(node.ahead)})`;
        return node.letters ? `${node.op}${classOf(node)})` : (forJavaScript && JS_ANCHORS[node.op]) || node.op;
    }
  };
  return print(tree);
}

export function printGrammar(tree) {
  const printRules = (rules) =>
    rules.map(({ include, pattern, except, trailing, change, ...rest }) =>
      include
        ? { include, ...rest }
        : {
            ...rest,
            ...change,
            pattern: printPattern(pattern),
            except: except && printPattern(except),
            trailing: trailing && printPattern(trailing),
          },
    );
  const { main, ...modes } = tree;
  return {
    rules: printRules(main),
    modes: Object.fromEntries(Object.entries(modes).map(([name, rules]) => [name, printRules(rules)])),
  };
}

const word = fc.array(common, { minLength: 1, maxLength: 4 }).map((letters) => letters.join(''));
const runs = (longestRun, maxLength) =>
  fc
    .array(
      fc.tuple(word, fc.oneof({ weight: 3, arbitrary: fc.constant(1) }, fc.integer({ min: 1, max: longestRun }))),
      { maxLength, size: 'max' },
    )
    .map((parts) => parts.map(([text, times]) => text.repeat(times)).join(''));

/** Short enough for a backtracking RegExp. */
export const tinyText = fc.array(common, { maxLength: 9, size: 'max' }).map((letters) => letters.join(''));
/** With runs long enough to bring in the memo. */
export const shortText = runs(30, 8);

/** Several blocks of lanes long. It is a few texts in a scrambled order, so that seams fall everywhere in them. */
export function longText(separator, longestRun) {
  const pieces = fc.array(runs(longestRun, 8), { minLength: 4, maxLength: 12 });
  return fc
    .tuple(pieces, fc.nat(), fc.constantFrom(1500, 5000, 20_000, 70_000, 150_000))
    .map(([texts, seed, length]) => {
      let text = '';
      for (let state = seed; text.length < length; state = (Math.imul(state, 1103515245) + 12345) >>> 0) {
        text += (texts[(state >>> 8) % texts.length] || 'c') + separator;
      }
      return text;
    });
}

export const smallCuts = fc.array(fc.integer({ min: 1, max: 40 }), { minLength: 1, maxLength: 5 });
export const largeCuts = fc.array(fc.oneof(fc.integer({ min: 1, max: 5000 }), fc.integer({ min: 5000, max: 90_000 })), {
  minLength: 1,
  maxLength: 4,
});
