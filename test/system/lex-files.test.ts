import { readdirSync, readFileSync } from 'node:fs';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { GrammarError } from '../../src/common/errors.js';
import { Budget } from '../../src/common/limits.js';
import { importLex } from '../../src/importers/lex/import.js';
import { compile } from '../../src/index.js';
import { buildWithFlex } from '../support/flex.js';
import { firstDifference, repoFile, seeded, spanOf } from '../support/lexers.js';
import { asciiText, DEFINITIONS, lexPattern, unicodeText } from '../support/random-lex.js';

/** For each file: the names that it returns, and a text. Random texts are made from that text's pieces. */
const FILES = {
  'calculator.l': {
    names: 'NUMBER FUNCTION NAME POWER',
    text: 'x1 := sqrt(2.5e-3) ** 2 ^ .5 # déjà\r\nlogs = (1. + 3e) / exp * 7 - é?\n',
  },
  'c-like.l': {
    names: 'COMMAND K_IF K_ELSE K_RETURN CALL IDENTIFIER NEVER CONSTANT STRING HASH END_OF_DIRECTIVE ARROW',
    text: `  # define A \\\n if 1\n#include "a\\x1f.h"\nif (f (p->q)) <% return 0x1FuL; %> else { L'\\n' @ } /* a **/ // b\r\n`,
  },
  'sql.l': {
    names: 'SELECT CLAUSE ORDER_BY LIKE UPPER_NULL LOWER_PAIR ACRONYM BLOB NAME BACKTICK NUMBER COMPARISON QUOTE TEXT',
    text: "Select größe$, ſelect, li\u212ae, X'0aF', `xy`, `A` FROM db where SQL <> NULL or null LIKE 'it''s é' Order\n bY DB >= 1.5 -- z\n",
  },
  'template.l': {
    names: 'MARK OPEN TEXT ESCAPE CLOSE QUOTE NAME',
    text: `Hé @@ {{ name \\n "a \\t \${ b "c" }} $ @@" ? }} {# one {# é #} @@ #} { end {!stop!} rest @@ {{`,
  },
  'settings.l': {
    names: 'SECTION COMMENT KEY EQUALS FLAG RANGE_START NUMBER WORD TRAILING_SPACE NEWLINE',
    text: '[café]\n[crlf]\r\n ; note\rx = 1\na.b = yes\nc=no\r\nports = 1..20 2.5 naïve  \n\r[cr]\nlast=yes',
  },
  'utf8.l': {
    names: 'ARROW PRICE SEPARATOR GREEK GERMAN TWO_BYTES MORE_BYTES CHARACTER STRING',
    text: `größe → €12 -> € αβω Ω é \u2028 \u2029 \u2027 😀 漢 'é' '😀' 'a' 'ab' "ü ∑" ?\n`,
  },
};

function expectSameTokens(lexFile, names, texts, describe = (_index) => '') {
  const lexer = compile(importLex(lexFile, new Budget()).grammar);
  const expected = buildWithFlex(lexFile, names)(texts);
  expect(expected).toHaveLength(texts.length);
  texts.forEach((text, index) => {
    const difference = firstDifference(lexer.tokenize(text).map(spanOf), expected[index]);
    expect(difference, `${describe(index)} on ${JSON.stringify(text)}`).toBeNull();
  });
  return expected.flat().map((span) => span.split(' ')[0]);
}

test('every lex file among the fixtures is compared', () => {
  const files = readdirSync(repoFile('test/fixtures/lex')).filter((name) => name.endsWith('.l'));
  expect(files.sort()).toEqual(Object.keys(FILES).sort());
});

test.each(Object.entries(FILES))("%s gives flex's tokens", (file, { names, text }) => {
  const piece = fc.constantFrom(...text.match(/\w+|[^\w\s]+|\s/gu), ...text);
  const texts = fc.sample(fc.array(piece, { maxLength: 80, size: 'max' }), seeded(1000)).map((parts) => parts.join(''));
  const lexFile = readFileSync(repoFile(`test/fixtures/lex/${file}`), 'utf8');
  const types = new Set(expectSameTokens(lexFile, names.split(' '), ['', text, ...texts]));
  expect(names.split(' ').filter((name) => name !== 'NEVER' && !types.has(name))).toEqual([]);
});

const STATES = 100;
const TYPES = ['ONE', 'TWO', 'THREE'];
const TEXTS_PER_STATE = 30;

/** The codes of the warnings, or nothing if the pattern is refused. */
function warningsOf(head, pattern) {
  try {
    return importLex(`${head}%%\n<*>${pattern} return ONE;\n`, new Budget()).warnings.map(({ code }) => code);
  } catch (error) {
    if (error instanceof GrammarError) return undefined;
    throw error;
  }
}

// One file holds many small scanners, each in a state that the first line of a text selects.
test.each(
  ['8bit', 'caseless', 'posix-compat', 'lex-compat', 'batch', 'caseless batch'].map((option, i) => [option, i]),
)("random patterns give flex's tokens with the options %s", (option, round) => {
  const { seed } = seeded(1);
  const head = `%option noyywrap ${option}${DEFINITIONS}`;
  const usable = fc
    .sample(lexPattern, { seed: seed + round, numRuns: 3 * STATES * TYPES.length })
    .map((pattern) => ({ pattern, warnings: warningsOf(head, pattern) }))
    .filter(({ warnings }) => warnings && !warnings.includes('lex-trailing-context'));
  expect(usable.length).toBeGreaterThanOrEqual(STATES * TYPES.length);

  const scanners = Array.from({ length: STATES }, (_, state) => {
    const chosen = usable.slice(state * TYPES.length, (state + 1) * TYPES.length);
    const rules = chosen.map(({ pattern }, index) => `<S${state}>${pattern} return ${TYPES[index]};\n`).join('');
    // Without that warning, the tokens must agree on non-ASCII text too.
    const text = chosen.some(({ warnings }) => warnings.includes('lex-bytes')) ? asciiText : unicodeText;
    const texts = fc.sample(text, { seed: seed + state, numRuns: TEXTS_PER_STATE });
    return { name: `S${state}`, rules, texts: texts.map((body) => `S${state}\n${body}`) };
  });
  const lexFile = `${head}%x ${scanners.map(({ name }) => name).join(' ')}\n%%\n${scanners
    .map(({ name, rules }) => `${name}\\n BEGIN(${name});\n${rules}`)
    .join('')}`;
  const texts = scanners.flatMap((scanner) => scanner.texts);
  const types = expectSameTokens(lexFile, TYPES, texts, (index) => scanners[Math.floor(index / TEXTS_PER_STATE)].rules);
  expect(types.filter((type) => type !== '@error').length).toBeGreaterThan(texts.length);
});
