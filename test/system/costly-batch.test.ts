import { join } from 'node:path';
import { expect, test } from 'vitest';
import { startNats } from '../support/nats.js';
import { COMMAND, startProcess, tempFolder, until } from '../support/server.js';

test('a worker sets a batch beyond the step limit aside, and goes on', async () => {
  const nats = await startNats();
  const rules = [
    { type: 'LONG', pattern: 'a{10000}b' },
    { type: 'A', literal: 'a' },
  ];
  const grammars = tempFolder({ 'costly.json': JSON.stringify({ rules }) });
  const pipelines = join(tempFolder({ 'p.yaml': 'pipelines: { p: { grammar: costly, sink: nats } }' }), 'p.yaml');
  const flags = ['--nats', nats.url, '--grammars', grammars, '--pipelines', pipelines, '--threads', '1'];
  await startProcess(process.execPath, [COMMAND, 'worker', ...flags]).waitFor(/taking batches/);

  const client = await nats.client();
  for (const batch of [`${'a'.repeat(100_000)}b\n`, 'aaa\n'])
    await client.jetstream.publish('maxmunch.batches.p', batch);
  await until(async () => (await client.count('maxmunch_batches')) === 0);
  const letters = await client.messages('maxmunch_dead');
  expect(letters.map(({ header }) => header.get('Maxmunch-Error'))).toEqual(['scan-too-costly']);
  expect((await client.messages('maxmunch_results')).map((result) => result.json().message)).toEqual(['aaa']);
});
