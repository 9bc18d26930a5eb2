import { writeFileSync } from 'node:fs';
import { linesOf, pipelinesFile } from './mock-store.js';
import { startServer } from './server.js';

export const recordsAt = (sink) => sink.accepted.flatMap(({ body }) => linesOf(body).map((line) => JSON.parse(line)));
export const httpTo = ({ url }, more = {}) => ({ type: 'http', url, ...more });

/** The sum of the series whose line starts so, after `maxmunch_`. */
export async function metric(server, start) {
  const lines = linesOf((await server.get('/metrics')).text).filter((line) => line.startsWith(`maxmunch_${start}`));
  return lines.length === 0 ? undefined : lines.reduce((sum, line) => sum + Number(line.split(' ').at(-1)), 0);
}

/** A server in this process, whose `reload` takes new pipelines. */
export async function startReloading(pipelines, settings = {}) {
  const file = pipelinesFile(pipelines);
  const server = await startServer({ pipelines: file, ...settings });
  const reload = (next) => {
    if (next) writeFileSync(file, JSON.stringify({ pipelines: next }));
    return server.services.setup.reload();
  };
  const portOf = (index = 0) => Number(server.services.listeners.all[index].address.split(':')[1]);
  return { ...server, reload, portOf };
}
