import { request } from 'node:http';
import { describe, expect, test } from 'vitest';
import { binaryDecoder, compile } from '../../../src/index.js';
import { cut, firstDifference, spanOf } from '../../support/lexers.js';
import { postThenRead } from '../../support/raw-client.js';
import { startServer, until } from '../../support/server.js';

const GRAMMAR = {
  rules: [
    { type: 'WORD', pattern: '\\p{L}+' },
    { type: 'INT', pattern: '\\d+' },
    { type: 'A "STRING",\\', pattern: '"[^"]*"' },
    { type: 'SPACE', pattern: '\\s+', skip: true },
  ],
};
const lexer = compile(GRAMMAR);
const server = await startServer({ limits: { tokenBytes: 1_000_000 } });
const path = `/v1/grammars/${(await server.post('/v1/grammars', GRAMMAR)).json.id}/tokenize`;
const tokenize = (query, text, headers) => server.post(path + query, text, headers);

function decodeBinary(bytes, sizes = [1000]) {
  const found = [];
  const decoder = binaryDecoder(({ count, base, types, starts, ends }, names) => {
    for (let i = 0; i < count; i++) found.push(`${names[types[i]]} ${base + starts[i]} ${base + ends[i]}`);
  });
  for (const chunk of cut(bytes, sizes)) decoder.write(chunk);
  return { found, summary: decoder.end() };
}

test('the default answer is JSON with every member', async () => {
  const answer = await tokenize('', 'é 12\r\n ?!x');
  expect(answer.headers.get('content-type')).toMatch(/^application\/json/);
  expect(answer.json).toEqual({
    tokens: [
      { type: 'WORD', text: 'é', offset: 0, length: 2, line: 1, column: 1 },
      { type: 'INT', text: '12', offset: 3, length: 2, line: 1, column: 3 },
      { type: '@error', text: '?!', offset: 8, length: 2, line: 2, column: 2 },
      { type: 'WORD', text: 'x', offset: 10, length: 1, line: 2, column: 4 },
    ],
    summary: { bytes: 11, tokens: 4, errors: 1, warnings: [] },
  });
});

describe.each([
  ['no text', Buffer.alloc(0)],
  ['every byte', Buffer.concat([Buffer.from('"'), Buffer.from(Array.from({ length: 256 }, (_, byte) => byte))])],
  ['many chunks', Buffer.from('naïve 12345 "a\\\tb"\r\n€?\r😀 '.repeat(20_000))],
  ['tokens longer than the output buffer', Buffer.from(`a "${'\x01é'.repeat(200_000)}" ${'b'.repeat(65_536)} c`)],
])('all formats agree with the library on %s', (_name, text) => {
  let summary: unknown;
  const tokens = lexer.tokenize(text, { onSummary: (given) => (summary = given) });

  test('json', async () => {
    const { json } = await tokenize('', text);
    expect([firstDifference(json.tokens, tokens), json.summary]).toEqual([null, summary]);
  });
  test('ndjson', async () => {
    expect(firstDifference((await tokenize('?format=ndjson', text)).lines, [...tokens, { summary }])).toBeNull();
  });
  test('binary', async () => {
    const decoded = decodeBinary((await tokenize('?format=binary', text)).bytes, [1, 7, 5000]);
    expect([firstDifference(decoded.found, tokens.map(spanOf)), decoded.summary]).toEqual([null, summary]);
  });
  test('counts', async () => {
    const counts = {};
    for (const { type } of tokens) counts[type] = (counts[type] ?? 0) + 1;
    expect((await tokenize('?format=counts', text)).json).toEqual({ counts, summary });
  });
});

test('the binary format is laid out as documented', async () => {
  const { bytes } = await server.post('/v1/tokenize?format=binary', {
    grammar: { rules: [{ type: 'A', literal: 'a' }] },
    text: '??aa',
  });
  expect(bytes.toString('latin1', 0, 28)).toBe('MMT1\x01\0\0\0\x10\0\0\0["A","@error"]  ');
  expect(bytes.toString('hex', 28, 68)).toBe(
    [
      '02000000',
      '20000000',
      '0000000000000000',
      '03000000',
      '0200',
      '0100',
      '01000000',
      '000002000300',
      '020003000400',
    ].join(''),
  );
  expect(() => decodeBinary(bytes.subarray(0, 68))).toThrow('cut short');
});

test('the binary format holds more than 256 types', async () => {
  const rules = Array.from({ length: 300 }, (_, i) => ({ type: `T${i}`, literal: `<${i}>` }));
  const { bytes } = await server.post('/v1/tokenize?format=binary', { grammar: { rules }, text: '<299><0><256>' });
  expect(decodeBinary(bytes).found).toEqual(['T299 0 5', 'T0 5 8', 'T256 8 13']);
});

test.each([
  [
    '?fields=offset,type',
    [
      { type: 'WORD', offset: 0 },
      { type: '@error', offset: 2 },
      { type: 'INT', offset: 3 },
    ],
  ],
  ['?fields=column&types=INT,@error', [{ column: 3 }, { column: 4 }]],
  ['?fields=text&types=INT&types=WORD', [{ text: 'a' }, { text: '1' }]],
  ['?fields=text&skipped=true', [{ text: 'a' }, { text: ' ' }, { text: '?' }, { text: '1' }]],
  ['?fields=text&onError=skip', [{ text: 'a' }, { text: '1' }]],
  ['?fields=value', [{}, {}, {}]],
  [`?types=${encodeURIComponent('A "STRING",\\')}`, []],
])('%s', async (query, tokens) => {
  expect((await tokenize(query, 'a ?1')).json).toEqual({
    tokens,
    summary: { bytes: 4, tokens: tokens.length, errors: 1, warnings: [] },
  });
});

test.each([
  ['application/x-ndjson', 'application/x-ndjson'],
  ['application/json;q=0.5, application/octet-stream', 'application/octet-stream'],
  ['text/html', 'application/json'],
])('Accept: %s', async (accept, type) => {
  expect((await tokenize('', 'a', { accept })).headers.get('content-type')).toContain(type);
});

test.each(['application/json', 'application/x-www-form-urlencoded', 'nonsense', 'text/plain;;', ''])(
  'the body is the text under the Content-Type "%s"',
  async (type) => {
    expect(
      (await tokenize('?fields=text', Buffer.from('a+%41'), { 'content-type': type })).json.tokens.map(
        ({ text }) => text,
      ),
    ).toEqual(['a', '+%', '41']);
  },
);

test.each([
  ['?format=xml', 'invalid-request', 'json, ndjson, binary, counts'],
  ['?feilds=type', 'invalid-request', 'Did you mean "fields"?'],
  ['?skipped=maybe', 'invalid-request', '"skipped" must be one of true, false'],
  ['?fields=typ', 'unknown-field', 'Did you mean "type"?'],
  ['?types=WROD', 'unknown-type', 'Did you mean "WORD"?'],
  ['?encoding=klingon', 'unknown-encoding', 'klingon'],
])('%s is a 400', async (query, code, detail) => {
  expect((await tokenize(query, 'a')).json).toMatchObject({
    status: 400,
    code,
    detail: expect.stringContaining(detail),
  });
});

describe('POST /v1/tokenize', () => {
  test.each([GRAMMAR, 'json', "rules: [{type: N, pattern: '\\d+'}]"])(
    'takes the grammar %j and stores nothing',
    async (grammar) => {
      expect((await server.post('/v1/tokenize?fields=text', { grammar, text: '12' })).json.tokens).toEqual([
        { text: '12' },
      ]);
      expect((await server.get('/v1/grammars')).json.grammars).toHaveLength(1);
    },
  );

  test.each([
    [{ text: 'a' }, 400, '"grammar" is missing'],
    [{ grammar: 'json', text: 1 }, 400, '"text" must be a string'],
    [{ grammar: 'json', txt: 'a' }, 400, 'Did you mean "text"?'],
    ['{"grammar": {"rules": [{"type": "A", "pattern": "\\d"}]}}', 400, 'backslash is written twice'],
    [{ grammar: 'nothing', text: 'a' }, 404, 'no grammar'],
    [{ grammar: {}, text: 'a' }, 422, 'needs "rules"'],
  ])('refuses %j', async (body, status, detail) => {
    expect((await server.post('/v1/tokenize', body)).json).toMatchObject({
      status,
      detail: expect.stringContaining(detail),
    });
  });
});

describe('a large body', () => {
  const LINES = 600_000;
  const large = Buffer.from(`${'w'.repeat(60)} 12\n`.repeat(LINES));

  test('is answered whole to a client that sends all of it before reading', { tags: 'long' }, async () => {
    const { body, isComplete } = await postThenRead(server.url, `${path}?format=ndjson&fields=text,line`, large);
    const lines = body.toString().trimEnd().split('\n');
    expect([isComplete, lines.length]).toEqual([true, 2 * LINES + 1]);
    expect(
      lines.findIndex((line, i) => line !== `{"text":"${i % 2 ? '12' : 'w'.repeat(60)}","line":${(i >> 1) + 1}}`),
    ).toBe(2 * LINES);
  });

  test('does not keep such a client from reading an early error', async () => {
    expect((await postThenRead(server.url, '/v1/grammars/none/tokenize', large)).status).toBe(404);
    expect(
      (await postThenRead(server.url, `${path}?onError=fail`, Buffer.concat([Buffer.from('? '), large]))).status,
    ).toBe(422);
  });

  test.each(['json', 'binary', 'counts'])(
    'with onError=fail is a 422 without tokens however late the error is, as %s',
    { tags: 'long' },
    async (format) => {
      const { json } = await tokenize(
        `?onError=fail&format=${format}&types=INT`,
        Buffer.concat([large, Buffer.from('é ?')]),
      );
      expect(json).toMatchObject({
        status: 422,
        code: 'unmatched-text',
        offset: large.length + 3,
        line: LINES + 1,
        column: 3,
      });
    },
  );

  test('with onError=fail and no error is answered as without it', { tags: 'long' }, async () => {
    const [checked, plain] = await Promise.all(
      ['&onError=fail', ''].map((query) => tokenize(`?format=binary${query}`, large)),
    );
    expect(
      firstDifference(decodeBinary(checked.bytes, [65_536]).found, decodeBinary(plain.bytes, [65_536]).found),
    ).toBeNull();
  });

  test('that fails after the answer has begun ends in an error and a cut connection', { tags: 'long' }, async () => {
    const body = Buffer.concat([large.subarray(0, 640_000), Buffer.alloc(2_000_000, 'x')]);
    const answerAs = async (format) => {
      const answer = await postThenRead(server.url, `${path}?format=${format}`, body);
      expect([answer.status, answer.isComplete]).toEqual([200, false]);
      return answer.body;
    };
    const json = JSON.parse(await answerAs('json'));
    expect([json.tokens.length, json.summary, json.error.code, json.error.offset]).toEqual([
      20_000,
      undefined,
      'token-too-long',
      640_000,
    ]);
    expect(
      JSON.parse(
        String(await answerAs('ndjson'))
          .trimEnd()
          .split('\n')
          .at(-1),
      ).error.code,
    ).toBe('token-too-long');
    const binary = await postThenRead(server.url, `${path}?format=binary`, Buffer.concat([large, body]));
    expect(() => decodeBinary(binary.body, [65_536])).toThrow('tokenBytes');
  });
});

test('tokens come back while the body is still being sent', async () => {
  let answer = '';
  const post = request(`${server.url}${path}?format=ndjson&fields=text`, { method: 'POST' }, (response) =>
    response.on('data', (chunk) => (answer += chunk)),
  );
  post.write('one tw');
  await until(() => answer === '{"text":"one"}\n');
  post.end('o');
  await until(() => answer.includes('summary'));
  expect(answer).toContain('{"text":"two"}');
});
