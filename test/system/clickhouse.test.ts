import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { parse } from 'yaml';
import { freePort } from '../support/free-port.js';
import { repoFile } from '../support/lexers.js';
import { pipelinesFile } from '../support/mock-store.js';
import { clientOf, spawnServer, startProcess, tempFolder, until } from '../support/server.js';

const LINES = 100_000;
const LINES_IN_A_BATCH = 10_000;
const PASSWORD = 'for-this-test';

/** The table and the sink are those of the manual. */
function documented(language) {
  const [, section] = readFileSync(repoFile('docs/stores.md'), 'utf8').split('\n## ClickHouse\n');
  return section.split(`\`\`\`${language}\n`)[1].split('```')[0];
}

async function clickHouse() {
  const [folder, port] = [tempFolder(), await freePort()];
  const config = `<yandex>
    <logger><console>1</console><level>warning</level></logger>
    <listen_host>127.0.0.1</listen_host><http_port>${port}</http_port>
    <path>${folder}/</path><mark_cache_size>67108864</mark_cache_size><timezone>UTC</timezone>
    <profiles><default/></profiles><quotas><default/></quotas>
    <users><default>
      <password>${PASSWORD}</password><networks><ip>127.0.0.1</ip></networks>
      <profile>default</profile><quota>default</quota>
    </default></users>
  </yandex>`;
  writeFileSync(join(folder, 'config.xml'), config);
  const client = clientOf(`http://127.0.0.1:${port}`);
  return {
    url: client.url,
    async start() {
      const server = startProcess('/usr/sbin/clickhouse-server', ['--config-file=config.xml'], { cwd: folder });
      await until(() => {
        if (server.child.exitCode !== null) throw new Error(`ClickHouse ended with:\n${server.output}`);
        return client.get('/ping').catch(() => false);
      });
      return server;
    },
    async query(sql) {
      const answer = await client.post('/', sql, { 'x-clickhouse-user': 'default', 'x-clickhouse-key': PASSWORD });
      expect(answer.status, answer.text).toBe(200);
      return answer.text.trim();
    },
  };
}

test('ClickHouse gets every line and no address, although it is restarted on the way', async () => {
  const store = await clickHouse();
  let running = await store.start();
  await store.query(documented('sql'));
  const { sink } = parse(documented('yaml').replace('http://clickhouse:8123', store.url));
  expect(sink.url).toContain(store.url);
  const pipelines = pipelinesFile({
    app: { grammar: 'log', mask: ['personal'], sink: { ...sink, batchBytes: 100_000 } },
  });
  const service = await spawnServer(['--pipelines', pipelines], { env: { CLICKHOUSE_PASSWORD: PASSWORD } });

  const statuses = [];
  /** As a shipper does, sends a batch until it is accepted. */
  const ship = (batch) => {
    const serials = Array.from({ length: LINES_IN_A_BATCH }, (_, index) => batch * LINES_IN_A_BATCH + index);
    const body = serials.map((serial) => `ERROR no answer from 192.0.2.${serial % 256} #${serial}\n`).join('');
    return until(async () => {
      const { status, text } = await service.post('/v1/pipelines/app', body);
      expect([200, 503], text).toContain(status);
      statuses.push(status);
      return status === 200;
    });
  };
  const count = async () => Number(await store.query('SELECT count() FROM logs'));

  for (let batch = 0; batch < 3; batch++) await ship(batch);
  const rest = (async () => {
    for (let batch = 3; batch < LINES / LINES_IN_A_BATCH - 1; batch++) await ship(batch);
  })();
  // It dies with a batch under way, and stays down until a sender has been told so.
  await until(async () => (await count()) > 3 * LINES_IN_A_BATCH);
  running.child.kill('SIGKILL');
  await running.exited;
  const last = ship(LINES / LINES_IN_A_BATCH - 1);
  await until(() => statuses.includes(503));
  running = await store.start();
  await Promise.all([rest, last]);

  const found = await store.query(`
    SELECT uniqExact(toUInt32(extract(message, '#([0-9]+)$')) AS serial), min(serial), max(serial),
      countIf(message != concat('ERROR no answer from <IPV4> #', toString(serial))),
      countIf(concat(message, arrayStringConcat(lex.variables)) LIKE '%192.0.2.%'),
      countIf(lex.template = '' OR NOT has(lex.variables, '<IPV4>'))
    FROM logs`);
  expect(found.split('\t').map(Number)).toEqual([LINES, 0, LINES - 1, 0, 0, 0]);
});
