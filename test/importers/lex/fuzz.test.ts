import { readdirSync, readFileSync } from 'node:fs';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { GrammarError } from '../../../src/common/errors.js';
import { Budget, DEFAULT_LIMITS } from '../../../src/common/limits.js';
import { convert } from '../../../src/importers/convert/convert.js';
import { compileSource } from '../../../src/importers/dialects.js';
import { importLex } from '../../../src/importers/lex/import.js';
import { lexProblemsOf } from '../../support/lex.js';
import { repoFile, seeded } from '../../support/lexers.js';
import { longAfter } from '../../support/long.js';
import { DEFINITIONS, lexPattern } from '../../support/random-lex.js';

/** Returns whether the file was read. */
function expectGrammarOrCleanError(file) {
  let grammar: unknown;
  try {
    grammar = importLex(file, new Budget()).grammar;
  } catch (error) {
    if (!(error instanceof GrammarError)) throw error;
    for (const { code, line, message, hint } of error.problems) {
      expect(hint).toBeTruthy();
      if (code === 'limit-exceeded' || code === 'too-many-problems') continue;
      expect(message.startsWith(`Line ${line}: `) && line >= 1).toBe(true);
    }
    return false;
  }
  try {
    compileSource(grammar);
  } catch (error) {
    if (error.code !== 'grammar-too-complex') throw error;
  }
  return true;
}

/** Whatever the file holds, its draft compiles, and has a mark if the import refuses it. */
function expectDraft(file) {
  const isRead = lexProblemsOf(file).length === 0;
  const { yaml, doubts } = convert(file, 'a.l', DEFAULT_LIMITS, { from: 'flex' });
  expect([doubts.length === 0, /# TODO/.test(yaml)]).toEqual([isRead, !isRead]);
  compileSource(yaml);
}

const fixtures = readdirSync(repoFile('test/fixtures/lex'))
  .filter((name) => name.endsWith('.l'))
  .map((name) => readFileSync(repoFile(`test/fixtures/lex/${name}`), 'utf8'));
const C_WORDS =
  `return BEGIN X S 0 yytext[0] if else do while switch case default try catch break yy_push_state yy_pop_state
  yyless(1) REJECT YY_START input() [] M F ( ) ( ) { } ; ; ; , : :: ? = ## # 'a' "s" é`.split(/\s+/);
const fragment = fc.oneof(
  fc.constantFrom(
    ...C_WORDS,
    ...'%% %{ %} <*> <<EOF>> /* */ (?x: \\xc3 \\ " [ ] | / $ ^ < >'.split(' '),
    '\n',
    ' ',
    '\r',
  ),
  fc.string({ unit: 'binary', maxLength: 2 }),
);

const damagedFile = fc
  .tuple(fc.constantFrom(...fixtures), fc.array(fc.tuple(fc.nat(5000), fc.nat(6), fragment), { maxLength: 4 }))
  .map(([file, edits]) => {
    let damaged = file;
    for (const [place, length, text] of edits) {
      const at = place % damaged.length;
      damaged = damaged.slice(0, at) + text + damaged.slice(at + length);
    }
    return damaged;
  });

const code = fc.array(fc.constantFrom(...C_WORDS), { maxLength: 8 }).map((words) => words.join(' '));
const action = fc.oneof(code, fc.constantFrom('return yytext[0];', 'return F(X);', 'M;'));
const randomFile = fc.tuple(lexPattern, action, code, code).map(([pattern, text, macro, body]) => {
  const userCode = `#define M ${macro}\nint F(int X) { ${body} }`;
  return `%x S${DEFINITIONS}%%\n${pattern} ${text}\n%%\n${userCode}`;
});

const check = (files, expectation, runs) =>
  fc.assert(
    fc.property(files, (file) => void expectation(file)),
    seeded(runs, runs / 50),
  );

test('a damaged lex file gives a grammar that compiles, or a clean error', { tags: 'shortened' }, () =>
  check(damagedFile, expectGrammarOrCleanError, 600),
);
test('so do random patterns, actions and macros', { tags: 'shortened' }, () =>
  check(randomFile, expectGrammarOrCleanError, 1500),
);
test('convert gives a grammar that compiles for a damaged file', { tags: 'shortened' }, () =>
  check(damagedFile, expectDraft, 100),
);
test('and for a random one', { tags: 'shortened' }, () => check(randomFile, expectDraft, 400));

const fill = (piece) => piece.repeat((DEFAULT_LIMITS.grammarBytes - 100) / piece.length);
const lines = (count, line) => Array.from({ length: count }, (_, i) => line(i)).join('\n');

longAfter(3).each(
  Object.entries({
    'open groups': () => `%%\n${fill('(')}`,
    quantifiers: () => `%%\na${fill('*')}`,
    'one long text': () => `%%\n"${fill('a')}" ;`,
    'a huge count': () => `%%\na{${fill('9')}} ;`,
    'open scopes': () => `%%\n${fill('{\n')}`,
    'open comments': () => fill('/* '),
    'faulty lines': () => `%%\n${fill('[\n')}`,
    'unknown states on one line': () => `%%\n<${fill('A,')}`,
    'negated options': () => `%option ${fill('no')}`,
    'open blocks': () => `%%\na ${'{'.repeat(100_000)}${'}'.repeat(100_000)}`,
    'a chain of definitions': () => `${lines(100_000, (i) => `D${i} {D${i + 1}}`)}\n%%\n{D0} ;`,
    'pasted definitions that double': () =>
      `%option lex-compat\n${lines(60, (i) => `D${i} {D${i + 1}}{D${i + 1}}`)}\nD60 a\n%%\n{D0} ;`,
    'bytes that double': () => `${lines(60, (i) => `D${i} {D${i + 1}}{D${i + 1}}`)}\nD60 \\x80\n%%\n{D0} ;`,
    'macros that double': () => `%%\na M0\n%%\n${lines(60, (i) => `#define M${i} M${i + 1}; M${i + 1}`)}`,
    'names that double': () => `%%\na M0(x)\n%%\n${lines(60, (i) => `#define M${i}(x) M${i + 1}(x##x)`)}`,
    'calls that never end': () => `%%\na return f(X);\n%%\nint f(int x) { ${'return f(x);'.repeat(9)} }`,
    'every rule in every state': () =>
      `%s ${lines(9000, (i) => `%s S${i}`).slice(3)}\n%%\n${lines(9000, (i) => `a${i} ;`)}`,
  }),
)('%s end in a clean error', (_name, file) => expect(expectGrammarOrCleanError(file())).toBe(false));

longAfter(1).each(
  Object.entries({
    'blanks in a definition': () => `A a${fill(' ')}\n%%\n{A} ;`,
    'a long comment': () => `%%\na /*${fill('*')}/`,
    'a long string': () => `%%\na f("${fill('\\"')}");`,
    'many parentheses': () => `%%\na return ${'('.repeat(50_000)}X${')'.repeat(50_000)};`,
    'many empty lines': () => `%%\na ;${fill('\n')}`,
  }),
)('%s can be read', (_name, file) => expect(expectGrammarOrCleanError(file())).toBe(true));
