// Secrets as programs print them. «Zq81» and «Kvm42» are the ends of each secret, and «keep-me» is the field beside it.
import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { builtinGrammar } from '../../src/io/builtins.js';
import { repoFile, seeded } from '../support/lexers.js';
import { plantedSecret } from '../support/secrets.js';
import { maskedLines, recordsWith } from './support.js';

// The real output of each language's containers and loggers, for three secrets: plain, with spaces, and with quotes.
const PRINTED = readFileSync(repoFile('test/fixtures/printed.jsonl'), 'utf8')
  .trimEnd()
  .split('\n')
  .map((line) => JSON.parse(line));
const SECRET = /Zq81|two|Kvm42|5a 71|0x5a|90,? 113/;

test.each([...new Set(PRINTED.map(([language]) => language))])('what %s prints', async (language) => {
  const lines = PRINTED.filter(([printer]) => printer === language).map(([, line]) => line);
  const masked = (await maskedLines(lines.join('\n'), { mask: 'secrets' })).split('\n');
  expect(masked).toHaveLength(lines.length);
  expect(masked.filter((line) => SECRET.test(line) || !line.includes('keep-me'))).toEqual([]);
});

test.each([
  ['C {', '    password: Some(', '        W(', '            "«two words»",', '        ),', '    ),', '    "keep-me",'],
  ['  "Authorization": [', '    "«Basic a»",', '    "«Basic b»"', '  ],', '  "keep-me"'],
  ['  - name: DB_PASSWORD', '    value: «two words»', '  - name: USER', '    value: keep-me'],
  ['  ["token"]=>', '  string(1) "«a»"', '  ["user"]=>', '  string(7) "keep-me"'],
  ['Enter password:', 'keep-me', '  "keep-me"'],
])('a value in the record after its name: %s %s', async (...lines) => {
  const text = lines.join('\n');
  const masked = await maskedLines(text.replace(/[«»]/g, ''));
  expect(masked.replace(/<(PASSWORD|TOKEN)>/g, '…')).toBe(text.replace(/«.*?»/g, '…'));
});

const hex = (character, digits) => character.charCodeAt(0).toString(16).toUpperCase().padStart(digits, '0');
const LAYERS = {
  json: (text) => JSON.stringify({ body: text }),
  string: (text) => `msg=${JSON.stringify(text)}`,
  repr: (text) => `'${JSON.stringify(text).slice(1, -1).replaceAll('\\"', '"').replaceAll("'", "\\'")}'`,
  percent: (text) => `/a?q=${encodeURIComponent(text)}`,
  form: (text) => new URLSearchParams({ q: text }).toString(),
  nginx: (text) => `"${text.replace(/["\\\r\n\t]/g, (character) => `\\x${hex(character, 2)}`)}"`,
  html: (text) => text.replace(/[&"'<>]/g, (character) => `&#${character.charCodeAt(0)};`),
  rsyslog: (text) =>
    text.replace(/[\r\n\t]/g, (character) => `#${character.charCodeAt(0).toString(8).padStart(3, '0')}`),
};
const PAIRS = [
  (name, value) => `${name}=${value}`,
  (name, value) => `${name}: ${value}`,
  (name, value) => `"${name}": "${value} ${value}"`,
  (name, value) => `{'${name}': b'${value}'}`,
  (name, value) => `${name}: Some("${value} ${value}")`,
  (name, value) => `${name}=Optional[${value}]`,
  (name, value) => `"${name}":[]string{"${value}"}`,
  (name, value) => `('${name}', '${value}')`,
  (name, value) => `['--${name}', '${value}']`,
  (name, value) => `name:"${name}" value:"${value}"`,
  (name, value) => `<${name}>${value}</${name}>`,
];
const OWN = {
  rules: [
    { type: 'PIN', pattern: 'pin=(?<secret>\\d\\S*)' },
    { type: 'STAFF', pattern: '\\bE\\d{8}\\b' },
  ],
};
const named = (name) =>
  fc.tuple(fc.constantFrom(...PAIRS), fc.integer({ min: 1e7, max: 1e8 - 1 })).map(([pair, number]) => ({
    text: pair(name, `${number}x`),
    secret: String(number),
  }));
const shaped = plantedSecret.map(({ before, secret }) => ({ text: before + secret, secret }));

describe('under random layers of printing and escaping', { tags: 'shortened' }, () => {
  test.each([
    [
      'a built-in type',
      { grammar: 'log', mask: 'secrets,personal' },
      fc.oneof(shaped, named('password'), named('api_key')),
    ],
    ['a key', { grammar: 'log', maskKeys: 'pin' }, named('pin')],
    [
      "a user's type",
      { grammar: OWN, mask: 'PIN,STAFF' },
      fc.oneof(named('pin'), fc.constant({ text: 'E20250401', secret: '20250401' })),
    ],
  ])('%s is masked, and the fields beside it stay', async (_name, settings, planted) => {
    const run = await recordsWith({ ...settings, include: '' });
    const layers = fc.array(fc.constantFrom(...Object.keys(LAYERS)), { maxLength: 3 });
    const property = fc.asyncProperty(
      planted,
      fc.constantFrom(' ', '\t', '\n', '\r\n'),
      layers,
      async ({ text, secret }, gap, names) => {
        const line = [...names, 'rsyslog'].reduce(
          (inner, name) => LAYERS[name](inner),
          ['user=keepA', text, 'host=keepB'].join(gap),
        );
        const { message } = JSON.parse(await run(line));
        const pieces = secret.match(/[A-Za-z0-9]{4,}/g) ?? [];
        const unlabelled = message.replace(/<[A-Z_46]+>/g, '<>');
        expect([message, pieces.filter((piece) => unlabelled.includes(piece))]).toEqual([
          expect.stringMatching(/keepA.*<[A-Z].*keepB/),
          [],
        ]);
      },
    );
    await fc.assert(property, seeded(20_000, 300));
  });
});

test('a rule that spells out an escape still matches it', async () => {
  const grammar = { rules: [{ type: 'USER', pattern: 'user=(?<secret>\\w+(\\\\n\\w+)*)' }] };
  expect(await maskedLines('user=a\\nb\\nc: x', { grammar, mask: 'USER' })).toBe('user=<USER>: x');
});

test('with secretValue, a rule leaves the end of its secret to the search', async () => {
  const grammar = { rules: [{ type: 'PIN', pattern: 'unlock (?<secretValue>\\S)' }] };
  expect(await maskedLines('unlock "1 2" unlock 3&4, x', { grammar, mask: 'PIN' })).toBe(
    'unlock "<PIN>" unlock <PIN>, x',
  );
});

test('redact takes a name with its value', async () => {
  const settings = { grammar: 'secrets', mask: undefined, redact: 'PASSWORD' };
  expect(await maskedLines('a password=b&c d pwd: "e f" g', settings)).toBe('a <PASSWORD> d <PASSWORD>" g');
});

describe('on any jumble of names, escapes and brackets', { tags: 'shortened' }, () => {
  const PIECES = [
    ...'password token --pwd value version card call mysql -p -u Some Bearer a@b.cd 10.0.0.1 4111111111111111 x 7 é 😀'.split(
      ' ',
    ),
    ...String.raw`\n \\ \" \x22 \x5C \u00e9 \ud83d \303\251 #012 #033[0m %22 %25 %C3 %FF %0A &quot; &#39; &amp; +`.split(
      ' ',
    ),
    ...' \n\t"\'`=:,;&|()[]{}<>/\\“”',
    ' ',
    '=',
    ': ',
    '\x1b[1m',
  ];
  const text = fc.array(fc.constantFrom(...PIECES), { maxLength: 25, size: 'max' }).map((pieces) => pieces.join(''));
  const record = fc
    .tuple(text, fc.array(text, { maxLength: 3 }), text, text)
    .map(([log, list, name, inner]) => JSON.stringify({ log, list, more: { [name]: JSON.stringify({ inner }) } }));
  const body = fc.array(record, { minLength: 1, maxLength: 30, size: 'max' });

  test('each record stays JSON of the same shape, and is masked as it would be alone', async () => {
    const run = await recordsWith({ grammar: 'log', mask: 'secrets,personal', maskKeys: 'x', input: 'ndjson' });
    const apart = '{"log":"."}\n';
    const property = fc.asyncProperty(body, async (records) => {
      const answer = await run(records.map((line) => `${line}\n${apart}`).join(''));
      const lines = answer.split('\n').filter((_, index) => index % 2 === 0);
      for (const [index, line] of records.entries()) {
        const { list, lex } = JSON.parse(lines[index]);
        expect([list.length, lex.error]).toEqual([JSON.parse(line).list.length, undefined]);
        expect(`${lines[index]}\n`).toBe(await run(line));
      }
    });
    await fc.assert(property, seeded(1000, 20));
  });

  test('the sieve skips nothing that a search from every byte finds', { tags: 'long' }, async () => {
    const types = ['PASSWORD', 'TOKEN', 'CARD'];
    const { definitions, rules } = builtinGrammar('secrets').source;
    const grammar = { definitions, rules: rules.filter(({ type, next }) => types.includes(type) && !next) };
    // A lazy DFA has no sieve.
    const [sieved, naive] = await Promise.all(
      ['minimal', 'lazy'].map((dfa) =>
        recordsWith({ grammar: { ...grammar, dfa }, mask: types, input: 'ndjson', include: '' }),
      ),
    );
    const property = fc.asyncProperty(body, async (records) => {
      expect(await sieved(records.join('\n'))).toBe(await naive(records.join('\n')));
    });
    await fc.assert(property, seeded(1000, 20));
  });
});

test.each(['\u00a0', '\u202f'])('a no-break space groups digits: %j', async (space) => {
  const line = '4111 1111 1111 1111;+1 202 555 0143;DE89 3704 0044 0532 0130 00'.replaceAll(' ', space);
  expect(await maskedLines(line, { mask: 'secrets,personal' })).toBe('<CARD>;<PHONE>;<IBAN>');
});

test('with `secrets` as the grammar, `redact` sees through escapes too', async () => {
  const settings = { grammar: 'secrets', mask: undefined, redact: 'CARD' };
  expect(await maskedLines('paid\\n4111111111111111', settings)).toBe('paid\\n<CARD>');
});
