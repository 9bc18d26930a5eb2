// What a second of the server's CPU gets through under many clients, and how much memory that takes.
import { once } from 'node:events';
import { writeFileSync } from 'node:fs';
import { Agent, createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { join } from 'node:path';
import { post } from './clients.js';
import { repeatedTo, seededRandom } from './inputs.js';
import { type Context, medianInTurns, megabytesPerSecond, printTable, ratio } from './measure.js';
import { startService } from './servers.js';

const TURNS = 5;
const LOADS = [
  { title: 'One client, 30 MB', clients: 1, bytes: 30e6 },
  { title: '32 clients, 2 MB', clients: 32, bytes: 2e6 },
  { title: '32 clients, 200 KB', clients: 32, bytes: 200e3 },
];

/** Gives whole lines of the logs, from another place each time. */
function slicer(log: Buffer): (bytes: number) => Buffer {
  const text = repeatedTo(log.toString(), 50e6);
  const random = seededRandom(5);
  return (bytes) => {
    const start = text.indexOf('\n', random(text.length - bytes - 0x10000)) + 1;
    return text.subarray(start, text.indexOf('\n', start + bytes) + 1);
  };
}

/** Each client posts one body after another, until there have been so many. Returns their bytes. */
async function postAll(url: string, clients: number, count: number, nextBody: () => Buffer): Promise<number> {
  const agent = new Agent({ keepAlive: true });
  let [unsent, bytes] = [count, 0];
  const client = async (): Promise<void> => {
    while (unsent-- > 0) {
      const body = nextBody();
      bytes += body.length;
      await post(url, body, agent);
    }
  };
  await Promise.all(Array.from({ length: clients }, client)).finally(() => agent.destroy());
  return bytes;
}

export async function benchManyClients({ inputs, folder }: Context): Promise<void> {
  const slice = slicer(inputs.log);
  const service = await startService(folder);
  const routes = [
    { Work: '`format=binary`', path: `${service.path}?format=binary`, total: 480e6 },
    {
      Work: '`records`, masked',
      path: '/v1/grammars/log/records?mask=secrets,personal&include=data',
      total: 120e6,
    },
  ];
  const rows: Record<string, string>[] = [];
  try {
    for (const { Work, path, total } of routes) {
      const contenders = LOADS.map(({ title, clients, bytes }) => {
        const secondsPerByte = async (): Promise<number> => {
          const before = service.cpuSeconds();
          const sent = await postAll(service.url + path, clients, total / bytes, () => slice(bytes));
          return (service.cpuSeconds() - before) / sent;
        };
        return [title, secondsPerByte] as const;
      });
      const times = Object.entries(await medianInTurns(TURNS, Object.fromEntries(contenders)));
      const cells = times.map(([title, time]) => [
        title,
        `${megabytesPerSecond(1, time)} (${ratio(times[0][1] / time)})`,
      ]);
      rows.push({ Work, ...Object.fromEntries(cells), 'Peak MiB': service.memoryMiB('VmHWM').toFixed(0) });
    }
  } finally {
    await service.stop();
  }
  printTable("MB of log text for each second of the server's CPU", rows);
}

export async function benchMemory({ inputs, folder }: Context): Promise<void> {
  const [slice, random] = [slicer(inputs.log), seededRandom(6)];
  const sink = createServer((request, response) => request.resume().on('end', () => response.end()));
  await once(sink.listen(0, '127.0.0.1'), 'listening');
  const masking = { grammar: 'log', mask: ['secrets', 'personal'] };
  const pipelines = {
    http: { ...masking, sink: { type: 'http', url: `http://127.0.0.1:${(sink.address() as AddressInfo).port}` } },
    file: { ...masking, sink: { type: 'file', path: '/dev/null' } },
  };
  const file = join(folder, 'pipelines.json');
  writeFileSync(file, JSON.stringify({ pipelines }));
  const peakMiB =
    (name: string, ...flags: string[]) =>
    async (): Promise<number> => {
      const service = await startService(folder, '--pipelines', file, ...flags);
      try {
        await postAll(`${service.url}/v1/pipelines/${name}`, 64, 192, () => slice(1e6 + random(4e6)));
        return service.memoryMiB('VmHWM');
      } finally {
        await service.stop();
      }
    };
  const rows: Record<string, string>[] = [];
  try {
    for (const name of Object.keys(pipelines)) {
      const peaks = await medianInTurns(3, {
        'By default': peakMiB(name),
        '`--max-memory-bytes 320MiB`': peakMiB(name, '--max-memory-bytes', '320MiB'),
      });
      const cells = Object.entries(peaks).map(([title, peak]) => [title, peak.toFixed(0)]);
      rows.push({ Sink: `\`${name}\``, ...Object.fromEntries(cells) });
    }
  } finally {
    sink.close();
  }
  printTable('Peak MiB, with 64 clients of 1 to 5 MB into a masking pipeline. None was refused.', rows);
}
