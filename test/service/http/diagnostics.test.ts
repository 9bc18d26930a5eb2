import { describe, expect, test } from 'vitest';
import { builtinNames } from '../../../src/io/builtins.js';
import { oneRule } from '../../support/lexers.js';
import { startServer } from '../../support/server.js';

const server = await startServer();
const warningsOf = async (grammar) => (await server.post('/v1/check', { grammar })).json.warnings;

describe('warnings', () => {
  test.each(builtinNames())('the built-in %s has none', async (name) => {
    expect(await warningsOf(name)).toEqual([]);
  });

  test('a rule hidden by several names them all', async () => {
    const rules = ['[a-m]', '\\d', '[n-z]', '[a-z]'].map((pattern, index) => ({ type: `T${index}`, pattern }));
    expect(await warningsOf({ rules })).toEqual([
      {
        code: 'rule-never-wins',
        path: '/rules/3',
        example: 'a',
        hiddenBy: ['/rules/0', '/rules/2'],
        message: expect.stringMatching(/T0.*T2/),
      },
    ]);
  });

  test('a literal is hidden only if every spelling of it is', async () => {
    const rules = [
      { type: 'NAME', pattern: '[a-z]+|I[Ff]|iF' },
      { type: 'KEY', literal: ['do', 'if', 'or'], ignoreCase: true, except: 'or' },
    ];
    expect(await warningsOf({ rules })).toMatchObject([
      { code: 'rule-never-wins', path: '/rules/1/literal/1', example: 'if' },
      { code: 'matches-nothing', path: '/rules/1/literal/2' },
    ]);
  });

  test('a shared rule is judged in the modes that are entered', async () => {
    const any = { type: 'ANY', pattern: '[^]' };
    const modes = { shared: [{ type: 'A', literal: 'a' }], inner: [{ include: 'shared' }], lost: [any] };
    const codes = async (rule) =>
      (await warningsOf({ definitions: { x: '{y}', y: 'y' }, rules: [rule, { include: 'shared' }], modes })).map(
        ({ code, path }) => `${code} ${path}`,
      );
    const unused = ['unused-definition /definitions/x', 'unused-definition /definitions/y'];
    expect(await codes({ ...any, push: 'inner' })).toEqual([...unused, 'unreachable-mode /modes/lost']);
    expect(await codes(any)).toEqual([
      'rule-never-wins /modes/shared/0',
      ...unused,
      'unreachable-mode /modes/inner',
      'unreachable-mode /modes/lost',
    ]);
  });
});

test('the analysis finds an unclosed string and a trailing loop', async () => {
  expect((await server.get('/v1/grammars/json/analysis')).json).toMatchObject({
    overlaps: [],
    uncovered: [{ mode: 'main', example: 'a' }],
    readsAhead: [{ rule: { type: 'STRING' }, example: '"', repeat: 'a' }],
  });
  const { json } = await server.post('/v1/analysis', { grammar: oneRule('[^]', { trailing: 'a*' }) });
  expect(json).toMatchObject({ uncovered: [], readsAhead: [{ cause: 'trailing' }] });
});

test.each([
  ['(a|b)*', '(a*b*)*', ['equal', null, null, '']],
  ['(a|b)*', 'a*b*', ['superset', 'ba', null, '']],
  ['a+', 'a*', ['subset', null, '', 'a']],
  ['😀|aaa', 'b', ['disjoint', '😀', 'b', null]],
  ['\\w', '\\p{L}', ['overlap', '0', expect.stringMatching(/^\p{L}$/u), 'a']],
])('%s against %s', async (left, right, answer) => {
  expect(Object.values((await server.post('/v1/compare', { left, right })).json)).toEqual(answer);
});

test('a bad or costly pattern to compare is refused with its side', async () => {
  expect((await server.post('/v1/compare', { left: '(', right: '[' })).json.problems).toMatchObject([
    { path: '/left' },
    { path: '/right' },
  ]);
  expect((await server.post('/v1/compare', { left: 'a', right: '[xy]*x[xy]{30}' })).json).toMatchObject({
    code: 'grammar-too-complex',
    problems: [{ path: '/right' }],
  });
});

describe('automata', () => {
  const graph = async (query, grammar = oneRule('(a|b)*abb')) => server.post(`/v1/automaton${query}`, { grammar });

  test('the minimal DFA is the textbook one', async () => {
    const { states, edges } = (await graph('')).json;
    expect(states).toEqual([0, 1, 2, 3].map((id) => ({ id, start: id === 0, accept: id === 3 ? 'T' : null })));
    expect(edges.map(({ from, label, to }) => `${from}${label}${to}`).join(' ')).toBe(
      '0a1 0b0 1a1 1b2 2a1 2b3 3a1 3b0',
    );
  });

  test("each subset state is the set of NFA states that the NFA's edges lead to", async () => {
    const [nfa, dfa] = [(await graph('?stage=nfa')).json, (await graph('?stage=dfa')).json];
    const follow = (ids, label) =>
      nfa.edges.filter((edge) => ids.includes(edge.from) && edge.label === label).map(({ to }) => to);
    const closed = (ids) => {
      const all = new Set(ids);
      for (const id of all) for (const to of follow([id], 'ε')) all.add(to);
      return [...all].sort((a, b) => a - b);
    };
    expect(dfa.states[0].nfaStates).toEqual(closed([0]));
    for (const { from, to, label } of dfa.edges)
      expect(dfa.states[to].nfaStates).toEqual(closed(follow(dfa.states[from].nfaStates, label)));
  });

  test('labels and conditions are readable', async () => {
    const { states, edges } = (await graph('', oneRule('^"[^"\\\\]\\d\\b'))).json;
    expect(edges.map(({ label }) => label)).toEqual(
      expect.arrayContaining(['"', 'ASCII but ["\\\\], \\xFF', '[\\x80-\\xBF]', '[0-9]']),
    );
    expect(states.flatMap(({ conditions = [] }) => conditions)).toEqual([
      'starts after [\\n\\r] or the edge',
      'T before [^0-9A-Z_a-z] or the edge',
    ]);
  });

  test('a mode or a rule can be picked, and one too large to draw is refused with that advice', {
    tags: 'long',
  }, async () => {
    expect((await server.get('/v1/grammars/log/automaton?format=svg')).json).toMatchObject({
      status: 422,
      code: 'automaton-too-large',
      detail: expect.stringContaining('?rule='),
    });
    expect((await server.get('/v1/grammars/log/automaton?format=svg&rule=IPV4')).text).toContain('<svg');
    const grammar = {
      ...oneRule('a', { push: 'inner' }),
      modes: {
        inner: [
          { type: 'B', literal: 'b' },
          { type: 'C', literal: 'c' },
        ],
      },
    };
    expect((await graph('?mode=inner&rule=1', grammar)).json.states.map(({ accept }) => accept)).toEqual([null, 'C']);
    expect([(await graph('?mode=iner', grammar)).json.code, (await graph('?rule=B', grammar)).json.code]).toEqual([
      'unknown-mode',
      'unknown-rule',
    ]);
  });

  test('format=table has a row for each state', async () => {
    const { text } = await graph('?format=table', { rules: [{ type: 'A', pattern: 'ab*' }] });
    expect(text.split('\n')).toEqual(['state  a  b  accepts', '>0     1  -', ' 1     -  1  A', '']);
  });

  test('format=regex gives a pattern for a rule, a type or a mode, which compare proves equal', async () => {
    const rules = ['\\d+', '0x[0-9a-f]+', '\\p{L}+'].map((pattern, index) => ({ type: 'NNW'[index], pattern }));
    const grammar = { rules, modes: { inner: [{ type: 'B', literal: ['b', 'b.'] }] } };
    for (const [query, source] of [
      ['', '\\d+|0x[0-9a-f]+|\\p{L}+'],
      ['&rule=N', '\\d+|0x[0-9a-f]+'],
      ['&rule=2&stage=dfa', '\\p{L}+'],
      ['&mode=inner', 'b|b\\.'],
    ]) {
      const { text, headers } = await graph(`?format=regex${query}`, grammar);
      expect(headers.get('content-type')).toBe('text/plain; charset=utf-8');
      expect((await server.post('/v1/compare', { left: source, right: text })).json.relation).toBe('equal');
    }
    expect((await server.get('/v1/grammars/json/automaton?format=regex&rule=NUMBER')).text).toBe(
      '-?(0|[1-9]\\d*)(\\.\\d+)?([Ee][+-]?\\d+)?',
    );
  });

  test.each(['trailing', 'until'])('format=regex refuses a rule with %s', async (key) => {
    expect((await graph('?format=regex', oneRule('a', { [key]: 'b' }))).json).toMatchObject({
      status: 422,
      code: 'no-pattern',
      detail: expect.stringContaining(`"${key}"`),
    });
  });

  test('a type or a pattern stays text in DOT and SVG', async () => {
    const grammar = { rules: [{ type: '<script>"]&lt;\\N\0', pattern: '(?=<|>)["\\\\<]' }] };
    expect((await graph('?format=dot', grammar)).text).toMatch(/^digraph/);
    const { text, headers } = await graph('?format=svg&stage=nfa', grammar);
    expect(text).toContain('&lt;script&gt;&quot;]&amp;lt;\\N\ufffd');
    expect([text.includes('<script'), headers.get('content-type')]).toEqual([false, 'image/svg+xml']);
  });
});

describe('explain', () => {
  const explain = async (grammar, text, query = '') =>
    (await server.post(`/v1/explain${query}`, { grammar, text })).json;

  test('tells how far each rule got, why the winner won, and where the scan backed up', async () => {
    const rules = [
      { type: 'IF', literal: 'if' },
      { type: 'NAME', pattern: '[a-z]+' },
      { type: 'NUMBER', pattern: '\\d+(e\\d+)?' },
      { type: 'SPACE', literal: ' ', skip: true },
    ];
    const { tokens, skipped } = await explain({ rules }, 'if iffy 3e');
    expect(tokens).toMatchObject([
      { type: 'IF', reason: 'earliest', rule: '/rules/0', backedUp: null },
      {
        type: 'NAME',
        reason: 'longest',
        attempts: [
          { type: 'IF', matched: 2, read: 2 },
          { type: 'NAME', matched: 4, read: 4 },
        ],
      },
      { type: 'NUMBER', reason: 'only', attempts: [{ matched: 1, read: 2 }], backedUp: { from: 10, to: 9 } },
      { type: 'NAME' },
    ]);
    expect(skipped.map(({ offset }) => offset)).toEqual([2, 7]);
    expect(await explain({ rules }, 'if iffy 3e', '?offset=5')).toEqual({ tokens: [tokens[1]], skipped: [] });
  });

  test.each([
    ['[tru]', { offset: 4, ascii: '[e]', types: ['TRUE'] }, { kind: 'insert', offset: 4, text: 'e' }],
    ['[ture]', { offset: 2, ascii: '[r]' }, { kind: 'swap', offset: 2, length: 2, text: 'ru' }],
    ['[trye]', { offset: 3, ascii: '[u]' }, { kind: 'replace', offset: 3, text: 'u' }],
    ['[1, é2]', { offset: 4, nonAscii: false }, { kind: 'delete', offset: 4, length: 2 }],
    ['"12', { offset: 3, nonAscii: true, types: ['STRING'] }, { kind: 'insert', offset: 3, text: '"' }],
    ['what', { offset: 0 }, null],
  ])('of the error in %s tells what was expected, and a repair', async (text, expected, repair) => {
    expect((await explain('json', text)).tokens.find(({ type }) => type === '@error')).toMatchObject({
      reason: 'no-match',
      expected,
      repair,
    });
  });

  test('is bounded', { tags: 'long' }, async () => {
    expect((await explain('json', ' '.repeat(70_000))).limit).toBe('explainBytes');
    expect((await explain({ rules: [{ type: 'A', pattern: 'a*b|a' }] }, 'a'.repeat(60_000))).limit).toBe(
      'compileSteps',
    );
  });
});
