import { expect, test } from 'vitest';
import { withLulls } from '../../src/io/chunks.js';

const NEVER = () => () => {};
const AT_ONCE = (ring) => {
  ring();
  return () => {};
};

async function textsOf(chunks) {
  const texts = [];
  for await (const chunk of chunks) texts.push(Buffer.from(chunk).toString());
  return texts;
}

async function* twoChunks() {
  yield Buffer.from('a');
  yield Buffer.from('b');
}

test('a late chunk, and a late end, has one empty chunk before it', async () => {
  expect(await textsOf(withLulls(twoChunks(), NEVER))).toEqual(['a', 'b']);
  expect(await textsOf(withLulls(twoChunks(), AT_ONCE))).toEqual(['', 'a', '', 'b', '']);
});

test.each([NEVER, AT_ONCE])("the source's error reaches the reader", async (clock) => {
  const failing = async function* () {
    yield Buffer.from('a');
    throw new Error('cut short');
  };
  await expect(textsOf(withLulls(failing(), clock))).rejects.toThrow('cut short');
});

test('a reader that leaves in a lull closes the source, and does not wait for it', async () => {
  const calls = [];
  const silent = (name) => () => new Promise(() => calls.push(name));
  const source = { [Symbol.asyncIterator]: () => ({ next: silent('next'), return: silent('return') }) };
  for await (const _lull of withLulls(source, AT_ONCE)) break;
  expect(calls).toEqual(['next', 'return']);
});
