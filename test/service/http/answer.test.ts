import { request } from 'node:http';
import { setTimeout as sleep } from 'node:timers/promises';
import Fastify from 'fastify';
import { expect, test } from 'vitest';
import { DEFAULT_LIMITS } from '../../../src/common/limits.js';
import { SpoolSpace } from '../../../src/io/spool.js';
import { streamAnswer } from '../../../src/service/http/answer.js';
import { Upload } from '../../../src/service/http/upload.js';
import { afterFile, tempFolder } from '../../support/server.js';

const app = Fastify();
app.addContentTypeParser('*', (_request, _body, done) => done(null));
// It answers the first chunk, is busy for long, and then fails or reads on.
app.post('/:ending', async ({ raw, params }, reply) => {
  const upload = new Upload(raw, new SpoolSpace(tempFolder(), DEFAULT_LIMITS));
  const chunks = upload[Symbol.asyncIterator]();
  await streamAnswer(reply, { mediaType: 'text/plain', failure: () => 'failed' }, upload, async (send) => {
    await send((await chunks.next()).value);
    await sleep(200);
    if (params.ending === 'fails') throw Object.assign(new Error('too costly'), { statusCode: 422 });
    while (!(await chunks.next()).done);
  }).finally(() => upload.close());
  return reply;
});
const url = await app.listen({ port: 0, host: '127.0.0.1' });
afterFile(() => {
  app.server.closeAllConnections();
  return app.close();
});

/** The status that a client gets while its body is not yet whole. */
const statusMidway = (path) =>
  new Promise((resolve, reject) => {
    const options = { method: 'POST', agent: false, headers: { 'content-type': 'application/octet-stream' } };
    const sent = request(url + path, options, (answer) => {
      resolve(answer.statusCode);
      sent.destroy();
    });
    sent.on('error', reject).write('a');
  });

test('an error keeps its status, however long the server is busy after its first output', async () => {
  expect(await statusMidway('/fails')).toBe(422);
});

test('the answer begins once the server waits for the client', async () => {
  expect(await statusMidway('/reads')).toBe(200);
});
