import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { longAfter } from '../../support/long.js';
import { runCommand, startServer, tempFolder } from '../../support/server.js';

const SOURCE = "match: '%{IP:client} %{QUEUE:id} %{INT:size:int}'\npatterns: |\n  QUEUE [0-9A-F]+\n";
const LINE = '192.0.2.1 4F2A 17';
const DATA = { client: '192.0.2.1', id: '4F2A', size: 17 };

const call = async ({ url }, path, body) => {
  const answer = await fetch(url + path, {
    method: 'POST',
    body: typeof body === 'string' ? body : JSON.stringify(body),
  });
  return { status: answer.status, ...JSON.parse(await answer.text()) };
};

test('it is stored, and comes back whole after a restart', { tags: 'long' }, async () => {
  const first = await startServer();
  const { id, status } = await call(first, '/v1/grammars?from=grok', SOURCE);
  expect([status, (await call(first, '/v1/grammars', SOURCE)).id]).toEqual([201, id]);
  await first.close();
  const second = await startServer({ dataDir: first.settings.dataDir });
  expect((await call(second, `/v1/grammars/${id}/records?include=data`, LINE)).lex.data).toEqual(DATA);
  const { tokens, summary } = await call(second, `/v1/grammars/${id}/tokenize`, `${LINE}\nnothing`);
  expect([tokens.map(({ type }) => type), tokens[0].groups.id, summary.errors]).toEqual([
    ['MATCH', 'NEWLINE', '@error'],
    '4F2A',
    1,
  ]);
});

test('a file serves the command, --grammars and a pipeline', { tags: 'long' }, async () => {
  const grammars = tempFolder({ 'mail.grok.yaml': SOURCE });
  const { stdout } = runCommand(['records', `${grammars}/mail.grok.yaml`, '--include', 'data'], { input: LINE });
  expect(JSON.parse(stdout).lex.data).toEqual(DATA);

  const folder = tempFolder({
    'p.yaml': 'pipelines: { mail: { grammar: mail, include: [data], mask: [IPV4], sink: { type: file, path: out } } }',
  });
  const server = await startServer({ grammars, pipelines: `${folder}/p.yaml` });
  expect(await call(server, '/v1/pipelines/mail', `${LINE}\nnothing`)).toMatchObject({ records: 2, warnings: 1 });
  expect(JSON.parse(readFileSync(`${folder}/out`, 'utf8').split('\n')[0]).lex.data).toEqual({
    ...DATA,
    client: '<IPV4>',
  });
});

const server = await startServer();

longAfter(1).each([
  [
    '%{COMBINEDAPACHELOG}',
    '192.0.2.1 - - [01/Apr/2025:08:00:00 +0200] "GET / HTTP/1.1" OK 5 "-" "-"',
    60,
    '(?:-|%{NUMBER:response})',
  ],
  [
    '%{COMBINEDAPACHELOG}',
    '192.0.2.1 - - [2025-04-01T08:00:00Z] "GET / HTTP/1.1" 200 5 "-" "-"',
    15,
    '%{HTTPDATE:timestamp}',
  ],
  [['^%{INT:n}!', 'é %{WORD:user} took %{INT:ms}ms'], 'xé ann took 5 s', 14, 'm'],
  ['%{IP:client} x', 'no address', 0, '%{IP:client}'],
])('explain says how far %j gets in %s', async (match, line, offset, pattern) => {
  const { tokens } = await call(server, '/v1/explain', { grammar: { match }, text: `\n${line}` });
  expect(tokens[1]).toMatchObject({ type: '@error', reason: 'no-match', expected: { offset: 1 + offset, pattern } });
  expect(tokens[1].message).toContain(pattern);
});

test('explain names the expression that has matched', async () => {
  const { tokens } = await call(server, '/v1/explain?offset=3', {
    grammar: { match: ['a%{INT}', 'b%{INT:n}'] },
    text: 'a\nb7',
  });
  expect(tokens).toMatchObject([{ type: 'MATCH', text: 'b7', rule: '/grok/match/1' }]);
});

test('an analysis says that it needs the whole DFA, and explain does not', async () => {
  const small = await startServer({ limits: { dfaStates: 1000 } });
  const lazy = { dfa: 'lazy', rules: [{ type: 'T', pattern: '[xy]*x[xy]{30}' }] };
  for (const route of ['analysis', 'automaton']) {
    for (const grammar of [lazy, { match: '%{INT}' }])
      expect(await call(small, `/v1/${route}`, { grammar })).toMatchObject({ status: 422, code: 'needs-whole-dfa' });
  }
  expect((await call(small, '/v1/explain', { grammar: lazy, text: 'x'.repeat(31) })).tokens).toMatchObject([
    { type: 'T' },
  ]);
  expect(
    (await call(small, '/v1/analysis', { grammar: { ...lazy, rules: [{ type: 'T', pattern: 'x' }] } })).status,
  ).toBe(200);
});
