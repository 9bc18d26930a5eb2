import { expect, test } from 'vitest';
import { compileGrammar } from '../../src/compiler/compile.js';
import { builtinText, earlierBuiltinText } from '../../src/io/builtin-texts.js';
import { builtinNameOfId } from '../../src/io/builtins.js';
import { longAfter } from '../support/long.js';
import { startServer } from '../support/server.js';

const RELEASED = {
  'access-log': 'dd8680483b6f04cb1e3e301b8f7c24f8',
  c: '528ea4121db483160d804760f4626b66',
  csv: '6ebeab2bb8053a2bdbfb24d0a1d5a5ec',
  json: 'eecdf3b7b5a6d18af6659e42df36ff05',
  log: 'f7ea6bdf762e439bbd84f626ed55dfa6',
  logfmt: '84cd53453191b55f76c0a13803c76211',
  personal: '298c84e97cbde9e75f891188d064a703',
  secrets: '6da3025e83288ad8af1749cf3322db1f',
  sql: '3b1092acef28a17db6bd505921d7e330',
  syslog: 'deb93e1a0469cbba470603f642119bd5',
};

const RELEASED_LATER = {
  'access-log': '5d656020f53b7c89213d07bf209a87a8',
  log: 'a88469cc85bc181d8bd541fd0b669caf',
  logfmt: '9bce796c1eefba0639d5eda28c582944',
  sql: 'd589d1edef26062888aa8043f8a1cd6f',
  syslog: '696dd8b1ec178e55e4ddc10c54469561',
};

longAfter(2).each([RELEASED, RELEASED_LATER].flatMap(Object.entries))(
  'the released ID of %s still has its source',
  (name, id) => {
    const text = earlierBuiltinText(id) ?? builtinText(name);
    expect([builtinNameOfId(id), compileGrammar(text).id]).toEqual([name, id]);
  },
);

test('a server gives the earlier tokens for an earlier ID, and does not delete it', async () => {
  const url = `${(await startServer()).url}/v1/grammars/${RELEASED.logfmt}`;
  const { tokens } = await (await fetch(`${url}/tokenize`, { method: 'POST', body: "a='b'" })).json();
  expect(tokens.map(({ type }) => type)).toEqual(['KEY', 'EQUALS', 'VALUE']);
  expect(await (await fetch(url, { method: 'DELETE' })).text()).toContain('grammar-read-only');
});

test('a grammar that extends a built-in may use a definition that only an earlier version has', {
  tags: 'long',
}, () => {
  const { source } = compileGrammar({ extends: 'secrets', rules: [{ type: 'PIN', pattern: 'pin=(?<secret>{bare})' }] });
  expect(Object.keys(source.definitions)).toEqual(expect.arrayContaining(['bare', 'stops', 'noName']));
  expect(source.definitions).not.toHaveProperty('yamlBlock');
});
