import { join } from 'node:path';
import { expect, test } from 'vitest';
import { faintTexts, openPage, startBrowser, startProxy } from '../support/browser.js';
import { startNats } from '../support/nats.js';
import { textOf } from '../support/playground.js';
import { spawnServer, tempFolder } from '../support/server.js';

const folder = tempFolder({ 'pipelines.yaml': 'pipelines:\n  app: { grammar: log, sink: stdout }\n' });
const nats = await startNats();
const server = await spawnServer(['--pipelines', join(folder, 'pipelines.yaml'), '--nats', nats.url]);
const browser = await startBrowser();
const PHONE = { viewport: { width: 360, height: 700 }, isMobile: true };

async function openDocs(options = {}) {
  const page = await openPage(browser, `${server.url}/`, options);
  await page.click('text=API reference');
  await page.waitForSelector('.opblock');
  return page;
}

async function unfold(page, id) {
  const block = page.locator(`.opblock[id$="-${id}"]`);
  await block.locator('.opblock-summary-control').click();
  await block.locator('button.execute').waitFor();
  return block;
}

async function execute(page, block) {
  const [answer] = await Promise.all([page.waitForResponse(() => true), block.locator('button.execute').click()]);
  const status = block.locator('.live-responses-table tbody .response-col_status');
  await status.filter({ hasText: String(answer.status()) }).waitFor();
  return answer;
}

test('every example runs as it is filled in, from the top of the page down', async () => {
  const { paths } = (await server.get('/openapi.json')).json;
  const operations = Object.values(paths).flatMap((methods) => Object.values(methods));
  // Neither has an example: only the operator knows a pipeline's name, and nothing is deleted by one click.
  const isLast = ({ operationId }) => Number(operationId === 'deleteGrammar');
  const typed = { name: 'app', grammar: 'sums' };
  const page = await openDocs();
  expect(await page.locator('.opblock').count()).toBe(operations.length);
  for (const { operationId, parameters = [], requestBody } of operations.toSorted((a, b) => isLast(a) - isLast(b))) {
    const block = await unfold(page, operationId);
    for (const { name } of parameters.filter((one) => one.required && !one.example && !one.schema.examples))
      await block.locator(`[data-param-name=${name}] input`).fill(typed[name]);
    for (const type of Object.keys(requestBody?.content ?? { none: 1 })) {
      if (requestBody) await block.locator('.body-param-content-type select').selectOption(type);
      // Protobuf is no text, so the page asks for a file.
      if (await block.locator('[type=file]').isVisible()) continue;
      const answer = await execute(page, block);
      const body = answer.status() === 204 ? '' : await answer.text();
      expect.soft(answer.ok(), `${operationId} ${type}: ${body}`).toBe(true);
      expect.soft(body.length, operationId).toBeLessThan(100_000);
      if (answer.headers()['content-type']?.includes('json')) expect.soft(body, operationId).not.toContain('"error":');
    }
    await block.locator('.opblock-summary-control').click();
  }
});

test('a huge answer is one text, and not an element for each token', async () => {
  const page = await openDocs();
  const block = await unfold(page, 'getAutomaton');
  await block.locator('[data-param-name=grammar] input').fill('log');
  expect((await (await execute(page, block)).body()).length).toBeGreaterThan(500_000);
  await textOf(page, '.live-responses-table').toContain('"edges"');
  expect(await page.locator('.live-responses-table *').count()).toBeLessThan(200);
});

test('in both schemes every text has the contrast of WCAG AA', async () => {
  const page = await openDocs({ statuses: [404] });
  await page.click('.info summary');
  for (const id of ['nameGrammar', 'listVersions', 'tokenize']) await execute(page, await unfold(page, id));
  for (const id of ['enrichRecords', 'runPipeline']) await unfold(page, id);
  const deletion = await unfold(page, 'deleteGrammar');
  await deletion.locator('[data-param-name=grammar] input').fill('sums');
  await execute(page, deletion);
  await page.click('.opblock[id$=-runPipeline] button.execute');
  await page.waitForSelector('.validation-errors');
  await page.click('.opblock[id$=-tokenize] .responses-wrapper button:text-is("Schema")');
  for (const name of ['Rule', 'Problem'])
    await page.click(`.models .json-schema-2020-12-head:has(:text-is("${name}")) >> text=Expand all`);
  await page.click('button.authorize');
  await page.waitForSelector('.modal-ux');
  for (const colorScheme of ['dark', 'light']) {
    await page.emulateMedia({ colorScheme });
    await page.waitForFunction(
      (isDark) => document.documentElement.matches('.dark-mode') === isDark,
      colorScheme === 'dark',
    );
    expect.soft(await faintTexts(page), colorScheme).toEqual([]);
  }
});

test('/docs has our logo, fits a phone and can try a route, also behind a path prefix', async () => {
  const url = await startProxy(server.url, '/lexer', () => false);
  const page = await openPage(browser, url, PHONE);
  await page.click('text=API reference');
  await page.click('.info summary');
  await page.click('[data-path="/v1/grammars/{grammar}/tokenize"]');
  await page.click('button.execute');
  await textOf(page, '.live-responses-table').toContain('"TIMESTAMP"');
  expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(360);
  const logo = await page.$eval('header img', ({ src, naturalWidth }) => [src, naturalWidth > 0]);
  expect(logo).toEqual([`${url}playground/icon.svg`, true]);
});
