// A cut lets no half of a secret out, and costs no more than that half.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Carry } from '../../src/logs/carry.js';
import { seeded } from '../support/lexers.js';
import { alphanumeric, PEM_LINES, plantedSecret } from '../support/secrets.js';
import { startServer, tempFolder } from '../support/server.js';
import { enrich, parseAnswer } from './support.js';

const MASKED = { grammar: 'log', mask: 'secrets,personal', include: '' };
const cri = (tag, text, stream = 'stdout') => `2025-04-01T08:00:00.1Z ${stream} ${tag} ${text}\n`;

const pipeline = (more) => ({ grammar: 'log', mask: ['secrets', 'personal'], include: [], ...more });
const folder = tempFolder({
  'pipelines.json': JSON.stringify({
    pipelines: {
      cri: pipeline({ unwrap: 'cri', sink: { type: 'file', path: 'cri' } }),
      plain: pipeline({ sink: { type: 'file', path: 'plain' } }),
    },
  }),
});
const server = await startServer({ pipelines: join(folder, 'pipelines.json') });

/** The texts that these requests add to the sink. */
async function delivered(name, ...bodies) {
  let count = 0;
  for (const body of bodies) count += (await server.post(`/v1/pipelines/${name}`, body)).json.records;
  return parseAnswer(readFileSync(join(folder, name), 'utf8'))
    .slice(-count)
    .map(({ message }) => message);
}

test('a secret that is cut between two requests is in neither', { tags: 'shortened' }, async () => {
  const oneLine = plantedSecret.filter(({ secret }) => !secret.includes('\n'));
  const property = fc.asyncProperty(oneLine, fc.nat(), async ({ before, secret }, place) => {
    const text = before + secret;
    const cut = 1 + (place % (text.length - 1));
    const bodies = [
      cri('P', `sent ${text.slice(0, cut)}`),
      cri('F', `${text.slice(cut)} today`),
      cri('F', 'id7 is whole'),
    ];
    const [first, rest, whole] = await delivered('cri', ...bodies);
    expect([first, rest, whole]).toEqual([
      expect.stringMatching(/^sent /),
      expect.stringMatching(/> today$/),
      'id7 is whole',
    ]);
    // A few characters, or a plain word, could be anything.
    const clear = `${first} ${rest}`.replace(/<\w+>/g, ' ');
    for (let at = 0; at + 6 <= secret.length; at++)
      if (/\d/.test(secret.slice(at, at + 6))) expect(clear).not.toContain(secret.slice(at, at + 6));
  });
  await fc.assert(property, seeded(1500, 60));
});

test('a line of three requests is masked in each, and the other stream is not', async () => {
  const bodies = [cri('P', 'a password="b'), cri('F', 'c d', 'stderr') + cri('P', ' e f'), cri('F', ' g" h')];
  expect(await delivered('cri', ...bodies)).toEqual(['a password="<PASSWORD>', 'c d', '<PASSWORD>', '<PASSWORD>" h']);
});

test('a PEM block goes on in the next request', async () => {
  const bodies = [PEM_LINES.slice(0, 2), PEM_LINES.slice(2), [PEM_LINES[1]]].map((lines) => lines.join('\n'));
  expect(await delivered('plain', ...bodies)).toEqual([...PEM_LINES.map(() => '<PRIVATE_KEY>'), PEM_LINES[1]]);
});

test('a split line is remembered behind 60,000 other sources', async () => {
  const record = (pod, tag, text) => `${JSON.stringify({ pod, log: cri(tag, text).trimEnd() })}\n`;
  const others = Array.from({ length: 60_000 }, (_, pod) => record(String(pod), 'F', 'ok')).join('');
  const body = record('a', 'P', 'password=made') + others + record('a', 'F', 'Up1 next');
  const records = await enrich(body, { ...MASKED, input: 'ndjson', unwrap: 'cri', source: 'pod' });
  expect(records.filter(({ pod }) => pod === 'a').map(({ log }) => log)).toEqual([
    'password=<PASSWORD>',
    '<PASSWORD> next',
  ]);
});

test('a lead for which there is no room is known to be missing', () => {
  const carry = new Carry();
  for (let source = 0; source < 400; source++) carry.setLead(source, 'x'.repeat(40_000));
  expect([carry.leadOf(0), carry.leadOf(399)?.length, carry.leadOf(400)]).toEqual([null, 32_768, undefined]);
  carry.setLead(0, undefined);
  expect(carry.leadOf(0)).toBe(undefined);
});

test('a batch that is sent again finds what it found at first', () => {
  const lasting = new Carry();
  lasting.setLead(1, 'password=a');
  new Carry(lasting).setLead(1, undefined);
  const again = new Carry(lasting);
  expect(again.leadOf(1)).toBe('password=a');
  again.setLead(1, undefined);
  again.commit();
  expect(lasting.leadOf(1)).toBe(undefined);
});

test.each([
  ['FATAL out of memory', 'FATAL out of memory'],
  ['java.lang.OutOfMemoryError', 'java.lang.OutOfMemoryError'],
  ['cannot open /var/lib/store.db, exit code 137', 'cannot open /var/lib/store.db, exit code 137'],
  [`bad key ghp_${alphanumeric(9)}`, 'bad key <API_KEY>'],
  ['paid with 4111 1111 11', 'paid with <CARD>'],
  ['mail to ann@exam', 'mail to <EMAIL>'],
])("a container's last line: %s", async (text, message) => {
  expect(await enrich(cri('P', text), { ...MASKED, unwrap: 'cri' })).toMatchObject([
    { message, lex: { warnings: [{ code: 'incomplete-line' }] } },
  ]);
});

test.each([
  ['panic: to a@b.cd', 'panic: to <EMAIL>', 'invalid-json'],
  ['{"n":NaN,"token":{"a":1},"to":"a\\u0040b.cd"}', '{"n":NaN,"token":<TOKEN>,"to":"<EMAIL>"}', 'invalid-json'],
  ['{"a":1,"card":"4111 1111 11', '{"a":1,"card":"<CARD>', 'invalid-json'],
  ['["a@b.cd",4111111111111111]', '["<EMAIL>","<CARD>"]', 'not-an-object'],
])('%s among JSON records is masked and kept', async (line, message, code) => {
  for (const include of ['', 'fields,template']) {
    const records = await enrich(`{"log":"a"}\n${line}\n{"log":"a@b.cd"}`, { ...MASKED, input: 'ndjson', include });
    expect(records).toMatchObject([{ log: 'a' }, { message, lex: { error: { code } } }, { log: '<EMAIL>' }]);
  }
});
