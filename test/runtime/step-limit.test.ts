import { describe, expect, test } from 'vitest';
import { seededRandom } from '../../bench/inputs.js';
import { DEFAULT_LIMITS } from '../../src/common/limits.js';
import { compileGrammar } from '../../src/compiler/compile.js';
import { compile } from '../../src/index.js';
import { builtinGrammar, builtinNames } from '../../src/io/builtins.js';
import { Scan } from '../../src/runtime/scan.js';
import { cut } from '../support/lexers.js';
import { longAfter } from '../support/long.js';

const rules = (...list) => ({
  rules: list.map((rule, index) => ({ type: `T${index}`, ...(typeof rule === 'string' ? { pattern: rule } : rule) })),
});
const COSTLY = rules('a{10000}b', 'a');
// Without the b, a backward pass over a complete text would see at once that no long match can come.
const run = (length) => `${'a'.repeat(length - 1)}b`;

function outcome(source, text, chunkSize = Infinity, limits = {}) {
  const scan = new Scan(compileGrammar(source), { limits: { ...DEFAULT_LIMITS, ...limits } });
  try {
    for (const chunk of cut(Buffer.from(text), [chunkSize])) Array.from(scan.write(chunk));
    Array.from(scan.end());
    return { tokens: scan.summary().tokens };
  } catch (error) {
    return { code: error.code, ...error.details, steps: scan.kernel.call.stepsTaken() };
  }
}

describe('a costly scan is refused after a small part of its steps', () => {
  longAfter(3).each([
    ['a long count', COSTLY, run(1e6)],
    ['a long count that leaves only errors', rules('a{10000}b'), run(1e6)],
    ['behind cheap text', rules('a{10000}b', 'a', 'x'), 'x'.repeat(5e6) + run(1e6)],
    ['beside a rule that reads to the end', rules('a{10000}b', 'a', 'a*c'), run(1e6)],
    ['in many short runs', rules('a{10000}b', 'a', 'x'), `${run(4000)}x`.repeat(250)],
    ['in trailing context', rules({ literal: 'a', trailing: 'a{10000}' }, 'a'), run(1e6)],
    ['inside one token', rules({ pattern: 'a+', trailing: 'a{2000}b' }, 'a'), run(1e6)],
  ])('%s', (_name, source, text) => {
    const { steps, ...refusal } = outcome(source, text);
    expect(refusal).toMatchObject({ code: 'scan-too-costly', limit: 'scanSteps', maximum: 1000 });
    expect(steps).toBeLessThan(1e8);
  });
});

test('the offset of the refusal is the same in chunks of any size', () => {
  const offsets = [Infinity, 4096, 7].map((size) => outcome(COSTLY, run(200_000), size).offset);
  expect(offsets[0]).toBeGreaterThan(0);
  expect(offsets).toEqual([offsets[0], offsets[0], offsets[0]]);
});

test('a text that the backward pass makes cheap is not refused', () => {
  expect(outcome(rules('a{10000}b', 'a', 'a*c'), 'a'.repeat(1e6))).toEqual({ tokens: 1e6 });
});

test('a short costly stretch passes, also again after cheap text', () => {
  const text = `${run(3000)}${'x'.repeat(20_000)}`.repeat(5);
  expect(outcome(rules('a{10000}b', '[abx]'), text)).toEqual({ tokens: text.length });
});

test('the limit can be raised, and the library has none unless it is given one', { tags: 'long' }, () => {
  expect(outcome(COSTLY, run(8000)).code).toBe('scan-too-costly');
  expect(outcome(COSTLY, run(8000), Infinity, { scanSteps: 20_000 })).toEqual({ tokens: 8000 });
  expect(compile(COSTLY).tokenize(run(8000))).toHaveLength(8000);
  expect(() => compile(COSTLY, { limits: { scanSteps: 1000 } }).tokenize(run(8000))).toThrow('--max-scan-steps');
});

test("the benchmark's hard inputs pass at a tenth of the limit", { tags: 'long' }, () => {
  const pick = seededRandom(6);
  const random = Array.from({ length: 1_000_000 }, () => 'ab'[pick(2)]);
  const cases = [
    [rules('[ab]*c', '[ab]{40}aba', '[ab]'), random.join('')],
    [rules('a{50}b', 'a'), run(1e6)],
    [rules('(a{7})*b', 'a'), run(4e6)],
    [rules({ pattern: 'aa?', trailing: 'a*b' }), run(4e6)],
  ];
  for (const [source, text] of cases) expect(outcome(source, text, 4096, { scanSteps: 100 }).tokens).toBeGreaterThan(0);
});

describe('the warning', () => {
  const warningsOf = (source) => compileGrammar(source).warnings.filter(({ code }) => code === 'costly-scan');

  longAfter(2).each([
    [COSTLY, '/rules/0', 'a'],
    [rules('a*c', 'a', 'a{10000}b'), '/rules/2', 'a'],
    [rules('(ab){5000}c', '[ab]'), '/rules/0', 'ab'],
    [rules('é{5000}b', 'é'), '/rules/0', 'é'],
    [rules('<[ -=]{0,5000}>', '<'), '/rules/0', '<'],
    [rules({ literal: 'a', trailing: 'a{10000}' }, 'a'), '/rules/0', 'a'],
  ])('for %j has an example that is refused', (source, path, example) => {
    expect(warningsOf(source)).toMatchObject([{ path, example }]);
    expect(outcome(source, `${example.repeat(100_000)}b`).code).toBe('scan-too-costly');
  });

  longAfter(5).each([
    [rules('a{50}b', 'a')],
    [rules('a*b', 'a')],
    [rules('"[^"]{0,2000}"', '[^]')],
    [rules('[a-z]{1,2000}@x', '[a-z]+')],
    [rules('[0-9a-f]{512}', '[^]')],
    [rules('\\p{L}{1,64}')],
  ])('is not given for %j', (source) => {
    expect(warningsOf(source)).toEqual([]);
  });

  test('is not given for a built-in', () => {
    expect(builtinNames().flatMap((name) => builtinGrammar(name).warnings)).toEqual([]);
  });
});
