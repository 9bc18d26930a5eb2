import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import * as parts from '#built-parts';
import { DEFAULT_LIMITS } from '../../src/common/limits.js';
import { compile } from '../../src/index.js';
import { BUILTINS } from '../../src/io/builtins.js';
import { buildModule } from '../../src/library/built/module.js';
import { packTables } from '../../src/library/built/pack.js';
import { unpackTables } from '../../src/library/built/unpack.js';
import { grammarOf } from '../../src/library/compile.js';
import { firstDifference, repoFile, seeded } from '../support/lexers.js';
import { longAfter } from '../support/long.js';
import { grammarTree, longText, printGrammar, shortText } from '../support/random-grammars.js';
import { runCommand, tempFolder } from '../support/server.js';

/** It imports nothing, so it can be run as a function. */
function built(grammar) {
  const { code } = buildModule(grammarOf(grammar, BUILTINS, DEFAULT_LIMITS), parts, DEFAULT_LIMITS);
  return new Function(code.replace(/export\{(\S+) as default\};?\s*$/, 'return $1'))();
}

function expectSameTokens(grammar, texts) {
  const [lexer, own] = [compile(grammar), built(grammar)];
  expect(own.types).toEqual(lexer.types);
  for (const text of texts) {
    const options = { skipped: true, groupSpans: true };
    const expected = lexer.tokenize(text, { ...options, unit: 'utf16' });
    expect(firstDifference(own.tokenize(Buffer.from(text)), lexer.tokenize(Buffer.from(text)))).toBeNull();
    expect(firstDifference(own.document(text, options).tokens(), expected)).toBeNull();
    expect(firstDifference([...own.cursor().reset(text)], [...lexer.cursor().reset(text)])).toBeNull();
  }
}

const sampleOf = (name) => readFileSync(repoFile(`web/samples/${name}`), 'utf8');

longAfter(3).each(['c', 'python', 'json', 'javascript', 'sql', 'log', 'syslog', 'csv', 'access-log'])(
  'a module built of %s gives the tokens of the library',
  (name) => expectSameTokens(name, [sampleOf(`${name}.txt`).repeat(1500)]),
);

test('so does one of grok, of a lazy DFA, and of odd types and values', () => {
  expectSameTokens(sampleOf('grok.yaml'), [sampleOf('grok.txt')]);
  expectSameTokens({ dfa: 'lazy', rules: [{ type: 'A', pattern: '[ab]*a(?<end>[ab]{30})' }] }, ['ab'.repeat(40)]);
  expectSameTokens('{"rules": [{"type": "*/\\"\\\\\\u2028", "literal": "a", "value": {"__proto__": 1}}]}', ['a']);
});

test('so does one of a random grammar, with whichever kernel it gets', { tags: 'shortened' }, () => {
  const features = fc.constantFrom(
    { context: true, modes: true, returns: true, except: true, trailing: true, more: true, groups: true },
    { until: true, modes: true },
    { looks: true },
  );
  const check = (tree, ...texts) => {
    try {
      compile(printGrammar(tree));
    } catch (error) {
      fc.pre(!error.problems);
    }
    expectSameTokens(printGrammar(tree), texts);
  };
  fc.assert(
    fc.property(
      features.chain(grammarTree),
      shortText,
      longText('\0', 8).map((text) => text.slice(0, 9000)),
      check,
    ),
    seeded(150, 6),
  );
});

test('any bytes are unpacked as they were', { tags: 'shortened' }, () => {
  const runs = fc.array(fc.tuple(fc.uint8Array({ maxLength: 9 }), fc.nat(50)));
  const check = (given) => {
    const bytes = Buffer.concat([...given, ...given].flatMap(([run, times]) => Array(times).fill(run)));
    expect(Buffer.compare(unpackTables(JSON.parse(JSON.stringify(packTables(bytes)))), bytes)).toBe(0);
  };
  fc.assert(fc.property(runs, check), seeded(500));
});

test('the command writes c in at most 45 KB gzipped, with its types, and imports only a kernel that is asked for', {
  tags: 'long',
}, () => {
  const cwd = tempFolder();
  expect(runCommand(['build', 'c', '-o', 'out/c.js'], { cwd })).toEqual({ status: 0, stdout: '', stderr: '' });
  runCommand(['build', 'json', '-o', 'out/edge.mjs', '--wasm-file'], { cwd });
  const read = (name) => readFileSync(join(cwd, 'out', name));
  expect(readdirSync(join(cwd, 'out'))).toEqual(['c.d.ts', 'c.js', 'edge.d.mts', 'edge.mjs', 'edge.wasm']);
  expect(gzipSync(read('c.js')).length).toBeLessThanOrEqual(45_000);
  expect(['c.js', 'edge.mjs'].map((name) => `${read(name)}`.match(/\bimport\b[^;]*/g))).toEqual([
    null,
    ['import KERNEL from "./edge.wasm"'],
  ]);
  expect(WebAssembly.validate(read('edge.wasm'))).toBe(true);

  writeFileSync(join(cwd, 'bad.yaml'), 'rules: [{type: A, pattern: "("}]');
  const statuses = [
    ['bad.yaml', '-o', 'a.js'],
    ['json', '-o', 'a.ts'],
    ['json', '--wasm-file'],
  ].map((args) => runCommand(['build', ...args], { cwd }).status);
  expect([statuses, readdirSync(cwd)]).toEqual([
    [1, 2, 2],
    ['bad.yaml', 'out'],
  ]);
});
