import { join } from 'node:path';
import { curl, secondsPerRequest } from './clients.js';
import { type Context, medianInTurns, megabytesPerSecond, printTable, ratio } from './measure.js';
import { startBaseline, startService } from './servers.js';

const SMALL_REQUESTS = 30_000;
const AS_JSON = '`format=json`';
const READ = 'A route that only reads the body';
const MOO = 'A route with moo and JSON.stringify';

export async function benchHttp({ inputs, folder }: Context): Promise<void> {
  const [service, baseline] = await Promise.all([startService(folder), startBaseline()]);
  const file = join(folder, 'log');
  const lines = inputs.log.toString().trimEnd().split(/\r?\n/);
  const post = (url: string, type?: string) => async (): Promise<number> => (await curl(url, file, type)).seconds;
  const [tokenize, records] = [service.url + service.path, `${service.url}/v1/grammars/log/records`];
  try {
    const seconds = {
      ...(await medianInTurns(12, {
        '`format=counts`': post(`${tokenize}?format=counts`),
        '`format=binary`': post(`${tokenize}?format=binary`),
        [AS_JSON]: post(tokenize),
        '`/records` with the built-in `log`': post(records),
        [READ]: post(`${baseline.url}/read`, 'application/octet-stream'),
      })),
      ...(await medianInTurns(2, {
        [MOO]: post(`${baseline.url}/moo`),
      })),
    };
    const rows = Object.entries(seconds).map(([name, time]) => ({
      Request: name,
      'MB/s': megabytesPerSecond(inputs.log.length, time),
      'to reading': ratio(seconds[READ] / time),
      // Only this request does the same work.
      'to moo': name === AS_JSON ? ratio(seconds[MOO] / time) : '',
    }));
    printTable('The logs from curl over loopback, in MB of log text a second', rows);

    const line = `${lines.join(' ').slice(0, 199)}\n`;
    const small = await medianInTurns(4, {
      'A bare Fastify route': () => secondsPerRequest(`${baseline.url}/bare`, line, SMALL_REQUESTS),
      '`/tokenize`, as JSON': () => secondsPerRequest(tokenize, line, SMALL_REQUESTS),
      '`/records`': () => secondsPerRequest(records, line, SMALL_REQUESTS),
    });
    const [bare] = Object.values(small);
    printTable(
      'Requests of one 200-byte line, on 32 connections',
      Object.entries(small).map(([Route, time]) => ({
        Route,
        'A second': megabytesPerSecond(1e6, time),
        'to bare': ratio(bare / time),
      })),
    );
  } finally {
    await Promise.all([service.stop(), baseline.stop()]);
  }
}
