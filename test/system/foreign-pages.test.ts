import { once } from 'node:events';
import { createServer } from 'node:http';
import { join } from 'node:path';
import { beforeEach, expect, onTestFinished, test } from 'vitest';
import { PATIENCE_MS, startBrowser } from '../support/browser.js';
import { startNats } from '../support/nats.js';
import { afterFile, COMMAND, spawnServer, startProcess, tempFolder, until } from '../support/server.js';
import { startSink } from '../support/sink.js';

const grammarOf = (literal) => JSON.stringify({ rules: [{ type: 'T', literal }] });

/** An empty page on a loopback port of its own. */
async function startSite() {
  const site = createServer((_request, response) => response.setHeader('content-type', 'text/html').end('<body>'));
  await once(site.listen(0, '127.0.0.1'), 'listening');
  afterFile(() => site.close().closeAllConnections());
  return `http://127.0.0.1:${site.address().port}`;
}

const [foreign, friend, sink] = await Promise.all([startSite(), startSite(), startSink()]);
const pipelines = join(
  tempFolder({ 'p.yaml': `pipelines: { p: { grammar: log, sink: { type: http, url: '${sink.url}' } } }` }),
  'p.yaml',
);
const server = await spawnServer(['--pipelines', pipelines, '--allowed-origins', `${friend},http://lexer.test`]);
const { id } = (await server.post('/v1/grammars', grammarOf('kept'))).json;
const { host } = new URL(server.url);
// Both names lead to the server, as a rebound name does.
const browser = await startBrowser([`--host-resolver-rules=MAP rebound.test ${host}, MAP lexer.test ${host}`]);

async function visit(url) {
  const page = await browser.newPage();
  page.setDefaultTimeout(PATIENCE_MS);
  onTestFinished(() => page.close());
  await page.goto(url);
  return page;
}

/** The status that the page sees: 0 for an opaque answer. */
const statusIn = (page, url, init = {}) =>
  page.evaluate(
    ([url, init]) =>
      fetch(url, init).then(
        ({ status }) => status,
        () => 'blocked',
      ),
    [url, init],
  );
const refusals = async () =>
  [...(await server.get('/metrics')).text.matchAll(/^maxmunch_requests_total.*"403".* (\d+)$/gm)].reduce(
    (sum, [, count]) => sum + Number(count),
    0,
  );

async function expectNoChange() {
  expect(sink.accepted).toEqual([]);
  expect((await server.get('/v1/grammars')).json.grammars).toMatchObject([{ id }]);
}

beforeEach(() => {
  sink.accepted.length = 0;
});

test('a page on another loopback port can change nothing', async () => {
  const page = await visit(foreign);
  const before = await refusals();
  const body = grammarOf('foreign');
  for (const url of [`${server.url}/v1/grammars`, `${server.url}/v1/pipelines/p`]) {
    expect(await statusIn(page, url, { method: 'POST', body })).toBe('blocked');
    expect(await statusIn(page, url, { method: 'POST', body, mode: 'no-cors', referrerPolicy: 'no-referrer' })).toBe(0);
    await page.evaluate(
      ([url, body]) => {
        navigator.sendBeacon(url, body);
        const form = `<form method=post enctype=text/plain action="${url}"><input name=a value=b></form>`;
        const srcdoc = `${form}<script>document.forms[0].submit()</script>`;
        document.body.append(Object.assign(document.createElement('iframe'), { srcdoc }));
        // This one has the origin "null".
        const sandbox = 'allow-scripts allow-forms';
        document.body.append(Object.assign(document.createElement('iframe'), { sandbox, srcdoc }));
      },
      [url, body],
    );
  }
  expect(await statusIn(page, `${server.url}/v1/grammars/${id}`, { method: 'DELETE' })).toBe('blocked');
  await until(async () => (await refusals()) >= before + 11);

  await page.setContent(`<form method=post action="${server.url}/v1/pipelines/p"><button name=a>Go</button></form>`);
  const [answer] = await Promise.all([page.waitForResponse(/pipelines/), page.click('button')]);
  expect(answer.status()).toBe(403);
  await expectNoChange();
});

test('a page of an allowed origin can, and reads the answers', async () => {
  const page = await visit(friend);
  expect(await statusIn(page, `${server.url}/v1/pipelines/p`, { method: 'POST', body: 'hello' })).toBe(200);
  expect(sink.accepted).toMatchObject([{ body: expect.stringContaining('hello') }]);
  const location = await page.evaluate(
    async ([url, body]) => {
      const answer = await fetch(url, { method: 'POST', body, headers: { 'content-type': 'application/json' } });
      return answer.headers.get('location');
    },
    [`${server.url}/v1/grammars`, grammarOf('friend')],
  );
  expect(await statusIn(page, new URL(location, `${server.url}/v1/grammars`).href, { method: 'DELETE' })).toBe(204);
});

test('a page under a rebound name can neither change nor read', async () => {
  const page = await visit('http://rebound.test/docs');
  const body = grammarOf('rebound');
  const hidden = { referrerPolicy: 'no-referrer', headers: { 'accept-language': '', 'user-agent': 'curl' } };
  for (const [path, init] of [
    ['/v1/grammars', { method: 'POST', body }],
    ['/v1/pipelines/p', { method: 'POST', body, headers: { 'x-forwarded-host': 'localhost' } }],
    ['/v1/pipelines/p', { method: 'POST', body, mode: 'same-origin', ...hidden }],
    [`/v1/grammars/${id}`, { method: 'DELETE' }],
    ['/v1/grammars', hidden],
    ['/metrics', {}],
  ])
    expect([path, await statusIn(page, path, init)]).toEqual([path, 403]);
  await expectNoChange();
});

test.each([
  ['its address', server.url],
  ['localhost', server.url.replace('127.0.0.1', 'localhost')],
  ['an allowed name', 'http://lexer.test'],
])('a link from a foreign page leads to a working playground, by %s', async (_name, url) => {
  const page = await visit(foreign);
  await page.setContent(`<a href="${url}/">Playground</a>`);
  const [answer] = await Promise.all([page.waitForResponse(/\/tokenize/), page.click('a')]);
  expect(answer.status()).toBe(200);
});

test('the docs page can try a route', async () => {
  const page = await visit(`${server.url}/docs`);
  await page.click('[data-path="/healthz"]');
  const [answer] = await Promise.all([page.waitForResponse(/healthz/), page.click('button.execute')]);
  expect(answer.status()).toBe(200);
});

test("a worker's port is guarded in the same way", async () => {
  const nats = await startNats();
  const flags = ['--port', '0', '--nats', nats.url, '--pipelines', pipelines, '--allowed-origins', friend];
  const [, url] = await startProcess(process.execPath, [COMMAND, 'worker', ...flags]).waitFor(/are at (http[^"]+)/);
  expect((await fetch(`${url}/metrics`, { headers: { origin: foreign } })).status).toBe(403);
  expect(await statusIn(await visit(friend), `${url}/metrics`)).toBe(200);
  const large = await fetch(`${url}/healthz`, { headers: { x: 'a'.repeat(20_000) } });
  expect(await large.json()).toMatchObject({ status: 431, code: 'headers-too-large' });
});
