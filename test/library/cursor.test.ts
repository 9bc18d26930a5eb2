import fc from 'fast-check';
import moo from 'moo';
import { expect, test } from 'vitest';
import { compile } from '../../src/index.js';
import { firstDifference, oneRule, seeded } from '../support/lexers.js';

const RULES = {
  main: [
    { type: 'open', literal: '{', push: 'main' },
    { type: 'close', literal: '}', pop: true },
    { type: 'quote', literal: '"', push: 'string' },
    { type: 'word', pattern: /[^{}"\s]+/u },
    { type: 'space', pattern: /\s+/u },
  ],
  string: [
    { type: 'quote', literal: '"', pop: true },
    { type: 'hole', literal: '{', push: 'main' },
    { type: 'flip', literal: '}', next: 'main' },
    { type: 'text', pattern: /[^"{}]+/u },
  ],
};
const lexer = compile({ rules: RULES.main, modes: { string: RULES.string } });
const mooRules = (rules) =>
  Object.fromEntries(
    rules.map(({ type, literal, pattern, pop, ...rest }) => [
      type,
      { match: literal ?? pattern, lineBreaks: true, ...(pop && { pop: 1 }), ...rest },
    ]),
  );
const newMoo = () => moo.states({ main: mooRules(RULES.main), string: mooRules(RULES.string) });

const plain = (token) => token && { ...token, toString: token.toString() };
const standing = (cursor) => {
  const { line, col, state, stack } = cursor.save();
  return { index: cursor.index, line, col, state, stack };
};
const texts = fc.string({ unit: fc.constantFrom(...'ab {}"\n\r\té語😀', '\ud800'), maxLength: 60, size: 'max' });
const repeated = fc.tuple(texts, fc.constantFrom(1, 1, 1, 40)).map(([text, times]) => text.repeat(times));

test('whatever a parser does, it sees what moo would show', { tags: 'shortened' }, () => {
  const modes = fc.constantFrom('main', 'string');
  const step = fc.oneof(
    { weight: 8, arbitrary: fc.integer({ min: 1, max: 6 }).map((count) => ['next', count]) },
    fc.constant(['next', 700]),
    fc.tuple(fc.constantFrom('reset', 'feed'), repeated),
    fc.tuple(fc.constantFrom('setState', 'pushState', 'popState'), modes),
    fc.constant(['rewind']),
  );
  const play = (cursor, first, steps) => {
    let text = first;
    cursor.reset(text);
    return steps.flatMap(([action, argument]) => {
      if (action === 'next') return Array.from({ length: argument }, () => [plain(cursor.next()), standing(cursor)]);
      if (action.endsWith('State')) cursor[action](argument);
      else {
        text = action === 'rewind' ? text.slice(cursor.index) : argument;
        cursor.reset(text, action === 'reset' ? undefined : JSON.parse(JSON.stringify(cursor.save())));
      }
      return [standing(cursor)];
    });
  };
  fc.assert(
    fc.property(repeated, fc.array(step, { maxLength: 20 }), (text, steps) => {
      expect(firstDifference(play(lexer.cursor(), text, steps), play(newMoo(), text, steps))).toBeNull();
    }),
    seeded(300),
  );
});

test('a long text gives the tokens of moo, whether or not it is ASCII, also with two cursors at once', () => {
  const long = [`${'a "b {c} d"\r\n'.repeat(9000)}é😀 "${'語'.repeat(70_000)}" x\n`, 'x😀 '.repeat(30_000)];
  const cursors = long.map((text) => lexer.cursor().reset(text));
  const found = [[], []];
  for (let turn = 0; turn < 200_000; turn++) found[turn % 2].push(plain(cursors[turn % 2].next()));
  for (const [i, text] of long.entries())
    expect(firstDifference(found[i].filter(Boolean), Array.from(newMoo().reset(text), plain))).toBeNull();
});

test('skipped tokens count their lines and change the mode, and are shown on request', () => {
  const commented = compile({
    rules: [
      { type: 'open', literal: '/*', push: 'comment', skip: true },
      { type: 'word', pattern: /\w+/ },
    ],
    modes: {
      comment: [
        { type: 'close', literal: '*/', pop: true, skip: true },
        { type: 'inside', pattern: /./s, skip: true },
      ],
    },
  });
  const cursor = commented.cursor().reset('a/*\n*/b/*\nc');
  expect(Array.from(cursor, ({ text, line, col }) => [text, line, col])).toEqual([
    ['a', 1, 1],
    ['b', 2, 3],
  ]);
  expect(cursor.save()).toMatchObject({ line: 3, col: 2, state: 'comment', stack: ['main'] });
  expect([...cursor.reset('d*/e', cursor.save())].join()).toBe('e');
  expect([...commented.cursor({ skipped: true }).reset('a/*b*/')].join()).toBe('a,/*,b,*/');
});

test('a push with next returns to the mode that it names', () => {
  const cursor = compile({
    rules: [{ type: 'a', literal: 'a', push: 'inner', next: 'after' }],
    modes: { inner: [{ type: 'b', literal: 'b', pop: true }], after: [{ type: 'c', literal: 'a' }] },
  }).cursor();
  cursor.reset('a').next();
  expect(cursor.save()).toMatchObject({ state: 'inner', stack: ['after'] });
  expect(Array.from(cursor.reset('ba', cursor.save()), ({ type }) => type)).toEqual(['b', 'c']);
});

test('anchors see the text before a second string, and before a change of mode', () => {
  const cursor = compile({
    rules: [
      { type: 'first', pattern: /^#/m },
      { type: 'other', pattern: /./s },
    ],
  }).cursor();
  const typeAfter = (text) => {
    Array.from(cursor.reset(text));
    return cursor.reset('#', cursor.save()).next().type;
  };
  expect(['', 'a', 'é', '😀', 'a\n'].map(typeAfter)).toEqual(['first', 'other', 'other', 'other', 'first']);
  cursor.reset('a#').next();
  cursor.setState('main');
  expect(cursor.next().type).toBe('other');
});

test('values and groups', () => {
  const cursor = compile({
    rules: [
      { type: 'int', pattern: /\d\w*/, convert: 'integer' },
      { type: 'nil', literal: '~', value: null },
      { type: 'list', literal: '@', value: [1] },
      { type: 'pair', pattern: /(?<key>\p{L}+)=/u },
      { type: 'name', pattern: /\p{L}+/u, convert: 'symbol' },
      { type: 'space', literal: ' ', skip: true },
    ],
  }).cursor();
  const once = [
    [255, '255', undefined],
    ['1x', '1x', undefined],
    [null, '~', undefined],
    [[1], '@', undefined],
    ['é=', 'é=', { key: 'é' }],
    ['ab', 'ab', undefined],
  ];
  const tokens = Array.from(cursor.reset('0xff 1x ~ @ é= ab '.repeat(200)));
  expect(tokens.map((token) => [token.value, `${token}`, token.groups])).toEqual(Array(200).fill(once).flat());
});

test('unmatched text is a token, or an error when it is reached', () => {
  const letters = compile(oneRule('[a-z]'));
  expect(Array.from(letters.cursor().reset('a??b'), ({ type }) => type)).toEqual(['T', '@error', 'T']);
  const strict = letters.cursor({ onError: 'fail' }).reset('a?');
  expect(strict.next().text).toBe('a');
  expect(() => strict.next()).toThrow('No rule matches at line 1 col 2:\n\n1  a?\n    ^');
});

test('a limit is reported after the tokens before it, and the cursor can be used again', () => {
  const cursor = compile({ rules: RULES.main.slice(0, 2) }, { limits: { modeDepth: 2 } }).cursor();
  cursor.reset('{{{');
  expect([cursor.next().offset, cursor.next().offset]).toEqual([0, 1]);
  expect(() => cursor.next()).toThrow(/modeDepth/);
  expect(() => cursor.reset('}', { stack: ['main', 'main', 'main'] }).next()).toThrow(/modeDepth/);
  expect([...cursor.reset('{}')]).toHaveLength(2);
});

test('formatError shows the lines around the token, however far the cursor has gone on', () => {
  const cursor = lexer.cursor().reset('1\n2\n3\r\n\té x\n5\n6\n7');
  const token = [...cursor].find(({ text }) => text === 'x');
  expect(cursor.formatError(token, 'Bad')).toBe('Bad at line 4 col 4:\n\n2  2\n3  3\n4  \té x\n   \t  ^\n5  5\n6  6');
  expect(cursor.formatError(undefined, 'End')).toBe('End at line 7 col 2:\n\n5  5\n6  6\n7  7\n    ^');
  const last = [...cursor.reset(`${'a '.repeat(5000)}x`)].at(-1);
  expect(cursor.formatError(last, 'Far')).toBe(
    `Far at line 1 col 10001:\n\n1  ${'a '.repeat(30)}x\n${' '.repeat(63)}^`,
  );
});

test('has, clone, an empty cursor and a byte-order mark', () => {
  const cursor = lexer.cursor();
  expect([cursor.has('word'), cursor.has('wrod'), cursor.next()]).toEqual([true, false, undefined]);
  expect(cursor.reset('\ufeffa').next()).toMatchObject({ text: 'a', offset: 1 });
  cursor.setState('string');
  expect(cursor.clone().reset('a b').next().text).toBe('a b');
});

test('indents and dedents are empty tokens, and such a scan cannot be resumed', () => {
  const python = compile('python');
  const text = 'if é:\n  if b:\n    c\nd\n'.repeat(300);
  const cursor = python.cursor().reset(text);
  const shown = ({ type, text, offset, line }) => [type, text, offset, line];
  const tokens = Array.from(cursor, shown);
  expect(tokens.filter(([type]) => type === 'DEDENT')).toHaveLength(600);
  expect(tokens).toEqual(python.tokenize(text, { unit: 'utf16' }).map(shown));
  expect(() => cursor.setState('main')).toThrow(/indentation/);
  expect(() => cursor.reset('  e', cursor.save())).toThrow(/whole text at once/);
});

test.each([
  [() => lexer.cursor({ skiped: true }), 'Did you mean "skipped"'],
  [() => lexer.cursor({ onError: 'throw' }), 'can only be "token" or "fail"'],
  [() => lexer.cursor().reset(new Uint8Array(1)), 'reads a string'],
  [() => lexer.cursor().reset('', { line: '2' }), 'what save() has returned'],
  [() => lexer.cursor().reset('', { state: 'strng' }), 'There is no mode "strng"'],
  [() => lexer.cursor().pushState('nowhere'), 'The modes are main, string'],
])('a wrong call is refused: %#', (call, message) => expect(call).toThrow(message));

const byLines = (name, lines) => {
  const cursor = compile(name).cursor();
  const flags = [];
  const types = lines.flatMap((line, index) => {
    const saved = index === 0 ? undefined : JSON.parse(JSON.stringify(cursor.save()));
    flags.push(saved?.unfinished !== undefined);
    return Array.from(cursor.reset(line, saved), ({ type }) => type);
  });
  return { flags, types };
};

test.each([
  ['c', ['a /* b\n', 'c */ d\n']],
  ['c', ['a /* b', 'c', '', 'd */ e']],
  ['c', ['"a\\\n', 'b"\n']],
  ['sql', ['select $q$ a\n', 'b\n']],
  ['sql', ["select 'a\n", "b'\n"]],
  ['javascript', ['/* a\n', 'b\n', '*/\n']],
])('with %s, going on inside an unfinished token is refused: %j', (name, lines) => {
  const cursor = compile(name).cursor();
  Array.from(cursor.reset(lines[0]));
  expect(cursor.save().unfinished).toBeDefined();
  expect(() => byLines(name, lines)).toThrow(expect.objectContaining({ code: 'cursor-cannot-resume' }));
});

test.each([
  ['c', ['int a; // b\n', '  a = 1.\n', '/* c */ "d"\n', '\n', 'e @\n', 'f']],
  ['javascript', ['`a\n', 'b ${c\n', '}`\n']],
])('with %s, lines that cut no token give the tokens of the whole: %j', (name, lines) => {
  const types = (list) => list.filter((type, index) => type !== list[index - 1]);
  expect(types(byLines(name, lines).types)).toEqual(
    types(
      compile(name)
        .tokenize(lines.join(''))
        .map(({ type }) => type),
    ),
  );
});

test('a word or a comment at the end of a string is finished', () => {
  expect(byLines('c', ['a', '1 // b', 'c\n', 'd'])).toMatchObject({
    flags: [false, false, false, false],
    types: ['IDENTIFIER', 'INT', 'COMMENT', 'IDENTIFIER', 'IDENTIFIER'],
  });
});
