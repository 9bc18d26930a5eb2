import { tableFromIPC } from 'apache-arrow';
import { expect, test } from 'vitest';
import { compile } from '../../src/index.js';
import { oneRule, problemsOf } from '../support/lexers.js';
import { runCommand, startServer, tempFolder } from '../support/server.js';

const server = await startServer();
const rules = (...patterns) => ({ rules: patterns.map((pattern, index) => ({ type: `T${index}`, pattern })) });
const shown = (tokens) => tokens.map(({ type, text }) => `${type}:${text}`).join(' ');

test.each([
  ['adds nothing to the length', ['do(?=[a-z]+=)', '[a-z]+', '='], 'dot=', 'T1:dot T2:='],
  ['keeps its place in a tie', ['[a-z]+(?= *\\()', '[a-z]+', '.'], 'f (g', 'T0:f T2:  T2:( T1:g'],
  ['falls back on a shorter match', ['\\d+(?!px)', '.'], '12px', 'T0:1 T1:2 T1:p T1:x'],
  ['tells letters beyond ASCII apart', ['if(?!\\p{L})', '.'], 'ifé if€', 'T1:i T1:f T1:é T1:  T0:if T1:€'],
  ['narrows the next character', ['((?!\\s).)+', '.'], 'aé\u00a0b', 'T0:aé T1:\u00a0 T0:b'],
  ['ignores case', ['(?i)a(?=éb)', '.'], 'aÉB', 'T0:a T1:É T1:B'],
  ['lets a lazy loop go on', ['<.*?>(?!;;)', '.'], '<a>;;>;', 'T0:<a>;;> T1:;'],
])('a look-ahead %s, also in explain', async (_name, patterns, text, expected) => {
  const grammar = rules(...patterns);
  expect(shown(compile(grammar).tokenize(text))).toBe(expected);
  expect(shown((await server.post('/v1/explain', { grammar, text })).json.tokens)).toBe(expected);
});

test('a rule whose look-ahead may fail hides no other, but can be hidden', () => {
  expect(compile(rules('let(?! *\\[)', 'let', 'x(?!é)')).warnings).toEqual([]);
  expect(compile(rules('[a-z]+', 'let(?! *\\[)')).warnings).toMatchObject([
    { code: 'rule-never-wins', path: '/rules/1' },
  ]);
});

test('where the kernel checks none, one at the end is refused', () => {
  for (const key of ['except', 'trailing'])
    expect(problemsOf(oneRule('a', { [key]: 'a(?=bc)' }))).toMatchObject([
      { code: 'unsupported-look-ahead', path: `/rules/0/${key}` },
    ]);
});

test('a mask heeds it', () => {
  const cwd = tempFolder({ 'g.json': JSON.stringify(rules('\\d+(?= *EUR)', '\\S+| ')) });
  const { stdout } = runCommand(['records', 'g.json', '--mask', 'T0', '--include', ''], {
    input: 'x12 EUR 3 m\n',
    cwd,
  });
  expect(JSON.parse(stdout).message).toBe('x<T0> EUR 3 m');
});

test.each([
  ['bytes', { call: [6, 2] }, { name: [10, 1] }],
  ['utf16', { call: [3, 1] }, { name: [6, 1] }],
  ['codePoints', { call: [2, 1] }, { name: [5, 1] }],
])('it chooses the groups, whose spans count %s', async (unit, ...spans) => {
  const grammar = rules('(?<call>\\p{L}+)(?= *\\()|(?<name>\\p{L}+)', '.');
  const [text, query] = ['😀§é (g', `/v1/tokenize?unit=${unit}&groupSpans=true`];
  const column = tableFromIPC((await server.post(`${query}&format=arrow`, { grammar, text })).bytes).getChild(
    'groupSpans',
  );
  const lists = [
    compile(grammar).tokenize(text, { unit, groupSpans: true }),
    (await server.post(query, { grammar, text })).json.tokens,
  ];
  for (const tokens of lists) expect(tokens.flatMap(({ groupSpans }) => groupSpans ?? [])).toEqual(spans);
  expect([...column].flatMap((json) => JSON.parse(json) ?? [])).toEqual(spans);
});

test('spans index a long string with a byte-order mark', () => {
  const text = `\ufeff${'😀=é '.repeat(30_000)}`;
  const tokens = compile(rules('(?<key>.)=(?<value>.) ')).tokenize(text, { unit: 'utf16', groupSpans: true });
  const slices = tokens.map(({ groupSpans }) =>
    Object.values(groupSpans)
      .map(([at, length]) => text.substr(at, length))
      .join(),
  );
  expect([tokens.length, new Set(slices)]).toEqual([30_000, new Set(['😀,é'])]);
});
