import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { pino } from 'pino';
import { DEFAULT_LIMITS } from '../../src/common/limits.js';
import { createServer } from '../../src/service/http/server.js';
import { afterFile } from './clean-up.js';
import { repoFile } from './lexers.js';

export const COMMAND = fileURLToPath(repoFile('dist/cli/main.js'));

export { afterFile };

export function tempFolder(files = {}) {
  const folder = mkdtempSync(join(tmpdir(), 'maxmunch-test-'));
  afterFile(() => rmSync(folder, { recursive: true, force: true }));
  for (const [name, content] of Object.entries(files)) writeFileSync(join(folder, name), content);
  return folder;
}

export function clientOf(url) {
  const send = async (method, path, body, headers) => {
    const isData = body?.constructor === Object || Array.isArray(body);
    const response = await fetch(url + path, {
      method,
      headers,
      body: isData ? JSON.stringify(body) : body,
      duplex: 'half',
    });
    const bytes = Buffer.from(await response.arrayBuffer());
    return {
      status: response.status,
      headers: response.headers,
      bytes,
      get text() {
        return bytes.toString();
      },
      get json() {
        return JSON.parse(bytes.toString());
      },
      get lines() {
        return bytes
          .toString()
          .split('\n')
          .slice(0, -1)
          .map((line) => JSON.parse(line));
      },
    };
  };
  return {
    url,
    get: (path, headers = {}) => send('GET', path, undefined, headers),
    post: (path, body, headers = {}) => send('POST', path, body, headers),
    put: (path, body, headers = {}) => send('PUT', path, body, headers),
    delete: (path, headers = {}) => send('DELETE', path, undefined, headers),
  };
}

/** The service in this process, on a free loopback port. */
export async function startServer({ limits = {}, ...settings } = {}) {
  const log = [];
  const logger = pino({ level: 'debug' }, { write: (line) => log.push(line) });
  const all = {
    dataDir: tempFolder(),
    spoolDir: tempFolder(),
    threads: 2,
    natsPrefix: 'maxmunch',
    natsReplicas: 1,
    ...settings,
    limits: { ...DEFAULT_LIMITS, ...limits },
  };
  const { app, services } = await createServer(all, logger);
  const close = () => {
    app.server.closeAllConnections();
    return app.close();
  };
  afterFile(close);
  return { ...clientOf(await app.listen({ port: 0, host: '127.0.0.1' })), app, services, log, close, settings: all };
}

/** A process that is stopped when the test file is done, with all that it has printed in `output`. */
export function startProcess(command, args, options = {}) {
  const child = spawn(command, args, { ...options, env: { ...process.env, ...options.env } });
  const exited = once(child, 'exit');
  const started = { child, exited, stdout: '', output: '' };
  child.stdout?.on('data', (chunk) => (started.stdout += chunk));
  for (const stream of [child.stdout, child.stderr]) stream?.on('data', (chunk) => (started.output += chunk));
  afterFile(async () => {
    child.kill('SIGKILL');
    await exited.catch(() => {});
  });
  return Object.assign(started, {
    async waitFor(pattern) {
      await until(() => pattern.test(started.output) || child.exitCode !== null || child.signalCode !== null);
      return pattern.exec(started.output) ?? Promise.reject(new Error(`${command} ended with:\n${started.output}`));
    },
  });
}

/** `maxmunch serve` as a process of its own. */
export async function spawnServer(args = [], options = {}) {
  const env = { MAXMUNCH_PORT: '0', MAXMUNCH_DATA_DIR: tempFolder(), ...options.env };
  const server = startProcess(process.execPath, [options.command ?? COMMAND, 'serve', ...args], { ...options, env });
  const [, url] = await server.waitFor(/maxmunch is listening on (http:\S+),/);
  return Object.assign(server, clientOf(url));
}

export function runCommand(args, { input = '', env = {}, cwd = undefined } = {}) {
  const result = spawnSync(process.execPath, [COMMAND, ...args], {
    input,
    cwd,
    env: { ...process.env, ...env },
    maxBuffer: 2 ** 30,
    timeout: 120_000,
  });
  return { status: result.status, stdout: result.stdout.toString(), stderr: result.stderr.toString() };
}

/** Waits for a condition, and gives up only where a hang is the likely cause. */
export async function until(condition, patienceMs = 120_000) {
  for (const deadline = Date.now() + patienceMs; !(await condition()); ) {
    if (Date.now() > deadline) throw new Error(`Still false: ${condition}`);
    await new Promise((resolve) => setTimeout(resolve, 20));
  }
}
