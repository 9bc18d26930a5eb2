// Random lexers, against conda-forge's ANTLR.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { compileSource } from '../../src/importers/dialects.js';
import { antlrTokens, asAntlr, withPlainLiterals } from '../support/antlr.js';
import { seeded, variantsOf } from '../support/lexers.js';
import { tempFolder } from '../support/server.js';

const SETS = [
  ...[
    "'a'",
    "'b'",
    "'a'",
    "'b'",
    "'ab'",
    "'A'",
    "'k'",
    "'é'",
    "'\\n'",
    "'\\uD83D\\uDE00'",
    '.',
    '[ab]',
    '[a-c]',
    "'a'..'k'",
  ],
  ...[
    "~'a'",
    '~[b\\n]',
    "~('a'|[k-é])",
    '[A-b]',
    '[\\p{Lu}]',
    '[\\P{L}]',
    '[\\u{1F600}-\\u{1F610}]',
    '[\\uD800-\\uDFFFb]',
    '[-a\\]]',
  ],
];
const LETTERS = [...'aaaabbbbcAkK\u212aéÉ\n-😀'];

function element(depth, names) {
  const leaf = fc.oneof(
    { weight: 12, arbitrary: fc.constantFrom(...SETS) },
    { weight: 1, arbitrary: fc.constant("('b' | EOF)") },
    ...(names.length > 0 ? [{ weight: 2, arbitrary: fc.constantFrom(...names) }] : []),
  );
  if (depth === 0) return leaf;
  const inner = element(depth - 1, names);
  const list = fc.array(inner, { minLength: 2, maxLength: 3 });
  return fc.oneof(
    leaf,
    list.map((items) => items.join(' ')),
    list.map((items) => `(${items.join(' | ')})`),
    fc
      .tuple(leaf, inner, fc.constantFrom('?', '*', '+', '??', '*?', '+?', '*?'), leaf, fc.boolean())
      .map(([first, body, sign, last, isClosed]) => `${first} (${body})${sign} ${isClosed ? last : ''}`),
  );
}

const commands = (hasModes) =>
  fc
    .tuple(
      fc.constantFrom('', '', '', 'skip', 'more', 'type(T)', 'channel(HIDDEN)', 'type(T), channel(1)'),
      hasModes
        ? fc.array(fc.constantFrom('pushMode(M)', 'pushMode(DEFAULT_MODE)', 'popMode', 'mode(M)', 'mode(0)'), {
            maxLength: 2,
          })
        : fc.constant([]),
    )
    .map(([outcome, changes]) => [outcome, ...changes].filter(Boolean).join(', '))
    .map((list) => list && ` -> ${list}`);

const rules = (prefix, hasModes) =>
  fc
    .array(fc.tuple(element(3, ['F', 'T']), commands(hasModes)), { minLength: 1, maxLength: 5 })
    .map((list) => list.map(([body, arrow], index) => `${prefix}${index}: (${body})${arrow};`).join('\n'));

const lexer = fc.boolean().chain((hasModes) =>
  fc
    .record({
      ignoresCase: fc.constantFrom(false, false, true),
      literals: fc.subarray(["'ab'", "'a'", "'k'", "'ba'", "'\\n'"]),
      main: rules('R', hasModes),
      other: rules('S', hasModes),
      fragment: element(2, []),
      token: fc.oneof(element(1, []), fc.constant("'k'")),
      last: fc.constantFrom('', 'ANY: .;', 'ANY: .;'),
      atEnd: fc.constantFrom('', '', 'OPEN: EOF;'),
    })
    .map(({ ignoresCase, literals, main, other, fragment, token, last, atEnd }) =>
      [
        `${hasModes ? 'lexer ' : ''}grammar G;`,
        `options { caseInsensitive = ${ignoresCase}; }`,
        hasModes ? '' : `start: ${literals.join(' ')} EOF;`,
        main,
        `T: ${token};\nfragment F: ${fragment};\n${last}`,
        hasModes ? `mode M;\n${other}\n${atEnd}\n${last.replace('ANY', 'REST')}` : '',
      ].join('\n'),
    ),
);

/** Returns for how many lexers, and for how many tokens, the two have been compared. */
function compare(cases) {
  const folder = tempFolder();
  const jobs = cases.map(([source, texts], index) =>
    [source.replace('grammar G;', `grammar G${index};`), ...texts].map((content, at) => {
      const path = join(folder, at === 0 ? `G${index}.g4` : `${index}.${at}.txt`);
      writeFileSync(path, content);
      return path;
    }),
  );
  const counts = { lexers: 0, tokens: 0 };
  for (const [index, answers] of antlrTokens(jobs).entries()) {
    const [source, texts] = cases[index];
    if (!answers) continue;
    let grammar: object;
    try {
      grammar = compileSource(source, { from: 'antlr' }).source;
    } catch (error) {
      expect(['unsupported-empty-match', 'unsupported-command'], source).toContain(error.problems?.[0].code ?? error);
      continue;
    }
    counts.lexers++;
    for (const [variant, ours] of Object.entries(variantsOf(grammar))) {
      for (const [at, text] of texts.entries()) {
        const found = asAntlr(ours.tokenize(text, { unit: 'codePoints' }));
        // An empty token is one that ANTLR would make for ever, where no rule matches.
        const stop = answers[at].findIndex((token) => !token || token[1] === token[2]);
        const expected = withPlainLiterals(answers[at].slice(0, stop < 0 ? undefined : stop), found);
        expect(found.slice(0, stop < 0 ? undefined : stop), `${variant}\n${source}\n${JSON.stringify(text)}`).toEqual(
          expected,
        );
        if (variant === 'exact') counts.tokens += expected.length;
      }
    }
  }
  return counts;
}

test("random lexers give ANTLR's tokens", () => {
  const text = fc
    .array(fc.constantFrom(...LETTERS), { minLength: 1, maxLength: 14, size: 'max' })
    .map((all) => all.join(''));
  const cases = fc.sample(fc.tuple(lexer, fc.array(text, { minLength: 12, maxLength: 12 })), seeded(300));
  const { lexers, tokens } = compare(cases);
  expect([lexers > cases.length / 2, tokens > 10 * cases.length]).toEqual([true, true]);
});

test("nested brackets give ANTLR's tokens on texts in which all are closed", () => {
  const nested = [
    "C: '/*' (C | .)*? '*/';",
    "C: '/*' (C | .)*? '*/' -> channel(HIDDEN); D: '/*!' ~[*/]* '*/';",
    "C: '(' (C | .)+? ')';",
    "C: N -> skip; fragment N: '/*' (N | ~[*/] | '*' ~[/*] | '/' ~[*/])* '*/';",
    "C: 'a'? B '!'?; fragment B: '(' I* ')' | '[' I* ']'; fragment I: B | S | ~[()[\\]\"]; fragment S: '\"' .*? '\"';",
    "C: '(' (~[()]+ | C)* ')' -> pushMode(M); OTHER: .; mode M; AFTER: . -> popMode;",
  ];
  const { text } = fc.letrec((tie) => ({
    text: fc
      .array(fc.oneof({ maxDepth: 5 }, fc.constantFrom('a', ' ', '!', 'é', '\n'), tie('pair')), { maxLength: 4 })
      .map((all) => all.join('')),
    pair: fc
      .tuple(fc.constantFrom(['/* ', ' */ '], ['(', ')'], ['[', ']']), tie('text'))
      .map(([pair, inside]) => pair.join(inside)),
  }));
  const texts = [...fc.sample(text, seeded(200)).filter(Boolean), '/*! a */', '/* a', '(")")'].filter(
    (one) => !one.includes('()'),
  );
  texts.push('()a)');
  const cases = nested.map((source) => [
    `lexer grammar G; ${source} ${source.includes('mode M') ? '' : 'OTHER: .;'}`,
    texts,
  ]);
  expect(compare(cases).lexers).toBe(nested.length);
});
