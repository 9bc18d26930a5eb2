import { deflateSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { openPage, startBrowser } from '../support/browser.js';
import {
  contentOf,
  eventually,
  openFile,
  openPlayground,
  paste,
  textOf,
  texts,
  tokenTexts,
} from '../support/playground.js';
import { spawnServer } from '../support/server.js';

const server = await spawnServer();
const browser = await startBrowser();
const home = `${server.url}/`;

const MINE = {
  grammar: "rules:\n  - { type: MINE, pattern: '[^ ]+' }\n  - { type: GAP, literal: ' ' }",
  text: 'my é😀 text',
};
const THEIRS = { grammar: "rules:\n  - { type: THEIRS, pattern: '.+' }", text: 'their text' };

const linkTo = (shared) => `${home}#share=${deflateSync(JSON.stringify(shared)).toString('base64url')}`;
const draftCount = (page) => eventually(() => page.locator('#draft option:enabled').count());

async function expectWork(page, { grammar, text }) {
  await contentOf(page, 'grammar').toBe(grammar);
  await contentOf(page, 'text').toBe(text);
}

async function openWith(work, options = {}) {
  const page = await openPlayground(browser, home, options);
  await paste(page, 'grammar', work.grammar);
  await paste(page, 'text', work.text);
  await expectWork(page, work);
  return page;
}

async function anotherTab(page) {
  const tab = await page.context().newPage();
  await tab.goto(home);
  return tab;
}

test('the grammar, the text and the view outlast a reload, and are there in a new tab', async () => {
  const page = await openWith(MINE);
  await page.click('#records-tab');
  await page.click('#mask summary');
  await page.check('#mask [value=MINE]');
  await page.reload();
  await expectWork(page, MINE);
  await textOf(page, '#record-rows td').toBe('<MINE> <MINE> <MINE>');
  await expectWork(await anotherTab(page), MINE);
});

test('a grammar with a mistake is kept too, and so is an empty text', async () => {
  const broken = { grammar: 'rules: [', text: 'x' };
  const page = await openWith(broken, { statuses: [422] });
  await page.keyboard.press('Backspace');
  await page.reload();
  await expectWork(page, { ...broken, text: '' });
});

test('an example leaves the own text in place and the own grammar in its draft', async () => {
  const page = await openWith(MINE);
  for (const name of ['json', 'csv', 'sql']) {
    await page.selectOption('#example', name);
    await contentOf(page, 'grammar').toContain(`name: ${name}`);
    await contentOf(page, 'text').toBe(MINE.text);
  }
  // Going from one built-in to the next loses nothing, so it makes no further draft.
  await draftCount(page).toBe(2);
  await page.click('#notice :text("Show its sample text")');
  await contentOf(page, 'text').toMatch(/select/i);

  await page.focus('#text .cm-content');
  await page.keyboard.press('Control+z');
  await page.reload();
  await contentOf(page, 'text').toMatch(/select/i);
  await page.selectOption('#draft', '1');
  await expectWork(page, MINE);
  await texts(page, '#token-rows .chip').toContain('MINE');
});

test('a share link carries both and the view to another browser, in its fragment', async () => {
  const page = await openWith(MINE);
  await page.click('#records-tab');
  await page.fill('[name=maskKeys]', 'pin');
  await page.click('#share');
  await textOf(page, '#copied').toContain('Copied a link');
  const link = await page.evaluate(() => navigator.clipboard.readText());
  expect(link.replace(home, '')).toMatch(/^#share=[\w-]+$/);

  const other = await openPage(browser, home);
  await other.goto('about:blank');
  await other.goto(link);
  await expectWork(other, MINE);
  await textOf(other, '#record-rows td').toBe(MINE.text);
  expect(await other.inputValue('[name=maskKeys]')).toBe('pin');
});

test.each([
  ['in the same page', async () => {}],
  ['in a new page', (page) => page.goto('about:blank')],
])('a link that is opened %s leaves the own work, and edits of it outlast a reload', async (_name, leave) => {
  const page = await openWith(MINE);
  await leave(page);
  await page.goto(linkTo(THEIRS));
  await expectWork(page, THEIRS);
  await page.click('#notice :text("Back to draft 1")');
  await expectWork(page, MINE);

  await page.goto(linkTo(THEIRS));
  await expectWork(page, THEIRS);
  await paste(page, 'text', 'edited');
  await page.reload();
  await expectWork(page, { ...THEIRS, text: 'edited' });
  await draftCount(page).toBe(2);
});

test('markup in a share link stays text, in every view', async () => {
  const markup = '<img src=x onerror=alert(1)><script>alert(2)</script>';
  const type = '<img src=y>';
  const rules = [
    { type, pattern: '(?<tag><.*)', warn: markup },
    { type: '<b>', literal: markup },
  ];
  const settings = { tab: markup, mask: markup, maskKeys: markup, startsWith: markup, include: `data,event,${markup}` };
  const grammar = JSON.stringify({ name: markup, rules });
  const page = await openPlayground(browser, home, { statuses: [422] });
  await page.goto(linkTo({ grammar, text: markup, settings }));
  await tokenTexts(page).toEqual([markup]);
  await texts(page, '#token-rows .chip').toEqual([type]);
  await textOf(page, '#explanation').toContain(`${type} and <b> both match`);
  await page.click('#records-tab');
  await textOf(page, '#record-rows .note').toContain(markup);
  await textOf(page, '#record-rows .field').toBe(`tag ${JSON.stringify(markup)}`);
  await texts(page, '#mask label').toContain(type);
  expect(await page.inputValue('[name=maskKeys]')).toBe(markup);
  await page.fill('[name=maskKeys]', '');
  await page.click('#mask summary');
  await page.uncheck('#mask fieldset:has-text("Not in this grammar") input');
  await page.keyboard.press('Escape');
  await textOf(page, '#draft').toContain('<img src=x');
  await page.click('#analysis-tab');
  await texts(page, '#analysis .quote').toContain(markup);
  expect(await page.locator('body script, b, img:not(h1 img)').count()).toBe(0);
});

test.each([
  ['cut short', linkTo(THEIRS).slice(0, -6)],
  ['not base64', `${home}#share=%%%`],
  ['of another shape', linkTo({ grammar: 1, text: [] })],
  ['far larger than it looks', linkTo({ ...THEIRS, text: 'a'.repeat(2 ** 24) })],
])('a link that is %s is refused, and changes nothing', async (_name, link) => {
  const page = await openWith(MINE);
  await page.goto(link);
  await textOf(page, '#notice').toContain('This share link cannot be read');
  await expectWork(page, MINE);
  await draftCount(page).toBe(1);
});

test("two tabs on one draft do not write over each other's edits", async () => {
  const page = await openWith(MINE);
  const tab = await anotherTab(page);
  await paste(tab, 'text', 'second');
  await textOf(page, '#draft').toContain('second');
  await paste(page, 'text', 'first');
  await textOf(page, '#notice').toContain('Another tab has changed draft 1');
  for (const [each, text] of [
    [page, 'first'],
    [tab, 'second'],
  ]) {
    await each.reload();
    await expectWork(each, { ...MINE, text });
  }
});

test('a draft can be deleted, and that can be undone', async () => {
  const page = await openWith(MINE);
  await page.click('#delete-draft');
  await contentOf(page, 'grammar').toContain('name: starter');
  expect(await page.evaluate(() => JSON.stringify(localStorage))).not.toContain('MINE');
  await page.click('#notice :text("Undo")');
  await page.reload();
  await expectWork(page, MINE);
});

test('where storage is full, the page says so and keeps the work for as long as it is open', async () => {
  const page = await openPlayground(browser, home);
  await page.evaluate(() => {
    let filler = '';
    for (let size = 2 ** 23; size >= 1; size /= 2) {
      try {
        localStorage.setItem('filler', filler + 'x'.repeat(size));
        filler += 'x'.repeat(size);
      } catch {}
    }
  });
  await paste(page, 'grammar', MINE.grammar);
  await page.waitForSelector('#unsaved');
  await page.selectOption('#example', 'json');
  await page.click('#notice :text("Back to draft 1")');
  await contentOf(page, 'grammar').toBe(MINE.grammar);

  await page.evaluate(() => localStorage.removeItem('filler'));
  await paste(page, 'text', MINE.text);
  await page.waitForSelector('#unsaved', { state: 'hidden' });
});

test('a file is opened or dropped without loss, and one that is no text is refused', async () => {
  const page = await openWith(MINE);
  await openFile(page, 'text', 'old.log', Buffer.from('caf\xe9', 'latin1'));
  await textOf(page, '#notice').toContain('old.log cannot be opened. It is not text in UTF-8');
  await openFile(page, 'text', 'wide.log', Buffer.from('\ufeffwide é', 'utf16le'));
  await expectWork(page, { ...MINE, text: 'wide é' });

  const dataTransfer = await page.evaluateHandle((grammar) => {
    const transfer = new DataTransfer();
    transfer.items.add(new File([grammar], 'theirs.yaml'));
    return transfer;
  }, THEIRS.grammar);
  await page.dispatchEvent('#grammar .cm-content', 'drop', { dataTransfer });
  await expectWork(page, { ...THEIRS, text: 'wide é' });
  await page.selectOption('#draft', '1');
  await expectWork(page, MINE);
});

const MASKED = '<MINE> <MINE> <MINE>';

async function openMasked(options = {}) {
  const page = await openWith(MINE, options);
  await page.click('#records-tab');
  await page.click('#mask summary');
  await page.check('#mask [value=MINE]');
  await page.keyboard.press('Escape');
  await textOf(page, '#record-rows td').toBe(MASKED);
  return page;
}

test.each([
  ['other work', THEIRS],
  ['the very same work', MINE],
])('a link to %s takes no mask off the own draft, in any tab', async (_name, work) => {
  const page = await openMasked();
  const tab = await anotherTab(page);
  await page.goto(linkTo({ ...work, settings: { tab: 'records', mask: '' } }));
  await textOf(page, '#record-rows td').toBe(work.text);
  await page.check('[value=fields]');
  await tab.reload();
  await textOf(tab, '#record-rows td').toBe(MASKED);
  await page.click('#notice :text("Back to draft 1")');
  await textOf(page, '#record-rows td').toBe(MASKED);
});

test('a draft of an earlier release keeps its mask, whatever is opened and changed', async () => {
  const page = await openPlayground(browser, home);
  await page.evaluate((work) => {
    localStorage.setItem('maxmunch.draft.1', JSON.stringify(work));
    localStorage.setItem('maxmunch.settings', '{"tab": "records", "mask": "MINE"}');
  }, MINE);
  await page.goto(linkTo(THEIRS));
  await expectWork(page, THEIRS);
  await page.click('#delete-draft');
  await page.click('#analysis-tab');
  await page.selectOption('#draft', '1');
  await textOf(page, '#record-rows td').toBe(MASKED);
});

test('a tab that knows nothing of a mask does not take it off the draft', async () => {
  const page = await openWith(MINE);
  const tab = await anotherTab(page);
  await expectWork(tab, MINE);
  await page.click('#records-tab');
  await page.fill('[name=maskKeys]', 'pin');
  await textOf(tab, '#draft').toContain('characters');
  await tab.check('#skipped');
  await paste(tab, 'text', 'pin=1234');
  await tab.reload();
  await textOf(tab, '#record-rows td').toBe('pin=<MASKED>');
});

test.each([
  ['does not compile', `${MINE.grammar} }`, '1 mistake'],
  ['renames the type', MINE.grammar.replace('MINE', 'MIEN'), '2 types'],
])('options that name an own type outlast a reload during a typo that %s', async (_name, typo, status) => {
  const page = await openMasked({ statuses: [422] });
  await page.click('#more-options summary');
  await page.selectOption('#starts-with', 'MINE');
  await paste(page, 'grammar', typo);
  for (const tab of ['tokens', 'records']) {
    await page.reload();
    await textOf(page, '#grammar-status').toContain(status);
    await page.click(`#${tab}-tab`);
  }
  await paste(page, 'grammar', MINE.grammar);
  await textOf(page, '#record-rows td').toBe(MASKED);
  expect(await page.inputValue('#starts-with')).toBe('MINE');
});

test('the picker quotes no text while a mask is on, and never that of a masked draft', async () => {
  const page = await openMasked();
  const titles = () => texts(page, '#draft option');
  await titles().toEqual(['1: 11 characters']);
  await page.goto(linkTo(THEIRS));
  await titles().toEqual(['2: their text', '1: 11 characters']);
  await page.click('#records-tab');
  await page.fill('[name=maskKeys]', 'pin');
  await titles().toEqual(['2: 10 characters', '1: 11 characters']);
});

test('a link carries the options of Tokens and Automata, and they outlast a reload', async () => {
  const grammar = `rules:
  - { type: OPEN, literal: '<', push: tag }
  - { type: GAP, literal: ' ', skip: true }
modes:
  tag: [{ type: NAME, pattern: 'a+' }, { type: CLOSE, literal: '>', pop: true }]`;
  const page = await openWith({ grammar, text: '<a> <' });
  await page.check('#skipped');
  await page.click('#automata-tab');
  await page.check('[value=nfa]');
  await page.selectOption('#mode', 'tag');
  await page.selectOption('#rule', '/modes/tag/1');
  await page.click('#share');
  await textOf(page, '#copied').toContain('Copied a link');

  const other = await openPage(browser, home);
  const link = await page.evaluate(() => navigator.clipboard.readText());
  for (const arrive of [() => other.goto(link), () => other.reload()]) {
    await arrive();
    await textOf(other, '#drawing').toContain('CLOSE');
    const shown = ['[name=stage]:checked', '#mode', '#rule'].map((control) => other.inputValue(control));
    expect(await Promise.all(shown)).toEqual(['nfa', 'tag', '/modes/tag/1']);
    await tokenTexts(other).toEqual(['<', 'a', '>', '␣', '<']);
  }
});

test.each([
  ['of an earlier release', { tab: 'automata', mask: '', maskKeys: '', include: 'data,event' }],
  ['with options that do not fit', { tab: 'automata', stage: 'x', mode: 'x', rule: 'x', skipped: 'x' }],
])('a link %s opens with the defaults', async (_name, settings) => {
  const page = await openPlayground(browser, home);
  await page.check('#skipped');
  await page.goto(linkTo({ ...THEIRS, settings }));
  await textOf(page, '#drawing').toContain('THEIRS');
  expect([await page.isChecked('[value=minimal]'), await page.isChecked('#skipped')]).toEqual([true, false]);
});
