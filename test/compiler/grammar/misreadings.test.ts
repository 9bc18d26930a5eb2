// Grammars that compile, but would not do what their author means.
import { expect, test } from 'vitest';
import { compile } from '../../../src/index.js';

const warningsOf = (grammar, code) => compile(grammar).warnings.filter((warning) => warning.code === code);
const ofPattern = (pattern, code, definitions = {}) =>
  warningsOf({ definitions, rules: [{ type: 'A', pattern }] }, code);

test.each([
  ['"[^"]*"|"""[^]*?"""', '""""""'],
  [`r?('[^']*'|'''[^]*?''')`, "''''''"],
  ['<.*?>|<!--.*?-->', '<!-->-->'],
  ['a.*?b|-|--', '--'],
])('%s loses an alternative', (pattern, example) => {
  expect(ofPattern(pattern, 'alternative-lost')).toMatchObject([{ path: '/rules/0/pattern', example }]);
});

test.each(['"""[^]*?"""|"[^"]*"', '"[^"]*"|"""[^"]*"""', '(a|ab).*?;', '(a|ab)c.*?;', '/\\*[^]*?\\*/|//.*'])(
  '%s loses none',
  (pattern) => expect(ofPattern(pattern, 'alternative-lost')).toEqual([]),
);

test.each([
  ['[a-z{digit}]+', '(?:[a-z]|{digit})', 'a7'],
  ['[{digit}]+', '(?:{digit})', '7'],
  ['[^a{digit}]+', '(?:(?!{digit})[^a])', 'dig'],
])('the definition in %s has a spelling that works', (pattern, meant, text) => {
  const definitions = { digit: '[0-9]' };
  expect(ofPattern(pattern, 'suspicious-pattern', definitions)[0].message).toContain(`Write ${meant} in place`);
  const mended = compile({ definitions, rules: [{ type: 'A', pattern: `${meant}+` }] });
  expect(mended.tokenize(text)).toMatchObject([{ type: 'A', text }]);
});

test.each(['[\\p{L}]', '[{other}]', '[\\{L}]'])('%s holds no definition', (pattern) => {
  expect(ofPattern(`${pattern}{L}`, 'suspicious-pattern', { L: 'x' })).toEqual([]);
});

test.each([
  ['\\s+', 1],
  ['[ \\n]+', 1],
  ['[ \\t]+', 0],
  ['[ \\t]+|\\\\\\n', 0],
])('with indentation, a skipped %s has %d warnings', (pattern, count) => {
  const grammar = {
    indentation: { indent: 'INDENT', dedent: 'DEDENT', newline: 'NEWLINE' },
    rules: [
      { type: 'NEWLINE', literal: '\n' },
      { type: 'SPACE', pattern, skip: true },
    ],
  };
  expect(warningsOf(grammar, 'line-end-skipped')).toHaveLength(count);
});

test.each([
  ['pattern: x #\\d+', "'x #\\d+'"],
  ['pattern: issue #', "'issue #'"],
  ['pattern: x # .*', "'x # .*'"],
  ["literal: it's #1", "'it''s #1'"],
  ['pattern: x # one letter', undefined],
  ['pattern: x #one letter', undefined],
  ['pattern: x   #\\d+', undefined],
  ["pattern: 'x' #\\d+", undefined],
])('in YAML, %s', (line, spelling) => {
  const found = warningsOf(`rules:\n  - { type: B, literal: b }\n  - type: A #1\n    ${line}\n`, 'cut-at-comment');
  const path = `/rules/1/${line.split(':')[0]}`;
  expect(found).toMatchObject(spelling ? [{ path, message: expect.stringContaining(spelling) }] : []);
});
