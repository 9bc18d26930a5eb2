import { execSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { GRAMMAR, parseAnswer } from '../logs/support.js';
import { repoFile } from '../support/lexers.js';
import { COMMAND, runCommand, startProcess, tempFolder, until } from '../support/server.js';

const cwd = tempFolder({
  'g.json': JSON.stringify(GRAMMAR),
  'a.jsonl.gz': gzipSync('{"log":"7"}\nbad'),
  'b.json': '[{"msg":"8"}]',
  'c.log': '9',
});
const follow = (...flags) =>
  startProcess(process.execPath, [COMMAND, 'records', 'g.json', '--include', '', ...flags], { cwd });

test('reads each file by its extension, writes NDJSON, and says how many records were bad', () => {
  const { status, stdout, stderr } = runCommand(['records', 'g.json', 'a.jsonl.gz', 'b.json', 'c.log'], { cwd });
  expect(parseAnswer(stdout).map(({ lex }) => lex.variables ?? lex.error.code)).toEqual([
    ['7'],
    'invalid-json',
    ['8'],
    ['9'],
  ]);
  expect([status, stderr]).toEqual([
    0,
    'maxmunch: a.jsonl.gz: warning: 1 of 2 records have an error in "lex". The first: The record is not valid JSON.\n',
  ]);
});

test('writes each record as its line arrives, and stops quietly on a closed pipe', async () => {
  const filter = follow('--redact', 'IPV4');
  filter.child.stdin.write('from 10.0.0.1\nhal');
  await until(() => filter.stdout === '{"message":"from <IPV4>","lex":{}}\n');
  filter.child.stdout.destroy();
  filter.child.stdin.write('f\n');
  expect([await filter.exited, filter.output]).toEqual([[0, null], filter.stdout]);
});

test('gives up a held record when the input pauses', { tags: 'long' }, async () => {
  const filter = follow('--starts-with', 'TIME');
  filter.child.stdin.write('12:00 failed\n at a\n');
  await until(() => filter.stdout !== '');
  expect(filter.stdout).toBe('{"message":"12:00 failed\\n at a","lex":{}}\n');
});

test('the table shows control characters as text', () => {
  expect(
    runCommand(['tokenize', 'g.json', '--format', 'table'], { cwd, input: '\x1b\x9b "a"' }).stdout.split('\n'),
  ).toEqual([
    'LINE:COL   TYPE    TEXT',
    '1:1        @error  \\u001b\\u009b',
    '1:4        STRING  "a"  "a"',
    'tokens: 2, errors: 1, bytes: 7',
    '',
  ]);
});

test('a repeated list adds to the earlier one', () => {
  const flags = ['--include', '', '--redact', 'IPV4', '--redact', 'TIME'];
  expect(runCommand(['records', 'g.json', ...flags], { cwd, input: '12:00 10.0.0.1' }).stdout).toBe(
    '{"message":"<TIME> <IPV4>","lex":{}}\n',
  );
});

test('an empty MAXMUNCH_REDACT is refused, not taken for no redaction', () => {
  expect(runCommand(['records', 'g.json'], { cwd, input: '10.0.0.1', env: { MAXMUNCH_REDACT: '' } })).toMatchObject({
    status: 2,
    stdout: '',
    stderr: expect.stringContaining('"redact"'),
  });
});

test('says once that redact leaves the other members of JSON records alone', { tags: 'long' }, () => {
  const notices = (...flags) =>
    runCommand(['records', 'g.json', ...flags], { cwd }).stderr.match(/not its other members/g)?.length ?? 0;
  expect(notices('--redact', 'IPV4', 'b.json', 'b.json')).toBe(1);
  expect([notices('--redact', 'IPV4', 'c.log'), notices('--mask', 'IPV4', 'b.json')]).toEqual([0, 0]);
});

test.each(['MAXMUNCH_MASK', 'MAXMUNCH_MASK_KEYS'])('an empty %s is refused', (variable) => {
  expect(runCommand(['records', 'log'], { input: 'a', env: { [variable]: '' } })).toMatchObject({
    status: 2,
    stdout: '',
  });
});

test('a large file comes out the same on several threads, plain or compressed', { tags: 'long' }, () => {
  const text = Array.from(
    { length: 150_000 },
    (_, n) => `line ${n} to ann${n}@example.com ${'and on '.repeat(6)}\n`,
  ).join('');
  const folder = tempFolder({ 'big.log': text, 'big.gz': gzipSync(text, { level: 0 }) });
  const expected = text.replace(/ann\S+/g, '<EMAIL>').replace(/.+/g, '{"message":"$&","lex":{}}');
  for (const file of ['big.log', 'big.gz']) {
    const { stdout } = runCommand(['records', 'log', '--mask', 'personal', '--include', '', '--threads', '2', file], {
      cwd: folder,
    });
    expect(stdout === expected).toBe(true);
  }
});

test.each(['masking', 'records'])('the commands in docs/%s.md print what it says', { tags: 'long' }, (page) => {
  const text = readFileSync(repoFile(`docs/${page}.md`), 'utf8');
  const examples = [...text.matchAll(/```console\n\$ ([^`]*?maxmunch .*)\n(.*)\n```/g)];
  expect(examples.length).toBe(text.split('```console').length - 1);
  for (const [, command, shown] of examples) {
    const printed = execSync(command.replace('maxmunch ', `"${process.execPath}" "${COMMAND}" `), { encoding: 'utf8' });
    expect(printed.replace(/"templateId":"\w+"/, '"templateId":"…"')).toBe(`${shown}\n`);
  }
});
