import { RecordBatchReader } from 'apache-arrow';
import { describe, expect, test } from 'vitest';
import { arrowRows, binaryRows, countsOf, placesOf } from '../../support/jobs.js';
import { firstDifference } from '../../support/lexers.js';
import { postThenRead } from '../../support/raw-client.js';
import { runCommand, startServer } from '../../support/server.js';

const server = await startServer({ limits: { tokenBytes: 100_000, inlineBytes: 400_000, modeDepth: 5 } });
const GRAMMAR = {
  rules: [
    { type: 'NAME', pattern: '(?<first>\\p{L})\\p{L}*', convert: 'symbol' },
    { type: 'INT', pattern: '\\d+', convert: 'integer' },
    { type: 'OPEN', literal: '(', push: 'main' },
    { type: 'SPACE', pattern: '\\s+', skip: true },
  ],
};
const PATH = `/v1/grammars/${(await server.post('/v1/grammars', GRAMMAR)).json.id}/tokenize`;
const DOCUMENTS = `${PATH}?input=documents`;

const TEXTS = [
  ...[
    'b a b',
    '',
    'é😀 1\r\n"\\ z',
    'open (',
    '((((((( deep',
    'a ? b',
    `1 ${'x'.repeat(150_000)}`,
    'many 1 '.repeat(30_000),
  ],
  ...Array.from({ length: 300 }, (_, n) => `${n} ${'word '.repeat(n)}`),
];
const idOf = (index) => (index % 2 === 0 ? index : `doc "${index}"`);
const documents = TEXTS.map((text, index) => (index % 2 === 0 ? text : { text, more: [{}], id: idOf(index) }));
const BODIES = {
  'an array': JSON.stringify(documents, null, 1),
  'one a line': `${documents.map((document) => JSON.stringify(document)).join('\r\n')}\n\n`,
};

async function oneByOne(query) {
  const answers = [];
  for (const [index, text] of TEXTS.entries()) {
    const { type, title, status, ...rest } = JSON.parse(
      (await postThenRead(server.url, `${PATH}?${query}`, Buffer.from(text))).body,
    );
    answers.push(status ? { id: idOf(index), error: rest } : { id: idOf(index), ...rest });
  }
  return answers;
}
const expected = await oneByOne('');
const sum = (name) => expected.reduce((total, { summary }) => total + (summary?.[name] ?? 0), 0);
const SUMMARY = {
  bytes: sum('bytes'),
  tokens: sum('tokens'),
  errors: sum('errors'),
  warnings: [],
  documents: TEXTS.length,
  failed: 2,
};

describe.each(Object.entries(BODIES))('as %s, each document gets what a request of its own gets', (_name, body) => {
  test('json and ndjson', { tags: 'long' }, async () => {
    const { documents: found, summary } = (await server.post(DOCUMENTS, body)).json;
    expect([firstDifference(found, expected), summary]).toEqual([null, SUMMARY]);
    expect(
      firstDifference((await server.post(`${DOCUMENTS}&format=ndjson`, body)).lines, [...expected, { summary }]),
    ).toBeNull();
  });

  test('counts', async () => {
    expect((await server.post(`${DOCUMENTS}&format=counts`, body)).json).toEqual({
      documents: expected.map(({ tokens, ...rest }) => (tokens ? { ...rest, counts: countsOf(tokens) } : rest)),
      summary: SUMMARY,
    });
  });

  test('binary', async () => {
    const found = [];
    const { bytes } = await server.post(`${DOCUMENTS}&format=binary`, body);
    expect(binaryRows(bytes, (end, rows) => found.push({ ...end, rows }))).toEqual({ rows: [], summary: SUMMARY });
    expect(
      firstDifference(
        found,
        expected.map(({ tokens = [], ...rest }) => ({ ...rest, rows: placesOf(tokens) })),
      ),
    ).toBeNull();
  });

  test('arrow', { tags: 'long' }, async () => {
    const { bytes } = await server.post(`${DOCUMENTS}&format=arrow`, body);
    const rows = expected.flatMap(({ id, tokens = [] }) => tokens.map((token) => ({ document: `${id}`, ...token })));
    expect(firstDifference(arrowRows(bytes), rows)).toBeNull();
    const notes = [...RecordBatchReader.from(bytes)].map(({ metadata }) => metadata);
    expect(notes.flatMap((note) => JSON.parse(note.get('documents') ?? '[]'))).toEqual(
      expected.map(({ tokens, ...rest }) => rest),
    );
    expect(JSON.parse(notes.at(-1).get('summary'))).toEqual(SUMMARY);
  });
});

test('the options hold for each document, and onError=fail fails only its own', async () => {
  const query = 'onError=fail&unit=utf16&types=INT,SPACE&skipped=true&fields=offset,line';
  const { documents: found } = (await server.post(`${DOCUMENTS}&${query}`, BODIES['an array'])).json;
  expect(firstDifference(found, await oneByOne(query))).toBeNull();
  expect(found[5].error).toMatchObject({ code: 'unmatched-text', offset: 2 });
});

test.each([
  ['{"text": "cut', 'invalid-json'],
  ['plain words', 'invalid-json'],
  ['12', 'invalid-request'],
  ['{"txt": "a"}', 'invalid-request'],
  ['{"text": null}', 'invalid-request'],
  ['{"id": [1], "text": "a"}', 'invalid-request'],
  [`{"id": "${'i'.repeat(2000)}", "text": "a"}`, 'invalid-request'],
  [Buffer.from('"caf\xe9"', 'latin1'), 'invalid-encoding'],
  [JSON.stringify('a '.repeat(210_000)), 'body-too-large'],
  [JSON.stringify('a '.repeat(700_000)), 'body-too-large'],
])('a bad document fails alone, and keeps its place (%#)', async (line, code) => {
  const body = Buffer.concat(['"a"\n', line, '\n{"id": null, "text": "b"}'].map((part) => Buffer.from(part)));
  expect((await server.post(DOCUMENTS, body)).json).toMatchObject({
    documents: [
      { id: 0, tokens: [{ text: 'a' }] },
      { id: 1, error: { code } },
      { id: 2, tokens: [{ text: 'b' }] },
    ],
    summary: { documents: 3, failed: 1 },
  });
});

test('an ID keeps its spelling, no documents are no fault, and an array that is cut off is one', async () => {
  expect((await server.post(DOCUMENTS, '{"id": 12345678901234567891, "text": ""}')).text).toContain(
    '{"id":12345678901234567891,',
  );
  for (const body of ['', '[]']) expect((await server.post(DOCUMENTS, body)).json.documents).toEqual([]);
  expect((await server.post(DOCUMENTS, '["a", "b",')).json).toMatchObject({
    status: 400,
    detail: expect.stringContaining('closing bracket'),
  });
});

test.each([
  ['bytes', [3, 6]],
  ['utf16', [1, 3]],
  ['codePoints', [1, 3]],
])('a leading U+FEFF of a JSON string counts in offsets of %s', async (unit, offsets) => {
  const text = '\ufeffé b';
  const { tokens } = (await server.post(`/v1/tokenize?unit=${unit}`, { grammar: GRAMMAR, text })).json;
  expect(tokens.map(({ offset, column }) => [offset, column])).toEqual([
    [offsets[0], 1],
    [offsets[1], 3],
  ]);
  expect((await server.post(`${DOCUMENTS}&unit=${unit}`, [text])).json.documents[0].tokens).toEqual(tokens);
});

test('the command takes documents too, and says how many have failed', () => {
  const { stdout, stderr } = runCommand(['tokenize', 'json', '--input', 'documents', '--format', 'counts'], {
    input: '"[1]"\n7',
  });
  expect(JSON.parse(stdout).documents).toMatchObject([
    { id: 0, counts: { NUMBER: 1 } },
    { id: 1, error: {} },
  ]);
  expect(stderr).toContain('1 of 2 documents have an error');
});
