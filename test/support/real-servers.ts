// Debian's nginx, HAProxy, PostgreSQL and Redis, each from a folder of its own and on a free loopback port.
import { once } from 'node:events';
import { chmodSync, chownSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { freePort } from './free-port.js';
import { afterFile, startProcess, tempFolder, until } from './server.js';

const NOBODY = 65534;
const POSTGRESQL_VERSIONS = '/usr/lib/postgresql';

const linesOf = (text) => text.split('\n').filter(Boolean);

/** Under `timeout`, so that it ends even if the test is killed. `stop` resolves with the lines of each stream. */
function start(command, args, options = {}) {
  const env = { TZ: 'UTC', LC_ALL: 'C' };
  const started = startProcess('timeout', ['--foreground', '--kill-after=120', '900', command, ...args], {
    ...options,
    env,
  });
  let stderr = '';
  started.child.stderr.on('data', (chunk) => (stderr += chunk));
  const closed = once(started.child, 'close');
  const stop = async () => {
    started.child.kill('SIGTERM');
    await closed;
    return { stdout: linesOf(started.stdout), stderr: linesOf(stderr) };
  };
  // SIGKILL would end `timeout` alone.
  afterFile(stop);
  return Object.assign(started, { closed, stop });
}

async function run(command, args, options = {}) {
  const started = start(command, args, options);
  const [status] = await started.closed;
  if (status !== 0) throw new Error(`${command} ended with:\n${started.output}`);
}

/** It has the file `/cart`, fails a request with the header `X-Fail`, and passes `/api` to an upstream that is down. */
export async function startNginx() {
  const [folder, port] = [tempFolder({ cart: 'empty\n' }), await freePort()];
  // The workers give up root.
  chmodSync(folder, 0o755);
  chmodSync(join(folder, 'cart'), 0o644);
  const tempPaths = ['client_body', 'proxy', 'fastcgi', 'uwsgi', 'scgi'].map((name) => `${name}_temp_path ${name};`);
  const config = `
    daemon off;
    pid nginx.pid;
    error_log stderr notice;
    events {}
    http {
      ${tempPaths.join(' ')}
      log_format timed '$remote_addr - $remote_user [$time_local] "$request" $status $body_bytes_sent '
                       '"$http_referer" "$http_user_agent" rt=$request_time';
      access_log access.log timed;
      server {
        listen 127.0.0.1:${port};
        root .;
        if ($http_x_fail) { return 500; }
        location /api { proxy_pass http://unix:${folder}/down.sock; }
      }
    }
  `;
  writeFileSync(join(folder, 'nginx.conf'), config);
  const server = start('/usr/sbin/nginx', ['-p', folder, '-c', 'nginx.conf', '-e', 'stderr']);
  await server.waitFor(/start worker process \d+/);
  const stop = async () => ({
    errors: (await server.stop()).stderr,
    access: linesOf(readFileSync(join(folder, 'access.log'), 'utf8')),
  });
  return { port, stop };
}

/** It passes `/stock` to a backend that is down, and all else to the given port. */
export async function startHaproxy(backendPort) {
  const [folder, port] = [tempFolder(), await freePort()];
  const config = `
    global
      log stdout format raw local0
      maxconn 100
      nbthread 1
    defaults
      mode http
      log global
      timeout connect 2m
      timeout client 2m
      timeout server 2m
    frontend web
      bind 127.0.0.1:${port}
      option httplog
      use_backend stock if { path_beg /stock }
      default_backend shop
    backend shop
      server nginx 127.0.0.1:${backendPort}
    backend stock
      server down unix@${folder}/down.sock check
`;
  writeFileSync(join(folder, 'haproxy.cfg'), config);
  const server = start('/usr/sbin/haproxy', ['-db', '-f', join(folder, 'haproxy.cfg')]);
  // It listens before it checks a backend.
  await server.waitFor(/has no server available/);
  // A request is logged after it is answered.
  const awaitRequests = (count) => until(() => server.stdout.split(' HTTP/1.1"\n').length > count);
  return { port, awaitRequests, stop: server.stop };
}

export async function startPostgresql() {
  const [folder, port] = [tempFolder(), await freePort()];
  const version = Math.max(...readdirSync(POSTGRESQL_VERSIONS).map(Number));
  const program = (name) => join(POSTGRESQL_VERSIONS, `${version}`, 'bin', name);
  // It refuses to run as root.
  const options = { cwd: folder, ...(process.getuid() === 0 && { uid: NOBODY, gid: NOBODY }) };
  if (options.uid) chownSync(folder, NOBODY, NOBODY);
  await run(program('initdb'), ['-D', 'data', '-U', 'postgres', '--auth=trust', '--no-sync'], options);
  const address = ['-h', '127.0.0.1', '-p', `${port}`];
  const server = start(program('postgres'), ['-D', 'data', ...address, '-k', '', '-F'], options);
  await server.waitFor(/ready to accept connections/);
  /** The last statement must succeed. */
  const execute = (...statements) =>
    run(program('psql'), ['-X', '-U', 'postgres', ...address, ...statements.flatMap((sql) => ['-c', sql])]);
  return { execute, stop: server.stop };
}

export async function startRedis() {
  const [folder, port] = [tempFolder(), await freePort()];
  const server = start('redis-server', ['--bind', '127.0.0.1', '--port', `${port}`], { cwd: folder });
  await server.waitFor(/Ready to accept connections/);
  const execute = (...words) => run('redis-cli', ['-h', '127.0.0.1', '-p', `${port}`, '-e', ...words]);
  return { execute, stop: server.stop };
}
