import { join } from 'node:path';
import { expect, test } from 'vitest';
import { longAfter } from '../../support/long.js';
import { runCommand, startServer, tempFolder } from '../../support/server.js';

const COSTLY = {
  rules: [
    { type: 'LONG', pattern: 'a{10000}b' },
    { type: 'A', literal: 'a' },
  ],
};
// Its tokens are cheap. Only the search for LONG inside them is not.
const HIDDEN = { rules: [COSTLY.rules[0], { type: 'WORD', pattern: '[a-z]+' }] };
const grammars = tempFolder({ 'costly.json': JSON.stringify(COSTLY), 'hidden.json': JSON.stringify(HIDDEN) });
const folder = tempFolder({
  'pipelines.yaml': 'pipelines: { p: { grammar: costly, sink: { type: file, path: out } } }',
});
// Without the b, a backward pass over a whole record would see at once that LONG cannot match.
const RUN = `${'a'.repeat(10_000_000)}b`;
const COSTLY_LINE = `${'a'.repeat(9000)}b`;
const REFUSAL = { status: 422, code: 'scan-too-costly', limit: 'scanSteps', maximum: 1000 };

const servers = await Promise.all(
  [0, 2].map((threads) => startServer({ threads, grammars, pipelines: join(folder, 'pipelines.yaml') })),
);

longAfter(1).each([
  ['/v1/grammars/costly/tokenize', 'a run', RUN],
  ['/v1/grammars/costly/tokenize?format=counts', 'a run', RUN],
  ['/v1/grammars/costly/tokenize?format=binary', 'a run', RUN],
  ['/v1/grammars/costly/tokenize?onError=fail', 'a run', RUN],
  ['/v1/grammars/costly/tokenize', 'a run without an end', RUN.slice(0, -1)],
  ['/v1/tokenize', 'a run', { grammar: COSTLY, text: RUN }],
])('%s refuses %s', async (path, _name, body) => {
  for (const server of servers) {
    const answer = await server.post(path, body);
    expect([answer.status, answer.json]).toMatchObject([422, REFUSAL]);
    expect((await server.post('/v1/grammars/costly/records', 'aaa')).status).toBe(200);
  }
});

test.each([
  ['costly/records', COSTLY_LINE],
  ['hidden/records?redact=LONG', COSTLY_LINE],
  ['costly/records?mask=personal', COSTLY_LINE],
  ['costly/records?unwrap=cri', COSTLY_LINE],
  ['costly/records', RUN],
  ['hidden/records?redact=LONG', RUN],
])('%s fails a costly record alone (%#)', { tags: 'long' }, async (route, line) => {
  for (const server of servers) {
    const { lines } = await server.post(`/v1/grammars/${route}`, ['a', line, 'aa', line, 'aaa'].join('\n'));
    expect(lines.map(({ message, lex }) => lex.error?.code ?? message)).toEqual([
      'a',
      REFUSAL.code,
      'aa',
      REFUSAL.code,
      'aaa',
    ]);
    expect(lines[1].message === (/mask|redact/.test(route) ? undefined : line)).toBe(true);
  }
});

test('a pipeline passes a costly record on with its error, and so does JSON keep its members', async () => {
  expect((await servers[0].post('/v1/pipelines/p', `a\n${COSTLY_LINE}\naa`)).json).toEqual({ records: 3, errors: 1 });
  const answer = await servers[0].post('/v1/grammars/costly/records?input=json', [
    { n: 1, log: COSTLY_LINE },
    { log: 'a' },
  ]);
  expect(answer.json).toMatchObject([{ n: 1, lex: { error: { code: REFUSAL.code } } }, { lex: { template: 'a' } }]);
});

test('lines that each pass alone pass together', { tags: 'long' }, async () => {
  const { lines } = await servers[0].post('/v1/grammars/costly/records', `${'a'.repeat(3000)}b\n`.repeat(24));
  expect(lines.map(({ lex }) => lex.error)).toEqual(Array(24).fill(undefined));
});

test('storing such a grammar warns of it', async () => {
  expect((await servers[0].post('/v1/grammars', COSTLY)).json.warnings).toMatchObject([{ code: 'costly-scan' }]);
});

test.each(['tokenize', 'records'])(
  'the command %s names the flag, which lifts the limit',
  { tags: 'long' },
  (command) => {
    const args = [command, join(grammars, 'costly.json')];
    const input = RUN.slice(-8000);
    const refused = runCommand(args, { input });
    expect(refused.status).toBe(command === 'records' ? 0 : 1);
    expect(refused.stderr).toMatch(/needs? more than 1,000 steps .*--max-scan-steps/);
    expect(runCommand([...args, '--max-scan-steps', '20k'], { input })).toMatchObject({
      status: 0,
      stderr: expect.not.stringContaining('--max-scan-steps'),
    });
  },
);
