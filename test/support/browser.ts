import { once } from 'node:events';
import { existsSync } from 'node:fs';
import { createServer, request as forward } from 'node:http';
import { delimiter, join } from 'node:path';
import { chromium } from 'playwright-core';
import { expect, onTestFinished } from 'vitest';
import { afterFile } from './server.js';

/** It only stops a hang. */
export const PATIENCE_MS = 60_000;

export async function startBrowser(args = []) {
  const executablePath = process.env.PATH.split(delimiter)
    .map((folder) => join(folder, 'chromium'))
    .find(existsSync);
  if (!executablePath) throw new Error('There is no chromium on PATH. On Debian: apt-get install chromium');
  const browser = await chromium.launch({ executablePath, args: ['--disable-gpu', '--disable-quic', ...args] });
  afterFile(() => browser.close());
  return browser;
}

/**
 * Opens a page, and fails the test on any CSP violation, console error, dialog or request beyond `url`.
 * Chromium itself logs each answer that is not 2xx, so a test names the statuses that it provokes.
 */
export async function openPage(browser, url, { statuses = [], ...options } = {}) {
  const context = await browser.newContext({ permissions: ['clipboard-read', 'clipboard-write'], ...options });
  const page = await context.newPage();
  page.setDefaultTimeout(PATIENCE_MS);
  const faults = [];
  page.on('console', (message) => {
    const status = Number(/^Failed to load resource: .* status of (\d+)/.exec(message.text())?.[1]);
    if (message.type() === 'error' && !statuses.includes(status)) faults.push(message.text());
  });
  page.on('pageerror', (error) => faults.push(error.stack));
  page.on('dialog', (dialog) => faults.push(`dialog ${dialog.message()}`) && dialog.dismiss());
  context.on('request', (request) => request.url().startsWith(url) || faults.push(`request to ${request.url()}`));
  await page.addInitScript(() => {
    addEventListener('securitypolicyviolation', (event) => console.error(`CSP violation: ${event.violatedDirective}`));
  });
  onTestFinished(async () => {
    await context.close();
    expect(faults).toEqual([]);
  });
  await page.goto(url);
  return page;
}

/** A reverse proxy that serves `target` under a path prefix. `intercept` answers a request itself by returning true. */
export async function startProxy(target, prefix, intercept) {
  const proxy = createServer((request, response) => {
    if (intercept(request, response)) return;
    const { method, headers, url } = request;
    const onward = forward(target + url.slice(prefix.length), { method, headers }, (answer) =>
      answer.pipe(response.writeHead(answer.statusCode, answer.headers)),
    );
    request.pipe(onward.on('error', () => response.destroy()));
  });
  await once(proxy.listen(0, '127.0.0.1'), 'listening');
  afterFile(() => proxy.close().closeAllConnections());
  return `http://127.0.0.1:${proxy.address().port}${prefix}/`;
}
