import { chmodSync, cpSync, existsSync, mkdirSync, realpathSync, writeFileSync } from 'node:fs';
import { delimiter, dirname, join } from 'node:path';
import { freePort } from './free-port.js';
import { clientOf, startProcess, tempFolder, until } from './server.js';

/** It refuses to run as root. */
const NOBODY = 65534;

/** conda-forge's OpenSearch, from PATH, as one node on loopback. It keeps its port and its data over a restart. */
export async function openSearch() {
  const command = process.env.PATH.split(delimiter)
    .map((folder) => join(folder, 'opensearch'))
    .find(existsSync);
  if (!command) throw new Error('opensearch is not on PATH. .ci/run shows how to install it.');
  const [folder, port, transportPort] = [tempFolder(), await freePort(), await freePort()];
  const home = join(folder, 'home');
  // It writes beside its own files.
  cpSync(dirname(dirname(realpathSync(command))), home, { recursive: true });
  mkdirSync(join(home, 'plugins'), { recursive: true });
  const settings = {
    'discovery.type': 'single-node',
    'network.host': '127.0.0.1',
    'http.port': port,
    'transport.port': transportPort,
    'cluster.routing.allocation.disk.threshold_enabled': false,
  };
  writeFileSync(join(home, 'config/opensearch.yml'), JSON.stringify(settings));
  const user = process.getuid() === 0 ? { uid: NOBODY, gid: NOBODY } : {};
  chmodSync(folder, 0o755);
  if (user.uid) await startProcess('chown', ['-R', `${NOBODY}:${NOBODY}`, home]).exited;
  const env = { OPENSEARCH_JAVA_HOME: join(dirname(command), '../lib/jvm'), OPENSEARCH_JAVA_OPTS: '-Xms512m -Xmx512m' };

  const client = clientOf(`http://127.0.0.1:${port}`);
  const ask = async (method, path, body) => {
    const answer = await fetch(client.url + path, {
      method,
      body: body && JSON.stringify(body),
      headers: { 'content-type': 'application/json' },
    });
    if (!answer.ok) throw new Error(`${method} ${path}: ${await answer.text()}`);
    return answer.json();
  };
  return {
    url: client.url,
    ask,
    async start() {
      const server = startProcess(join(home, 'bin/opensearch'), [], { cwd: home, env, ...user });
      await until(() => {
        if (server.child.exitCode !== null) throw new Error(`OpenSearch ended with:\n${server.output}`);
        return ask('GET', '/_cluster/health?wait_for_status=yellow').catch(() => false);
      }, 300_000);
      return server;
    },
  };
}
