import { expect, test } from 'vitest';
import { startBrowser } from '../support/browser.js';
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
const open = (options = {}) => openPlayground(browser, `${server.url}/`, options);
const PHONE = { viewport: { width: 360, height: 700 }, isMobile: true };

const joined = (page, selector) => eventually(async () => (await page.locator(selector).allTextContents()).join(''));
const widthOf = (page) => page.evaluate(() => document.documentElement.scrollWidth);

test('records show data, events and warnings, with several types and keys masked', async () => {
  const page = await open();
  await page.selectOption('#example', 'logfmt');
  await paste(page, 'text', 'msg=sent to=ann@example.com ip=192.0.2.1 password=hunter2 pin=77 n=5\nmsg=sent n=6\n');
  await page.click('#records-tab');
  await texts(page, '#record-heads th').toEqual(['Record', 'Data', 'Event']);
  await textOf(page, '#records-status').toBe('2 records · 1 event');
  await textOf(page, '#record-rows td:nth-child(3)').toBe('sent (2 records)');
  await page.click('#mask summary');
  for (const name of ['secrets', 'EMAIL']) await page.check(`#mask [value=${name}]`);
  await page.keyboard.press('Escape');
  await page.fill('[name=maskKeys]', 'pin,');
  await textOf(page, '#record-rows td').toBe('msg=sent to=<EMAIL> ip=192.0.2.1 password=<PASSWORD> pin=<MASKED> n=5');
  await textOf(page, '#record-rows').not.toMatch(/ann@|hunter2|77/);
  await textOf(page, '#mask summary').toBe('Mask secrets, EMAIL');

  await page.selectOption('#example', 'access-log');
  await textOf(page, '#records-status').toContain('2 with a warning');
  await page.click('#notice :text("Show its sample text")');
  await texts(page, '#record-rows .field').toContain('status 200');
  await texts(page, '#record-rows .note').toEqual([]);
});

test('records can be JSON, and stack traces can be joined', async () => {
  const page = await open({ statuses: [400] });
  await page.selectOption('#example', 'log');
  await page.click('#records-tab');
  await page.click('#more-options summary');
  await paste(page, 'text', 'ERROR failed\njava.lang.Error: no\n\tat a.B.c(B.java:1)\n');
  await page.selectOption('[name=multiline]', 'auto');
  await textOf(page, '#records-status').toMatch(/^1 record /);
  await page.selectOption('[name=input]', 'ndjson');
  await paste(page, 'text', '{"msg": "INFO up", "pod": 7}\n{broken\n');
  await textOf(page, '#record-rows td').toBe('{"msg":"INFO up","pod":7}');
  await textOf(page, '#records-status').toContain('1 with an error');
  await page.fill('[name=timezone]', 'Mars/Olympus');
  await textOf(page, '#records-status').toContain('Mars/Olympus');
});

test('the character at which a match got stuck is marked, also at the end of a line', async () => {
  const page = await open();
  await paste(page, 'grammar', `rules:\n  - { type: QUOTE, pattern: '«[é😀]*»' }\n  - { type: SPACE, pattern: '\\s' }`);
  await paste(page, 'text', '«» «é😀語»');
  await textOf(page, '#text-status').toContain('1 error');
  await page.click('#next-error');
  await texts(page, '#text .stuck').toEqual(['語']);
  await joined(page, '#text .reached').toBe('«é😀');
  await textOf(page, '.stuck-place p').toBe('Stuck at line 1, column 7. Expected certain non-ASCII characters.');

  await paste(page, 'text', '«é\n«»');
  await page.keyboard.press('Control+Home');
  await textOf(page, '.stuck-place p').toContain('Stuck at the end of the line, line 1, column 3.');
  await texts(page, '#text .stuck.line-end').toEqual(['']);
  await page.keyboard.press('Control+End');
  await texts(page, '.stuck').toEqual([]);
});

test('for grok it shows how far a line matched, and what was expected there', async () => {
  const page = await open();
  await page.selectOption('#example', 'grok');
  await textOf(page, '#grammar-status').toBe('grok · 2 expressions · lazy DFA');
  await textOf(page, '#explanation strong').toBe('The first expression that matches wins.');
  await page.click('#records-tab');
  await texts(page, '#record-rows .field').toContain('status 200');
  await page.click('#record-rows :text("Why?")');
  await joined(page, '#text .reached').toBe('2026-01-31T12:00:09Z 198.51.100.7 POST /login ');
  await texts(page, '#text .stuck').toEqual(['f']);
  await textOf(page, '.stuck-place p').toBe('Stuck at line 3, column 47. Expected %{INT:status:int}');
  expect(await page.isVisible('.stuck-place')).toBe(true);
  await page.click('#automata-tab');
  await textOf(page, '#automaton-note').toContain('none to draw');
  await page.click('#analysis-tab');
  await textOf(page, '#analysis').toContain('grok has no rules that could overlap');
});

test('a masked record is explained by its clear text, which is not shown', async () => {
  const page = await open();
  await paste(page, 'grammar', '^%{IP:client} é token=%{INT:token} took %{INT:ms}');
  await paste(page, 'text', '192.0.2.1 é token=90817263 took long\n192.0.2.1 é token=9081hunter took 5\n');
  await page.click('#records-tab');
  await page.click('#mask summary');
  for (const name of ['secrets', 'personal']) await page.check(`#mask [value=${name}]`);
  await page.keyboard.press('Escape');
  await textOf(page, '#record-rows td').toContain('<IPV4> é token=<TOKEN> took long');
  for (const row of [1, 2]) await page.click(`#record-rows tr:nth-child(${row}) :text("Why?")`);
  await texts(page, '.why .reached').toEqual(['<IPV4> é token=<TOKEN> took␣', '<IPV4> é token=']);
  await texts(page, '.why .stuck').toEqual(['l', '<TOKEN>']);
  await texts(page, '.why p').toEqual([
    'Stuck at line 1, column 29 of the record. Expected %{INT:ms}',
    'Stuck in what <TOKEN> hides, at line 1, column 16 of the record. Expected ␣',
  ]);
  expect(await page.isVisible('#records')).toBe(true);
  expect(await page.innerHTML('#records')).not.toMatch(/192\.0|9081|hunter/);
});

test.each([
  ['JSON', 'input', 'ndjson', '{"msg": "if Z", "pod": 7}'],
  ['unwrapped', 'unwrap', 'cri', '2026-01-31T12:00:00Z stdout F if Z'],
])('a record that is %s is explained too', async (_name, option, value, text) => {
  const page = await open();
  await paste(page, 'text', text);
  await page.click('#records-tab');
  await page.click('#more-options summary');
  await page.selectOption(`[name=${option}]`, value);
  await page.click('#record-rows :text("Why?")');
  await texts(page, '.why .stuck').toEqual(['Z']);
});

test('the last token of a long text is explained in its mode, and repaired', async () => {
  const page = await open();
  const grammar = `rules: [{ type: OPEN, literal: '<', push: tag }]
modes:
  tag: [{ type: NAME, pattern: '[a-zé]+' }, { type: GAP, pattern: '\\s+', skip: true }]`;
  await paste(page, 'grammar', grammar);
  await paste(page, 'text', `<${'café au lait\n'.repeat(50_000)}last?`);
  await textOf(page, '#explanation h3').toContain('line 50001, column 5, mode tag');
  await textOf(page, '.repair span').toBe('Delete ?');
  await page.click('.repair button');
  await textOf(page, '#explanation').toContain('NAME is the only rule');

  await paste(page, 'grammar', '^%{NOTSPACE:drink} au %{WORD:with}');
  await textOf(page, '.stuck-place p').toBe('Stuck at the end of the text, line 50001, column 5. Expected ␣');
});

test.each([
  ['python', 'if a:\n  b = f"x{c}"  # é\n\n  $ d\n e\n'],
  ['javascript', `\ufeffa = \`b\${ {c: /d/} }\` / 2 # "e`],
  [{ match: '%{INT:n} x' }, '1 x\r\n\né 2 y\n3'],
  [
    {
      rules: [
        { type: 'PART', literal: '(', more: true, push: 'note' },
        { type: 'HERE', literal: '<', until: '>' },
        { type: 'NAME', pattern: '[a-z]+' },
      ],
      modes: {
        note: [
          { type: 'PART', pattern: '[a-z]', more: true },
          { type: 'NOTE', literal: ')', pop: true },
        ],
      },
    },
    'a(b)??c<d>(e?f)g(h??(i)j<k',
  ],
])('the token at any offset is explained as it is among all: %j', async (grammar, text) => {
  const explain = async (query) => {
    const { tokens, skipped } = (await server.post(`/v1/explain${query}`, { grammar, text })).json;
    return [...tokens, ...skipped];
  };
  const all = await explain('');
  expect(all.length).toBeGreaterThan(5);
  for (const token of all)
    for (const offset of [token.offset, token.offset + token.length - 1])
      expect(await explain(`?offset=${offset}`)).toEqual([token]);
  expect(await explain(`?offset=${Buffer.byteLength(text)}`)).toEqual([]);
});

test('grok may be a bare expression or a file of patterns, and its mistakes are marked in place', async () => {
  const page = await open({ statuses: [422] });
  await paste(page, 'text', '192.0.2.1 took 12');
  await paste(page, 'grammar', '%{IP:client} took %{NUMBR:ms}');
  await texts(page, '.cm-lintRange-error').toEqual(['%{NUMBR:ms}']);
  await paste(page, 'grammar', '%{IP:client} took %{NUMBER:ms}');
  await textOf(page, '#token-rows td:nth-child(3)').toBe('client: 192.0.2.1, ms: 12');
  await paste(page, 'grammar', 'grok {\n  match => { "message" => "%{IP:client}" }\n}');
  await textOf(page, '#findings').toContain("This is Logstash's configuration");

  await openFile(page, 'grammar', 'timing', '# Ours\r\nMILLIS \\d+\r\n\r\nTIMING took %{MILLIS:millis}\r\n');
  await textOf(page, '#token-rows td:nth-child(3)').toBe('millis: 12');
});

test('pasted grok is recognised in each of its forms', async () => {
  const page = await open();
  await paste(page, 'text', 'INFO took 12');
  const forms = [
    '# Ours, match: none\nMILLIS \\d+\n\nTIMING took %{MILLIS:FIELD}\n',
    'MY_TIMING took %{INT:FIELD}',
    'millis \\d+\nTIMING took %{millis:FIELD}',
    'took (?<FIELD>\\d+)',
    '# How long\n\ntook %{INT:FIELD}',
    '# How long\nINFO took (?<FIELD>\\d+)\n# No more',
    '// How long\n%{WORD} %{INT:FIELD}',
    '# Not these, rules: no\nmatch: took %{INT:FIELD}',
    'MILLIS \\d+\nOTHER x\nwaited %{MILLIS:other}\ntook %{MILLIS:FIELD}',
  ];
  for (const [index, form] of forms.entries()) {
    await paste(page, 'grammar', form.replace('FIELD', `ms${index}`));
    await textOf(page, '#token-rows td:nth-child(3)').toBe(`ms${index}: 12`);
  }
  await openFile(page, 'grammar', 'one', 'TIMING took %{INT:alone}\n');
  await textOf(page, '#token-rows td:nth-child(3)').toBe('alone: 12');
  await textOf(page, '#grammar-status').toContain('grok · tries TIMING');
});

test.each([
  ['a file of patterns', '# Ours\nA \\d+\nB x %{NUMBR:n}\nC %{A} %{B}', 3, '%{NUMBR:n}'],
  ['a file with a stray line', 'A \\d+\nstray\nB %{A:a}', 2, 'stray'],
  ['the second expression', '# Ours\n%{INT:n}\nx %{NUMBR:n}', 3, '%{NUMBR:n}'],
  ['a grammar that only looks like grok', '{"rulez": [{"type": "A", "pattern": "(?<a>a)"}]}', 1, '"rulez"'],
  ['a | block', "rules:\n  - type: A\n    pattern: |- # a 'remark'\n      é😀 b\n\n        c(d\n", 6, '('],
  ['a > block', 'rules:\n  - type: A\n    pattern: >-\n      a\n      b {NONE}\n', 5, '{'],
  ['quotes over two lines', "rules:\n  - type: A\n    pattern: 'a''\n      b(c'\n", 4, '('],
  ['escapes over two lines', 'rules:\n  - type: A\n    pattern: "\\\\d\\t\\x20\\\n      b(c"\n', 4, '('],
  ['a block of grok', 'match: |\n  %{INT:n} %{NUMBR:m}\n', 2, '%{NUMBR:m}'],
])('a mistake in %s is marked where it is', async (_name, grammar, line, marked) => {
  const page = await open({ statuses: [422] });
  await paste(page, 'grammar', grammar);
  await texts(page, '#findings strong.error').toContain(`Line ${line}`);
  await texts(page, `#grammar .cm-line:nth-child(${line}) .cm-lintRange-error`).toContain(marked);
});

test('an ANTLR grammar is read, with its mistakes on their own lines', async () => {
  const page = await open({ statuses: [422] });
  await paste(page, 'text', '12+');
  await paste(page, 'grammar', "grammar Sums;\nsum: INT '+';\nINT: [0-9]+;\n");
  await texts(page, '#token-rows .chip').toEqual(['INT', '+']);
  await textOf(page, '#grammar-status').toMatch(/^ANTLR · 2 types/);
  await paste(page, 'grammar', 'lexer grammar Sums;\n\nINT: [0-9]+ {isSmall()}?;\n');
  await texts(page, '#findings strong.error').toEqual(['Line 3']);
});

test('a lex file is read, with its warnings and mistakes on their own lines', async () => {
  const page = await open({ statuses: [422] });
  await paste(page, 'text', '12 ab');
  const lex = '/* caf\xe9 */\n%%\n[0-9]+  { count++; return INT; }\n[a-z]+  return ID;\n" "  ;\n';
  await openFile(page, 'grammar', 'scan.l', Buffer.from(lex, 'latin1'));
  await texts(page, '#token-rows .chip').toEqual(['INT', 'ID']);
  await textOf(page, '#grammar-status').toMatch(/^lex · 3 types/);
  await texts(page, '#findings strong').toEqual(['Line 3']);
  await page.click('#copy');
  await textOf(page, '#copied').toContain('Copied');
  const body = (await page.evaluate(() => navigator.clipboard.readText())).split('\n').at(-3);
  expect((await server.post('/v1/tokenize', body)).json.tokens[0].type).toBe('INT');

  await paste(page, 'grammar', '%%\na  return A;\n{nowhere}  return B;\n');
  await texts(page, '#findings strong.error').toEqual(['Line 3']);
  expect((await server.get('/v1/grammars')).json.grammars).toEqual([]);
});

test('overlaps and gaps are listed, lead to their rules, and can be tried', async () => {
  const page = await open();
  await paste(page, 'text', 'mine');
  await page.click('#analysis-tab');
  await texts(page, '#analysis h3').toEqual(['Overlaps: 1', 'Gaps: 1', 'Reading ahead: 0']);
  await texts(page, '#analysis li > span').toEqual([
    'KEYWORD line 5 wins over NAME line 6 on if',
    'No rule matches at the start of A',
  ]);
  await page.click('#analysis :text("line 6")');
  await eventually(() =>
    page.evaluate(() => getSelection().anchorNode.parentElement.closest('.cm-line')?.textContent),
  ).toContain('type: NAME');
  await page.click('#analysis li >> text=Add to the text');
  await contentOf(page, 'text').toBe('mine\nif');
  await textOf(page, '#explanation strong').toBe('A tie: the earliest rule wins.');

  await page.click('#analysis-tab');
  await paste(page, 'grammar', "rules: [{ type: ANY, pattern: '[^]' }]");
  await textOf(page, '#analysis').toContain('No two rules match the same text.');
});

test('a lazy grammar has no count of states, and says why it cannot be analysed', async () => {
  const page = await open({ statuses: [422] });
  await paste(page, 'grammar', "dfa: lazy\nrules: [{ type: A, pattern: '[ab]*a[ab]{30}' }, { type: B, literal: b }]");
  await textOf(page, '#grammar-status').toBe('2 types · lazy DFA');
  await page.click('#analysis-tab');
  await textOf(page, '#analysis').toContain('This needs the whole DFA');
  await page.click('#automata-tab');
  await textOf(page, '#automaton-note').toContain('so this is B alone');
});

test('tokens without text have a row each, which the arrow keys pass through', async () => {
  const page = await open();
  await page.selectOption('#example', 'python');
  await paste(page, 'text', 'a:\n b:\n  c\nd');
  await tokenTexts(page).toEqual(expect.arrayContaining(['d', 'no text']));
  await page.click('#token-rows td:text-is("d")');
  for (const type of ['DEDENT', 'DEDENT', 'NEWLINE']) {
    await page.keyboard.press('ArrowUp');
    expect(await page.textContent('#token-rows [aria-current] .chip')).toBe(type);
  }
  await page.keyboard.press('ArrowDown');
  await textOf(page, '#explanation').toContain('DEDENT on line 4 has no text');
});

test('a rule that comes by extends is not given a line of the own grammar', async () => {
  const page = await open();
  await paste(page, 'grammar', 'extends: json\nrules:\n  - { type: ZERO, literal: "0" }');
  await page.click('#analysis-tab');
  await textOf(page, '#analysis li > span').toMatch(/^ZERO line 3 wins over NUMBER \/rules\/\d+ on 0$/);
});

test('every view fits a phone', async () => {
  const page = await open(PHONE);
  await page.selectOption('#example', 'log');
  await paste(page, 'text', `password=${'x'.repeat(200)}`);
  await page.selectOption('#example', 'secrets');
  await page.click('#records-tab');
  await page.click('#more-options summary');
  await page.click('#mask summary');
  await page.waitForSelector('#record-rows tr');
  expect(await widthOf(page)).toBe(360);
  await page.selectOption('#example', 'json');
  await page.click('#analysis-tab');
  await page.waitForSelector('#analysis li');
  expect(await widthOf(page)).toBe(360);
});
