import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { compileGrammar } from '../../src/compiler/compile.js';
import { IMAGE, IS_DIRECT_FIELD } from '../../src/compiler/tables/layout.js';
import { builtinText } from '../../src/io/builtin-texts.js';
import { builtinGrammar, builtinIndex, builtinNames } from '../../src/io/builtins.js';
import { builtin } from '../support/builtins.js';
import { seeded } from '../support/lexers.js';

test('the built-in grammars', () => {
  expect(builtinNames().filter((name) => !builtinIndex()[name].file.includes('/formats/'))).toEqual([
    'access-log',
    'c',
    'csv',
    'csv-semicolon',
    'javascript',
    'json',
    'log',
    'logfmt',
    'nginx-error',
    'personal',
    'python',
    'secrets',
    'sql',
    'syslog',
    'tsv',
  ]);
});

test.each(builtinNames())('%s has its own name, a description and no warnings', (name) => {
  const { lexer, source } = builtin(name);
  expect(source).toMatchObject({ name, description: expect.any(String) });
  expect(lexer.warnings).toEqual([]);
});

test.each(builtinNames())('the tables of %s that ship are those of its file', { tags: 'long' }, (name) => {
  const { image, ...facts } = compileGrammar(builtinText(name));
  const { image: shippedImage, ...shipped } = builtinGrammar(name);
  expect([shipped, shippedImage.equals(image)]).toEqual([
    { ...facts, source: { ...facts.source, tests: undefined } },
    true,
  ]);
});

test.each(['c', 'csv', 'json', 'sql'])('each literal of %s is a token of its type', (name) => {
  const { rules, pairs } = builtin(name);
  const literals = rules.flatMap(({ type, literal = [] }) => [literal].flat().map((text) => [type, text]));
  expect(literals.flatMap(([, text]) => pairs(text))).toEqual(literals);
});

const SAMPLES = {
  log: ['[2024-03-05 10:11:12,345] WARN größe="5 MB" at C:\\tmp\\a.txt, https://example.com/?q from [2001:db8::1]:80'],
  'access-log': [
    '192.0.2.1 - web admin [05/Mar/2024:10:11:12 +0000] "GET /é?q=\\"a HTTP/1.1" 200 5 "http://a/\\\\" "b \\"c" 0.1',
    'example.com:443 2001:db8::1 id - [05/Mar/2024:10:11:12 +0000] "\\x16\\x03" 400 - "-" "-"',
    '192.0.2.1:80, [::1]:80 - - [2024-03-05T10:11:12Z] "GET /" 200 5 "-" "-" "192.0.2.1, unknown, ::1" 1',
    'example.com "192.0.2.1, ::1" - - [2024-03-05T10:11:12Z] "-" 200 5 "-" "-" 192.0.2.1, 192.0.2.2 1',
  ],
  syslog: [
    '<165>1 2024-03-05T10:11:12.003Z web app 12 ID1 [a@1 b="c\\]" d="é"][e] \uFEFFtext',
    '<13>1 - - - - - - text',
    '<34>Mar  5 10:11:12 web cron[12]: text',
    'Mar  5 10:11:12 cron: text',
    '60 <189>7: sw1: *Mar  5 10:11:12.003 CET: %LINK-3-UPDOWN: text',
    'Tue Mar  5 10:11:12 2024 daemon.info cron[12]: text',
  ],
  logfmt: [
    'level=info msg="a \\"é\\"" empty= flag path=/a?b=c',
    `<14>ts=2024-03-05T10:11:12Z,a='b c',d=,e={"f": 1}, time="2024-03-05 10:11:12"`,
  ],
};

describe.each(Object.entries(SAMPLES))('%s', (name, samples) => {
  const { lexer, pairs, textsOf } = builtin(name);
  const edit = fc.tuple(fc.nat(120), fc.nat(120), fc.constantFrom('', ...' \t"\\[]=-:<>1aé語\0'), fc.boolean());
  const damagedLine = fc.tuple(fc.constantFrom(...samples), edit).map(([line, [at, removed, inserted, isCut]]) => {
    const rest = isCut ? '' : line.slice(at + (removed % 3));
    return line.slice(0, at) + inserted + rest || 'x';
  });

  test('reads each line of a file as it would alone, however damaged the lines before it', {
    tags: 'shortened',
  }, () => {
    const lines = fc.array(damagedLine, { minLength: 2, maxLength: 4 });
    const property = fc.property(lines, fc.constantFrom('\n', '\r\n', '\r'), (texts, lineEnd) => {
      const whole = pairs(texts.map((line) => line + lineEnd).join(''));
      expect(whole).toEqual(texts.flatMap((line) => [...pairs(line), ['NEWLINE', lineEnd]]));
      expect(whole.filter(([type]) => type === '@error')).toEqual([]);
    });
    fc.assert(property, seeded(1500));
  });

  test('gives the text back', () => {
    const property = fc.property(damagedLine, (line) => {
      const texts = lexer.tokenize(line, { skipped: true }).map((token) => token.text);
      expect(texts.join('')).toBe(line);
    });
    fc.assert(property, seeded(200));
  });

  test.each([
    ['IPV4', '192.0.2.1'],
    ['IPV6', '2001:db8::1'],
    ['IPV6', '::1'],
    ['IPV6', '::ffff:192.0.2.1'],
    ['IPV6', '2001:0db8:0000:0000:0000:ff00:0042:8329'],
    ['EMAIL', 'ops.team+alerts@mail.example.com'],
    ['EMAIL', 'büro@example.com'],
  ])('finds the %s %s in free text', (type, address) => {
    const text = `from ${address}, (${address}) [${address}]:80 "${address}" 来自${address}的 to ${address}.`;
    expect(textsOf(type, text)).toEqual(Array(6).fill(address));
  });
});

test.each(['access-log', 'log', 'logfmt', 'syslog'])('%s is small enough for the fastest tables', (name) => {
  expect(Buffer.from(builtinGrammar(name).image).readInt32LE(IS_DIRECT_FIELD - IMAGE)).toBe(1);
});
