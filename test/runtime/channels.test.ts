import { tableFromIPC } from 'apache-arrow';
import { expect, test } from 'vitest';
import { compile } from '../../src/index.js';
import { startServer } from '../support/server.js';

const grammar = {
  rules: [
    { type: 'WORD', pattern: '[a-z]+' },
    { type: 'NOTE', pattern: '#(?<text>.*)', channel: 'comments' },
    { type: 'SPACE', pattern: '\\s+', channel: 'HIDDEN' },
  ],
};
const text = 'a ?#b';
const lexer = compile(grammar);
const server = await startServer();
const post = (query) => server.post(`/v1/tokenize?${query}`, { grammar, text });
const CHANNELS = [undefined, 'HIDDEN', undefined, 'comments'];

test("a token has its rule's channel, however it is asked for", async () => {
  const lists = [
    lexer.tokenize(text),
    [...lexer.cursor().reset(text)],
    (await post('')).json.tokens,
    (await post('fields=channel')).json.tokens,
  ];
  for (const tokens of lists) expect(tokens.map(({ channel }) => channel)).toEqual(CHANNELS);
  const column = tableFromIPC((await post('format=arrow')).bytes).getChild('channel');
  expect([...column]).toEqual(CHANNELS.map((channel) => channel ?? null));
});

test.each([
  ['default', ['a', '?']],
  ['comments,HIDDEN', [' ', '#b']],
])('channels=%s picks tokens', async (channels, texts) => {
  for (const tokens of [
    lexer.tokenize(text, { channels }),
    [...lexer.cursor({ channels }).reset(text)],
    (await post(`channels=${channels}`)).json.tokens,
  ])
    expect(tokens.map((token) => token.text)).toEqual(texts);
});

test('an unknown channel is refused', async () => {
  expect((await post('channels=coments')).json).toMatchObject({ status: 400, code: 'unknown-channel' });
  expect(() => lexer.tokenize(text, { channels: 'coments' })).toThrow('comments');
});

test('the channel default is none', () => {
  const on = (channel) => compile({ rules: [{ type: 'A', literal: 'a', channel }] }).tokenize('a');
  expect(on('default')).toEqual(on(undefined));
});
