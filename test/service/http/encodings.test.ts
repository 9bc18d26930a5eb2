// Files as people save them: each gives the result of the clean file, or a message that names the cause.
import { gzipSync } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import { runCommand, startServer, tempFolder } from '../../support/server.js';

const server = await startServer();
const TEXT = 'café 12 €\nnaïve 3\n';
const GRAMMAR =
  "# é\nrules:\n  - { type: WORD, pattern: '[a-zéï€]+' }\n  - { type: INT, pattern: '\\d+', variable: true }\n";
const id = (await server.post('/v1/grammars', GRAMMAR)).json.id;

const utf16 = (text) => Buffer.from(text, 'utf16le');
const windows1252 = (text) => Buffer.from(text.replaceAll('€', '\x80'), 'latin1');
const SELF_DESCRIBED = [
  ['a UTF-8 mark', (text) => Buffer.from(`\ufeff${text}`)],
  ['UTF-16LE', (text) => utf16(`\ufeff${text}`)],
  ['UTF-16BE', (text) => utf16(`\ufeff${text}`).swap16()],
  ['gzip without a header', (text) => gzipSync(text)],
  ['gzip in two members', (text) => Buffer.concat([gzipSync(text.slice(0, 5)), gzipSync(text.slice(5))])],
  ['gzipped UTF-16', (text) => gzipSync(utf16(`\ufeff${text}`))],
];
const LINE_ENDS = [
  ['CRLF', (text) => text.replaceAll('\n', '\r\n')],
  ['CR', (text) => text.replaceAll('\n', '\r')],
  ['no last newline', (text) => text.trimEnd()],
  ['blank lines', (text) => `\n${text.replaceAll('\n', '\n \n\n')}`],
];

describe.each([
  ['a text', `/v1/grammars/${id}/tokenize?`, TEXT, []],
  ['lines', `/v1/grammars/${id}/records?`, TEXT, LINE_ENDS],
  ['NDJSON', `/v1/grammars/${id}/records?input=ndjson&`, '{"log":"café €"}\n{"log":"7"}\n', LINE_ENDS],
  ['a JSON array', `/v1/grammars/${id}/records?input=json&`, '[\n{"log":"café €"}\n]\n', LINE_ENDS],
  ['a grammar', '/v1/grammars?', GRAMMAR, LINE_ENDS],
])('%s', async (_name, path, text, more) => {
  const clean = (await server.post(path, text)).text;

  test.each([...SELF_DESCRIBED, ...more])('with %s', async (_variant, save) => {
    expect((await server.post(path, save(text))).text).toBe(clean);
  });

  test('in a declared encoding', async () => {
    expect((await server.post(`${path}encoding=windows-1252`, windows1252(text))).text).toBe(clean);
    expect((await server.post(path, utf16(text), { 'content-type': 'text/plain; charset="UTF-16LE";' })).text).toBe(
      clean,
    );
  });

  test('in an undeclared one names the cause', async () => {
    expect((await server.post(path, windows1252(text))).text).toContain('Latin-1');
    expect((await server.post(path, utf16(text))).text).toContain('UTF-16 without a byte-order mark');
  });

  test.each([
    ['cut short', (bytes) => bytes.subarray(0, -6)],
    ['damaged', (bytes) => Buffer.concat([bytes.subarray(0, -8), Buffer.alloc(8, 1)])],
    ['followed by other bytes', (bytes) => Buffer.concat([bytes, Buffer.from('more')])],
    ['followed by zeros and other bytes', (bytes) => Buffer.concat([bytes, Buffer.from('\0\0more')])],
    ['not gzip at all', () => Buffer.from('plain')],
  ])('as gzip that is %s is an error', async (_fault, spoil) => {
    expect((await server.post(path, spoil(gzipSync(text)), { 'content-encoding': 'gzip' })).json).toMatchObject({
      status: 400,
      code: 'invalid-compression',
    });
  });

  test('in a form upload, or in an unknown compression, says what to do', async () => {
    const form = new FormData();
    form.append('file', new Blob([text]));
    expect((await server.post(path, form)).json).toMatchObject({
      status: 415,
      detail: expect.stringContaining('--data-binary'),
    });
    expect((await server.post(path, Buffer.from([0x28, 0xb5, 0x2f, 0xfd, 0]))).json.detail).toContain('zstd');
    expect((await server.post(path, 'BZh91AY&SY…')).json.detail).toContain('bzip2');
    expect((await server.post(path, text, { 'content-encoding': 'snappy' })).status).toBe(415);
  });
});

test('bytes that the declared encoding does not have give a warning', async () => {
  const warnings = async (encoding, bytes) =>
    (await server.post(`/v1/grammars/${id}/tokenize?encoding=${encoding}`, bytes)).json.summary.warnings;
  expect(await warnings('utf-16le', Buffer.from([0x61, 0, 0x62]))).toMatchObject([{ code: 'invalid-encoding' }]);
  expect(await warnings('shift_jis', Buffer.from([0x82]))).toMatchObject([{ code: 'invalid-encoding' }]);
});

describe('on the command line', () => {
  const run = (command, grammar, input, ...flags) =>
    runCommand([command, 'g.yaml', ...flags], { input, cwd: tempFolder({ 'g.yaml': grammar }) });

  test.each(['tokenize', 'records'])('%s reads them alike', { tags: 'long' }, (command) => {
    const clean = run(command, GRAMMAR, TEXT);
    expect(clean.stdout).toContain('naïve');
    for (const [, save] of SELF_DESCRIBED.slice(0, 4)) expect(run(command, save(GRAMMAR), save(TEXT))).toEqual(clean);
    expect(run(command, GRAMMAR, windows1252(TEXT), '--encoding', 'cp1252')).toEqual(clean);
    expect(run(command, GRAMMAR, windows1252(TEXT)).stderr).toContain('Latin-1');
    expect(run(command, windows1252(GRAMMAR), TEXT)).toMatchObject({
      status: 1,
      stderr: expect.stringContaining('Latin-1'),
    });
    expect(run(command, GRAMMAR, gzipSync(TEXT).subarray(0, -6))).toMatchObject({
      status: 1,
      stderr: expect.stringContaining('cut short'),
    });
  });
});

test('MessagePack is not taken for lines', async () => {
  const { json } = await server.post('/v1/grammars/log/records', Buffer.from([0x81, 0xa1, 0x61, 1]), {
    'content-type': 'application/msgpack',
  });
  expect(json).toMatchObject({ status: 415, detail: expect.stringContaining('JSON') });
});
