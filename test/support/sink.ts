import { once } from 'node:events';
import { createServer } from 'node:http';
import { text } from 'node:stream/consumers';
import { expect } from 'vitest';
import { afterFile } from './server.js';

/** An HTTP sink on loopback. `answer` gives a status or `{ status, headers, reason }`. `accepted` has what got a 2xx. */
export async function startSink() {
  const sink = { url: '', accepted: [], answer: () => 200, stop, start };
  let port = 0;
  const server = createServer(async (request, response) => {
    const body = await text(request).catch(() => undefined);
    const answer = body === undefined ? 400 : await sink.answer(body);
    const { status = answer, headers = {}, reason = '' } = answer;
    if (status < 300) sink.accepted.push({ body, headers: request.headers });
    response.writeHead(status, headers).end(reason);
  });
  async function start() {
    await once(server.listen(port, '127.0.0.1'), 'listening');
    port = server.address().port;
    sink.url = `http://127.0.0.1:${port}/`;
  }
  function stop() {
    server.close();
    server.closeAllConnections();
  }
  afterFile(stop);
  await start();
  return sink;
}

export const numberedLines = (count, padding = 0, first = 0) =>
  Array.from({ length: count }, (_, n) => `${first + n} ${'w'.repeat(padding)}`).join('\n');

/** The number that each record's message starts with. */
export const numbersIn = (ndjson) =>
  ndjson
    .split('\n')
    .slice(0, -1)
    .map((line) => Number.parseInt(JSON.parse(line).message, 10));

/** Each of 0 to `count - 1` is there once. Says what is wrong without printing them all. */
export function expectEachOnce(numbers, count) {
  const wrongAt = numbers.toSorted((a, b) => a - b).findIndex((number, index) => number !== index);
  expect({ count: numbers.length, wrongAt }).toEqual({ count, wrongAt: -1 });
}
