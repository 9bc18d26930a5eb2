import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Decoder } from '../../src/io/decode.js';
import { cut, seeded } from '../support/lexers.js';

function decoded(encoding, chunks) {
  const decoder = new Decoder(encoding);
  return Buffer.concat([...chunks.map((chunk) => decoder.write(chunk)), decoder.end()]).toString();
}

test('a lead byte without its second one does not take the text after it', () => {
  expect(decoded('shift_jis', [Buffer.from([0x61, 0x82]), Buffer.from(' b')])).toBe('a\ufffd b');
});

test.each(['shift_jis', 'euc-jp', 'gbk', 'gb18030', 'big5', 'euc-kr'])(
  'invalid %s reads alike, however it is cut',
  (encoding) => {
    const bytes = fc.array(fc.oneof(fc.nat(255), fc.constantFrom(0x20, 0x31, 0x81, 0x88, 0x8f, 0xa1)), {
      maxLength: 20,
    });
    const property = fc.property(bytes, fc.array(fc.integer({ min: 1, max: 4 }), { minLength: 1 }), (values, sizes) => {
      const text = Buffer.from([0x61, ...values]);
      expect(decoded(encoding, [...cut(text, sizes)])).toBe(decoded(encoding, [text]));
    });
    fc.assert(property, seeded(500));
  },
);
