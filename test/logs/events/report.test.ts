import { expect, onTestFinished, test } from 'vitest';
import { mergeEvents } from '../../../src/logs/events/merge.js';
import { countingJob, type EventReport, reportOf } from '../../../src/logs/events/report.js';
import { runHere } from '../../../src/service/jobs/run.js';
import { ThreadPool } from '../../../src/service/jobs/thread-pool.js';
import { cut } from '../../support/lexers.js';
import { enrich, jobWith } from '../support.js';

const NAMES = ['ann', 'bob', 'eve', 'joe'];

/** A different word for each number, which is neither a variable nor like a verb. */
const wordOf = (number: number): string => `q${[...String(number)].map((digit) => 'klmnoprstu'[digit]).join('')}`;
const times = (count: number, line: (number: number) => string): string[] =>
  Array.from({ length: count }, (_, n) => line(n));

async function reportOn(lines: string[], settings = {}, sizes = [65_536], pool?: ThreadPool): Promise<EventReport> {
  const job = countingJob(await jobWith({ grammar: 'log', ...settings }));
  const chunks = cut(Buffer.from(lines.join('\n')), sizes);
  const send = (): never => expect.unreachable('A job that counts writes nothing.');
  const totals = await (pool ? pool.run(job, chunks, send) : runHere(job, chunks, send));
  return reportOf(totals, job.limits);
}

async function countsOf(lines: string[]): Promise<[string, number][]> {
  return (await reportOn(lines)).events.map(({ event, count }) => [event, count]);
}

test("events come by count, with the records' IDs and an example", async () => {
  const lines = ['disk 1 full', ...[...NAMES, 'bob', 'r2'].map((name) => `login of ${name} failed`)];
  const ids = (await enrich(lines.join('\n'), { grammar: 'log', include: 'event' })).map(({ lex }) => lex.eventId);
  const { events, summary } = await reportOn(lines);
  expect(events).toEqual([
    { event: 'login of <*> failed', count: 6, eventIds: expect.any(Array), example: 'login of bob failed' },
    { event: 'disk <*> full', count: 1, eventIds: [ids[0]], example: 'disk 1 full' },
  ]);
  expect(events[0].eventIds.toSorted()).toEqual([...new Set(ids.slice(1))].sort());
  expect(summary).toMatchObject({ records: 7, events: 2, unlisted: 0, truncated: false });
});

test.each([
  ['states', ['up', 'down', 'on', 'off', '5'].map((state) => `the link is ${state}`)],
  ['a few words', ['low', 'medium', 'high'].map((level) => `the load is ${level}`)],
  ['verbs', ['created', 'deleted', 'locked', 'renamed', 'moving'].map((verb) => `the file was ${verb}`)],
  ['constants', ['GET', 'PUT', 'POST', 'HEAD', 'PATCH'].map((method) => `the method is ${method}`)],
  ['keys', times(20, (n) => `the pool has ${wordOf(n)}=5`)],
  ['a few opening words', NAMES.map((name) => `${name} is ready`)],
  ['words with nothing in common', times(20, (n) => `${wordOf(n)} 5`)],
])('%s are not merged', async (_, lines) => {
  expect(await countsOf(lines)).toHaveLength(lines.length);
});

test.each([
  ['<*> logged in', times(12, (n) => `${wordOf(n)} logged in`)],
  ['bad user <*>', [...NAMES.map((name) => `bad user ${name} 10.0.0.1`), 'bad user r2 10.0.0.1']],
  ['no user <*> here', [...NAMES, 'r2'].map((name) => `no user [${name}] here`)],
  ['mail from <*> to <*> sent', NAMES.flatMap((from) => NAMES.map((to) => `mail from ${from} to ${to} sent`))],
])('merges %s', async (event, lines) => {
  expect(await countsOf(lines)).toEqual([[event, lines.length]]);
});

test('values that are known from one event need not be many in another', async () => {
  const lines = [...NAMES.map((name) => `hello to user ${name}`), 'bye to user ann', 'bye to user bob'];
  expect(await countsOf(lines)).toEqual([
    ['hello to user <*>', 4],
    ['bye to user <*>', 2],
  ]);
});

test.each([
  ['Invalid user <*> from <*>', ['Invalid user 1234 from 192.0.2.1', 'Invalid user ann from 192.0.2.2']],
  ['cannot open <*> for reading', ['cannot open /tmp/7 for reading', 'cannot open notes.markdown for reading']],
  ['loading <*>', ['loading /tmp/7', 'loading notes.markdown']],
])('the variable of "%s" takes in one name or dotted word', async (event, lines) => {
  expect(await countsOf(lines)).toEqual([[event, 2]]);
});

test('a variable takes in no state, verb or constant', async () => {
  expect(await countsOf(['7', 'down', 'stopped', 'FULL'].map((word) => `the disk is ${word} again`))).toHaveLength(4);
});

test('up and down stay apart while the names beside them merge', async () => {
  const lines = NAMES.flatMap((name) => [`link of ${name} is up`, `link of ${name} is down`]);
  expect(await countsOf(lines)).toEqual([
    ['link of <*> is down', 4],
    ['link of <*> is up', 4],
  ]);
});

test.each([{ mask: 'personal' }, { redact: 'EMAIL' }])('with %o the example is masked', async (masking) => {
  const { events } = await reportOn(['mail for ann@example.com'], masking);
  expect(events).toMatchObject([{ event: 'mail for <*>', count: 1, example: 'mail for <EMAIL>' }]);
});

test('records with errors and warnings are in the summary', async () => {
  const lines = ['{"log":"a 1"}', '{"log":"a 2","lex":1}', '{"broken', '{"other":1}'];
  const { events, summary } = await reportOn(lines, { input: 'ndjson' });
  expect(events).toMatchObject([{ event: 'a <*>', count: 2 }]);
  expect(summary).toMatchObject({ records: 4, errors: 2, unlisted: 2, firstError: expect.any(String) });
  const rules = [{ type: 'WORD', pattern: '[a-z]+' }];
  expect((await reportOn(['a', '?'], { grammar: { rules } })).summary).toMatchObject({ warnings: 1, unlisted: 0 });
});

test('neither chunks nor threads change the answer', { tags: 'long' }, async () => {
  const pool = new ThreadPool(2);
  onTestFinished(() => pool.close());
  const lines = times(
    90_000,
    (n) => `job ${n} of user ${wordOf(n % 701)} ${['ran', 'is up', `left ${wordOf(n % 3)}`][n % 7] ?? 'waits'}`,
  );
  const expected = await reportOn(lines);
  expect(expected.summary).toMatchObject({ records: 90_000, unlisted: 0, truncated: false });
  expect(await reportOn(lines, {}, [999, 70_001])).toEqual(expected);
  expect(await reportOn(lines, {}, [65_536], pool)).toEqual(expected);
});

test.each([0, 2])('a full tally says so, and still finds an event that comes late (%d threads)', async (threads) => {
  const pool = new ThreadPool(threads);
  onTestFinished(() => pool.close());
  const early = times(400, (n) => `${wordOf(n % 200)} 5`);
  const rest = times(120_000, (n) => (n > 100_000 && n % 10 === 0 ? 'the disk is full' : `${wordOf(n)} ${wordOf(n)}`));
  const { events, summary } = await reportOn([...early, ...rest], { limits: { events: 200 } }, [65_536], pool);
  expect(events[0]).toMatchObject({ event: 'the disk is full', count: 1999 });
  expect(events.length).toBeLessThanOrEqual(200);
  expect(summary).toMatchObject({ truncated: true, notice: expect.stringContaining('--max-events') });
  expect(summary.unlisted).toBeGreaterThan(100_000);
});

test('an event with more values than the tally holds keeps its whole count', async () => {
  const { events } = await reportOn(
    times(30_000, (n) => `login of ${wordOf(n)} failed`),
    { limits: { events: 500 } },
  );
  expect(events).toMatchObject([{ event: 'login of <*> failed', count: 30_000 }]);
  expect(events[0].eventIds.length).toBeLessThan(1000);
});

test('messages are counted under the IDs that their records have', async () => {
  const said = (n: number): string =>
    [`took ${n} ms`, `took ${n} mp`, `${n} left`, `node[${n}-9] left`, `node[${n}] left`][n % 5];
  const lines = times(5000, (n) => `Apr  1 08:00:00 web1 shop[7]: ${said(n)}`);
  const records = await enrich(lines.join('\n'), { grammar: 'syslog', include: 'event' });
  const { events } = await reportOn(lines, { grammar: 'syslog' });
  expect(events.map(({ count }) => count)).toEqual([2000, 1000, 1000, 1000]);
  for (const { count, eventIds } of events)
    expect(records.filter(({ lex }) => eventIds.includes(lex.eventId))).toHaveLength(count);
});

test('events with many words merge only if their ends are the same', async () => {
  const long = (end: string): string[] => NAMES.map((name) => `login of ${name} ${'and so '.repeat(40)}${end}`);
  expect((await countsOf([...long('on'), ...long('forth')])).map(([event, count]) => [event.slice(-5), count])).toEqual(
    [
      ['forth', 4],
      ['so on', 4],
    ],
  );
});

test('a long example is cut', async () => {
  const { events } = await reportOn([`ids ${'17 '.repeat(100_000)}`]);
  expect([events[0].event, Buffer.byteLength(events[0].example), events[0].example.at(-1)]).toEqual([
    'ids <*>',
    1024,
    '…',
  ]);
});

test('merging pauses often, and its work grows with the number of events', () => {
  const pausesFor = (count: number): number => {
    const events = times(count, (n) => `login of ${wordOf(n)} failed`);
    return [
      ...mergeEvents(events.map((event, key) => ({ event, count: 1, eventIds: [], example: '', missed: 0, key }))),
    ].length;
  };
  expect(pausesFor(5000)).toBeGreaterThan(5);
  expect(pausesFor(20_000)).toBeLessThan(5 * pausesFor(5000));
});
