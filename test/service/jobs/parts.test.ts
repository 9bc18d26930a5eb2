// A text that is cut into parts, on any number of threads, against one scan of the whole by the library.
import fc from 'fast-check';
import { afterAll, beforeAll, describe, expect, onTestFinished, test, vi } from 'vitest';
import { cHeaders, jsonLines, logText } from '../../../bench/inputs.js';
import { compileGrammar } from '../../../src/compiler/compile.js';
import { builtinGrammar } from '../../../src/io/builtins.js';
import { lexerOf } from '../../../src/library/lexer.js';
import { tracksLines } from '../../../src/runtime/scan.js';
import { Guesses } from '../../../src/service/jobs/guesses.js';
import { Part } from '../../../src/service/jobs/part.js';
import { ThreadPool } from '../../../src/service/jobs/thread-pool.js';
import { scanOptionsOf } from '../../../src/service/jobs/token-tasks.js';
import { jobWith } from '../../logs/support.js';
import { answerOf, arrowRows, binaryRows, countsOf, placesOf, startThreads, tokenJob } from '../../support/jobs.js';
import { cut, firstDifference, seeded } from '../../support/lexers.js';
import { longAfter } from '../../support/long.js';
import { grammarTree, printGrammar, shortText, smallCuts } from '../../support/random-grammars.js';

const pools = [new ThreadPool(0), new ThreadPool(2), new ThreadPool(2, true)];
const [alone, several] = pools;
for (const { hands } of pools) hands.smallBytes = 0;
beforeAll(() => Promise.all(pools.map(startThreads)));
afterAll(() => Promise.all(pools.map((pool) => pool.close())));

function wholeScan({ grammar, options, limits }, text) {
  const { keepSkipped: skipped, unit, onError, types } = options;
  let summary = null;
  try {
    const lexer = lexerOf(grammar, { limits, onError, types });
    const tokens = lexer.tokenize(text, { skipped, unit, onSummary: (found) => (summary = found) });
    // The library always knows the lines, and some formats do not.
    if (!tracksLines(grammar, scanOptionsOf({ options, limits })))
      summary.warnings = summary.warnings.map(({ line, message, ...rest }) => ({
        ...rest,
        message: message.replace(`Line ${line}: `, ''),
      }));
    return { tokens, summary };
  } catch ({ code, message, details }) {
    return { error: { code, message, details } };
  }
}

const READERS = {
  json: (bytes) => JSON.parse(bytes).tokens,
  ndjson: (bytes) =>
    `${bytes}`
      .split('\n')
      .slice(0, -2)
      .map((line) => JSON.parse(line)),
  arrow: arrowRows,
  binary: (bytes) => binaryRows(bytes).rows,
};

async function expectAsWhole(pool, job, text, sizes, partBytes) {
  const { tokens, summary, error } = wholeScan(job, text);
  const answer = await answerOf(pool, job, [...cut(text, sizes)], partBytes);
  expect({ summary: answer.summary, error: answer.error }).toEqual({ summary, error });
  if (error) return;
  const { format } = job.options;
  if (format === 'counts') expect(JSON.parse(answer.bytes)).toEqual({ counts: countsOf(tokens), summary });
  else
    expect(firstDifference(READERS[format](answer.bytes), format === 'binary' ? placesOf(tokens) : tokens)).toBeNull();
}

const settings = fc
  .record({
    format: fc.constantFrom('json', 'ndjson', 'arrow', 'binary', 'counts'),
    unit: fc.constantFrom('bytes', 'utf16', 'codePoints'),
    skipped: fc.boolean(),
    onError: fc.constantFrom('token', 'token', 'token', 'skip', 'fail'),
  })
  .map((raw) => (raw.format === 'binary' ? { ...raw, unit: 'bytes' } : raw));
const tinyParts = fc.oneof(fc.integer({ min: 1, max: 12 }), fc.integer({ min: 13, max: 300 }));
const invalidBytes = fc.array(fc.tuple(fc.nat(), fc.constantFrom(0x80, 0xc3, 0xe2, 0xf0, 0xfe, 0xff)), {
  maxLength: 3,
});

/** The first byte stays, since it could open a byte-order mark. */
function damaged(text, changes) {
  const bytes = Buffer.from(text);
  for (const [at, byte] of bytes.length > 1 ? changes : []) bytes[1 + (at % (bytes.length - 1))] = byte;
  return bytes;
}

function compiledUnlessRefused(source) {
  try {
    return compileGrammar(source);
  } catch (error) {
    fc.pre(error.code !== 'grammar-too-complex' && error.problems?.[0].code !== 'lazy-except');
    throw error;
  }
}

describe('tiny parts give what one scan gives', { tags: 'shortened' }, () => {
  longAfter(1).each([
    ['anchors, modes and trailing context', { context: true, modes: true, except: true, trailing: true }, undefined],
    ['until and groups', { until: true, modes: true, returns: true, groups: true }, undefined],
    ['a lazy DFA', { context: true, modes: true, trailing: true }, 'lazy'],
  ])('%s', (_name, features, dfa) => {
    const check = async (tree, text, changes, raw, sizes, partBytes) => {
      const grammar = compiledUnlessRefused({ ...printGrammar(tree), dfa });
      const job = tokenJob(grammar, { ...raw, limits: { modeDepth: 60 } });
      for (const pool of pools) await expectAsWhole(pool, job, damaged(text, changes), sizes, partBytes);
    };
    const property = fc.asyncProperty(
      grammarTree(features),
      shortText,
      invalidBytes,
      settings,
      smallCuts,
      tinyParts,
      check,
    );
    return fc.assert(property, seeded(200));
  });

  const WITH_FINDINGS = compileGrammar({
    indentation: { indent: 'IN', dedent: 'OUT', newline: 'END', blank: 'BLANK', comments: ['NOTE'] },
    rules: [
      { type: 'NAME', pattern: '[a-zé😀]+', convert: 'symbol' },
      { type: 'INT', pattern: '\\d[\\d_]*', convert: 'integer' },
      { type: 'END', pattern: '\\r\\n?|\\n' },
      { type: 'NOTE', pattern: '#.*' },
      { type: 'OLD', literal: '!', warn: 'That is old.', value: { old: true } },
      { type: 'RAW', literal: '<<', until: '>>' },
      { type: 'OPEN', literal: '(', push: 'main' },
      { type: 'CLOSE', literal: ')', pop: true },
      { type: 'SPACE', pattern: '[ \\t]+', skip: true },
    ],
  });
  const pieces = [
    'a',
    'b',
    'é😀',
    ' ',
    '  ',
    '\t',
    '\n',
    '\n  ',
    '\n    ',
    '\n ',
    '\r\n',
    '\r',
    '1',
    '1_',
    '#',
    '!',
    '?',
    '<<',
    '>>',
    '(',
    ')',
  ];
  const program = fc.array(fc.constantFrom(...pieces), { maxLength: 250, size: 'max' }).map((all) => all.join(''));

  test('indents, symbols and every kind of warning', () => {
    const limits = fc.constantFrom({}, {}, { symbolBytes: 150 }, { modeDepth: 3 });
    const check = async (text, changes, raw, limits, sizes, partBytes) => {
      // Of two faults in one batch either may be told.
      const job = tokenJob(WITH_FINDINGS, { ...raw, limits: raw.onError === 'fail' ? {} : limits });
      for (const pool of pools) await expectAsWhole(pool, job, damaged(text, changes), sizes, partBytes);
    };
    return fc.assert(
      fc.asyncProperty(program, invalidBytes, settings, limits, smallCuts, tinyParts, check),
      seeded(400),
    );
  });

  /** Chunks that come one turn of the event loop after another. */
  async function* trickled(chunks) {
    for (const chunk of chunks) yield await new Promise((resolve) => setImmediate(resolve, chunk));
  }

  test('interleaved jobs give what lone ones give', async () => {
    const jobs = [
      tokenJob(WITH_FINDINGS),
      tokenJob(WITH_FINDINGS, { format: 'json', types: 'NAME,INT', unit: 'utf16' }),
      tokenJob(WITH_FINDINGS, { format: 'counts', skipped: true }),
      await jobWith({ grammar: WITH_FINDINGS.source, mask: 'NAME', include: 'fields,template,tokens' }),
      await jobWith({ grammar: WITH_FINDINGS.source, mask: 'INT,personal', startsWith: 'NAME' }),
      await jobWith({ grammar: 'log', mask: 'secrets', include: 'data,event' }),
    ];
    const outputOf = async (pool, job, input, partBytes) => {
      const parts = [];
      const slowly = async (bytes) =>
        void parts.push(Buffer.from(await new Promise((resolve) => setImmediate(resolve, bytes))));
      await pool.run(job, input, slowly, { partBytes });
      return Buffer.concat(parts).toString();
    };
    const request = fc.tuple(fc.constantFrom(...jobs.keys()), program, smallCuts, tinyParts);
    const check = async (requests) => {
      const lone = [];
      for (const [job, text] of requests) lone.push(await outputOf(alone, jobs[job], [Buffer.from(text)]));
      for (const pool of pools) {
        const together = requests.map(([job, text, sizes, partBytes]) =>
          outputOf(pool, jobs[job], trickled(cut(Buffer.from(text), sizes)), partBytes),
        );
        expect(await Promise.all(together)).toEqual(lone);
      }
    };
    await fc.assert(fc.asyncProperty(fc.array(request, { minLength: 2, maxLength: 8 }), check), seeded(60));
  });
});

function spyOn(object, name) {
  const spy = vi.spyOn(object, name);
  onTestFinished(() => spy.mockRestore());
  return spy.mock.calls;
}

const PYTHON = `class A:\n    """Text\n    goes on."""\n\n${'    def f(self, a,\n          b):\n        if a:\n            return b\n\n'.repeat(40)}`;
const LOG = logText(undefined);

test.each([
  ['log', () => LOG],
  ['c', () => cHeaders(2e6).toString()],
  ['json', () => `[${jsonLines(LOG).trimEnd().replaceAll('\n', ',')}]`],
  ['python', () => PYTHON.repeat(700)],
])('nearly every guess is right for %s', async (name, textOf) => {
  const verdicts = spyOn(Guesses.prototype, 'judge');
  const job = tokenJob(builtinGrammar(name), { format: 'counts' });
  await expectAsWhole(several, job, Buffer.from(textOf()), [65_536], 65_536);
  expect(verdicts.length).toBeGreaterThan(20);
  expect(verdicts.filter(([, isRight]) => isRight).length).toBeGreaterThan(0.9 * verdicts.length);
});

test.each([
  ['every guess is wrong', { type: 'OPEN', literal: '(', push: 'main' }, '('.repeat(2e6)],
  ['one token spans all parts', { type: 'RUN', pattern: 'a+' }, 'a'.repeat(2e6)],
  ['each token reads to the end', { type: 'A', literal: 'a', trailing: 'a*b' }, `${'a'.repeat(2e6)}b`],
])('the work stays linear where %s', async (_name, rule, text) => {
  const tasks = vi.spyOn(Part.prototype, 'run');
  onTestFinished(() => tasks.mockRestore());
  const job = tokenJob(compileGrammar({ rules: [rule] }), { format: 'counts', limits: { modeDepth: 2e6 } });
  const { summary } = await answerOf(several, job, [Buffer.from(text)], 4096);
  const bytesOf = ([{ from }], call) =>
    from.pending.length + from.state.length + tasks.mock.contexts[call].input.length;
  expect(summary.bytes).toBe(text.length);
  expect(tasks.mock.calls.map(bytesOf).reduce((a, b) => a + b)).toBeLessThan(100 * text.length);
});

test('a token that is too long, and a costly stretch, are refused at the same place', async () => {
  const grammar = compileGrammar({
    rules: [
      { type: 'LONG', pattern: 'a{3000}b|c+' },
      { type: 'ONE', pattern: '[a \\n]' },
    ],
  });
  for (const [text, code] of [
    ['c'.repeat(300_000), 'token-too-long'],
    ['a'.repeat(300_000), 'scan-too-costly'],
  ]) {
    const job = tokenJob(grammar, {
      format: 'ndjson',
      fields: 'length',
      types: 'LONG',
      limits: { tokenBytes: 100_000 },
    });
    const input = [Buffer.from(`${'cc \n'.repeat(100_000)}${text}`)];
    const [one, ...others] = await Promise.all(pools.map((pool) => answerOf(pool, job, input)));
    expect([one.error.code, one.bytes.length]).toEqual([code, 100_000 * '{"length":2}\n'.length]);
    for (const other of others) expect([other.error, other.bytes.equals(one.bytes)]).toEqual([one.error, true]);
  }
});

test('output far larger than a thread may hold is whole', async () => {
  const grammar = compileGrammar({
    rules: [
      { type: 'A', literal: 'a', value: 'v'.repeat(3000) },
      { type: 'B', pattern: '[b-z]', convert: 'symbol' },
    ],
  });
  for (const format of ['json', 'arrow'])
    await expectAsWhole(several, tokenJob(grammar, { format }), Buffer.from('abaz'.repeat(3000)), [65_536], 4000);
});

test('a long token that ends in a trickle is written without waiting for more', async () => {
  const parts = [];
  let written = () => {};
  const input = async function* () {
    for (const text of [`"${'x'.repeat(200_000)}`, 'y'.repeat(10), '" ']) {
      yield Buffer.from(text);
      await new Promise((resolve) => setTimeout(resolve, 20));
    }
    if (parts.length === 0) await new Promise((resolve) => (written = resolve));
  };
  await several.run(tokenJob(builtinGrammar('json'), { fields: 'length' }), input(), (bytes) => {
    parts.push(`${Buffer.from(bytes)}`);
    written();
  });
  expect(parts[0]).toBe('{"length":200012}\n');
});
