import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { compile } from '../../src/index.js';
import { cut, pairs, repoFile, spanOf, spans } from '../support/lexers.js';

describe.each(['core', 'context', 'language'])('%s.jsonl', (file) => {
  const lines = readFileSync(repoFile(`test/fixtures/${file}.jsonl`), 'utf8')
    .trim()
    .split('\n');
  test.each(lines.map((line) => JSON.parse(line)))('$name', ({ grammar, text, tokens, orNamed }) => {
    // Where the released reading of a pattern has to stay, the slip must be named.
    if (orNamed) {
      expect(
        compile(grammar)
          .warnings.map(({ code }) => code)
          .join(),
      ).toMatch(/suspicious-pattern|line-end-skipped|alternative-lost/);
      return;
    }
    expect(pairs(grammar, text)).toEqual(tokens);

    const lexer = compile(grammar);
    const bytes = Buffer.from(text);
    const whole = lexer.tokenize(bytes).map(spanOf);
    expect(spans(lexer, cut(bytes, [1]))).toEqual(whole);
    for (let at = 0; at <= bytes.length; at++) {
      expect(spans(lexer, [bytes.subarray(0, at), bytes.subarray(at)])).toEqual(whole);
    }
  });
});
