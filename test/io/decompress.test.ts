import { buffer } from 'node:stream/consumers';
import { deflateSync, gzipSync } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import { decompress } from '../../src/io/decompress.js';
import { cut } from '../support/lexers.js';
import { runCommand, startServer } from '../support/server.js';

const TEXT = 'from 10.0.0.7\n'.repeat(30_000);
const PACKED = gzipSync(TEXT);
const zeros = (count) => Buffer.alloc(count);

async function unpack(parts, size, coding = undefined) {
  const chunks = async function* () {
    yield* cut(Buffer.concat(parts), [size]);
  };
  return (await buffer(decompress(chunks(), coding))).toString();
}

describe.each([Infinity, PACKED.length, PACKED.length + 1, 100, 1])('in chunks of %d bytes', (size) => {
  test.each([0, 1, 10_240])('%d zeros after gzip are ignored', async (count) => {
    expect(await unpack([PACKED, zeros(count)], size)).toBe(TEXT);
    expect(await unpack([PACKED, PACKED, zeros(count)], size)).toBe(TEXT + TEXT);
  });

  test.each([
    ['a byte', [PACKED, Buffer.from('x')]],
    ['text after zeros', [PACKED, zeros(500), Buffer.from('more')]],
    ['more gzip after a zero', [PACKED, zeros(1), PACKED]],
    ['zeros in place of its end', [PACKED.subarray(0, -8), zeros(500)]],
    ['zeros after deflate', [deflateSync(TEXT), zeros(500)], 'deflate'],
  ])('%s is an error', async (_name, parts, coding = undefined) => {
    await expect(unpack(parts, size, coding)).rejects.toMatchObject({ code: 'invalid-compression' });
  });
});

test('the server and the command take padded gzip', async () => {
  const server = await startServer();
  const input = Buffer.concat([PACKED, zeros(300_000)]);
  expect((await server.post('/v1/grammars/log/tokenize?format=counts', input)).json.summary.bytes).toBe(TEXT.length);
  const { status, stdout } = runCommand(['tokenize', 'log', '--format', 'counts'], { input });
  expect([status, JSON.parse(stdout).summary.bytes]).toEqual([0, TEXT.length]);
});

test("the source's own error comes through, and a reader that leaves closes the source", async () => {
  let isClosed = false;
  const source = async function* () {
    try {
      yield* [PACKED, PACKED, PACKED];
      throw new Error('The source broke.');
    } finally {
      isClosed = true;
    }
  };
  await expect(buffer(decompress(source(), undefined))).rejects.toThrow('The source broke.');

  isClosed = false;
  let received = 0;
  for await (const chunk of decompress(source(), undefined)) {
    received += chunk.length;
    if (received > TEXT.length) break;
  }
  await expect.poll(() => isClosed, { timeout: 60_000 }).toBe(true);
});
