import { join } from 'node:path';
import { expect, test, vi } from 'vitest';
import { oneRule } from '../../support/lexers.js';
import { startServer, tempFolder } from '../../support/server.js';

function serverWith(pipeline, settings = {}) {
  const pipelines = { app: { ...pipeline, sink: { type: 'file', path: 'out' } } };
  return startServer({ ...settings, pipelines: join(tempFolder({ file: JSON.stringify({ pipelines }) }), 'file') });
}

test("a pipeline's grammars are prepared at the start, and not for each batch", async () => {
  const server = await serverWith({ grammar: 'log', maskKeys: ['pin'] });
  const resolve = vi.spyOn(server.services.registry, 'resolve');
  expect((await server.post('/v1/pipelines/app', 'abc\n')).json).toEqual({ records: 1, errors: 0 });
  expect(resolve).not.toHaveBeenCalled();
});

test('a pipeline is unavailable for as long as its stored grammar is deleted', { tags: 'long' }, async () => {
  const first = await startServer();
  const { id } = (await first.post('/v1/grammars', oneRule('[a-z]+'))).json;
  const server = await serverWith({ grammar: id }, { dataDir: first.settings.dataDir });
  await server.delete(`/v1/grammars/${id}`);
  const { status, json } = await server.post('/v1/pipelines/app', 'abc\n');
  expect([status, json.code]).toEqual([503, 'pipeline-unavailable']);
  await server.post('/v1/grammars', oneRule('[a-z]+'));
  expect((await server.post('/v1/pipelines/app', 'abc\n')).status).toBe(200);
});

test('a batch in a format that cannot be read is refused for good', async () => {
  const server = await serverWith({ grammar: 'log' });
  const { status, json } = await server.post('/v1/pipelines/app', 'abc\n', { 'content-type': 'application/msgpack' });
  expect([status, json.code]).toEqual([422, 'unsupported-media-type']);
});
