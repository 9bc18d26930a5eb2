import fc from 'fast-check';
import { expect, test } from 'vitest';
import { parse } from 'yaml';
import { DEFAULT_LIMITS } from '../../../src/common/limits.js';
import { convert } from '../../../src/importers/convert/convert.js';
import { compileSource } from '../../../src/importers/dialects.js';
import { compile } from '../../../src/index.js';
import { problemsOf, seeded } from '../../support/lexers.js';
import { grokSource } from '../../support/random-grok.js';

const converted = (source) => convert(JSON.stringify(source, null, 1), 'a.grok.json', DEFAULT_LIMITS, { from: 'grok' });

test("the printed grammar has the import's ID, or else a mark, and always compiles", { tags: 'shortened' }, () => {
  const property = fc.property(grokSource, (source) => {
    const { yaml, doubts } = converted(source);
    const isRefused = problemsOf(source, { from: 'grok' }).length > 0;
    expect(doubts.length > 0).toBe(isRefused);
    const { id } = compileSource(yaml);
    if (!isRefused) expect(id).toBe(compileSource(source, { from: 'grok' }).id);
  });
  fc.assert(property, seeded(150));
});

test('it holds the standard patterns that are used, and keeps names, types and spaces', () => {
  const source = { name: 'a', match: "%{TAG:tag}'%{INT:n}\t", patterns: 'TAG # \nOTHER x', fields: { n: 'integer' } };
  const { yaml } = converted(source);
  expect(parse(yaml)).toEqual({
    name: 'a',
    fields: { n: 'integer' },
    grok: { match: [source.match], patterns: { TAG: '# ', INT: expect.any(String) } },
  });
  expect(compileSource(yaml).id).toBe(compileSource(source, { from: 'grok' }).id);
});

test('what is refused is set aside and marked, and the rest works', () => {
  const source = {
    match: ['(?<q>a)\\k<q>', '%{NONE:x}', '%{BROKEN}', 'n=%{INT:n}'],
    patterns: { BROKEN: '(x' },
    fields: { q: 'integer' },
  };
  const { yaml, doubts } = converted(source);
  expect(doubts.map(({ line }) => line)).toEqual([3, 4, 9, 12]);
  expect(yaml).toContain("stands for: (?<q>a)\\k<q>\n    - '(?!)' # TODO\n");
  expect(parse(yaml).grok.patterns).toMatchObject({ NONE: '(?!)', BROKEN: '(?!)' });
  expect(compile(yaml).tokenize('aa n=7')[0].groups).toEqual({ n: '7' });
  expect(problemsOf(source, { from: 'grok' }).at(-1).hint).toContain('maxmunch convert');
});

test('a warning is a comment, and no doubt', () => {
  const { yaml, doubts } = converted({ match: '%{INT:n:whole}' });
  expect([doubts, yaml]).toEqual([[], expect.stringContaining('"whole" is not a type')]);
});
