import { once } from 'node:events';
import { describe, expect, test } from 'vitest';
import { COMMAND, runCommand, spawnServer, startProcess, tempFolder } from '../support/server.js';

const cwd = tempFolder({
  'digits.yaml': "rules:\n  - { type: INT, pattern: '\\d+' }\n  - { type: SPACE, literal: ' ', skip: true }\n",
  'bad.yaml': "rules:\n  - { type: A, pattern: 'it''s (' }\n  - type: B\n    patern: b\n",
  'bad.json': '{"rules": [{"type": "A", "pattern": "\\\\d\\\\q"}]}',
  'digits.l': '%%\n[0-9]+  { count++; return INT; }\n" "  ;\n',
  'hidden.yaml': "rules:\n  - { type: NAME, pattern: '[a-z]+' }\n  - { type: SIGN, literal: ['+', or] }\n",
  'one.txt': '1 2',
  'two.txt': '3',
  'large.txt': '1 '.repeat(2_000_000),
});
const run = (args, options = {}) => runCommand(args, { cwd, ...options });
const linesOf = ({ stdout }) =>
  stdout
    .trimEnd()
    .split('\n')
    .map((line) => JSON.parse(line));

describe('tokenize', () => {
  test('reads standard input and writes NDJSON', () => {
    expect(linesOf(run(['tokenize', 'json'], { input: ' 1' }))).toEqual([
      { type: 'NUMBER', text: '1', offset: 1, length: 1, line: 1, column: 2 },
      { summary: { bytes: 2, tokens: 1, errors: 0, warnings: [] } },
    ]);
  });

  test('scans each file by itself, and goes on past one that is missing', () => {
    const result = run(['tokenize', 'digits.yaml', 'one.txt', 'none.txt', 'two.txt', '--format', 'counts']);
    expect(linesOf(result).map(({ counts, summary }) => [summary.file, counts.INT])).toEqual([
      ['one.txt', 2],
      ['two.txt', 1],
    ]);
    expect([result.status, result.stderr]).toEqual([1, expect.stringContaining('none.txt')]);
  });

  test('takes its flags from variables too, and a flag wins', () => {
    const env = { MAXMUNCH_FORMAT: 'json', MAXMUNCH_FIELDS: 'type', MAXMUNCH_SKIPPED: 'false', MAXMUNCH_TYPES: '' };
    const texts = (more) =>
      linesOf(run(['tokenize', 'digits.yaml', 'one.txt', '--fields', 'text'], { env: { ...env, ...more } }))[0].tokens;
    expect(texts({})).toEqual([{ text: '1' }, { text: '2' }]);
    expect(texts({ MAXMUNCH_SKIPPED: 'true' })).toHaveLength(3);
  });

  test('with --on-error fail writes no tokens and names the place', () => {
    expect(run(['tokenize', 'digits.yaml', '--on-error', 'fail'], { input: '1 x' })).toEqual({
      status: 1,
      stdout: '',
      stderr: 'maxmunch: standard input: No rule matches "x" at line 1, column 3.\n',
    });
  });

  test('stops quietly when its reader goes away', async () => {
    const filter = startProcess(process.execPath, [COMMAND, 'tokenize', 'digits.yaml', 'large.txt'], { cwd });
    await once(filter.child.stdout, 'data');
    filter.child.stdout.destroy();
    expect([(await filter.exited)[0], filter.output]).toEqual([0, filter.stdout]);
  });
});

test('a .l file is read as lex, and what it loses is said', () => {
  const result = run(['tokenize', 'digits.l', 'one.txt', '--format', 'counts']);
  expect([linesOf(result)[0].counts, result.stderr]).toEqual([{ INT: 2 }, expect.stringContaining('(line 2)')]);
  expect(run(['check', 'digits.l']).stdout).toContain('digits.l:2:1: warning');
});

describe('check', () => {
  test('fails on a warning only with --strict, and analyses on request', () => {
    expect(run(['check', 'hidden.yaml'])).toMatchObject({
      status: 0,
      stdout: expect.stringContaining('hidden.yaml:3:34: warning'),
    });
    expect(run(['check', 'hidden.yaml', '--strict']).status).toBe(1);
    expect(run(['check', 'hidden.yaml', '--analyse']).stdout).toContain('NAME (/rules/0) and SIGN (/rules/1) on "or"');
  });

  test('describes a good grammar', () => {
    expect(run(['check', 'digits.yaml'])).toMatchObject({
      status: 0,
      stdout: expect.stringContaining('INT SPACE @error'),
    });
  });

  test('puts a caret under each mistake, through quotes and escapes', () => {
    const yaml = run(['check', 'bad.yaml']);
    expect(yaml.status).toBe(1);
    expect(yaml.stderr).toContain(
      "bad.yaml:2:32: error: This ( is never closed. [unclosed-group]\n    - { type: A, pattern: 'it''s (' }\n                                 ^\n",
    );
    expect(yaml.stderr).toContain('bad.yaml:4:5: error: "patern" is not a known key.');
    expect(run(['check', 'bad.json']).stderr).toContain('bad.json:1:41: error: \\q');
  });
});

test.each([
  [['check', 'jsn'], 1, 'Did you mean "json"?'],
  [['tokenize', 'json', '--types', 'NUMBR'], 2, 'Did you mean "NUMBER"?'],
  [['tokenize', 'json', '--format', 'xml'], 2, 'json, ndjson, binary, counts'],
  [['serve', '--port', 'http'], 2, 'whole number from 0 to 65535'],
  [['serve', '--max-token-bytes', '1GiB'], 2, 'tokenBytes'],
  [['serve', '--grammars', 'none'], 2, '--grammars'],
  [['tokenize', 'json', '--encoding', 'foo'], 2, '"foo"'],
  [['records', 'json', '--include', 'feilds'], 2, 'Did you mean "fields"?'],
  [['records', 'json', '--field', '--redact=STRING'], 2, '--field needs a value before --redact'],
  [['tokenise'], 2, 'Did you mean tokenize?'],
])('%j fails with a message', (args, status, message) => {
  expect(run(args)).toMatchObject({ status, stderr: expect.stringContaining(message) });
});

test('serve prints a request that works, refuses a port in use, and ends cleanly on SIGTERM', {
  tags: 'long',
}, async () => {
  const server = await spawnServer();
  const [, text, url] = await server.waitFor(/curl --data-binary '(.*)' (\S+)/);
  expect((await (await fetch(url, { method: 'POST', body: text })).json()).tokens.map(({ type }) => type)).toContain(
    'IPV4',
  );
  expect(run(['serve', '--port', new URL(url).port])).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('EADDRINUSE'),
  });
  server.child.kill('SIGTERM');
  expect(await server.exited).toEqual([0, null]);
});
