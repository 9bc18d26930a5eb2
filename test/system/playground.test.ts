import { execFile } from 'node:child_process';
import { readdirSync } from 'node:fs';
import { promisify } from 'node:util';
import { expect, test } from 'vitest';
import { openPage, startBrowser, startProxy } from '../support/browser.js';
import { repoFile } from '../support/lexers.js';
import { eventually, openPlayground, paste, textOf, texts, tokenTexts } from '../support/playground.js';
import { spawnServer, until } from '../support/server.js';

const server = await spawnServer();
const browser = await startBrowser();

const WORDS = `rules:
  - { type: WORD, pattern: '\\p{L}+' }
  - { type: FACE, literal: '😀' }
  - { type: SPACE, pattern: '\\s+', skip: true }
`;

async function open(options = {}) {
  return openPlayground(browser, `${server.url}/`, options);
}

async function copyCurl(page) {
  await page.click('#copy');
  await textOf(page, '#copied').toContain('Copied');
  return page.evaluate(() => navigator.clipboard.readText());
}

async function runInShell(command, env = {}) {
  const { stdout } = await promisify(execFile)('sh', ['-c', command], { env: { PATH: process.env.PATH, ...env } });
  return JSON.parse(stdout);
}

test('edit, see tokens, make a mistake, see it marked, draw', async () => {
  const page = await open({ statuses: [422] });
  await page.click('#text .cm-content');
  await page.keyboard.press('Control+a');
  await page.keyboard.type('if iffy 12');
  await tokenTexts(page).toEqual(['if', 'iffy', '12']);
  await texts(page, '#token-rows .chip').toEqual(['KEYWORD', 'NAME', 'NUMBER']);
  await texts(page, '#text .token').toEqual(['if', 'iffy', '12']);
  const colours = await page.$$eval('#text .token', (marks) => marks.map((mark) => getComputedStyle(mark).color));
  expect(new Set(colours).size).toBe(3);
  await page.click('#text .token:text("iffy")');
  await textOf(page, '#explanation').toContain('NAME matches 4 bytes, and KEYWORD only 2 bytes.');

  await paste(page, 'grammar', "rules:\n  - { type: 😀, pattern: 'a(b' }\n  - { type: B, literal: b, skipp: true }");
  await texts(page, '.cm-lintRange-error').toEqual(['(', 'skipp']);
  await textOf(page, '#findings').toMatch(/Line 2 This \( is never closed/);
  expect(await page.isVisible('#outdated')).toBe(true);
  await paste(page, 'grammar', 'log');
  await textOf(page, '#grammar-status').toBe('1 mistake');

  await paste(page, 'grammar', "rules:\n  - { type: A, pattern: '(a|b)*abb' }\n  - { type: B, literal: abb }");
  await textOf(page, '#findings .warning').toContain('Line 3');
  expect(await page.locator('.cm-lintRange-error').count()).toBe(0);
  await page.click('#automata-tab');
  await textOf(page, '#automaton-status').toMatch(/^4 states · 8 edges/);
  expect(await page.isVisible('#tokens')).toBe(false);
  await page.check('[value=dfa]');
  await textOf(page, '#drawing').toMatch(/\{\d/);
  await page.check('[value=nfa]');
  await textOf(page, '#drawing').toContain('ε');
});

test('colours, explanations and repairs keep their places among characters of many bytes', async () => {
  const page = await open();
  await paste(page, 'grammar', WORDS);
  await paste(page, 'text', '\ufeffé😀 語€ z');
  await texts(page, '#text .token').toEqual(['é', '😀', '語', '€', 'z']);
  await page.click('#next-error');
  await textOf(page, '.repair span').toBe('Delete €');
  await page.click('.repair button');
  await tokenTexts(page).toEqual(['é', '😀', '語', 'z']);
  await page.check('#skipped');
  await tokenTexts(page).toEqual(['é', '😀', '␣', '語', '␣', 'z']);
});

test('the end of a long text is coloured, and follows edits without an answer of the server', async () => {
  const page = await open();
  await paste(page, 'grammar', 'extends: c');
  await paste(page, 'text', `${'int a = 1;\n'.repeat(20_000)}x y */ z`);
  await textOf(page, '#text-status').toContain('the first 20,000 are shown');
  const lastLine = '#text .cm-line:last-child .token';
  await texts(page, lastLine).toEqual(['x', 'y', '*', '/', 'z']);
  await page.route('**/v1/**', () => {});
  await page.keyboard.press('Home');
  await page.keyboard.type('/*');
  await texts(page, lastLine).toEqual(['/*x y */', 'z']);
  await page.keyboard.press('Backspace');
  await texts(page, lastLine).toEqual(['/', 'x', 'y', '*', '/', 'z']);
});

test('markup in a type, a pattern or the text stays text, in the page and in the SVG', async () => {
  const page = await open({ statuses: [422] });
  const markup = '<script>alert(1)</script>';
  const rules = [{ type: markup, pattern: '(?<tag><script>.*)' }];
  await paste(page, 'grammar', JSON.stringify({ rules }));
  await paste(page, 'text', `${markup}<img src=x>`);
  await tokenTexts(page).toEqual([`${markup}<img src=x>`]);
  await texts(page, '#token-rows .chip').toEqual([markup]);
  await textOf(page, '#explanation').toContain(`${markup} is the only rule`);
  await page.click('#records-tab');
  await page.check('[value=fields]');
  await textOf(page, '#record-rows').toContain(`tag ${markup}`);
  await page.click('#automata-tab');
  await texts(page, '#drawing text').toContain(markup);
  await paste(page, 'grammar', JSON.stringify({ rules, [markup]: 1 }));
  await textOf(page, '#findings').toContain(markup);
  expect(await page.locator('body script, main img').count()).toBe(0);

  const svg = await server.post('/v1/automaton?format=svg', { grammar: { rules } });
  expect(svg.text).toContain('&lt;script&gt;');
  expect(svg.text).not.toContain('<script');
});

test('every built-in is on offer, with a sample that it reads without an error', async () => {
  const page = await open();
  const names = readdirSync(repoFile('grammars')).flatMap((file) => /^(.*)\.yaml$/.exec(file)?.[1] ?? []);
  await texts(page, '#example option').toEqual(['starter', 'auto', ...names, 'grok', 'lex']);
  for (const name of names) {
    const tokenized = page.waitForResponse(
      (answer) => answer.url().includes('/tokenize') && answer.request().postData().includes(`name: ${name}\\n`),
    );
    await page.selectOption('#example', name);
    const { text } = (await tokenized).request().postDataJSON();
    const { summary } = (await server.post('/v1/tokenize', { grammar: name, text })).json;
    await textOf(page, '#text-status').toBe(
      `${summary.bytes} bytes · ${summary.tokens} token${summary.tokens === 1 ? '' : 's'}`,
    );
    await page.waitForSelector('#text .token');
    expect(await page.textContent('#colour-status')).toBe('');
  }
});

test('auto opens the records, and reads each line in its own format', async () => {
  const page = await open();
  await page.selectOption('#example', 'auto');
  const formats = ['access-log', 'pino', 'postgresql', 'klog', 'general'];
  await texts(page, '#record-rows [data-head=Data] .field:first-child').toEqual(
    formats.map((name) => `format "${name}"`),
  );
});

test('records can be masked, and a grammar too large to draw is drawn by rule', async () => {
  const page = await open({ statuses: [422] });
  await page.selectOption('#example', 'log');
  await page.click('#records-tab');
  await textOf(page, '#record-rows').toContain('<*> ERROR no answer from <*> after <*>');
  await page.click('#mask summary');
  await page.check('#mask [value=personal]');
  await textOf(page, '#record-rows').toContain('mail to <EMAIL> held');
  await page.click('#automata-tab');
  await textOf(page, '#automaton-note').toMatch(/too large to draw, so this is \w+ alone/);
  await page.selectOption('#rule', await page.getAttribute('#rule option:has-text("UUID")', 'value'));
  await textOf(page, '#drawing').toContain('UUID');
  expect(await page.isVisible('#automaton-note')).toBe(false);
});

test('it works by keyboard alone', async () => {
  const page = await open();
  const press = async (...keys) => {
    for (const key of keys) await page.keyboard.press(key);
  };
  const tabTo = async (selector, key = 'Tab') => {
    for (let presses = 0; presses < 15 && !(await page.$(`${selector}:focus`)); presses++) await press(key);
    expect(await page.locator(`${selector}:focus`).count()).toBe(1);
  };
  await tabTo('#grammar .cm-content');
  await tabTo('#text .cm-content');
  await press('Control+a', 'a', 'Space', '?');
  await tokenTexts(page).toEqual(['a', '?']);
  await tabTo('#token-rows tr');
  await press('ArrowUp');
  await textOf(page, '#explanation').toContain('NAME is the only rule');
  await press('ArrowDown');
  await page.waitForSelector('.repair button:enabled');
  await tabTo('.repair button');
  await press('Enter');
  await tokenTexts(page).toEqual(['a']);
  await tabTo('#tokens-tab');
  await press('ArrowRight', 'ArrowRight');
  await tabTo('[name=stage]');
  await press('ArrowLeft', 'ArrowLeft');
  await textOf(page, '#drawing').toContain('ε');
  await tabTo('#example', 'Shift+Tab');
  await press('ArrowDown');
  await textOf(page, '#grammar').toContain('No grammar is needed');
});

test('it follows the colour scheme, and fits a narrow window', async () => {
  const page = await open({ colorScheme: 'light', viewport: { width: 360, height: 700 } });
  const red = () => page.evaluate(() => Number(/\d+/.exec(getComputedStyle(document.body).backgroundColor)));
  expect(await red()).toBeGreaterThan(200);
  await page.emulateMedia({ colorScheme: 'dark' });
  expect(await red()).toBeLessThan(50);
  expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(360);
});

test('the copied command gives the same text back, whatever a shell would make of it', async () => {
  const page = await open();
  const text = `it's "$HOME" \`id\` $(id) \\n \\\nJSON\n!! é😀\u0085\r\n`;
  await paste(page, 'text', text);
  await page.check('#skipped');
  const command = await copyCurl(page);
  expect((await runInShell(command)).tokens.map((token) => token.text).join('')).toBe(text);

  await page.evaluate(() => Object.defineProperty(navigator, 'clipboard', { value: undefined }));
  await page.click('#copy');
  await eventually(() => page.inputValue('dialog[open] textarea')).toBe(command);
});

test('behind a path prefix it asks for a key, which it neither stores nor copies', async () => {
  const url = await startProxy(server.url, "/team's/lexer", ({ url, headers }, response) => {
    return url.includes('/v1/') && headers.authorization !== 'Bearer s3cret' && response.writeHead(401).end();
  });
  const page = await openPage(browser, url, { statuses: [401] });
  await page.fill('#key', 'wrong');
  await page.keyboard.press('Enter');
  await textOf(page, '#key-message').toContain('refused');
  await page.keyboard.type('s3cret\n');
  await tokenTexts(page).toContain('iffy');
  expect(await page.context().storageState()).toEqual({ cookies: [], origins: [] });
  expect(await page.evaluate(() => sessionStorage.length)).toBe(0);
  const command = await copyCurl(page);
  expect(command + page.url()).not.toContain('s3cret');
  expect((await runInShell(command, { API_KEY: 's3cret' })).tokens[0].type).toBe('KEYWORD');
});

test('a 503 is shown and retried', async () => {
  let isBusy = true;
  const url = await startProxy(server.url, '', ({ url }, response) => {
    return isBusy && url.includes('/v1/') && response.writeHead(503).end('{"detail": "The queue is full."}');
  });
  const page = await openPage(browser, url, { statuses: [503] });
  await textOf(page, '#outage').toContain('The queue is full.');
  isBusy = false;
  await tokenTexts(page).toContain('iffy');
  expect(await page.isVisible('#outage')).toBe(false);
});

test('an answer that is overtaken is given up', async () => {
  let holdsNext = false;
  let held = null;
  const url = await startProxy(server.url, '', ({ url }, response) => {
    if (!holdsNext || !url.includes('/tokenize')) return false;
    [holdsNext, held] = [false, response];
    return true;
  });
  const page = await openPage(browser, url);
  await tokenTexts(page).toContain('iffy');
  holdsNext = true;
  await paste(page, 'text', 'older');
  await until(() => held);
  await paste(page, 'text', 'newer');
  await tokenTexts(page).toEqual(['newer']);
  await eventually(() => held.destroyed).toBe(true);
});

test('while an answer is awaited, old rows are dimmed, and those from before a mask are gone', async () => {
  let held = 'nothing';
  const url = await startProxy(server.url, '', ({ url }) => url.includes(held));
  const page = await openPlayground(browser, url);
  const opacityOf = (selector) =>
    eventually(() =>
      page.$eval(selector, (node) => {
        let opacity = 1;
        for (let at = node; at; at = at.parentElement) opacity *= Number(getComputedStyle(at).opacity);
        return opacity;
      }),
    );
  await page.selectOption('#example', 'logfmt');
  await paste(page, 'text', 'password=hunter2');
  await tokenTexts(page).toContain('hunter2');
  held = '/v1/';
  await page.keyboard.type('2');
  for (const part of ['#token-rows', '#explanation']) await opacityOf(part).toBe(0.4);
  held = 'nothing';
  await page.click('#records-tab');
  await textOf(page, '#record-rows').toContain('hunter22');
  await opacityOf('#record-rows').toBe(1);

  held = '/v1/';
  await page.focus('#grammar .cm-content');
  await page.keyboard.press('Enter');
  await opacityOf('#record-rows').toBe(0.4);
  await page.click('#mask summary');
  await page.check('#mask [value=secrets]');
  expect(await page.textContent('#records')).not.toContain('hunter2');
  held = 'nothing';
  await page.focus('#grammar .cm-content');
  await page.keyboard.press('Enter');
  await textOf(page, '#record-rows td').toBe('password=<PASSWORD>');
  await opacityOf('#record-rows').toBe(1);
});

test('half a million tokens are counted, and only a few are in the page', async () => {
  const page = await open();
  await paste(page, 'text', 'a+b+c+d+e+f+g+h+i+j+\n'.repeat(25_000));
  await textOf(page, '#text-status').toContain('500,000 tokens (the first 20,000 are shown)');
  await page.click('#next-page');
  await textOf(page, '#page-range').toBe('201–400 of 20,000');
  expect(await page.locator('*').count()).toBeLessThan(10_000);
  await paste(page, 'text', 'short');
  await tokenTexts(page).toEqual(['short']);
});
