import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { runCommand, tempFolder } from '../support/server.js';

const cwd = tempFolder({
  'clean.l': '%%\r[0-9]+  return INT;\r" "  ;\r',
  'scanner.flex': '%%\n[0-9]+  return INT;\n[a-z]+  return lookup(yytext);\n"!"  REJECT;\n',
  'count.l': '%%\n[a-z]+  words++;\n',
  'app.grok.yaml': "match: '%{IP:[client][ip]} %{INT:ms:int} %{GREEDYDATA:message}'\n",
  'shape.grok.yaml': 'match: a\npatern: b\n',
  'plain.yaml': 'rules: [{ type: A, literal: a }]\n',
});
const run = (args, input = '') => runCommand(args, { cwd, input });

function convertTo(target, file) {
  const { status, stdout, stderr } = run(['convert', file]);
  writeFileSync(join(cwd, target), stdout);
  return { status, stderr };
}

test('a lex file that imports gives the same tokens, and status 0', { tags: 'long' }, () => {
  expect(convertTo('clean.yaml', 'clean.l')).toEqual({ status: 0, stderr: '' });
  const result = run(['tokenize', 'clean.yaml'], '1 23');
  expect(result).toEqual(run(['tokenize', 'clean.l'], '1 23'));
  expect(result.stdout).toContain('"tokens":2');
});

test('each doubtful rule is a line on standard error, the status is 1, and the grammar compiles', {
  tags: 'long',
}, () => {
  const { status, stderr } = convertTo('scanner.yaml', 'scanner.flex');
  expect([status, stderr.match(/^\S+/gm)]).toEqual([1, ['scanner.flex:3:', 'scanner.flex:4:']]);
  expect(run(['check', 'scanner.yaml']).status).toBe(0);
});

test('a scanner that returns nothing is warned of', () => {
  for (const command of ['convert', 'tokenize'])
    expect(run([command, 'count.l'])).toMatchObject({
      status: 0,
      stderr: expect.stringContaining('can emit no token'),
    });
});

test('a grok file gives the same records', { tags: 'long' }, () => {
  expect(convertTo('app.yaml', 'app.grok.yaml')).toEqual({ status: 0, stderr: '' });
  const records = (grammar) =>
    run(['records', grammar, '--include', 'fields,data,event'], '10.0.0.1 25 done\nother\n').stdout;
  expect(records('app.yaml')).toBe(records('app.grok.yaml'));
  expect(records('app.yaml')).toContain('"client":{"ip":"10.0.0.1"},"ms":25');
});

test.each([
  ['none.l', 'There is no file "none.l"'],
  ['plain.yaml', 'neither a lex file'],
  ['shape.grok.yaml', 'shape.grok.yaml:2:'],
])('%s is refused', (file, message) => {
  expect(run(['convert', file])).toEqual({ status: 1, stdout: '', stderr: expect.stringContaining(message) });
});
