import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

export interface Running {
  url: string;
  /** From Linux's own count: resident now, and at its peak. */
  memoryMiB(field: 'VmRSS' | 'VmHWM'): number;
  /** Of all its threads, the system's share included. */
  cpuSeconds(): number;
  stop(): Promise<void>;
}

const CLOCK_TICKS = 100;

export function benchFile(path: string): string {
  return fileURLToPath(new URL(path, import.meta.url));
}

/** In MiB; NaN once the process has ended. */
export function memoryOf(pid: number | undefined, field: 'VmRSS' | 'VmHWM'): number {
  const status = existsSync(`/proc/${pid}`) ? readFileSync(`/proc/${pid}/status`, 'utf8') : '';
  return Number(new RegExp(`${field}:\\s*(\\d+)`).exec(status)?.[1]) / 1024;
}

async function start(args: string[]): Promise<Running> {
  const child = spawn(process.execPath, args, { stdio: ['ignore', 'pipe', 'ignore'] });
  const exited = once(child, 'exit');
  const kill = (): void => void child.kill('SIGKILL');
  process.once('exit', kill);
  const [banner] = await Promise.race([once(child.stdout, 'data'), exited]);
  const url = /http:\/\/127\.0\.0\.1:\d+/.exec(String(banner))?.[0];
  if (!url) throw new Error(`${args.join(' ')} did not start.`);
  return {
    url,
    memoryMiB: (field) => memoryOf(child.pid, field),
    cpuSeconds() {
      const [user, system] = readFileSync(`/proc/${child.pid}/stat`, 'utf8').split(') ')[1].split(' ').slice(11);
      return (Number(user) + Number(system)) / CLOCK_TICKS;
    },
    async stop() {
      process.off('exit', kill);
      kill();
      await exited;
    },
  };
}

/** The service with its default settings. The benchmark's `log` grammar is posted, and `path` is its route. */
export async function startService(folder: string, ...flags: string[]): Promise<Running & { path: string }> {
  const server = await start([
    benchFile('../dist/cli/main.js'),
    'serve',
    '--port',
    '0',
    '--data-dir',
    join(folder, 'data'),
    ...flags,
  ]);
  const posted = await fetch(`${server.url}/v1/grammars`, {
    method: 'POST',
    body: readFileSync(benchFile('grammars/log.json')),
  });
  return { ...server, path: `${posted.headers.get('location')}/tokenize` };
}

export function startBaseline(): Promise<Running> {
  return start(['--import', 'tsx', benchFile('baseline-server.ts')]);
}
