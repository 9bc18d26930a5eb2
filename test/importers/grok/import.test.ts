import { describe, expect, test } from 'vitest';
import { compileSource } from '../../../src/importers/dialects.js';
import type { GrokSource } from '../../../src/importers/grok/import.js';
import { compile } from '../../../src/index.js';
import { problemsOf } from '../../support/lexers.js';
import { longAfter } from '../../support/long.js';
import { runCommand, tempFolder } from '../../support/server.js';

const r = String.raw;
const grok = (source: GrokSource | string) => compile(source, { from: 'grok' });
const groupsOf = (source: GrokSource, line: string) => grok(source).tokenize(line)[0].groups;
const problems = (source: unknown) => problemsOf(source, { from: 'grok' });

describe('pattern files', () => {
  test.each([
    ['comments and empty lines', '# queues\n\n  # more\nQUEUE [A-F]+\n'],
    ['CRLF', 'OTHER x\r\nQUEUE [A-F]+\r\n'],
    ['CR', 'OTHER x\rQUEUE [A-F]+\r'],
    ['a byte-order mark on each file', '\ufeff# first\nOTHER x\n\ufeffQUEUE [A-F]+'],
    ['indents and tabs', '  QUEUE\t \t[A-F]+'],
    ['a name twice, of which the last counts', 'QUEUE x\nQUEUE [A-F]+'],
    ['a mistake in a pattern that is not used', 'QUEUE [A-F]+\nOTHER (%{NONE}'],
  ])('may have %s', (_name, patterns) => {
    expect(groupsOf({ match: '%{QUEUE:id}', patterns }, 'x BEEF')).toEqual({ id: 'BEEF' });
  });

  test('hide a standard name, also inside other standard patterns', () => {
    expect(groupsOf({ match: '%{HOSTPORT:to}', patterns: 'POSINT http' }, 'a:80 b:http')).toEqual({ to: 'b:http' });
  });

  test('keep a # and the spaces at the end of an expression', () => {
    expect(groupsOf({ match: '%{TAG:tag}', patterns: 'TAG a #b ' }, 'a #b c')).toEqual({ tag: 'a #b ' });
  });
});

describe('refusals', () => {
  const REFUSALS: [expression: string, code: string, column: number][] = [
    [r`(a)\1`, 'unsupported-back-reference', 4],
    [r`(?<q>a)\k<q>`, 'unsupported-back-reference', 8],
    [r`(?<q>a)\g<q>`, 'unsupported-subexpression-call', 8],
    ['a(?(1)b|c)', 'unsupported-conditional', 2],
    ['a(?~b)', 'unsupported-absent-group', 2],
    [r`é\X`, 'unsupported-escape', 2],
    ['a(?<=(?<x>bc))', 'unsupported-look-behind', 2],
    ['a(?s).', 'invalid-flags', 2],
    ['a(?@b)', 'invalid-group', 2],
    ['😀(b', 'unclosed-group', 2],
    ['ab)', 'unmatched-parenthesis', 3],
    ['a[b', 'unclosed-class', 2],
    ['a[z-b]', 'invalid-range', 3],
    ['[a-[b]]', 'invalid-range', 2],
    ['[[:letter:]]', 'unknown-posix-class', 2],
    [r`a\p{Nope}`, 'unknown-property', 2],
    [r`a\xff`, 'invalid-escape', 2],
    ['a\b', 'backspace-in-pattern', 2],
    ['a|*', 'nothing-to-repeat', 3],
    ['a{3,2}', 'invalid-quantifier', 2],
    ['a %{WORD:b c}', 'invalid-reference', 3],
    ['a %{WORD: b}', 'invalid-reference', 3],
    ['a %{ WORD:b}', 'invalid-reference', 3],
    ['a %{WORD:b', 'invalid-reference', 3],
    [r`\\[%{WORD:b}\\]`, 'invalid-reference', 4],
    ['a %{WROD}', 'undefined-pattern', 3],
  ];

  test.each(REFUSALS)('%s is %s, wherever it stands', (expression, code, column) => {
    expect(problems({ match: expression })[0]).toMatchObject({ code, column, path: '/match' });
    expect(problems({ match: ['a', expression] })[0]).toMatchObject({ code, column, path: '/match/1' });
    expect(problems({ match: '%{P}', patterns: { P: expression } })[0]).toMatchObject({
      code,
      column,
      path: '/patterns/P',
    });
    expect(problems({ match: '%{P}', patterns: `# mine\nP  ${expression}` })[0]).toMatchObject({
      code,
      line: 2,
      column: column + 3,
      message: expect.stringContaining('In P, on line 2'),
    });
  });

  test.each([
    [
      { match: '%{A}', patterns: 'A %{B}\nB x%{A}' },
      { code: 'pattern-cycle', line: 2, column: 4 },
    ],
    [
      { match: 'a', patterns: 'A x\nB' },
      { code: 'invalid-pattern-line', line: 2 },
    ],
    [{ match: '%{NUMBR}' }, { hint: expect.stringContaining('NUMBER') }],
    [{ match: { message: 'a' } }, { code: 'wrong-type', path: '/match' }],
    [
      { match: 'a', pattern: 'A x' },
      { code: 'unknown-key', hint: expect.stringContaining('patterns') },
    ],
    [{ match: 'a', pattern_definitions: {} }, { hint: expect.stringContaining('called "patterns"') }],
    [{ match: 'a', patterns: './patterns/mine' }, { hint: expect.stringContaining('not its name') }],
    ["match: '%{B}'\npatterns:\n  A x\n  B y\n", { hint: expect.stringContaining('patterns: |') }],
    [{ patterns: 'A x' }, { code: 'missing-key' }],
    ['%{IP:client} %{WORD:verb}', { code: 'missing-key' }],
    ['filter {\n  grok { match => { "message" => "%{IP:a}" } }\n}', { code: 'logstash-configuration' }],
    [{ match: 'match => { "message" => "%{IP:a}" }' }, { code: 'logstash-configuration' }],
  ])('%j is refused', (source, problem) => {
    expect(problems(source)).toMatchObject([problem]);
  });

  test('a huge expression is refused, without the advice to make it lazy', { tags: 'long' }, () => {
    expect(problems({ match: '.{100000}(x{1000}){1000}' })).toMatchObject([
      { code: 'limit-exceeded', hint: expect.not.stringContaining('lazy') },
    ]);
  });

  longAfter(1).each([
    ['a.grok.yaml', "match: '%{IP:a} (b'\n", '1:17'],
    ['a.grok.yaml', "match: '%{P}'\r\npatterns: |\r\n  # mine\r\n  P ab(c\r\n", '4:7'],
    ['a.grok.yaml', "match:\n  - x\n  - '%{P}'\npatterns:\n  P: ab(c\n", '5:8'],
    ['a.grok.json', r`{ "match": "\\d (b" }`, '1:17'],
    ['a.grok.json', `{ "match": "%{P}",\n${r`"patterns": "Q x\nP \\d(c" }`}`, '2:24'],
  ])('maxmunch check points into %s: %j', (name, text, place) => {
    const { status, stdout, stderr } = runCommand(['check', name], { cwd: tempFolder({ [name]: text }) });
    expect(status).not.toBe(0);
    expect(stdout + stderr).toContain(`${name}:${place}`);
    expect(stdout + stderr).toContain('This ( is never closed.');
  });
});

describe('warnings', () => {
  test.each([
    [r`%{WORD:a}\\s+%{WORD:b}`, 'doubled-backslash'],
    [r`(?<a>[^\\s]+)`, 'doubled-backslash'],
    ['"%{WORD:a} %{WORD:b}"', 'quoted-expression'],
    ['%{IP:a:ip}', 'unknown-field-type'],
    ['(?i)straße', 'inexact-case-folding'],
    ['(?:|a){2}', 'inexact-repeat'],
  ])('%s has %s, which names the pattern', (expression, code) => {
    expect(grok({ match: expression }).warnings).toMatchObject([{ code, path: '/match' }]);
    expect(grok({ match: '%{P}%{P}', patterns: `\nP ${expression}` }).warnings).toMatchObject([
      { code, message: expect.stringContaining('In P, on line 2') },
    ]);
  });

  test('the line break that a YAML block leaves is left out', () => {
    const lexer = grok('match: |\n  %{P:a} %{INT:b}\npatterns:\n  P: >\n    x+\n');
    expect(lexer.tokenize('xx 7')[0].groups).toEqual({ a: 'xx', b: '7' });
    expect(lexer.warnings).toMatchObject([
      { code: 'suspicious-pattern', path: '/match' },
      { code: 'suspicious-pattern', path: '/patterns/P' },
    ]);
  });

  test("the member's name in Logstash's oldest form is not taken for an expression in silence", () => {
    expect(grok({ match: ['message', '%{IP:a}'] }).warnings).toMatchObject([{ path: '/match/0' }]);
  });

  test.each([
    '(?x) %{INT:n} # a count\n',
    r`%{WORD:domain}\\%{WORD:user}`,
    r`C:\\data\\s\d`,
    r`<(?:[^>\\]|\\.)*>`,
    '"%{DATA:a}" "%{DATA:b}"',
    '"%{DATA:a}"',
    '%{NOTSPACE:cs(User-Agent)} %{INT:[@metadata][n]:int} (?<a.b-c>x)',
    r`(?m)(?i)session[\w-.]+(?:\s*)+%{GREEDYDATA:rest}+`,
  ])('%s has none', (match) => {
    expect(grok({ match }).warnings).toEqual([]);
  });
});

describe('IDs', () => {
  const idOf = (source: GrokSource | string) => compileSource(source, { from: 'grok' }).id;
  const id = idOf({ match: '%{P:a}', patterns: { P: 'x%{INT}' } });

  test('do not depend on the form, or on patterns that are not used', () => {
    expect(idOf({ match: ['%{P:a}'], patterns: '# mine\r\nQ y\r\nP x%{INT}\r\n' })).toBe(id);
    expect(idOf("patterns:\n  P: x%{INT}\nmatch: '%{P:a}'")).toBe(id);
  });

  test('depend on the fields, on each pattern that is used, and on the order of expressions', () => {
    expect(idOf({ match: '%{P:b}', patterns: { P: 'x%{INT}' } })).not.toBe(id);
    expect(idOf({ match: '%{P:a}', patterns: { P: 'x%{INT}', INT: '1' } })).not.toBe(id);
    expect(idOf({ match: ['a', 'b'] })).not.toBe(idOf({ match: ['b', 'a'] }));
  });
});
