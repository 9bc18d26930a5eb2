import { execFileSync } from 'node:child_process';
import { once } from 'node:events';
import { Readable } from 'node:stream';
import { text } from 'node:stream/consumers';
import { afterEach, expect, test, vi } from 'vitest';
import { compile, records } from '../../src/index.js';
import { cut } from '../support/lexers.js';
import { longAfter } from '../support/long.js';
import { COMMAND } from '../support/server.js';

afterEach(() => {
  vi.useRealTimers();
  vi.unstubAllEnvs();
});

const through = (stream, chunks) => text(Readable.from(chunks).pipe(stream));
const TRACE = '2026-01-02 03:04:05 ERROR from 10.0.0.1 by ada@example.com, é pin=1\n\tat a.B.c(B.java:1)\n';
const JSON_LINES =
  '{"pod":"a","at":{"text":"ERROR by ada@example.com"},"pin":7}\n{"pod":"a","at":{"text":"  more"}}\nbroken\n';

longAfter(2).each([
  [{}, TRACE],
  [{ mask: ['secrets', 'personal'], maskKeys: 'pin', maskAs: 'hash', multiline: 'auto' }, TRACE.repeat(2000)],
  [{ include: 'data,event,tokens', target: 'x', timezone: 'Asia/Tokyo', redact: ['IPV4'] }, TRACE],
  [{ input: 'ndjson', field: 'at.text', source: 'pod', startsWith: 'LEVEL', mask: 'EMAIL' }, JSON_LINES],
  [{ input: 'json' }, '[{"msg":"a 1"},{"msg":"b"}]'],
  [{ unwrap: 'cri' }, '2026-01-02T03:04:05Z stdout P a\n2026-01-02T03:04:05Z stdout F b'],
  [{ encoding: 'latin1' }, TRACE],
])('%j gives what the command gives', async (options, input) => {
  vi.stubEnv('MAXMUNCH_MASK_KEY', 'a key');
  const flags = Object.entries(options).map(
    ([name, value]) => `--${name.replace(/[A-Z]/, '-$&').toLowerCase()}=${value}`,
  );
  const run = { input, encoding: 'utf8', stdio: 'pipe', maxBuffer: 1 << 26 };
  const expected = execFileSync(process.execPath, [COMMAND, 'records', 'log', ...flags], run);
  expect(expected).not.toBe('');
  expect(await through(records('log', options), cut(Buffer.from(input), [1, 30, 5000, 70_000]))).toBe(expected);
});

test('a grammar of RegExps, a compiled one, and strings that cut a character', async () => {
  const own = records({ rules: [{ type: 'ID', pattern: /id-\d+/i }] }, { mask: 'ID', include: [] });
  expect(await through(own, ['ID-1 \ud83d', '\ude00'])).toBe('{"message":"<ID> 😀","lex":{}}\n');
  const grok = records(compile({ match: '%{INT:n}' }), { include: 'fields' });
  expect(JSON.parse(await through(grok, ['a 12'])).lex.fields).toEqual({ n: '12' });
});

test.each([
  [{ masks: 'secrets' }, 'Did you mean "mask"'],
  [{ mask: 'secret' }, 'Did you mean "secrets"'],
  [{ mask: true }, 'a string or a list of strings'],
  [{ mask: ['secrets', undefined] }, 'a string or a list of strings'],
  [{ mask: undefined }, 'names nothing'],
  [{ mask: '' }, 'names nothing'],
  [{ maskKeys: [] }, 'names nothing'],
  [{ redact: [] }, 'names nothing'],
  [{ mask: 'secrets', maskAs: 'hashed' }, '"type" or "hash"'],
  [{ mask: 'secrets', maskAs: 'hash' }, 'MAXMUNCH_MASK_KEY'],
  [{ input: 'jsonl' }, '"lines", "ndjson" or "json"'],
  [{ multiline: true }, 'can only be "auto"'],
  [{ multiline: 'auto', source: 'pod' }, 'plain lines'],
  [{ encoding: 'klingon' }, 'not known'],
  [{ timezone: 'Mars/Base' }, 'Mars/Base'],
  [{ limits: { recordByte: 1 } }, 'no limit'],
  ['secrets', 'must be an object'],
])('%j throws at once', (options, message) => expect(() => records('log', options)).toThrow(message));

test('an input that cannot be read fails the stream, and nothing comes out', async () => {
  const stream = records('log', { mask: 'secrets' });
  const output = [];
  stream.on('data', (chunk) => output.push(chunk)).end(Buffer.from('password=hunter2\n', 'utf16le'));
  expect([(await once(stream, 'error'))[0].code, output]).toEqual(['invalid-encoding', []]);
  await expect(through(records('log', { encoding: 'latin1' }), ['é'])).rejects.toThrow('Write Buffers');
});

test('a record that waits for its stack trace goes out after a silence, but not because the reader is slow', () => {
  vi.useFakeTimers();
  const stream = records('log', { multiline: 'auto', include: [] });
  stream.write('ERROR a\n');
  expect(stream.read()).toBeNull();
  vi.advanceTimersByTime(1000);
  expect(String(stream.read())).toBe('{"message":"ERROR a","lex":{}}\n');

  stream.write(`${'INFO b\n'.repeat(10_000)}ERROR c\n`);
  stream.write('\tat a.B.c(B.java:1)\nINFO d\n');
  vi.advanceTimersByTime(5000);
  expect(`${stream.read()}${stream.read()}`).toContain('ERROR c\\n\\tat a.B.c');
  stream.destroy();
});
