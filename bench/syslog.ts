// The same lines through one pipeline: as syslog over TCP, and posted in batches.
import { once } from 'node:events';
import { writeFileSync } from 'node:fs';
import { Agent, createServer } from 'node:http';
import { type AddressInfo, connect } from 'node:net';
import { join } from 'node:path';
import { post } from './clients.js';
import { type Context, medianInTurns, megabytesPerSecond, printTable, ratio } from './measure.js';
import { startService } from './servers.js';

const TURNS = 7;
const BATCHES = 64;
const BATCH_BYTES = 1e6;
const PIPELINES = {
  '`auto`, masked': { grammar: 'auto', mask: ['secrets', 'personal'] },
  '`syslog`': { grammar: 'syslog', include: ['data'] },
};

function batchesOf(log: string): string[][] {
  const texts = log.split(/\r?\n/).filter(Boolean);
  let next = 0;
  return Array.from({ length: BATCHES }, () => {
    const lines: string[] = [];
    for (let bytes = 0; bytes < BATCH_BYTES; bytes += lines[lines.length - 1].length + 1)
      lines.push(`<14>1 2025-04-01T08:00:00.${next % 1000}Z web1 shop 12 - - ${texts[next++ % texts.length]}`);
    return lines;
  });
}

export async function benchSyslog({ inputs, folder }: Context): Promise<void> {
  const batches = batchesOf(inputs.log.toString());
  const asLines = batches.map((lines) => Buffer.from(`${lines.join('\n')}\n`));
  const counted = batches.map((lines) =>
    Buffer.from(lines.map((line) => `${Buffer.byteLength(line)} ${line}`).join('')),
  );
  const bytes = asLines.reduce((sum, { length }) => sum + length, 0);
  let missing = 0;
  const sink = createServer((request, response) => {
    request.on('data', (chunk: Buffer) => {
      for (let at = chunk.indexOf(0x0a); at >= 0; at = chunk.indexOf(0x0a, at + 1)) missing--;
    });
    request.on('end', () => response.end(() => missing === 0 && sink.emit('complete')));
  });
  await once(sink.listen(0, '127.0.0.1'), 'listening');
  const url = `http://127.0.0.1:${(sink.address() as AddressInfo).port}`;

  /** From the first byte sent until the sink has every record. Each sender has its share of the batches. */
  const timed =
    (senders: number, bodies: Buffer[], send: (share: Buffer[]) => Promise<void>) => async (): Promise<number> => {
      missing = batches.reduce((sum, { length }) => sum + length, 0);
      const start = performance.now();
      const shares = Array.from({ length: senders }, (_, own) => bodies.filter((_, index) => index % senders === own));
      await Promise.all([once(sink, 'complete', { signal: AbortSignal.timeout(120_000) }), ...shares.map(send)]);
      return (performance.now() - start) / 1000;
    };

  const rows: Record<string, string>[] = [];
  try {
    for (const [Pipeline, options] of Object.entries(PIPELINES)) {
      const file = join(folder, 'pipelines.json');
      const listen = [{ type: 'syslog', protocol: 'tcp', port: 0 }];
      writeFileSync(file, JSON.stringify({ pipelines: { app: { ...options, sink: { type: 'http', url }, listen } } }));
      const service = await startService(folder, '--pipelines', file);
      const agent = new Agent({ keepAlive: true });
      try {
        const port = Number(
          /tcp:\/\/127\.0\.0\.1:(\d+)/.exec(await (await fetch(`${service.url}/metrics`)).text())?.[1],
        );
        const byPost = async (share: Buffer[]): Promise<void> => {
          for (const body of share) await post(`${service.url}/v1/pipelines/app`, body, agent);
        };
        const byTcp = async (share: Buffer[]): Promise<void> => {
          const socket = connect(port, '127.0.0.1').resume();
          for (const body of share) socket.write(body);
          await once(socket.end(), 'close');
        };
        for (const senders of [1, 16]) {
          const { Posted, ...others } = await medianInTurns(TURNS, {
            Posted: timed(senders, asLines, byPost),
            'TCP, lines': timed(senders, asLines, byTcp),
            'TCP, counted': timed(senders, counted, byTcp),
          });
          const cells = Object.entries(others).map(([title, time]) => [
            title,
            `${megabytesPerSecond(bytes, time)} (${ratio(Posted / time)})`,
          ]);
          rows.push({
            Pipeline,
            Senders: `${senders}`,
            Posted: megabytesPerSecond(bytes, Posted),
            ...Object.fromEntries(cells),
          });
        }
      } finally {
        agent.destroy();
        await service.stop();
      }
    }
  } finally {
    sink.close().closeAllConnections();
  }
  printTable('MB of syslog a second, from the sender to an HTTP sink', rows);
}
