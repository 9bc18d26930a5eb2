import { execSync } from 'node:child_process';
import { once } from 'node:events';
import { appendFileSync, copyFileSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { connect } from 'node:tls';
import { expect, test } from 'vitest';
import { freePort } from '../support/free-port.js';
import { repoFile } from '../support/lexers.js';
import { pipelinesFile } from '../support/mock-store.js';
import { httpTo, metric, recordsAt, startReloading } from '../support/reloading.js';
import { spawnServer, startProcess, tempFolder, until } from '../support/server.js';
import { startSink } from '../support/sink.js';
import { connectTo, makeCertificate, syslogLine } from '../support/syslog.js';

// It may be unpacked anywhere, with its modules beside it.
const RSYSLOGD = execSync('PATH=$PATH:/usr/sbin; command -v rsyslogd', { encoding: 'utf8' }).trim();
const MODULES = execSync(`ls -d ${dirname(RSYSLOGD)}/../lib/*/rsyslog`, { encoding: 'utf8' }).split('\n')[0];
const LINES_IN_A_STEP = 10_000;
const line = (n, password, address) =>
  `line ${n} of é\\ "x" password=${password} from ${address} ${'and so on '.repeat(n % 9)}end`;

/** Runs deploy/rsyslog.conf on a log file, with its folders, port and certificates changed. */
function startRsyslog(port, tls) {
  const folder = tempFolder({ 'app.log': '' });
  let config = readFileSync(repoFile('deploy/rsyslog.conf'), 'utf8');
  const changes = {
    '/var/spool/rsyslog': folder,
    'port="5514"': `port="${port}"`,
    ...(tls && {
      '#StreamDriver': 'StreamDriver',
      'maxmunch.example.com': 'localhost',
      '/etc/rsyslog.d/server-ca.pem': tls.server.cert,
      '/etc/rsyslog.d/client.pem': tls.client.cert,
      '/etc/rsyslog.d/client-key.pem': tls.client.key,
    }),
  };
  for (const [shipped, local] of Object.entries(changes)) {
    expect(config).toContain(shipped);
    config = config.replaceAll(shipped, local);
  }
  // With a second worker, which it starts under load, rsyslog itself mixes the lines up.
  const input = `global(workDirectory="${folder}" internalmsg.severity="error")
main_queue(queue.workerThreads="1")
module(load="imfile")
input(type="imfile" file="${folder}/app.log" tag="shop" ruleset="out")`;
  writeFileSync(join(folder, 'conf'), `${input}\nruleset(name="out") {\n${config}\n}\n`);
  const rsyslog = startProcess(RSYSLOGD, ['-n', '-M', MODULES, '-f', join(folder, 'conf'), '-i', join(folder, 'pid')]);
  let written = 0;
  const grow = () => {
    const lines = Array.from(
      { length: LINES_IN_A_STEP },
      () => `${line(written++, 'hunter2', `10.0.0.${written % 256}`)}\n`,
    );
    appendFileSync(join(folder, 'app.log'), lines.join(''));
  };
  return Object.assign(rsyslog, { grow });
}

async function service(protocol) {
  const [sink, port] = [await startSink(), await freePort()];
  const tls = protocol === 'tls' && { server: makeCertificate(), client: makeCertificate() };
  const listen = [{ type: 'syslog', protocol, port, ...(tls && { ...tls.server, ca: tls.client.cert }) }];
  const app = { grammar: 'auto', mask: ['secrets', 'personal'], sink: httpTo(sink), listen };
  const file = pipelinesFile({ app });
  const count = () =>
    sink.accepted.reduce(
      (sum, one) => sum + (one.count ?? Object.assign(one, { count: one.body.split('\n').length - 1 }).count),
      0,
    );
  const expectAll = async (lines) => {
    await until(() => count() >= lines);
    const texts = recordsAt(sink).map(({ lex }) => lex.data.message);
    const wrongAt = texts.findIndex((text, n) => text !== line(n, '<PASSWORD>', '<IPV4>'));
    expect({ lines: texts.length, wrong: texts[wrongAt] }).toEqual({ lines, wrong: undefined });
    expect(sink.accepted.some(({ body }) => /hunter2|10\.0\.0\./.test(body))).toBe(false);
  };
  return {
    sink,
    app,
    file,
    count,
    expectAll,
    start: () => spawnServer(['--pipelines', file]),
    rsyslog: () => startRsyslog(port, tls),
  };
}

test.each(['tcp', 'tls'])(
  'over %s, 100,000 lines arrive once, in order and masked, through ten reloads and an outage',
  async (protocol) => {
    const { sink, app, file, count, expectAll, start, rsyslog } = await service(protocol);
    const server = await start();
    const sender = rsyslog();
    for (let step = 1; step <= 10; step++) {
      const before = count();
      if (step === 4) sink.answer = () => 503;
      if (step === 6) sink.stop();
      if (step === 8) {
        sink.answer = () => 200;
        await sink.start();
      }
      sender.grow();
      await until(async () => count() > before || (await metric(server, 'sink_failing')) === 1);
      const change = step === 5 ? { mask: ['no-such-type'] } : { include: step % 2 ? ['data'] : ['data', 'event'] };
      writeFileSync(file, JSON.stringify({ pipelines: { app: { ...app, ...change } } }));
      server.child.kill('SIGHUP');
      await until(() => server.output.match(/files are reloaded|reload has failed/g)?.length === step);
    }
    await expectAll(100_000);
    const counts = ['reloads_total', 'reload_failures_total', 'listener_connections', 'listener_bad_frames_total'];
    expect(await Promise.all(counts.map((name) => metric(server, name)))).toEqual([9, 1, 1, 0]);
    await until(async () => (await metric(server, 'sink_delivered_total')) === 100_000);
  },
);

test('a restart in the middle of the stream loses no line', async () => {
  const { sink, count, start, rsyslog } = await service('tcp');
  const first = await start();
  const sender = rsyslog();
  for (let step = 0; step < 5; step++) sender.grow();
  await until(() => count() > 0);
  first.child.kill('SIGTERM');
  expect(await first.exited).toEqual([0, null]);
  await start();
  // rsyslog sends its last batch again.
  await until(() => sink.accepted.at(-1).body.includes('line 49999 '));
  expect(new Set(recordsAt(sink).map(({ lex }) => lex.data.message.split(' ')[1])).size).toBe(50_000);
});

test('TLS refuses a sender without the right certificate, and a reload renews its own', async () => {
  const [own, client, stranger, renewed] = Array.from({ length: 4 }, () => makeCertificate());
  const sink = await startSink();
  const listen = [{ type: 'syslog', protocol: 'tls', port: 0, ...own, ca: client.cert }];
  const server = await startReloading({ app: { grammar: 'auto', sink: httpTo(sink), listen } });
  const send = (text, { cert, key } = {}) => {
    const identity = cert && { cert: readFileSync(cert), key: readFileSync(key) };
    const socket = connect({ port: server.portOf(), host: '127.0.0.1', ca: readFileSync(own.cert), ...identity });
    socket
      .on('error', () => {})
      .resume()
      .write(`${syslogLine(text)}\n`);
    return socket;
  };
  send('nobody');
  send('stranger', stranger);
  (await connectTo(server.portOf())).write(`${syslogLine('clear')}\n`);
  await until(async () => (await metric(server, 'listener_failed_handshakes_total')) === 3);
  const kept = send('before', client);
  await until(() => recordsAt(sink).length === 1);
  for (const file of ['cert', 'key']) copyFileSync(renewed[file], own[file]);
  await server.reload();
  const later = send('after', client);
  await until(() => recordsAt(sink).length === 2);
  kept.end(`${syslogLine('kept')}\n`);
  await once(kept, 'close');
  await until(() => recordsAt(sink).length === 3);
  later.destroy();
  expect(recordsAt(sink).map(({ lex }) => lex.data.message)).toEqual(['before', 'after', 'kept']);
});
