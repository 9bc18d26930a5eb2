import { describe, expect, test } from 'vitest';
import { containerLogs } from '../../bench/containers.js';
import { PATIENCE_BYTES } from '../../src/logs/join/joiner.js';
import { RecordProcessor } from '../../src/logs/processor.js';
import { ThreadPool } from '../../src/service/jobs/thread-pool.js';
import { Batches } from '../../src/service/nats/batches.js';
import { enrich, jobWith, parseAnswer, recordsWith } from './support.js';

const time = '2025-04-01T08:00:00.123456789+02:00';
const FRAME = '\tat a.Cart.pay(Cart.java:41)';
const cri = (...lines) => lines.map((line) => `${time} ${line}\n`).join('');
const ndjson = (...records) => records.map((record) => `${JSON.stringify(record)}\n`).join('');
const CRI = { unwrap: 'cri', include: '' };
const DOCKER = { unwrap: 'docker', include: '' };
const MASKED = { grammar: 'log', mask: 'EMAIL' };
/** Each record's text, then the codes of its warnings or its error. */
const outline = (records) =>
  records.map(({ message, log, lex: { warnings = [], error } }) =>
    [message ?? log, ...warnings.map(({ code }) => code), error?.code].filter((part) => part !== undefined).join(' | '),
  );

describe('CRI', () => {
  test('parts are joined for each stream before they are masked', async () => {
    const body = cri('stdout P:x to ann@exam', 'stderr P b', 'stdout P ple', 'stderr F:y:z c', 'stdout F .com');
    expect(await enrich(body, { ...CRI, ...MASKED }, [7])).toEqual([
      { time, stream: 'stdout', message: 'to <EMAIL>', lex: {} },
      { time, stream: 'stderr', message: 'bc', lex: {} },
    ]);
  });

  test('empty lines are no records, CRLF ends a line, and a lone CR does not', async () => {
    const body = `${cri('stdout F', 'stdout F ', 'stdout F a\r', 'stdout F 1%\r2%', 'stdout P b', 'stdout F')}\r\n`;
    for (const sizes of [[1], [1000]]) expect(outline(await enrich(body, CRI, sizes))).toEqual(['a', '1%\r2%', 'b']);
  });

  test.each([
    ['lines', cri('stdout P caf\xc3', 'stdout F \xa9')],
    ['ndjson', ndjson({ log: `${time} stdout P caf\xc3` }, { log: `${time} stdout F \xa9` })],
  ])('a character that is cut in two is whole again, in %s', async (input, body) => {
    expect(outline(await enrich(Buffer.from(body, 'latin1'), { ...CRI, input }))).toEqual(['café']);
  });

  test('invalid bytes have their warning, and the record its members', async () => {
    const [record] = await enrich(Buffer.from(cri('stderr F a\xff'), 'latin1'), CRI);
    expect(record).toMatchObject({ time, stream: 'stderr', lex: { warnings: [{ code: 'invalid-utf8' }] } });
  });

  test('a line that is not wrapped is passed on with a warning', async () => {
    const bare = ['plain', `${time} stdout X a`, `${time} stdout Full`, '2025-04-01T08:"a@b.c":00Z stdout F a'];
    expect(outline(await enrich(bare.join('\n'), CRI))).toEqual(bare.map((line) => `${line} | not-wrapped`));
  });

  test("in JSON, the shipper's members stay", async () => {
    const record = (pod, text) => ({ stream: 1, pod, log: `${time} stdout ${text}`, time: 2 });
    const body = ndjson(record('a', 'P "x'), record('b', 'F y'), record('a', 'F z"'));
    const members = { time, stream: 'stdout', outer_stream: 1, outer_time: 2, lex: {} };
    expect(await enrich(body, { ...CRI, input: 'ndjson', source: 'pod' })).toEqual([
      { ...members, pod: 'a', log: '"xz"' },
      { ...members, pod: 'b', log: 'y' },
    ]);
  });

  test('pieces of a line that cannot be completed have a warning, and are masked as parts of the whole', async () => {
    const limits = { recordBytes: 60 };
    const [a, b] = ['a'.repeat(50), `${'b'.repeat(20)}@example.com`];
    const body = cri(`stdout P ${a}`, `stdout F ${b}`, 'stdout F whole', 'stdout P ann@exam');
    expect(outline(await enrich(body, { ...CRI, limits }))).toEqual([
      `${a} | incomplete-line`,
      `${b} | incomplete-line`,
      'whole',
      'ann@exam | incomplete-line',
    ]);
    const masked = await enrich(body, { ...CRI, ...MASKED, limits });
    expect(outline(masked).slice(1)).toEqual(['<EMAIL> | incomplete-line', 'whole', '<EMAIL> | incomplete-line']);
    const redacted = await enrich(body, { ...CRI, grammar: 'log', redact: 'EMAIL', limits });
    expect(outline(redacted)).toEqual(['incomplete-line', 'incomplete-line', 'whole', 'incomplete-line']);
  });
});

describe('Docker', () => {
  test.each(['lines', 'ndjson', 'json'])('is read from %s', async (input) => {
    const attrs = { tag: 'web' };
    const record = (log, stream = 'stdout', at = time) => ({ log, stream, attrs, time: at });
    const body = ndjson(
      record('to ann@exam'),
      record('e\r\n', 'stderr'),
      record('ple.com\n', 'stdout', 'later'),
      record('\n'),
    );
    expect(await enrich(body, { ...DOCKER, ...MASKED, input })).toEqual([
      { ...record('to <EMAIL>'), lex: {} },
      { ...record('e', 'stderr'), lex: {} },
    ]);
  });

  test('other lines are passed on with a warning', async () => {
    const body = `not "JSON"\n${ndjson({ message: 'a' }, { log: 'b\n' })}`;
    expect(outline(await enrich(body, DOCKER))).toEqual(['not "JSON" | not-wrapped', 'a | not-wrapped', 'b']);
  });

  test('members that differ between joined lines are kept', async () => {
    const body = ndjson({ log: 'a\n', n: 1 }, { log: '\n', n: 1 }, { log: `${FRAME}\n`, n: 2 });
    expect(await enrich(body, { ...DOCKER, multiline: 'auto' })).toEqual([
      { log: `a\n\n${FRAME}`, n: 1, lex: { joined: [{ n: 2 }] } },
    ]);
  });
});

describe('source', () => {
  const options = { input: 'ndjson', multiline: 'auto', source: 'k.pod', include: '' };

  test('is a value, however it is spelled', async () => {
    const body = `${ndjson({ k: { pod: '1' }, log: 'a' }, { k: { pod: 1 }, log: 'b' })}{"k.pod":"\\u0031","log":${JSON.stringify(FRAME)}}`;
    expect(outline(await enrich(body, options))).toEqual([`a\n${FRAME}`, 'b']);
  });

  test('records that are joined without one say so', async () => {
    expect(outline(await enrich(ndjson({ log: 'a' }, { log: FRAME }), options))).toEqual([`a\n${FRAME} | no-source`]);
  });

  test('a record does not wait for ever, and the line that comes too late says so', async () => {
    const others = Array(PATIENCE_BYTES / 1024).fill({ 'k.pod': 'b', log: 'x'.repeat(1024) });
    const body = ndjson({ 'k.pod': 'a', log: 'first' }, ...others, { 'k.pod': 'a', log: FRAME });
    const records = outline(await enrich(body, options));
    expect([records[0], records.at(-1)]).toEqual(['first', `${FRAME} | closed-early`]);
  });

  test.each([
    [{ source: 'pod' }, /needs "multiline"/],
    [{ source: '', unwrap: 'cri' }, /from 1 to/],
    [{ source: 'pod', unwrap: 'cri' }, /plain lines/],
    [{ multiline: 'auto', startsWith: 'TIME' }, /Choose one/],
    [{ unwrap: 'cri', target: 'time' }, /would overwrite/],
  ])('%j is refused', async (given, message) => {
    await expect(enrich('a', given)).rejects.toThrow(message);
  });
});

test('silence writes what is held, but not half a line that is to be masked', async () => {
  const processor = new RecordProcessor(await jobWith({ ...CRI, ...MASKED, multiline: 'auto' }));
  const taken = (output) => outline(parseAnswer(Array.from(output, (bytes) => Buffer.from(bytes).toString()).join('')));
  expect(taken(processor.write(Buffer.from(cri('stdout F a', 'stdout P ann@exam'))))).toEqual([]);
  expect(taken(processor.idle())).toEqual(['a']);
  expect(taken(processor.write(Buffer.from(cri('stdout F ple.com'))))).toEqual([]);
  expect(taken(processor.idle())).toEqual(['<EMAIL>']);
  processor.release();
});

describe('a long input', () => {
  const log = Array.from({ length: 30_000 }, (_, n) => `12:00 line ${n} of ann@example.com`).join('\n');
  const { plain, cri: wrapped } = containerLogs(log);
  const options = { ...CRI, multiline: 'auto' };

  test('gives the records of its plain lines', async () => {
    const expected = outline(await enrich(plain, { startsWith: 'TIME', include: '' }));
    expect(outline(await enrich(wrapped, options))).toEqual(expected);
  });

  test('gives the same when it is spread', async () => {
    const pool = new ThreadPool(1, true);
    const parts = [];
    const send = (bytes) => void parts.push(Buffer.from(bytes));
    await pool.run(await jobWith(options), [Buffer.from(wrapped)], send);
    await pool.close();
    expect(Buffer.concat(parts).toString()).toBe(await (await recordsWith(options))(wrapped));
  });

  test('gives the same when it is queued in batches', async () => {
    const run = await recordsWith(options);
    let answers = '';
    const batches = new Batches(
      4000,
      async (lines) => {
        expect(lines.length).toBeLessThanOrEqual(4000);
        answers += await run(lines);
      },
      await jobWith(options),
    );
    await batches.send(Buffer.from(wrapped));
    await batches.end();
    expect(answers).toBe(await run(wrapped));
  });
});
