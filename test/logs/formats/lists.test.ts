import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Readable } from 'node:stream';
import { expect, test } from 'vitest';
import { stringify } from 'yaml';
import { compile, records } from '../../../src/index.js';
import { runCommand, startServer, tempFolder } from '../../support/server.js';
import { enrich, parseAnswer } from '../support.js';

const CHECKOUT = {
  name: 'checkout',
  extends: 'log-format',
  rules: [{ type: 'HEADER', pattern: '^till (?<till>\\d+) (?<level>[a-z]+): ', next: 'message' }],
  fields: { till: 'integer', level: 'level' },
  tests: [{ text: 'till 3 warn: no paper', data: { till: 3, severity: 'warn', host: null } }],
};
const FAILING = { ...CHECKOUT, tests: [{ text: 'till 3 warn: no paper', data: { till: 4 } }] };
const TEXT = 'till 3 warn: no paper\nE0401 08:00:00.123456 1 pump.go:12] cannot sync\n';
const DATA = [
  { format: 'checkout', till: 3, severity: 'warn', message: 'no paper' },
  { format: 'klog', severity: 'error', message: 'cannot sync' },
];
const dataOf = (found) => found.map(({ lex }) => lex.data);

const grammars = tempFolder({ 'checkout.yaml': stringify(CHECKOUT) });
const cwd = tempFolder({
  'failing.yaml': stringify(FAILING),
  'pipelines.yaml': 'pipelines: { p: { grammar: [checkout, auto], sink: { type: file, path: out } } }',
});
const server = await startServer({ grammars, pipelines: join(cwd, 'pipelines.yaml') });

test('the command takes a list', () => {
  const { stdout } = runCommand(['records', `${join(grammars, 'checkout.yaml')},auto`], { input: TEXT });
  expect(dataOf(parseAnswer(stdout))).toMatchObject(DATA);
});

test('a route takes a list, and names the grammar that it lacks', async () => {
  expect(dataOf((await server.post('/v1/grammars/checkout,auto/records', TEXT)).lines)).toMatchObject(DATA);
  expect(dataOf((await server.post('/v1/records', { grammar: 'checkout,auto', text: TEXT })).lines)).toMatchObject(
    DATA,
  );
  const { status, json } = await server.post('/v1/grammars/refunds,auto/records', TEXT);
  expect([status, json.detail]).toEqual([404, expect.stringContaining('refunds')]);
});

test('a pipeline takes a list', async () => {
  expect((await server.post('/v1/pipelines/p', TEXT)).status).toBe(200);
  expect(dataOf(parseAnswer(readFileSync(join(cwd, 'out'), 'utf8')))).toMatchObject(DATA);
});

test('the library takes a list', async () => {
  const output = await Readable.from([TEXT])
    .pipe(records([CHECKOUT, 'auto']))
    .toArray();
  expect(dataOf(parseAnswer(Buffer.concat(output).toString()))).toMatchObject(DATA);
});

test('where none fits, the last reads the record and warns', async () => {
  const [{ lex }] = await enrich('hello', { grammar: ['klog', CHECKOUT], include: 'data' });
  expect([lex.data.format, lex.warnings.length]).toEqual(['checkout', 1]);
});

test('grok in a list takes the lines that it matches', async () => {
  const grok = { name: 'tills', grok: { match: '^till %{N:till:int} ', patterns: { N: '[0-9]+' } } };
  expect(dataOf(await enrich(TEXT, { grammar: [grok, 'auto'] }))).toMatchObject([
    { format: 'tills', till: 3 },
    DATA[1],
  ]);
});

test("a JSON format's message gives the event", async () => {
  const jobs = { name: 'jobs', when: 'exists(.job)', fields: { 'job.note': { as: 'message' } } };
  const [{ lex }] = await enrich('{"job":{"note":"sent 3 mails"}}', { grammar: [jobs], include: 'event' });
  expect(lex.event).toBe('sent <*> mails');
});

test('general can be extended, to say which way its dates go', async () => {
  const grammar = { extends: 'general', fields: { timestamp: { type: 'time', format: 'day-first' } } };
  const [{ lex }] = await enrich('04/01/2025 08:00:00 ERROR x', { grammar, include: 'data' });
  expect(lex.data.timestamp).toBe('2025-01-04T08:00:00Z');
});

test('maxmunch test says which value is wrong', { tags: 'long' }, () => {
  expect(runCommand(['test', join(grammars, 'checkout.yaml')]).status).toBe(0);
  expect(runCommand(['check', 'failing.yaml'], { cwd }).status).toBe(1);
  const { status, stdout, stderr } = runCommand(['test', 'failing.yaml'], { cwd });
  expect([status, stdout + stderr]).toEqual([1, expect.stringContaining('"till" is 3, and should be 4.')]);
});

test('a grammar whose tests fail is not stored, and tests do not change an ID', async () => {
  const refused = await server.post('/v1/grammars', FAILING);
  expect([refused.status, refused.json.problems]).toMatchObject([
    422,
    [{ code: 'test-failed', path: '/tests/0/data' }],
  ]);
  expect(compile(CHECKOUT).id).toBe(compile({ ...CHECKOUT, tests: undefined }).id);
});

test('an added rule that the end of an access line never reaches has a warning', { tags: 'long' }, () => {
  const { warnings } = compile({ extends: 'access-log', rules: [{ type: 'COST', pattern: 'cost=(?<cost>\\d+)' }] });
  expect(warnings.map(({ code }) => code)).toEqual(['rule-out-of-reach']);
});
