import { createHmac } from 'node:crypto';
import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import { afterEach, describe, expect, test, vi } from 'vitest';
import { logText } from '../../bench/inputs.js';
import { RecordProcessor } from '../../src/logs/processor.js';
import { repoFile, seeded } from '../support/lexers.js';
import { longAfter } from '../support/long.js';
import { smallCuts } from '../support/random-grammars.js';
import { PEM_LINES, plantedSecret } from '../support/secrets.js';
import { runCommand } from '../support/server.js';
import { enrich, fillIn, jobWith, maskedLines, parseAnswer, recordsWith } from './support.js';

const ALL = { grammar: 'log', mask: 'secrets,personal' };

/** The record as it is written, up to its `lex`. */
async function maskedJson(json, settings = {}) {
  const answer = await (await recordsWith({ ...ALL, input: 'ndjson', include: '', ...settings }))(json);
  return answer.replace(/,?"lex":\{\}\}\n$/, '}');
}

const CASES = parseAnswer(readFileSync(repoFile('test/fixtures/masking.jsonl'), 'utf8'));

longAfter(3).each(CASES)('the command: $name', ({ args, input, records, absent = [], present = [] }) => {
  const { status, stdout } = runCommand(args, { input });
  expect([status, parseAnswer(stdout)]).toMatchObject([0, records ?? expect.any(Array)]);
  for (const text of present) expect(stdout).toContain(text);
  for (const text of absent) expect(stdout).not.toContain(text);
});

describe('secrets planted anywhere in JSON', { tags: 'shortened' }, () => {
  // A text is a list of pieces, each a clear and a masked spelling. The two differ only where a secret is.
  const same = (text) => [[text, text]];
  const joined = (lists, separator) =>
    lists.flatMap((list, index) => (index > 0 ? [...same(separator), ...list] : list));
  const quoted = (pieces, seed) => {
    const escaped = (text, piece) =>
      text
        .split('')
        .map((unit, at) => {
          const isSpelledOut = unit > '~' || (Math.imul(seed + piece, 31) + at * 7) % (2 + (seed % 23)) === 0;
          return isSpelledOut
            ? `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`
            : JSON.stringify(unit).slice(1, -1);
        })
        .join('');
    const inside = pieces.map(([clear, masked], piece) => [
      escaped(clear, piece),
      clear === masked ? escaped(clear, piece) : JSON.stringify(masked).slice(1, -1),
    ]);
    return [...same('"'), ...inside, ...same('"')];
  };
  const word = fc.constantFrom('sent', 'größe', '😀', '<*>', 'a/b', '12', 'x\ty', 'to\n').map(same);
  const secret = plantedSecret.map(({ before, secret, type }) => [...same(before), [secret, `<${type}>`]]);
  const sentence = fc.array(fc.oneof(word, secret), { maxLength: 4 }).map((lists) => joined(lists, ' and '));
  const string = (pieces) => fc.tuple(pieces, fc.nat(1000)).map(([list, seed]) => quoted(list, seed));
  const anyText = fc.stringMatching(/^[ -~]{0,8}$/).map((text) => `${text}Zq9`);
  const named = fc.oneof(
    fc.tuple(string(fc.constant(same('dbPassword'))), string(anyText.map((text) => [[text, '<PASSWORD>']]))),
    fc.tuple(
      string(fc.constant(same('SSN'))),
      fc.oneof(
        string(anyText.map((text) => [[text, '<MASKED>']])),
        fc.constantFrom('7', 'null', '{"a": ["b"]}').map((json) => [[json, '"<MASKED>"']]),
      ),
    ),
  );
  const { object } = fc.letrec((tie) => ({
    value: fc.oneof(
      { maxDepth: 3 },
      string(sentence),
      fc.constantFrom(same('-1.50e3'), same('null'), [['4111111111111111', '"<CARD>"']]),
      tie('object'),
      fc.array(tie('value'), { maxLength: 3 }).map((values) => [...same('[ '), ...joined(values, ','), ...same(']')]),
      string(tie('object').map((pieces) => [...same('got '), ...pieces])),
    ),
    object: fc
      .array(fc.oneof(named, fc.tuple(sentence, tie('value'), fc.nat(1000))), { maxLength: 3 })
      .map((members) => {
        const spelled = members.map(([name, value, seed], index) => [
          ...(seed === undefined ? name : quoted([...same(`n${index} `), ...name, ...same(' n')], seed)),
          ...same(': '),
          ...value,
        ]);
        return [...same('{'), ...joined(spelled, ', '), ...same('}')];
      }),
  }));
  const spelling = (pieces, which) => pieces.map((piece) => piece[which]).join('');

  test.each(['ndjson', 'json', 'lines'])('are masked in %s, and every other byte stays', async (input) => {
    const run = await recordsWith({ ...ALL, maskKeys: 'ssn', input, include: 'fields,template' });
    const record = fc
      .tuple(string(fc.oneof(sentence, object)), object)
      .map(([text, other]) => [...same('{"log":'), ...text, ...same(',"other":'), ...other, ...same('}')]);
    await fc.assert(
      fc.asyncProperty(fc.array(record, { minLength: 1, maxLength: 4 }), smallCuts, async (records, sizes) => {
        const answer = await run(records.map((pieces) => spelling(pieces, 0)).join('\n'), sizes);
        const lines = answer.trimEnd().split('\n');
        expect(lines).toHaveLength(records.length);
        for (const [index, pieces] of records.entries()) {
          const [masked, { message, log, lex }] = [spelling(pieces, 1), JSON.parse(lines[index])];
          if (input === 'lines') expect(message).toBe(masked);
          else expect(lines[index].slice(0, masked.length)).toBe(`${masked.slice(0, -1)},`);
          expect(fillIn(lex)).toBe(message ?? log);
          for (const field of Object.values(lex.fields).flat()) expect(message ?? log).toContain(field);
        }
      }),
      seeded(400, 20),
    );
  });

  test('are in no token', async () => {
    const run = await recordsWith({ ...ALL, include: 'fields,template,tokens' });
    await fc.assert(
      fc.asyncProperty(plantedSecret, async ({ before, secret, type }) => {
        const answer = await run(JSON.stringify(`sent ${before}${secret} on`).slice(1, -1));
        expect(answer).toContain(`<${type}>`);
        const unlabelled = answer.replaceAll(`<${type}>`, '');
        for (let at = 0; at + 7 <= secret.length; at++) expect(unlabelled).not.toContain(secret.slice(at, at + 7));
      }),
      seeded(300),
    );
  });
});

describe('members', () => {
  test.each([
    [
      '{"password":"a b \\"c\\"","pwd":1234,"Passphrase":" x"}',
      '{"password":"<PASSWORD>","pwd":"<PASSWORD>","Passphrase":"<PASSWORD>"}',
    ],
    ['{"password":"b\'x","pwd":"> x"}', '{"password":"<PASSWORD>","pwd":"<PASSWORD>"}'],
    ['{"env":[{"name":"DB_PASSWORD","value":"a b"}]}', '{"env":[{"name":"DB_PASSWORD","value":"<PASSWORD>"}]}'],
    ['{"a":["--token=x","kept"],"pwd=y":1}', '{"a":["--token=<TOKEN>","kept"],"pwd=<PASSWORD>":1}'],
    ['{"args":["--token","a b","-v"]}', '{"args":["--token","<TOKEN>","-v"]}'],
    ['{"log":"password: |\\n  a\\n  b\\nx: 1"}', '{"log":"password: |\\n  <PASSWORD>\\nx: 1"}'],
    ['{"token":{"a":["b"]},"x-api-key":["k"]}', '{"token":"<TOKEN>","x-api-key":"<TOKEN>"}'],
    ['{"authorization":"Bearer a b","cookie":"a=1; b=2"}', '{"authorization":"Bearer <TOKEN>","cookie":"<TOKEN>"}'],
    [
      '{"card":4111111111111111,"n":[378282246310005,4111111111111112]}',
      '{"card":"<CARD>","n":["<CARD>",4111111111111112]}',
    ],
    ['{"a@b.cd":1,"e@f.gh":{"a@b.cd":2},"<EMAIL>":3}', '{"<EMAIL>":1,"<EMAIL>#2":{"<EMAIL>":2},"<EMAIL>#3":3}'],
    ['{"log":"a@b.cd","log":"ok"}', '{"log":"<EMAIL>","log":"ok"}'],
  ])('%s', async (json, masked) => {
    expect(await maskedJson(json)).toBe(masked);
  });

  test.each([
    '{}',
    '{"PWD":"/home/ann","msg":"token","value":1}',
    '{"password":null,"token":false,"secret":"","tokens":3,"token_type":"x"}',
    '{"version":"1.0.0.0","app":{"clientVersion":"10.2.3.4"}}',
    '{"words":["password","next"],"prompt":"password","then":1}',
    '{"log":"{\\"msg\\":\\"enter password:\\",\\"n\\":1}"}',
  ])('%s stays as it is', async (json) => {
    expect(await maskedJson(json)).toBe(json);
  });

  test('maskKeys takes any value, in any case, and only of that name', async () => {
    const json =
      '{"SSN":null,"first name":"","größe":[1],"my_ssn":1,"a.ssn":2,"log":"Ssn: \'a b\' ssn=[1, 2] --ssn 3 xssn=4"}';
    expect(await maskedJson(json, { mask: undefined, maskKeys: ['ssn, first name', 'GRÖßE'] })).toBe(
      '{"SSN":"<MASKED>","first name":"<MASKED>","größe":"<MASKED>","my_ssn":1,"a.ssn":"<MASKED>","log":"Ssn: \'<MASKED>\' ssn=<MASKED> --ssn <MASKED> xssn=4"}',
    );
  });

  test.each(['b', 'a'])('a text that is hidden by the key %s is not in lex', async (maskKeys) => {
    const settings = { maskKeys, input: 'ndjson', field: 'a.b', include: 'fields,template,tokens' };
    const [{ lex }] = await enrich('{"a":{"b":"12:00 from 10.0.0.1"}}', settings);
    expect([fillIn(lex), JSON.stringify(lex).match(/12:00|from|10\.0/)]).toEqual(['<MASKED>', null]);
  });

  test('an earlier lex is kept only where nothing is masked', async () => {
    const body = '{"log":"password=abc","lex":{"variables":["abc"]}}\n{"log":"ok","lex":1}';
    const records = await enrich(body, { ...ALL, input: 'ndjson', include: '' });
    expect(records.map(({ lex }) => lex)).toEqual([{}, { previous: 1 }]);
  });

  test('joined records are masked too, and so is JSON over several lines', async () => {
    const body = '[{"log":"12:00:00 a"},{\n"log":"to a@b.cd",\n"token": {\n"a": 1}}]';
    expect(await enrich(body, { ...ALL, input: 'json', startsWith: 'TIMESTAMP', include: '' })).toEqual([
      { log: '12:00:00 a\nto <EMAIL>', lex: { joined: [{ token: '<TOKEN>' }] } },
    ]);
  });

  test('a record without a text has a warning in place of its fields', async () => {
    expect(await enrich('{"ip":"10.0.0.1"}', { ...ALL, input: 'ndjson' })).toMatchObject([
      { ip: '<IPV4>', lex: { warnings: [{ code: 'text-not-found' }] } },
    ]);
  });
});

describe('a key over several records', () => {
  const maskedKey = PEM_LINES.map(() => '<PRIVATE_KEY>');

  test.each([[[1]], [[70]], [[100_000]]])('is masked line by line, in chunks of %j', async (sizes) => {
    const lines = [...PEM_LINES.map((line) => `web | ${line}`), PEM_LINES[1]];
    const records = await enrich(lines.join('\n'), { ...ALL, include: '' }, sizes);
    expect(records.map(({ message }) => message)).toEqual([...maskedKey.map((line) => `web | ${line}`), PEM_LINES[1]]);
  });

  test("is masked in a runtime's records, and in an array of lines", async () => {
    const docker = (lines) =>
      lines.map((line) => JSON.stringify({ log: `${line}\n`, level: 'info', id: 'ab'.repeat(32) }));
    const records = await enrich(docker(PEM_LINES).join('\n'), { ...ALL, input: 'ndjson', include: '' });
    expect(records.map(({ log, level, id }) => [log, level, id.length])).toEqual(
      maskedKey.map((log) => [`${log}\n`, 'info', 64]),
    );
    expect(await maskedJson(JSON.stringify({ key: PEM_LINES }))).toBe(JSON.stringify({ key: maskedKey }));
  });

  test('is masked between quotes, and the words around it are not', async () => {
    const logged = (lines) => lines.map((line) => `msg="${line}" took 12ms`).join('\n');
    expect(await maskedLines(logged(PEM_LINES))).toBe(logged(maskedKey));
  });

  test('is given up after eight records without a line of it', async () => {
    const after = async (gap) =>
      (await maskedLines([PEM_LINES[0], ...Array(gap).fill('other'), PEM_LINES[1]].join('\n'))).split('\n').at(-1);
    expect([await after(7), await after(8)]).toEqual(['<PRIVATE_KEY>', PEM_LINES[1]]);
  });
});

describe("a user's own rules", () => {
  const grammar = {
    rules: [
      { type: 'PIN', pattern: 'pin=(-|(?<secret>\\d+))' },
      { type: 'IMEI', pattern: 'imei (?<secret>\\d{15})', check: 'luhn' },
      { type: 'ACCOUNT', pattern: 'gb\\d\\d[a-z\\d]+', check: 'iban' },
      { type: 'EMAIL', pattern: '\\w+ at \\w+' },
      { type: 'NUMBER', pattern: '\\d{13,19}', check: 'luhn' },
      { type: 'IDS', pattern: 'ids=((?<secret>\\d),?)+' },
      { type: 'KEY', literal: 'name:', push: 'name' },
      { type: 'OTHER', pattern: '[^]' },
    ],
    modes: { name: [{ type: 'NAME', pattern: '\\w+', pop: true }] },
  };

  test.each([
    ['PIN', 'pin=12 pin=-', 'pin=<PIN> pin=-'],
    ['IMEI', 'imei 490154203237518 imei 490154203237519', 'imei <IMEI> imei 490154203237519'],
    ['ACCOUNT', 'gb82west12345698765432 gb83west12345698765432', '<ACCOUNT> gb83west12345698765432'],
    ['EMAIL,IPV4', 'ann at home, a@b.cd, 10.0.0.1', '<EMAIL>, a@b.cd, <IPV4>'],
    [
      'NUMBER',
      '4111111111111111 4111111111111112 1700000000123456789',
      '<NUMBER> 4111111111111112 1700000000123456789',
    ],
    ['IDS', 'ids=1,2', '<IDS>'],
    ['NAME', 'name:ann and bo', 'name:<NAME> and bo'],
  ])('mask=%s, in the text and in any other string', async (mask, text, masked) => {
    const around = (log) =>
      JSON.stringify({ log, list: [JSON.stringify({ inner: `\n${log}`, deeper: JSON.stringify([`\t${log}`]) })] });
    expect(await maskedJson(around(text), { grammar, mask })).toBe(around(masked));
  });

  test('a rule with a secret knows a member by its name', async () => {
    expect(await maskedJson('{"pin":12,"b":{"pin":"34 x"}}', { grammar, mask: 'PIN' })).toBe(
      '{"pin":"<PIN>","b":{"pin":"<PIN>"}}',
    );
  });

  test('redact takes the whole match, and both can be given', async () => {
    const json = '{"log":"pin=12 a@b.cd","copy":"pin=12","other":"pin=34 10.0.0.1"}';
    expect(await maskedJson(json, { grammar, mask: 'personal', redact: 'PIN' })).toBe(
      '{"log":"<PIN> <EMAIL>","copy":"<PIN>","other":"pin=34 <IPV4>"}',
    );
  });

  test('a string that the grammar cannot scan is masked whole', async () => {
    const nesting = {
      rules: [
        { type: 'OPEN', literal: '(', push: 'main' },
        { type: 'N', pattern: '\\d' },
      ],
    };
    expect(await maskedJson('{"a":"((( x","b":"( 1"}', { grammar: nesting, mask: 'N', limits: { modeDepth: 2 } })).toBe(
      '{"a":"<N>","b":"( <N>"}',
    );
  });

  test("a built-in's types other than addresses are its own", async () => {
    const line = '192.0.2.1 - ann [01/Apr/2025:08:00:00 +0200] "GET / HTTP/1.1" 200 5';
    expect(await maskedLines(line, { grammar: 'access-log', mask: 'USER' })).toBe(line.replace('ann', '<USER>'));
  });
});

describe('maskAs=hash', () => {
  afterEach(() => vi.unstubAllEnvs());
  const hashOf = (text) => createHmac('sha256', 'key').update(text).digest('hex').slice(0, 16);

  test('gives a secret the same hash however it is spelled', async () => {
    vi.stubEnv('MAXMUNCH_MASK_KEY', 'key');
    const body = '{"log":"to a@b.cd","to":"a\\u0040b.cd","n":4111111111111111,"id":"7"}';
    const label = `<EMAIL:${hashOf('a@b.cd')}>`;
    expect(await enrich(body, { ...ALL, maskKeys: 'id', maskAs: 'hash', input: 'ndjson' })).toMatchObject([
      {
        log: `to ${label}`,
        to: label,
        n: `<CARD:${hashOf('4111111111111111')}>`,
        id: `<MASKED:${hashOf('7')}>`,
        lex: { variables: [label] },
      },
    ]);
  });

  test('is refused without a key', async () => {
    vi.stubEnv('MAXMUNCH_MASK_KEY', '');
    await expect(recordsWith({ ...ALL, maskAs: 'hash' })).rejects.toThrow('MAXMUNCH_MASK_KEY');
  });
});

describe('masking fails closed', () => {
  const nested = (depth) => (depth === 0 ? 'a@b.cd' : JSON.stringify({ a: nested(depth - 1) }));

  test.each([
    [`no JSON ${[...'a@b.cd'].join('\0')}`, 'invalid-encoding'],
    [`{"a":"a@b.cd${' '.repeat(30_000)}"}`, 'record-too-large'],
    [JSON.stringify({ log: 'ok', a: [...'a@b.cd'].join('\0') }), 'invalid-encoding'],
    [nested(10), 'record-too-large'],
  ])('%#: the record goes on as its error alone', async (body, code) => {
    const settings = { ...ALL, input: 'ndjson', include: '', limits: { recordBytes: 20_000 } };
    expect(await enrich(`${' '.repeat(64)}\n${body}\n{"log":"b"}`, settings)).toEqual([
      { lex: { error: { code, message: expect.stringContaining('withheld') } } },
      { log: 'b', lex: {} },
    ]);
  });

  test('a long record that is nested many times over spoils no other', async () => {
    const long = nested(7).replace('a@b.cd', `a@b.cd ${'x'.repeat(900_000)}`);
    const records = await enrich(`${long}\n{"a":"a@b.cd"}`, { ...ALL, input: 'ndjson', limits: { recordBytes: 1e6 } });
    expect(records.map(({ a, lex }) => a ?? lex.error.code)).toEqual(['record-too-large', '<EMAIL>']);
  });

  test('eight strings deep is still read', async () => {
    expect(await maskedJson(nested(9))).toBe(nested(9).replace('a@b.cd', '<EMAIL>'));
  });

  test.each([
    [{ mask: 'secrets', grammar: 'log', maskKeys: '' }, '"maskKeys" takes'],
    [{ mask: 'personel' }, 'Did you mean "personal"?'],
    [{ mask: '' }, '"mask" names ""'],
    [{ mask: 'EMAIL,' }, '"mask" names ""'],
    [{ maskKeys: 'a,,b' }, '"maskKeys" takes'],
    [{ maskAs: 'type', redact: 'IPV4' }, '"maskAs" needs'],
  ])('%j is refused', async (settings, message) => {
    await expect(recordsWith(settings)).rejects.toThrow(message);
  });
});

longAfter(3).each([
  ['keys inside a value', 'password='],
  ['quotes that never close', 'token="\\'],
  ['JSON that never closes', '{"a":'],
  ['strings that are no JSON', ' "a\\q'],
  ['a word that is never an address', 'a.'],
  ['digits that are never a card', '4111 '],
  ['names without a value', 'pwd=( '],
  ['escapes inside escapes', '%2525255Cn'],
  ['colour codes', '\x1b[0m'],
  ['keys that never end', `${PEM_LINES[0]} `],
])('a megabyte of %s is read in linear time', async (_name, unit) => {
  // A slice of work is a fixed number of steps, and the engine pauses after each.
  const processor = new RecordProcessor(await jobWith({ ...ALL, include: '' }));
  const output = [...processor.write(Buffer.from(unit.repeat(1e6 / unit.length))), ...processor.end()];
  expect([processor.result().errors, output.filter((bytes) => bytes.length === 0).length < 80]).toEqual([0, true]);
  processor.release();
});

test('ordinary logs are all but untouched by mask=secrets', async () => {
  const lines = logText(process.env.MAXMUNCH_LOGS)
    .split(/\r?\n/)
    .filter((line) => line.trim());
  const masked = (await maskedLines(lines.join('\n'), { mask: 'secrets' })).split('\n');
  expect(masked).toHaveLength(lines.length);
  expect(masked.filter((line, index) => line !== lines[index]).length).toBeLessThan(lines.length / 1000);
});
