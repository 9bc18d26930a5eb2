// Inputs below the limits that have millions of tiny pieces.
import { execFile } from 'node:child_process';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { describe, expect, test } from 'vitest';
import { Joiner } from '../../src/logs/join/joiner.js';
import { COMMAND, tempFolder } from '../support/server.js';
import { enrich, jobWith, maskedLines, recordsWith } from './support.js';

const CRI = '2026-01-31T12:00:00Z stdout';
const CARD = '4111111111111111';
const MANY = 1_000_000;
const TRACE = `Traceback (most recent call last):${'\n  a'.repeat(MANY)}`;
const codesOf = ({ lex }) => lex.warnings?.map(({ code }) => code) ?? [];

/** An object for each piece would not fit in this heap. */
async function inSmallHeap(input, ...flags) {
  const file = join(tempFolder({ input }), 'input');
  const command = ['--max-old-space-size=64', COMMAND, 'records', 'log', file, '--threads=1', '--include=', ...flags];
  const { stdout } = await promisify(execFile)(process.execPath, command, { maxBuffer: 2 ** 28 });
  return stdout.split('\n').slice(0, -1);
}

describe('joining', () => {
  test.each([
    ['lines', `10.0.0.1${'\na'.repeat(MANY)}`, ['--starts-with=IPV4'], `10.0.0.1${'\na'.repeat(MANY)}`],
    ['lines of a trace', TRACE, ['--multiline=auto'], TRACE],
    ['CRI parts', `${`${CRI} P a\n`.repeat(MANY / 2)}${CRI} F`, ['--unwrap=cri'], 'a'.repeat(MANY / 2)],
    ['Docker parts', `${'{"log":"a"}\n'.repeat(MANY)}{"log":"\\n"}`, ['--unwrap=docker'], 'a'.repeat(MANY)],
  ])('very many %s are one record', { tags: 'long' }, async (_name, input, flags, text) => {
    const records = (await inSmallHeap(input, ...flags)).map((line) => JSON.parse(line));
    expect(records.map(({ message, log }) => (message ?? log) === text)).toEqual([true]);
  });

  test('a million JSON records are joined', { tags: 'long' }, async () => {
    const input = `{"msg":"10.0.0.1"}${'\n{"msg":"a"}'.repeat(MANY)}`;
    const [line] = await inSmallHeap(input, '--input=ndjson', '--starts-with=IPV4');
    const expected = { msg: `10.0.0.1${'\na'.repeat(MANY)}`, lex: { joined: Array(MANY).fill({}) } };
    expect(line === JSON.stringify(expected)).toBe(true);
  });

  test('half a million lines wait behind a split one', { tags: 'long' }, async () => {
    const lines = await inSmallHeap(`${CRI} P a\n${'b\n'.repeat(MANY / 2)}${CRI} F c`, '--unwrap=cri');
    expect(lines).toHaveLength(1 + MANY / 2);
    expect([...new Set(lines)].map((line) => JSON.parse(line).message)).toEqual(['ac', 'b']);
  });

  test('records that have waited keep their order, their joined lines and their warnings', async () => {
    const others = Array.from({ length: 5000 }, (_, index) =>
      index % 3 ? `${CRI} F 12:00 ${index}` : `12:00 ${index}`,
    );
    others.splice(2001, 0, '  joined');
    const options = { unwrap: 'cri', startsWith: 'TIME' };
    const held = (text) => `${CRI.replace('out', 'err')} F ${text}`;
    const [first, ...waited] = await enrich([held('12:00 a'), ...others, held('b')].join('\n'), options);
    expect(first.message).toBe('12:00 a\nb');
    expect(waited).toEqual(await enrich(others.join('\n'), options, [100]));
    expect(waited.slice(0, 2).map(codesOf)).toEqual([['not-wrapped'], []]);
  });

  test('joined records that fill several blocks are masked each by itself', async () => {
    const later = Array.from({ length: 9000 }, (_, n) => ({ msg: 'b', n, to: 'ann@example.com' }));
    const input = [{ msg: '12:00' }, ...later, { msg: '12:01' }].map((record) => JSON.stringify(record)).join('\n');
    const records = await enrich(input, { input: 'ndjson', startsWith: 'TIME', mask: 'EMAIL' });
    expect(records.map(({ lex }) => lex.joined)).toEqual([later.map(({ n }) => ({ n, to: '<EMAIL>' })), undefined]);
  });

  test('a record is closed early where too many sources wait behind it', { tags: 'long' }, async () => {
    const lines = Array.from({ length: 200_001 }, (_, s) => `{"s":${s % 50_000 ? s : 0},"msg":"a"}`);
    const records = await enrich(lines.join('\n'), { input: 'ndjson', startsWith: 'TIME', source: 's' });
    const own = records.filter(({ s }) => s === 0);
    expect(own.map((record) => codesOf(record).includes('closed-early'))).toEqual([false, true]);
    expect([records.length, own.map(({ msg }) => msg).join('\n')]).toEqual([199_998, 'a\na\na\na\na']);
  });

  test('heldBytes follows what is held', async () => {
    const joiner = new Joiner(await jobWith({ startsWith: 'TIME' }));
    expect([...joiner.add([{ parts: [Buffer.from('a\n'.repeat(10_000))] }])]).toEqual([]);
    expect(joiner.heldBytes).toBeGreaterThan(20_000);
    expect([[...joiner.idle()].length, joiner.heldBytes]).toEqual([1, 0]);
  });
});

describe('the values of a JSON record', () => {
  const settings = { grammar: 'log', input: 'ndjson', include: '', limits: { recordValues: 10_000 } };
  const numbers = `[${'1,'.repeat(300_000)}1]`;
  const brackets = '['.repeat(300_000) + ']'.repeat(300_000);
  const strings = `[${'"a",'.repeat(300_000)}1]`;
  const recordOf = (value, added = '') => `{"a":${value},"message":"m"${added}}\n`;

  test.each([
    ['numbers', numbers, undefined],
    ['numbers', numbers, 'CARD'],
    ['brackets', brackets, undefined],
    ['brackets', brackets, 'CARD'],
    ['numbers in a string', JSON.stringify(numbers), 'CARD'],
    ['strings', strings, undefined],
  ])('an array of %s fits (%#)', async (_name, value, mask) => {
    const run = await recordsWith({ ...settings, mask });
    expect((await run(recordOf(value))) === recordOf(value, ',"lex":{}')).toBe(true);
  });

  test('a number is masked wherever it stands among others', async () => {
    const around = (card, count) => `[${'-1.5, [true],{ },'.repeat(count)}${card} ,[[${card}]],0]`;
    for (const count of [0, 1, 14, 15, 16, 100]) {
      expect(await maskedLines(`sent ${around(CARD, count).replace('[', '[[],')}`)).not.toContain(CARD);
      const run = await recordsWith({ ...settings, mask: 'CARD' });
      expect(await run(recordOf(around(CARD, count)))).toBe(recordOf(around('"<CARD>"', count), ',"lex":{}'));
    }
  });

  test.each([strings, JSON.stringify(strings)])('masking withholds a record with too many (%#)', async (value) => {
    const records = await enrich(recordOf(value) + recordOf(CARD), { ...settings, mask: 'CARD' });
    expect(records).toEqual([
      { lex: { error: { code: 'record-too-large', message: expect.stringContaining('--max-record-values') } } },
      { a: '<CARD>', message: 'm', lex: {} },
    ]);
  });

  test('without masking, one with too many goes on whole, and a broken one as text', async () => {
    const wide = Object.fromEntries(Array.from({ length: 5000 }, (_, index) => [`n${index}`, [index]]));
    const broken = JSON.stringify(wide).replace('[4999]', '[[4999}]');
    expect(await enrich(`${JSON.stringify(wide)}\n${broken}`, settings)).toEqual([
      { ...wide, lex: { error: expect.objectContaining({ code: 'record-too-large' }) } },
      { message: broken, lex: { error: expect.objectContaining({ code: 'invalid-json' }) } },
    ]);
  });

  test('one beyond recordBytes is known for an object without being parsed', { tags: 'long' }, async () => {
    const record = `{"a":[${'[],'.repeat(3 * MANY)}1]`;
    const [line] = await inSmallHeap(`${record}}`, '--input=ndjson', '--max-record-bytes=8000000').catch(
      ({ stdout }) => [stdout],
    );
    expect(line.startsWith(`${record},"lex":{"error":{"code":"record-too-large"`)).toBe(true);
  });
});
