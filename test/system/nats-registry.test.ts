import { execFileSync } from 'node:child_process';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { Kvm } from '@nats-io/kv';
import { describe, expect, test } from 'vitest';
import { openNats } from '../../src/service/nats/backend.js';
import { oneRule, repoFile } from '../support/lexers.js';
import { startNats } from '../support/nats.js';
import { afterFile, runCommand, spawnServer, tempFolder, until } from '../support/server.js';
import { storeContract } from '../support/store-contract.js';

const nats = await startNats();
const buckets = new Kvm((await nats.client()).jetstream);
let prefixes = 0;

async function openStore() {
  const natsPrefix = `store${prefixes++}`;
  const backend = await openNats({ nats: nats.url, natsPrefix, natsReplicas: 1 }, false, () => {});
  afterFile(() => backend.nats.close());
  const bucket = await buckets.open(`${natsPrefix}_grammars`);
  return { store: backend.store, bucket, overwrite: (id, text) => bucket.put(`grammar.${id}`, text) };
}

describe('the NATS store', () => {
  storeContract(openStore);

  test('opens the keys of the first release, whole and in parts', async () => {
    const folder = repoFile('test/fixtures/stored/format-1/grammars/');
    const [whole, parted] = readdirSync(folder).map((file) => ({
      id: file.slice(0, -5),
      bytes: readFileSync(new URL(file, folder)),
    }));
    const { store, bucket } = await openStore();
    await bucket.put(`grammar.${whole.id}`, whole.bytes);
    await bucket.put('part.s-1.0', parted.bytes.subarray(0, 50));
    await bucket.put('part.s-1.1', parted.bytes.subarray(50));
    await bucket.put(`grammar.${parted.id}`, '{"format":1,"set":"s-1","parts":2}');
    for (const { id, bytes } of [whole, parted]) expect(await store.read(id)).toEqual(JSON.parse(bytes).grammar);
  });
});

describe('two replicas', async () => {
  const [one, two] = await Promise.all([1, 2].map(() => spawnServer(['--nats', nats.url])));
  const post = async (server, grammar) => (await server.post('/v1/grammars', grammar)).json.id;
  const statusOf = async (server, id) => (await server.post(`/v1/grammars/${id}/tokenize`, 'a')).status;

  test.each([
    ['small', oneRule('a')],
    ['over 1 MiB', { description: 'x'.repeat(2_500_000), ...oneRule('a+') }],
  ])('share a grammar that is %s at once, and a delete reaches both', async (_size, grammar) => {
    const id = await post(one, grammar);
    expect((await two.get(`/v1/grammars/${id}`)).json.grammar).toEqual(grammar);
    expect([await statusOf(two, id), (await two.post('/v1/grammars', grammar)).status]).toEqual([200, 200]);
    expect((await one.delete(`/v1/grammars/${id}`)).status).toBe(204);
    await until(async () => (await statusOf(two, id)) === 404, 10_000);
    expect((await two.get('/v1/grammars')).json.grammars).toEqual([]);
  });

  test('keep their compiled grammars while NATS is down, answer 503 for the rest, and recover', async () => {
    const id = await post(one, oneRule('a|b'));
    await nats.stop();
    await until(() => [one, two].every(({ output }) => output.includes('NATS is lost')));
    expect([await statusOf(one, id), await statusOf(two, 'json'), (await two.get('/readyz')).status]).toEqual([
      200, 200, 200,
    ]);
    const refused = [
      await two.post(`/v1/grammars/${id}/tokenize`, 'a'),
      await one.post('/v1/grammars', oneRule('c')),
      await one.get('/v1/grammars'),
      await one.delete(`/v1/grammars/${id}`),
    ];
    expect(refused.map(({ status, headers }) => [status, headers.get('retry-after')])).toEqual(
      Array(4).fill([503, '1']),
    );

    // One replica sleeps through the restart and the delete.
    one.child.kill('SIGSTOP');
    await nats.start();
    await until(async () => (await statusOf(two, id)) === 200);
    expect((await two.delete(`/v1/grammars/${id}`)).status).toBe(204);
    one.child.kill('SIGCONT');
    await until(async () => (await statusOf(one, id)) === 404, 20_000);
  });

  test('serve the grammars of a folder once they are migrated', async () => {
    const dataDir = fileURLToPath(repoFile('test/fixtures/stored/format-1'));
    const migrate = () => runCommand(['migrate', '--data-dir', dataDir, '--nats', nats.url]);
    expect(
      [migrate().stdout.match(/copied/g), migrate().stdout.match(/was there/g)].map((found) => found.length),
    ).toEqual([2, 2]);
    for (const { id, text, tokens } of JSON.parse(readFileSync(join(dataDir, 'expected.json'), 'utf8'))) {
      expect((await two.post(`/v1/grammars/${id}/tokenize`, text)).json.tokens).toEqual(tokens);
    }
  });

  test('stop cleanly', async () => {
    for (const { child } of [one, two]) child.kill('SIGTERM');
    expect(await Promise.all([one.exited, two.exited])).toEqual([
      [0, null],
      [0, null],
    ]);
  });
});

test('a password and mutual TLS are used, and a wrong one stops the start without showing it', async () => {
  const cwd = tempFolder();
  const request =
    'req -x509 -newkey rsa:2048 -nodes -days 1 -subj /CN=localhost -addext subjectAltName=DNS:localhost,IP:127.0.0.1 -keyout key.pem -out cert.pem';
  execFileSync('openssl', request.split(' '), { cwd, stdio: 'pipe' });
  const [cert, key] = ['cert.pem', 'key.pem'].map((file) => join(cwd, file));
  const guarded = await startNats(
    '--user',
    'app',
    '--pass',
    'p@ss-right',
    '--tlsverify',
    '--tlscert',
    cert,
    '--tlskey',
    key,
    '--tlscacert',
    cert,
  );
  const urlWith = (password) => guarded.url.replace('nats://', `tls://app:${encodeURIComponent(password)}@`);
  const tls = ['--nats-tls-ca', cert, '--nats-tls-cert', cert, '--nats-tls-key', key];

  const server = await spawnServer(['--nats', urlWith('p@ss-right'), ...tls]);
  expect((await server.post('/v1/grammars', oneRule('a'))).status).toBe(201);
  for (const flags of [
    ['--nats', urlWith('p@ss-wrong'), ...tls],
    ['--nats', urlWith('p@ss-right')],
    ['--nats', nats.url, ...tls],
  ]) {
    const { status, stderr } = runCommand(['serve', '--port', '0', ...flags]);
    expect([status, stderr.includes('Cannot use NATS'), stderr.includes('ss-')]).toEqual([2, true, false]);
  }
});
