import fc from 'fast-check';
import { expect, test, vi } from 'vitest';
import { SyslogFramer } from '../../../src/service/syslog/framer.js';
import { seeded } from '../../support/lexers.js';

const counted = (text, off = 0) => `${text.length + off} ${text}`;

/** A step is a chunk, or a silence in brackets. A frame with a fault comes as [text, fault]. */
function framesOf(steps, mostBytes = 1000) {
  const frames = [];
  const framer = new SyslogFramer(mostBytes, (text, fault) => frames.push(fault ? [text, fault] : text));
  for (const step of steps) {
    if (Array.isArray(step)) framer.noteSilence(step[0]);
    else framer.write(step);
    expect(framer.heldBytes).toBeLessThan(3 * mostBytes);
  }
  return frames;
}

const cutInto = (text, size) =>
  Array.from({ length: Math.ceil(text.length / size) }, (_, n) => text.substr(n * size, size));

test.each([
  ['lines', '<14>a\n<14>b\r\n\n<14>c', ['<14>a', '<14>b', '<14>c']],
  ['lines without a priority', '12 apples\n2025-04-01 x\n7\n', ['12 apples', '2025-04-01 x', '7']],
  ['a line that only looks counted', '9 <5ms\n<14>a\n', ['9 <5ms', '<14>a']],
  ["Python's NUL", '<14>a\0<14>b\0c\0', ['<14>a', '<14>b\0c']],
  ['counts', '5 <14>a7 <14>b\nc', ['<14>a', '<14>b\nc']],
  ['counts and line ends', '5 <14>a\n6 <14>b\n5 <14>c\r\n', ['<14>a', '<14>b', '<14>c']],
  ['both kinds', '<14>a\n5 <14>b<14>c\n5 <14>d', ['<14>a', '<14>b', '<14>c', '<14>d']],
  ['a frame inside a sound one', '16 <14>say 5 <14>hi5 <14>b', ['<14>say 5 <14>hi', '<14>b']],
  ['a short count', '6 <14>abcd5 <14>b', [['6 <14>abcd', 'miscounted'], '<14>b']],
  ['a short count before digits', '5 <14>a175 <14>b', [['5 <14>a17', 'miscounted'], '<14>b']],
  ['a long count', '9 <14>a5 <14>b5 <14>c', [['9 <14>a', 'miscounted'], '<14>b', '<14>c']],
  ['a count that takes in the next count', '7 <14>a5 <14>b5 <14>c', [['7 <14>a', 'miscounted'], '<14>b', '<14>c']],
  ['a missing count', '5 <14>a<14>b5 <14>c', ['<14>a', ['<14>b', 'miscounted'], '<14>c']],
  ['a count beyond the end', '500 <14>a5 <14>b', [['500 <14>a', 'miscounted'], '<14>b']],
  ['a count beyond any limit', '99999999999 <14>a5 <14>b', [['99999999999 <14>a', 'miscounted'], '<14>b']],
  ['a count of nothing', '0 <14>a5 <14>b', [['0 <14>a', 'miscounted'], '<14>b']],
  ['a long count before a line', '500 <14>a\n<14>b\n', [['500 <14>a', 'miscounted'], '<14>b']],
  ['a frame that is cut off', '5 <14>a50 <14>b', ['<14>a', ['<14>b', 'unfinished']]],
  ['text between frames', '5 <14>a\nstray5 <14>b', ['<14>a', ['stray', 'miscounted'], '<14>b']],
])('%s, however they are cut', (_, text, expected) => {
  for (let size = 1; size <= text.length; size++)
    expect(framesOf([...cutInto(text, size), ['end']]), `by ${size}`).toEqual(expected);
});

test('a pause ends a counted frame, but not a line or half a frame', () => {
  expect(framesOf(['5 <14>a'])).toEqual([]);
  expect(framesOf(['5 <14>a', ['lull']])).toEqual(['<14>a']);
  expect(framesOf(['<14>a\0', ['lull']])).toEqual(['<14>a']);
  expect(framesOf(['<14>pass', ['lull'], ['stall'], 'word\n'])).toEqual(['<14>password']);
  expect(framesOf(['5 <14>a12 <14>pass', ['lull'], ['stall'], 'word', ['lull']])).toEqual(['<14>a', '<14>password']);
  expect(framesOf(['5 <14>a1', ['lull'], ['stall'], '2 <14>password', ['lull']])).toEqual(['<14>a', '<14>password']);
});

test('no pause lets the second half of a secret go on as if it were sound', () => {
  expect(framesOf(['16 <14>a=\n<13>bc', ['lull'], ['stall'], 'def', ['lull']])).toEqual(['<14>a=\n<13>bcdef']);
  expect(framesOf(['7 <14>a=b', ['lull'], 'cd5 <14>e', ['end']])).toEqual(['<14>a=b', ['cd', 'rest'], '<14>e']);
  expect(framesOf(['<14>a\n<14>b=c', ['cut']])).toEqual(['<14>a', ['<14>b=c', 'unfinished']]);
});

test('the end of a line is searched for once, however many frames lack it', () => {
  const search = vi.spyOn(String.prototype, 'indexOf');
  const frames = framesOf([`999999 <1>x${'4 <1>b<1>ab'.repeat(5000)}`, ['end']], 1e6);
  const searches = search.mock.calls.filter(([wanted]) => wanted === '\n').length;
  search.mockRestore();
  expect([frames.length, searches < 10]).toEqual([10_001, true]);
});

test('a count that is too large holds up the next frames only until the sender stalls', () => {
  expect(framesOf(['500 <14>a5 <14>b', ['lull'], ['stall']])).toEqual([['500 <14>a', 'miscounted'], '<14>b']);
  expect(framesOf(['500 <14>a', ['lull'], ['stall'], '5 <14>b', ['lull'], ['stall']])).toEqual([
    ['500 <14>a', 'miscounted'],
    '<14>b',
  ]);
});

test('what follows a frame that was given up is marked, unless it is a new frame', () => {
  const idle = [['lull'], ['stall'], ['idle']];
  const first = ['<14>pass', 'unfinished'];
  expect(framesOf(['<14>pass', ...idle, 'word\n<14>b\n'])).toEqual([first, ['word', 'rest'], '<14>b']);
  expect(framesOf(['12 <14>pass', ...idle, 'word5 <14>b', ['lull']])).toEqual([first, ['word', 'rest'], '<14>b']);
  expect(framesOf(['12 <14>pass', ...idle, '5 <14>b', ['lull']])).toEqual([first, '<14>b']);
});

test.each([
  ['a line', (text) => `${text}\n`],
  ['a counted frame', counted],
])('%s that is too long goes on whole, in marked parts', (_, frame) => {
  const long = `<14>${'x y '.repeat(2000)}`;
  for (const size of [1, 7, 999, 2000]) {
    const frames = framesOf([...cutInto(['<14>a', long, '<14>b'].map((text) => frame(text)).join(''), size), ['end']]);
    expect([frames.shift(), frames.pop()]).toEqual(['<14>a', '<14>b']);
    expect(new Set(frames.map(([, fault]) => fault))).toEqual(new Set(['too-long']));
    expect(frames.map(([text]) => text).join('')).toBe(long);
  }
});

const message = fc.stringMatching(/^<\d{1,2}>[a-z][a-z\d <>\n]{0,150}[a-z\d]$/);
const size = fc.integer({ min: 1, max: 400 });

test('sound frames come out as they went in, whatever they hold', { tags: 'shortened' }, () => {
  const property = fc.property(fc.array(fc.tuple(message, fc.boolean())), size, fc.boolean(), (given, size, lulls) => {
    const texts = given.map(([text, isLine]) => (isLine ? text.replace(/\n|(?<=\d) (?=<)/g, '_') : text));
    const stream = texts.map((text, index) => (given[index][1] ? `${text}\n` : counted(text))).join('');
    const steps = cutInto(stream, size).flatMap((chunk) => (lulls ? [chunk, ['lull']] : [chunk]));
    expect(framesOf([...steps, ['end']])).toEqual(texts);
  });
  fc.assert(property, seeded(3000));
});

test('a wrong count marks its own frame, and takes no other with it', { tags: 'shortened' }, () => {
  const off = fc.oneof(fc.integer({ min: -12, max: 300 }), fc.constantFrom(5555, 555_555_555));
  const property = fc.property(fc.nat(19), off, size, fc.nat(30), (place, off, size, padding) => {
    const texts = Array.from({ length: 20 }, (_, n) => `<14>host app: ${'w'.repeat((n * padding) % 97)} line ${n}`);
    const frames = texts.map((text, n) => counted(text, n === place ? off : 0));
    // A count that ends just where a later frame starts cannot be told from a sound one, nor can the digits that it leaves.
    const stream = frames.join('');
    const end = frames.slice(0, place + 1).join('').length + off;
    const [leftOver = ''] = /^\d+ (?=<)/.exec(stream.slice(end)) ?? [];
    const isStart = (at) => at === stream.length || frames.some((_, n) => frames.slice(0, n).join('').length === at);
    const further = end + leftOver.length + Number(leftOver);
    fc.pre(!isStart(end) && !(leftOver && (further === stream.length || /^\d+ </.test(stream.slice(further)))));
    const found = framesOf([...cutInto(stream, size), ['end']]);
    expect([found.length, found.some(Array.isArray)]).toEqual([20, true]);
    // Digits between two frames may be taken for the other's.
    for (const [n, frame] of found.entries()) {
      if (Array.isArray(frame) || n === place)
        expect([Math.abs(n - place) <= 1, `${frame}`.includes(texts[n].replace(/\d+$/, ''))]).toEqual([true, true]);
      else expect(frame).toBe(texts[n]);
    }
  });
  fc.assert(property, seeded(3000));
});

test('a sender that miscounts every frame still has a record for each', () => {
  const frames = Array.from({ length: 50 }, (_, n) => counted(`<14>host app: line ${n} ok`, -2));
  expect(framesOf([...cutInto(frames.join(''), 100), ['end']])).toEqual(frames.map((frame) => [frame, 'miscounted']));
});

test('of any bytes, no letter is lost or repeated', { tags: 'shortened' }, () => {
  const piece = fc.constantFrom(
    '<14>',
    '<',
    '5 ',
    '12 ',
    '1',
    '0 ',
    '300 ',
    ' ',
    '\n',
    '\0',
    'a',
    'bcdefgh',
    'i'.repeat(40),
  );
  const step = fc.oneof(
    fc.array(piece, { minLength: 1, maxLength: 4 }).map((pieces) => pieces.join('')),
    fc.constantFrom(['lull'], ['stall'], ['idle']),
  );
  const property = fc.property(fc.array(step, { maxLength: 60, size: 'max' }), (steps) => {
    const letters = (texts) => texts.join('').replace(/[^a-z]/g, '');
    const found = framesOf([...steps, ['end']], 200).map((frame) => (Array.isArray(frame) ? frame[0] : frame));
    expect(letters(found)).toBe(letters(steps.filter((one) => !Array.isArray(one))));
  });
  fc.assert(property, seeded(10_000));
});
