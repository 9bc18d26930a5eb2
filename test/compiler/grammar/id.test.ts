import { createHash } from 'node:crypto';
import { expect, test } from 'vitest';
import { compileGrammar } from '../../../src/compiler/compile.js';

const idOf = (grammar) => compileGrammar(grammar).id;
const GRAMMAR = {
  definitions: { a: 'a', b: 'b' },
  rules: [
    { type: 'A', pattern: '{a}{b}' },
    { type: 'B', literal: 'x', skip: true },
  ],
};

test('the ID is a hash of the canonical form', () => {
  const canonical =
    '{"definitions":{"a":"a","b":"b"},"rules":[{"pattern":"{a}{b}","type":"A"},{"literal":["x"],"skip":true,"type":"B"}]}';
  expect(idOf(GRAMMAR)).toBe(createHash('sha256').update(canonical).digest('hex').slice(0, 32));
});

test.each([
  ['JSON text', JSON.stringify(GRAMMAR, null, 2)],
  [
    'YAML in another key order',
    "rules:\n- {pattern: '{a}{b}', type: A}\n- {skip: true, literal: x, type: B}\ndefinitions: {b: b, a: a}",
  ],
  ['a name and a description', { name: 'n', description: 'd', ...GRAMMAR }],
  [
    'defaults spelled out',
    {
      ...GRAMMAR,
      ignoreCase: false,
      modes: {},
      rules: [
        { ...GRAMMAR.rules[0], skip: false, pop: false, variable: false },
        { type: 'B', literal: ['x'], skip: true },
      ],
    },
  ],
])('it is the same for %s', (_name, grammar) => {
  expect(idOf(grammar)).toBe(idOf(GRAMMAR));
});

test('it differs for every change of meaning', () => {
  const [first, second] = GRAMMAR.rules;
  const changes = [
    { ignoreCase: true },
    { value: null },
    { value: false },
    { value: 0 },
    { variable: true },
    { except: 'ab' },
    { trailing: 'ab' },
    { pop: true },
  ];
  const grammars = [
    GRAMMAR,
    { ...GRAMMAR, rules: [second, first] },
    { ...GRAMMAR, ignoreCase: true },
    ...changes.map((change) => ({ ...GRAMMAR, rules: [{ ...first, ...change }, second] })),
  ];
  expect(new Set(grammars.map(idOf)).size).toBe(grammars.length);
});
