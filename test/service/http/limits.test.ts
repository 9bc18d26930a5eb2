import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { costlyGrammars, randomWords } from '../../../bench/costly.js';
import { flagOf, LIMITS } from '../../../src/common/limits.js';
import { oneRule, repoFile } from '../../support/lexers.js';
import { startServer } from '../../support/server.js';

const server = await startServer();

describe('a costly grammar is refused with the limit, its number and the place', () => {
  test.each(costlyGrammars())('$name', { tags: 'long' }, async ({ text, limit, path }) => {
    const { json } = await server.post('/v1/grammars', text);
    expect(json).toMatchObject({ status: 422, problems: [{ path }] });
    if (limit)
      expect(json).toMatchObject({
        code: 'grammar-too-complex',
        limit,
        detail: expect.stringContaining(json.maximum.toLocaleString('en-US')),
      });
  });

  test('the rule at fault is named among harmless ones', { tags: 'long' }, async () => {
    const rules = ['[a-z]+', '[xy]*x[xy]{30}', '\\w+!'].map((pattern, index) => ({ type: `T${index}`, pattern }));
    expect((await server.post('/v1/grammars', { rules })).json.problems).toMatchObject([{ path: '/rules/1' }]);
  });

  test.each([
    ['rules', { rules: Array(10_001).fill({ type: 'A', literal: 'a' }) }],
    ['literals', { rules: [{ type: 'A', literal: Array(100_001).fill('a') }] }],
    ['grammarBytes', oneRule('a'.repeat(5_000_000))],
    ['nesting', oneRule(`${'('.repeat(201)}a${')'.repeat(201)}`)],
  ])('%s, also inside a JSON request', async (limit, grammar) => {
    expect([
      (await server.post('/v1/grammars', grammar)).json.limit,
      (await server.post('/v1/check', { grammar })).json.limit,
    ]).toEqual([limit, limit]);
  });
});

describe('the defaults sit above real use', { tags: 'long' }, () => {
  const words = randomWords(100_000);
  test.each([
    ['a dictionary of 20,000 words', oneRule(words.slice(0, 20_000).join('|')), words[19_999]],
    [
      '100,000 literals',
      {
        rules: [
          { type: 'T', literal: words },
          { type: 'OTHER', pattern: '[a-z]+' },
        ],
      },
      words[99_999],
    ],
    [
      '10,000 rules',
      { rules: words.slice(0, 10_000).map((literal, index) => ({ type: index === 9999 ? 'T' : literal, literal })) },
      words[9999],
    ],
    ['\\p{L}{1,64}', oneRule('\\p{L}{1,64}'), 'λ'.repeat(64)],
    ['nesting 200', oneRule(`${'('.repeat(200)}a${')?b'.repeat(200)}`), 'b'],
  ])('%s', async (_name, grammar, text) => {
    expect((await server.post('/v1/tokenize?format=counts', { grammar, text })).json.counts).toEqual({ T: 1 });
  });

  test('a token of 16 MiB, and no more', async () => {
    const string = (bytes) => server.post('/v1/grammars/json/tokenize?format=counts', `"${'x'.repeat(bytes - 2)}"`);
    expect([(await string(2 ** 24)).json.counts, (await string(2 ** 24 + 1)).json.limit]).toEqual([
      { STRING: 1 },
      'tokenBytes',
    ]);
  });
});

test('the compiler is stopped at its limits of time and memory, and works again afterwards', {
  tags: 'long',
}, async () => {
  const generous = { dfaStates: 1_000_000, nfaStates: 1e9, compileSteps: 1e15 };
  const timed = await startServer({ limits: { ...generous, compileSeconds: 5 } });
  expect((await timed.post('/v1/grammars', oneRule('((((){900}){900}){900}){900}'))).json).toMatchObject({
    status: 422,
    limit: 'compileSeconds',
  });
  const small = await startServer({ limits: { ...generous, compileHeapBytes: 2 ** 26 } });
  expect((await small.post('/v1/grammars', oneRule('a'.repeat(4_000_000)))).json).toMatchObject({
    status: 422,
    limit: 'compileHeapBytes',
  });
  expect((await small.post('/v1/grammars', oneRule('a'))).status).toBe(201);
});

test('docs/limits.md lists every limit once, with its default', () => {
  const rows = [
    ...readFileSync(repoFile('docs/limits.md'), 'utf8').matchAll(/^\| `(--max-[\w-]+)` \| ([\d,]+) ?(\w*) \|/gm),
  ];
  const listed = rows.map(([, flag, number, unit]) => [
    flag,
    Number(number.replaceAll(',', '')) * 1024 ** ['', 'KiB', 'MiB', 'GiB'].indexOf(unit),
  ]);
  expect(listed.sort()).toEqual(
    Object.entries(LIMITS)
      .map(([name, { value }]) => [flagOf(name), value])
      .sort(),
  );
});
