import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { compile } from '../../../src/index.js';
import { repoFile } from '../../support/lexers.js';

const page = readFileSync(repoFile('docs/grammar.md'), 'utf8');
const examples = [...page.matchAll(/```yaml\n([^`]*)```\s+```text\n([^`]*)\n```\s+```tokens\n([^`]*)\n```/g)];

test('every grammar on the page is an example that runs', () => {
  expect(examples).toHaveLength(page.split('```yaml').length - 1);
});

test.each(examples.map(([, grammar, text, tokens]) => ({ grammar, text, tokens })))(
  'docs/grammar.md: $text',
  ({ grammar, text, tokens }) => {
    const lexer = compile(grammar);
    const shown = lexer.tokenize(text).map((token) => {
      const extras = ['value', 'groups']
        .filter((key) => key in token)
        .map((key) => ` ${key}=${JSON.stringify(token[key])}`);
      return `${token.type} ${JSON.stringify(token.text)}${extras.join('')}`;
    });
    expect([shown.join('\n'), lexer.warnings]).toEqual([tokens, []]);
  },
);
