import { appendFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { curl, runAsync } from './clients.js';
import { type Context, medianInTurns, megabytesPerSecond, printTable, ratio } from './measure.js';
import { benchFile, startService } from './servers.js';

const GIGABYTE = 1e9;

export async function benchScale(context: Context): Promise<void> {
  await benchSizes(context);
  await benchCores(context);
}

async function benchSizes({ inputs: { log }, folder }: Context): Promise<void> {
  const file = join(folder, 'large');
  const rows: Record<string, string>[] = [];
  const measure = async (Client: string, bytes: number, post: (url: string) => Promise<number>): Promise<void> => {
    const service = await startService(folder);
    try {
      const start = performance.now();
      const size = await post(service.url + service.path);
      const seconds = (performance.now() - start) / 1000;
      rows.push({
        Client,
        'Body, MB': megabytesPerSecond(bytes, 1),
        'Answer, MB': megabytesPerSecond(size, 1),
        Seconds: seconds.toFixed(2),
        'MB/s': megabytesPerSecond(bytes, seconds),
        'Peak memory, MiB': service.memoryMiB('VmHWM').toFixed(0),
      });
    } finally {
      await service.stop();
    }
  };

  let bytes = 0;
  for (const copies of [1, 10, Math.ceil(GIGABYTE / log.length)]) {
    writeFileSync(file, '');
    for (let copy = 0; copy < copies; copy++) appendFileSync(file, log);
    bytes = copies * log.length;
    await measure('curl', bytes, async (url) => (await curl(url, file)).size);
  }
  await measure("Python's http.client", bytes, async (url) => {
    const { size, tail } = JSON.parse((await runAsync('python3', [benchFile('send-then-read.py'), url, file])).stdout);
    if (!tail.includes(`"summary":{"bytes":${bytes},`)) throw new Error(`Python's answer is not whole: ${tail}`);
    return size;
  });
  rmSync(file);
  printTable('One request for JSON tokens, each to a fresh server', rows);
}

async function benchCores({ inputs: { log }, folder }: Context): Promise<void> {
  const services = await Promise.all([startService(folder, '--threads', '0'), startService(folder)]);
  const rows: Record<string, string>[] = [];
  try {
    for (const path of ['tokenize?format=counts', 'records', 'records?mask=secrets,personal']) {
      const [one, all] = services.map(({ url }) => async (): Promise<number> => {
        const start = performance.now();
        await Promise.all([1, 2, 3, 4].map(() => curl(`${url}/v1/grammars/log/${path}`, join(folder, 'log'))));
        return (performance.now() - start) / 1000;
      });
      const seconds = await medianInTurns(3, { one, all });
      const speed = (time: number): string => megabytesPerSecond(4 * log.length, time);
      rows.push({
        Route: `\`${path}\``,
        '`--threads 0`': speed(seconds.one),
        Default: speed(seconds.all),
        Gain: ratio(seconds.one / seconds.all),
      });
    }
  } finally {
    await Promise.all(services.map((service) => service.stop()));
  }
  printTable('Four requests at once with the built-in log, in MB/s. The clients share the cores.', rows);
}
