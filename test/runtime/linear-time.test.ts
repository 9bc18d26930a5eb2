// The kernel counts every move that it looks up. Linear time means that the count for each byte stays put as the text grows.
import { describe, expect, test } from 'vitest';
import { compileGrammar } from '../../src/compiler/compile.js';
import { builtinGrammar } from '../../src/io/builtins.js';
import { Scan } from '../../src/runtime/scan.js';
import { benchGrammar, cut } from '../support/lexers.js';

function measure(grammar, text, chunkSize) {
  const scan = new Scan(grammar);
  const findGroups = (count) => {
    for (let index = 0; index < count; index++) scan.groupsAt(index);
  };
  for (const chunk of cut(Buffer.from(text), [chunkSize])) for (const count of scan.write(chunk)) findGroups(count);
  for (const count of scan.end()) findGroups(count);
  const { bytes, tokens } = scan.summary();
  return { tokens, stepsPerByte: scan.kernel.call.stepsTaken() / bytes };
}

const rules = (...list) => ({
  rules: list.map((rule, index) => ({ type: `T${index}`, ...(typeof rule === 'string' ? { pattern: rule } : rule) })),
});
const NESTED = {
  rules: [{ type: 'OPEN', literal: '(', push: 'inner' }],
  modes: {
    inner: [
      ...rules('[a()]*b', 'a').rules,
      { type: 'OPEN', literal: '(', push: 'inner' },
      { type: 'CLOSE', literal: ')', pop: true },
    ],
  },
};

const RAW = rules({ pattern: 'r(?<marks>#*)"', until: '{marks}"' }, 'a');
const RETURNING = {
  rules: [{ type: 'OPEN', literal: '(', push: 'inner', next: 'after' }],
  modes: {
    inner: [...rules('[a()]*b', 'a').rules, { type: 'CLOSE', literal: ')', pop: true }],
    after: [{ type: 'AFTER', literal: 'a', next: 'main' }],
  },
};
const JOINED = {
  rules: [{ type: 'C', literal: '(', more: true, push: 'one' }],
  modes: Object.fromEntries(
    ['one', 'deep'].map((mode) => [
      mode,
      [
        { type: 'C', literal: ')', pop: true, more: mode === 'deep' },
        { type: 'C', literal: '(', more: true, push: 'deep' },
        { type: 'C', pattern: '[a()]*b|a', more: true },
      ],
    ]),
  ),
};
const SEVERAL = {
  rules: [{ type: 'OPEN', literal: '(', push: ['inner', 'inner'], channel: 'brackets' }],
  modes: {
    inner: [...rules('[a()]*b').rules, { type: 'CLOSE', literal: ')', pop: 2 }, { include: 'letters', next: 'inner' }],
    letters: rules('a').rules,
  },
};
const INDENTED = {
  ...rules('a', '\n', { pattern: ' ', skip: true }),
  indentation: { indent: 'IN', dedent: 'OUT', newline: 'T1' },
};
const stairs = (levels) => Array.from({ length: levels }, (_, level) => `${' '.repeat(level)}a\n`).join('');

// name, grammar, the text for n, its tokens for n, and the most steps for a byte
const CASES = [
  ['a*b with a', rules('a*b', 'a'), (n) => 'a'.repeat(n), (n) => n, 20],
  ['a*b alone, so that every start fails', rules('a*b'), (n) => 'a'.repeat(n), () => 1, 20],
  ['two walks that never meet', rules('(ab)*c', '(ba)*c', '[ab]'), (n) => 'ab'.repeat(n), (n) => 2 * n, 40],
  ['seven walks that never meet', rules('(a{7})*b', 'a'), (n) => 'a'.repeat(n), (n) => n, 120],
  ['a long bounded look-ahead', rules('a{50}b', 'a'), (n) => 'a'.repeat(n), (n) => n, 120],
  ['comments that are never closed', benchGrammar('c'), (n) => '/* '.repeat(n), (n) => 2 * n, 20],
  ['strings that are never closed', benchGrammar('json'), (n) => `"${'\\"'.repeat(n)}`, () => 1, 20],
  ['a long unmatched run', rules('x'), (n) => 'é?'.repeat(n), () => 1, 4],
  [
    'back-ups that end at each line',
    rules('a*b', '[a\\n]'),
    (n) => `${'a'.repeat(999)}\n`.repeat(n / 1000),
    (n) => n,
    20,
  ],
  ['a with trailing a*b', rules({ literal: 'a', trailing: 'a*b' }, 'b'), (n) => `${'a'.repeat(n)}b`, (n) => n + 1, 60],
  [
    'a with trailing a*b that never comes',
    rules({ literal: 'a', trailing: 'a*b' }, 'a'),
    (n) => 'a'.repeat(n),
    (n) => n,
    20,
  ],
  [
    'a head that reads far ahead',
    rules({ pattern: 'a(a*c)?', trailing: 'a*b' }, 'b'),
    (n) => `${'a'.repeat(n)}b`,
    (n) => n + 1,
    150,
  ],
  [
    'a head that could end anywhere',
    rules({ pattern: 'a+', trailing: 'a*b' }, 'b'),
    (n) => `${'a'.repeat(n)}b`,
    () => 2,
    30,
  ],
  ['a lazy head', rules({ pattern: 'a+?', trailing: 'a*b' }, 'b'), (n) => `${'a'.repeat(n)}b`, (n) => n + 1, 60],
  ['a lazy comment that is never closed', rules('<[^]*?>', '<'), (n) => '<'.repeat(n), (n) => n, 20],
  ['back-ups across changes of mode', NESTED, (n) => `(${'a(a)'.repeat(n)}`, (n) => 4 * n + 1, 20],
  ['next with push, and back-ups', RETURNING, (n) => '(a)a'.repeat(n), (n) => 4 * n, 20],
  ['openings that are never closed', RAW, (n) => `r##"${'r#"'.repeat(n)}`, () => 1, 4],
  ['many short closers', RAW, (n) => 'r#"#"'.repeat(n), (n) => n, 20],
  ['a long closer that nearly comes', RAW, (n) => `r${'#'.repeat(n / 10)}"${'#'.repeat(4 * n)}"a`, () => 2, 6],
  ['a closer that is longer than the rest', RAW, (n) => `r${'#'.repeat(n)}"${'#'.repeat(n - 1)}`, () => 1, 6],
  ['one token of many pieces that back up', JOINED, (n) => `(${'a(a)'.repeat(n)})`, () => 1, 20],
  ['pieces that no token ends', JOINED, (n) => `(${'a'.repeat(n)}`, () => 1, 20],
  ['several changes of mode at once, and back-ups', SEVERAL, (n) => '(a)'.repeat(n), (n) => 3 * n, 20],
  ['a look-ahead that holds far away', rules('a(?=a*b)', 'b'), (n) => `${'a'.repeat(n)}b`, (n) => n + 1, 30],
  ['a look-ahead that fails far away', rules('a(?!a*b)', '[ab]'), (n) => `${'a'.repeat(n)}b`, (n) => n + 1, 50],
  ['a long match whose look-ahead never holds', rules('a+(?=bc)', 'a'), (n) => 'a'.repeat(n), (n) => n, 80],
  ['a far look-ahead from each end of a match', rules('a+(?=a*b)', 'a'), (n) => 'a'.repeat(n), (n) => n, 450],
  ['a look-ahead beyond ASCII', rules('é+(?!\\p{L})', '\\p{L}'), (n) => `${'é'.repeat(n)}a`, (n) => n + 1, 100],
  [
    "ANTLR's lazy loop, never closed",
    rules({ pattern: '<[^]*?>|<', semantics: 'antlr' }),
    (n) => '<'.repeat(n),
    (n) => n,
    20,
  ],
  ['stairs of indents', INDENTED, (n) => stairs(100).repeat(n / 1000), (n) => (398 * n) / 1000, 8],
  ['one long margin', INDENTED, (n) => `${' '.repeat(n)}a`, () => 4, 8],
  [
    'groups that make RegExp backtrack',
    rules('(?<x>(a|aa)+)+(?<y>b)|(?<z>a+)c'),
    (n) => `${'a'.repeat(n)}c`,
    () => 1,
    6,
  ],
];

describe.each([
  ['whole', Infinity, ['long']],
  ['in chunks of 4 KB', 4096, []],
  ['in chunks of 7 bytes', 7, ['long']],
])('%s', (_how, chunkSize, tags) => {
  test.each(CASES)('%s', { tags }, (_name, source, textOf, tokensOf, mostSteps) => {
    const grammar = compileGrammar(source);
    // Both fill a large block of the lanes, which takes more steps than a smaller one on a text that they cannot scan.
    const [small, large] = [64_000, 512_000].map((n) => {
      const { tokens, stepsPerByte } = measure(grammar, textOf(n), chunkSize);
      expect(tokens).toBe(tokensOf(n));
      return stepsPerByte;
    });
    expect(large).toBeGreaterThanOrEqual(1);
    expect(large).toBeLessThan(mostSteps);
    expect(large).toBeLessThan(1.25 * small);
  });
});

test('one 10 MB token fed 4 KB at a time is read once', () => {
  const { tokens, stepsPerByte } = measure(compileGrammar(benchGrammar('json')), `"${'x'.repeat(10_000_000)}"`, 4096);
  expect(tokens).toBe(1);
  expect(stepsPerByte).toBeLessThan(1.1);
});

test.each([
  ['access-log', '192.0.2.1 - - [05/Mar/2024:10:11:12 +0000] "GET /a HTTP/1.1" 200 5 "-" "curl"\n'],
  ['syslog', '<34>Mar  5 10:11:12 web cron[12]: text\n<165>1 2024-03-05T10:11:12Z web app 12 ID1 - text\n'],
  ['logfmt', 'level=info msg="a b" n=1\n'],
])('modes, trailing context and groups cost %s hardly a step', (name, lines) => {
  expect(measure(builtinGrammar(name), lines.repeat(20_000), Infinity).stepsPerByte).toBeLessThan(1.3);
});
