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

/** The kinds of text on a page whose contrast is below that of WCAG AA for small text, 4.5. */
export function faintTexts(page) {
  return page.evaluate(async () => {
    for (const animation of document.getAnimations()) animation.finish();
    const canvas = new OffscreenCanvas(1, 1).getContext('2d', { willReadFrequently: true });
    const luminanceAfter = (colour, alpha = 1) => {
      Object.assign(canvas, { fillStyle: colour, globalAlpha: alpha }).fillRect(0, 0, 1, 1);
      const [red, green, blue] = [...canvas.getImageData(0, 0, 1, 1).data]
        .map((byte) => byte / 255)
        .map((part) => (part <= 0.04045 ? part / 12.92 : ((part + 0.055) / 1.055) ** 2.4));
      return 0.2126 * red + 0.7152 * green + 0.0722 * blue;
    };
    const faint = new Set();
    for (const node of document.querySelectorAll('body *')) {
      if (!node.checkVisibility({ visibilityProperty: true }) || node.matches(':disabled')) continue;
      const hasText = [...node.childNodes].some((child) => child instanceof Text && child.data.trim());
      const parts = [
        (hasText || node.matches('input, select')) && '',
        node.matches(':placeholder-shown') && '::placeholder',
        /\w"$/.test(getComputedStyle(node, '::after').content) && '::after',
      ];
      for (const part of parts.filter((one) => one !== false)) {
        const styles = [];
        for (let at = node; at; at = at.parentElement) styles.unshift(getComputedStyle(at));
        if (part) styles.push(getComputedStyle(node, part));
        const [ground] = ['white', ...styles.map((style) => style.backgroundColor)]
          .map((colour) => luminanceAfter(colour))
          .slice(-1);
        const opacity = styles.reduce((product, style) => product * Number(style.opacity), 1);
        const ink = luminanceAfter(styles.at(-1).color, opacity);
        const ratio = (Math.max(ink, ground) + 0.05) / (Math.min(ink, ground) + 0.05);
        const name = [node.parentElement, node].map((one) => [one.localName, ...one.classList].join('.')).join(' > ');
        if (ratio < 4.5) faint.add(`${name}${part}: ${ratio.toFixed(2)}`);
      }
    }
    return [...faint];
  });
}
