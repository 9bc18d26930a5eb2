import { once } from 'node:events';
import { createServer } from 'node:http';
import { join } from 'node:path';
import { buffer } from 'node:stream/consumers';
import { afterFile, startServer, tempFolder } from './server.js';

/** A store on loopback that keeps every request. `answer` gives `{ status, headers, body }`, each optional. */
export async function startStore(answer = () => ({})) {
  const store = { url: '', requests: [], answer };
  const server = createServer(async (request, response) => {
    const received = { path: request.url, headers: request.headers, body: await buffer(request) };
    store.requests.push(received);
    const { status = 200, headers = {}, body = '' } = store.answer(received, store.requests.length);
    response.writeHead(status, headers).end(body);
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  afterFile(() => server.close().closeAllConnections());
  store.url = `http://127.0.0.1:${server.address().port}`;
  return store;
}

export function pipelinesFile(pipelines) {
  return join(tempFolder({ 'pipelines.json': JSON.stringify({ pipelines }) }), 'pipelines.json');
}

/** A server whose one pipeline is `app`. */
export function startPipeline(pipeline, settings = {}) {
  return startServer({ pipelines: pipelinesFile({ app: { grammar: 'log', ...pipeline } }), ...settings });
}

export const linesOf = (text) => String(text).split('\n').slice(0, -1);
