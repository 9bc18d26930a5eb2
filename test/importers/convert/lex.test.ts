import { readdirSync, readFileSync } from 'node:fs';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { parse } from 'yaml';
import { DEFAULT_LIMITS } from '../../../src/common/limits.js';
import { convert } from '../../../src/importers/convert/convert.js';
import { compile } from '../../../src/index.js';
import { lexProblemsOf } from '../../support/lex.js';
import { pairs, repoFile, seeded } from '../../support/lexers.js';
import { sized } from '../../support/long.js';
import { DEFINITIONS, lexPattern, unicodeText } from '../../support/random-lex.js';

const converted = (file, limits = {}) => convert(file, 'a.l', { ...DEFAULT_LIMITS, ...limits }, { from: 'flex' });
const SKIP = { type: 'SKIPPED', skip: true };

function expectTokensOfImport(file, texts) {
  const { yaml, doubts } = converted(file);
  expect(doubts).toEqual([]);
  const [printed, imported] = [compile(yaml), compile(file, { from: 'flex' })];
  for (const text of texts)
    expect(printed.tokenize(text, { skipped: true })).toEqual(imported.tokenize(text, { skipped: true }));
  return yaml;
}

describe("where nothing is doubtful, the tokens are the import's", () => {
  test.each(readdirSync(repoFile('test/fixtures/lex')).filter((name) => name.endsWith('.l')))(
    '%s',
    { tags: 'shortened' },
    (name) => {
      const file = readFileSync(repoFile(`test/fixtures/lex/${name}`), 'utf8');
      const piece = fc.constantFrom(...file.match(/\w+|[^\w\s]+|\s/gu), ...'é€😀{}"\n');
      const texts = fc.sample(fc.array(piece, { maxLength: 80, size: 'max' }), seeded(100));
      expectTokensOfImport(file, [file, ...texts.map((parts) => parts.join(''))]);
    },
  );

  test('random files', { tags: 'shortened' }, () => {
    const isRead = (rule) => lexProblemsOf(`%s A B\n%x C${DEFINITIONS}%%\n${rule}`).length === 0;
    const action = fc.constantFrom(
      ...['return ONE;', 'return NULL_;', 'return 7;', 'return *yytext;', ';', 'n++;', 'yy_pop_state();'],
      ...['BEGIN(A);', 'BEGIN(C);', 'BEGIN 0;', '{ yy_push_state(B); return TWO; }'],
    );
    const rule = fc
      .tuple(lexPattern, action)
      .map((parts) => parts.join(' '))
      .filter(isRead);
    const run = fc
      .tuple(
        fc.constantFrom('', '', '<*>', '<A>', '<A,C>', '<INITIAL,B,C>'),
        fc.array(rule, { minLength: 1, maxLength: 4 }),
      )
      .map(([states, rules]) => rules.map((text) => `${states}${text}\n`).join(''));
    let shared = 0;
    const property = fc.property(
      fc.constantFrom('8bit', 'caseless'),
      fc.array(run, { minLength: 1, maxLength: 3 }),
      fc.array(unicodeText, { minLength: 8, maxLength: 8 }),
      (option, runs, texts) => {
        const file = `%option ${option}\n%s A B\n%x C${DEFINITIONS}%%\n${runs.join('')}`;
        fc.pre(lexProblemsOf(file).length === 0);
        if (/include: (?!main)/.test(expectTokensOfImport(file, texts))) shared++;
      },
    );
    fc.assert(property, seeded(50, 2));
    expect(shared).toBeGreaterThanOrEqual(sized(2, 0));
  });

  test('names and texts that YAML would take for something else', () => {
    const file = String.raw`null x
%x __proto__ true main
%%
{null} { BEGIN(__proto__); return TRUE; }
<__proto__>"\n \n#"|"\t"|": "|"\xe2\x80\xa8"|"\xc2\x85"|"\xef\xbb\xbf"|"'\""|"\x7f"|"\0" return null;
`;
    expectTokensOfImport(file, ['x\n \n#\t: \u2028\u0085\ufeff\'"\x7f\0']);
  });
});

test('the layout keeps definitions, modes and order, with one line for each rule', () => {
  const file = String.raw`NAME {LETTER}+
LETTER [a-z_\x80-\xff]
%x STR
%%
{NAME}     { note(); return NAME; }
[()*+]     return SIGN;
\"         BEGIN(STR);
<STR>[^"]+ return TEXT;
<STR>\"    { if (done) BEGIN(INITIAL); }
<<EOF>>    return 0;
`;
  expect(converted(file).yaml).toBe(String.raw`# Converted from a.l.
# No C is run. "C on line …" marks an action that did more.
# Each TODO marks a guess to check by hand.
# Line 10: The <<EOF>> rule is left out: the end of the text is no token.

definitions:
  NAME: '{LETTER}+'
  LETTER: '[a-z_\x80-\u{10ffff}]'

rules:
  - { type: NAME, pattern: '{NAME}' } # C on line 5
  - { type: SIGN, pattern: '[()*+]' }
  - { type: SKIPPED, literal: '"', skip: true, next: STR }

modes:
  STR:
    - { type: TEXT, pattern: '[^"]+' }
    # Line 9: How the action changes the state depends on a condition. Give each case a rule or a state of its own.
    # It can also be: skip.
    - { type: SKIPPED, literal: '"', skip: true, next: main } # TODO
`);
});

test.each([
  ['if { if (old) return NAME_; return IF; }', '', { type: 'NAME_', literal: 'if' }],
  ['[0-9]+ { if (big) return BIG; return INT; }', '', { type: 'INT', pattern: '[0-9]+' }],
  ['x { if (bad) return LEX_ERROR; return X; }', '', { type: 'X', literal: 'x' }],
  ['x if (bad) return SCAN_FAILED;', '', { ...SKIP, literal: 'x' }],
  ['x return a ? X : Y;', '', { type: 'X', literal: 'x' }],
  ['x { int t = X; f(&t); return t; }', '', { type: 'X', literal: 'x' }],
  ['x+ return word();', 'int word() { if (a) return KEY; return NAME; }', { type: 'NAME', pattern: 'x+' }],
  ['x return make(X, yytext);', '', { type: 'X', literal: 'x' }],
  ['{word} return lookup(yytext);', '', { type: 'WORD', pattern: '{word}' }],
  ['a|b+ return lookup(yytext);', '', { type: 'LINE_4', pattern: 'a|b+' }],
  ['x RETURN_TOKEN(X);', '', { type: 'X', literal: 'x' }],
  ['x PUSH_STATE(S);', '', { ...SKIP, literal: 'x', push: 'S' }],
  ['x enter();', 'void enter() { BEGIN(S); }', { ...SKIP, literal: 'x', next: 'S' }],
  ['x BEGIN(first);', '', { ...SKIP, literal: 'x', next: 'main' }],
  ['x { else BEGIN(S); return X; }', '', { type: 'X', literal: 'x', next: 'S' }],
  ['x M;', '#define M M return', { ...SKIP, literal: 'x' }],
  ['ab{word} { yyless(1); return A; }', '', { type: 'A', literal: 'a', trailing: 'b{word}' }],
  ['{word}".." { yyless(yyleng - 2); return A; }', '', { type: 'A', pattern: '{word}', trailing: '\\.\\.' }],
  ['a+b { yyless(1); return A; }', '', { type: 'A', pattern: 'a+b' }],
  ['ab { if (a) yyless(1); return A; }', '', { type: 'A', literal: 'ab' }],
  ['"//" rest();', "void rest() { while (input() != '\\n'); }", { ...SKIP, pattern: '//[^\\n]*' }],
  ['x { n++; REJECT; }', '', { ...SKIP, pattern: '[]' }],
  ['[aä]+ return A;', '', { type: 'A', pattern: '[a\\x80-\\u{10ffff}]+' }],
  ['ä* return A;', '', { type: 'A', pattern: '[]' }],
  ['[z-a] { BEGIN(S); return A; }', '', { type: 'A', pattern: '[]', next: 'S' }],
  ['{none} return A;', '', { type: 'A', pattern: '[]' }],
])('the guess for %j is marked', (rule, code, keys) => {
  const { yaml, doubts } = converted(`word [a-z]+\n%x S\n%%\n${rule}\nz return Z;\n%%\n${code}`);
  expect(parse(yaml).rules).toEqual([keys, { type: 'Z', literal: 'z' }]);
  expect(yaml.match(/^ {2}- .*/gm).map((line) => line.endsWith('# TODO'))).toEqual([true, false]);
  expect(doubts).toMatchObject([{ line: 4 }]);
  expect(pairs(yaml, 'z')).toHaveLength(1);
});

test('a rule that is set aside keeps its pattern in the comment', () => {
  expect(converted('%%\n"é"[z-a] return A;').yaml).toContain('stands for: "é"[z-a]\n');
});

test('rules that share an action share its mark, and so do the copies of a rule', () => {
  const { yaml, doubts } = converted('%x S\n%%\na |\n<INITIAL,S>b yymore();\nc ;');
  expect([doubts.map(({ line }) => line), yaml.match(/\} # TODO/g).length]).toEqual([[3, 4], 3]);
});

test('a state that is kept in a variable becomes push and pop', () => {
  const { yaml } = converted(`%x TAG NOTE
%%
<INITIAL,TAG>"(" { caller = YY_START; BEGIN(NOTE); }
<NOTE>")" BEGIN(caller);
<NOTE>[^)]+ ;
"<" BEGIN(TAG);
x return OUTER;
<TAG>x return INNER;`);
  expect(pairs(yaml, 'x(x)x<(x)x').map(([type]) => type)).toEqual(['OUTER', 'OUTER', 'INNER']);
});

test('the state that YY_USER_INIT sets is the first', () => {
  const { yaml, doubts } = converted(
    '%x S\n%{\n#define YY_USER_INIT BEGIN(S)\n%}\n%%\na return A;\n<S>a { BEGIN 0; return B; }',
  );
  expect(pairs(yaml, 'aa').map(([type]) => type)).toEqual(['B', 'A']);
  expect([doubts[0].line, yaml]).toEqual([3, expect.stringContaining('# TODO Line 3: YY_USER_INIT')]);
});

test('a state that was never declared gets a mode of its own', () => {
  const { rules, modes } = parse(converted('%%\na BEGIN(S);\n<S>b return B;').yaml);
  expect([rules, modes]).toEqual([[{ ...SKIP, literal: 'a', next: 'S' }], { S: [{ type: 'B', literal: 'b' }] }]);
});

test('rules for many states are written once', () => {
  const { modes } = parse(
    converted('%x A B\n%%\nm ;\n<*>{\na return A;\nb return B;\nc return C;\n}\n<A>d return D;').yaml,
  );
  expect(modes.A).toEqual([{ include: 'everywhere' }, { type: 'D', literal: 'd' }]);
  expect(modes.everywhere.map(({ type }) => type)).toEqual(['A', 'B', 'C']);
});

test('more mistakes than an import lists are all marked', () => {
  expect(converted(`%%\n${'a yymore();\n'.repeat(1100)}`).doubts).toHaveLength(1100);
});

test('a DFA that is too large becomes lazy, and a grammar that is too large says so', () => {
  const file = '%%\n[ab]*a[ab]{12} return A;\nb return B;';
  const { yaml, doubts } = converted(file, { dfaStates: 1000 });
  expect([parse(yaml).dfa, doubts]).toEqual(['lazy', []]);
  expect(converted(file, { nfaStates: 14 }).doubts).toMatchObject([{ message: expect.stringContaining('nfaStates') }]);
});
