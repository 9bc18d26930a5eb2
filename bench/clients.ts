import { execFile } from 'node:child_process';
import { type Agent, request } from 'node:http';
import { connect } from 'node:net';
import { promisify } from 'node:util';

export const runAsync = promisify(execFile);

/** Posts a file with curl, which fails on an answer that is cut short. */
export async function curl(url: string, file: string, type = 'text/plain'): Promise<{ seconds: number; size: number }> {
  const flags = [
    '-sS',
    '--fail',
    '-X',
    'POST',
    '-T',
    file,
    '-H',
    `Content-Type: ${type}`,
    '-H',
    'Expect:',
    '-o',
    '/dev/null',
  ];
  const { stdout } = await runAsync('curl', [...flags, '-w', '%{time_total} %{size_download}', url]);
  const [seconds, size] = stdout.split(' ').map(Number);
  return { seconds, size };
}

/** Throws the answer away, and fails unless it is a whole 200. */
export function post(url: string, body: Buffer, agent: Agent): Promise<void> {
  return new Promise((resolve, reject) => {
    request(url, { method: 'POST', agent }, (response) => {
      if (response.statusCode !== 200) reject(new Error(`${url} has answered ${response.statusCode}.`));
      response.resume().on('error', reject).on('end', resolve);
    })
      .on('error', reject)
      .end(body);
  });
}

const CONNECTIONS = 32;

/** Seconds for each of many small requests on kept-alive connections. Bare sockets keep the client's own cost low. */
export async function secondsPerRequest(url: string, body: string, count: number): Promise<number> {
  const { port, pathname } = new URL(url);
  const message = Buffer.from(
    `POST ${pathname} HTTP/1.1\r\nHost: localhost\r\nContent-Type: text/plain\r\nContent-Length: ${Buffer.byteLength(body)}\r\n\r\n${body}`,
  );
  let unsent = count;
  const client = (resolve: () => void, reject: (error: Error) => void): void => {
    let missing = 0;
    const next = (): void => void (unsent-- > 0 ? socket.write(message) : socket.end(resolve));
    const callback = (length: number, bytes: Uint8Array): boolean => {
      if (missing === 0) {
        const head = Buffer.from(bytes.buffer, bytes.byteOffset).toString('latin1', 0, Math.min(length, 400));
        const size = /^HTTP\/1.1 200[\s\S]*?content-length: (\d+)/i.exec(head)?.[1];
        if (size === undefined) socket.destroy(new Error(`Unexpected answer: ${head}`));
        missing = head.indexOf('\r\n\r\n') + 4 + Number(size);
      }
      missing -= length;
      if (missing === 0) next();
      return true;
    };
    const socket = connect(
      { port: Number(port), host: '127.0.0.1', noDelay: true, onread: { buffer: Buffer.alloc(0x10000), callback } },
      next,
    );
    socket.on('error', reject);
  };
  const start = performance.now();
  await Promise.all(Array.from({ length: CONNECTIONS }, () => new Promise<void>(client)));
  return (performance.now() - start) / 1000 / count;
}
