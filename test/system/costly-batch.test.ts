import { join } from 'node:path';
import { expect, test } from 'vitest';
import { linesOf } from '../support/mock-store.js';
import { startNats } from '../support/nats.js';
import { COMMAND, startProcess, tempFolder, until } from '../support/server.js';

test('one costly line in a queued batch of a masking pipeline costs no other', async () => {
  const nats = await startNats();
  const rules = [
    { type: 'LONG', pattern: 'a{10000}b' },
    { type: 'A', literal: 'a' },
  ];
  const grammars = tempFolder({ 'costly.json': JSON.stringify({ rules }) });
  const pipelines = join(
    tempFolder({ 'p.yaml': 'pipelines: { p: { grammar: costly, mask: [personal], sink: nats } }' }),
    'p.yaml',
  );
  const flags = ['--nats', nats.url, '--grammars', grammars, '--pipelines', pipelines, '--threads', '1'];
  await startProcess(process.execPath, [COMMAND, 'worker', ...flags]).waitFor(/taking batches/);

  const client = await nats.client();
  await client.jetstream.publish('maxmunch.batches.p', `${'a'.repeat(100_000)}b\n${'aaa\n'.repeat(1000)}`);
  await until(async () => (await client.count('maxmunch_batches')) === 0);
  const results = linesOf((await client.messages('maxmunch_results')).map((result) => result.string()).join(''));
  expect(results.map((line) => JSON.parse(line)).map(({ message, lex }) => message ?? lex.error.code)).toEqual([
    'scan-too-costly',
    ...Array(1000).fill('aaa'),
  ]);
  expect(await client.count('maxmunch_dead')).toBe(0);
});
