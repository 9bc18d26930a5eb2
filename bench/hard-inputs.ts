import { compile, type Grammar } from '../src/index.js';
import { randomWords } from './costly.js';
import { benchGrammar, INPUT_BYTES, repeatedTo, seededRandom } from './inputs.js';
import { bestOf, type Context, medianInTurns, megabytesPerSecond, printTable, ratio, scanAll } from './measure.js';

type Case = [title: string, grammar: Grammar | string, input: Buffer];

/** Rewrites words in Cyrillic or in Chinese characters until half of the bytes are not ASCII. */
function halfNonAscii(log: Buffer): Buffer {
  const random = seededRandom(4);
  let [asciiBytes, otherBytes, copied] = [0, 0, 0];
  const text = log.toString('utf8', 0, INPUT_BYTES / 8).replace(/[a-z]{2,}/g, (word, at: number) => {
    const isBehind = otherBytes < asciiBytes + at - copied;
    if (!isBehind) return word;
    const first = random(3) === 0 ? 0x4e00 : 0x430;
    const other = word.replace(/./g, (letter) => String.fromCharCode(first + letter.charCodeAt(0) - 0x61));
    [asciiBytes, otherBytes, copied] = [
      asciiBytes + at - copied,
      otherBytes + Buffer.byteLength(other),
      at + word.length,
    ];
    return other;
  });
  return repeatedTo(text, INPUT_BYTES);
}

function dictionaryCase(): Case {
  const random = seededRandom(5);
  const words = randomWords(25_000);
  const rules = [
    { type: 'KNOWN', literal: words.slice(0, 20_000) },
    { type: 'OTHER', pattern: '[a-z]+' },
    { type: 'SPACE', pattern: '\\s+', skip: true },
  ];
  // Every word is as likely as another, which is far harder on the cache than prose is.
  const text = Array.from({ length: INPUT_BYTES / 8 }, () => words[random(words.length)]).join(' ');
  return ['20,000-word dictionary, random words', { rules }, repeatedTo(text, INPUT_BYTES)];
}

function shuffled(pieces: string[]): Buffer {
  const random = seededRandom(6);
  return repeatedTo(Array.from({ length: 500_000 }, () => pieces[random(pieces.length)]).join(''), INPUT_BYTES);
}

function cases(log: Buffer): Case[] {
  const [logGrammar, c, json] = ['log', 'c', 'json'].map(benchGrammar);
  const withLetters = { ...logGrammar, rules: [...logGrammar.rules, { type: 'WORD', pattern: '[\\p{L}\\d_]+' }] };
  const foreign = halfNonAscii(log);
  const run = (text: string): Buffer => repeatedTo(text, INPUT_BYTES);
  const patterns = (...list: string[]): Grammar => ({ rules: list.map((pattern) => ({ type: pattern, pattern })) });
  const withTrailing = (pattern: string): Grammar => ({ rules: [{ type: 'A', pattern, trailing: 'a*b' }] });
  return [
    ['Logs', logGrammar, log],
    ['Logs, the built-in `log`', 'log', log],
    ['Half non-ASCII logs, with `\\p{L}` in words', withLetters, foreign],
    ['Half non-ASCII logs, as `@error` runs', logGrammar, foreign],
    dictionaryCase(),
    ['`a*b` and `a` on a run of `a`', patterns('a*b', 'a'), run('a')],
    ['`a*b` alone on a run of `a`', patterns('a*b'), run('a')],
    ['C: `/* /* /* …`', c, run('/* ')],
    ['JSON: `"\\"\\"\\"…`', json, run('\\"')],
    ['JSON: random false starts', json, shuffled(['t', 'tr', 'fals', '-', 'n', '1.', '1e', ','])],
    ['Logs: random near misses', logGrammar, shuffled(['1:', '1.', 'a.', '-', '/', '0x', '2026-', '1:11:'])],
    ['Invalid UTF-8', logGrammar, Buffer.from(shuffled(['a', '\xe9', '\x80', '\xf0\x9f']).toString(), 'latin1')],
    ['`a{50}b` and `a` on a run of `a`', patterns('a{50}b', 'a'), run('a')],
    // The rest get no backward pass. The last two are so slow that they are timed on less text.
    ['`a` with trailing `a*b`', withTrailing('a'), run('a').fill('b', INPUT_BYTES - 1)],
    ['`aa?` with trailing `a*b`', withTrailing('aa?'), run('a').fill('b', INPUT_BYTES - 1)],
    [
      '`[ab]*c`, `[ab]{40}aba` and `[ab]` on 1 MB of random `a` and `b`',
      patterns('[ab]*c', '[ab]{40}aba', '[ab]'),
      shuffled(['a', 'b']).subarray(0, 1e6),
    ],
    ['`a{10000}b` and `a` on 30 KB of `a`', patterns('a{10000}b', 'a'), run('a').subarray(0, 30_000)],
  ];
}

export async function benchHardInputs({ inputs }: Context): Promise<void> {
  const all = cases(inputs.log);
  const copy = Buffer.alloc(inputs.log.length);
  const contenders = all.map(([title, grammar, input]) => {
    const lexer = compile(grammar);
    return [title, () => bestOf(1, () => scanAll(lexer, input)) / input.length];
  });
  const perByte = await medianInTurns(5, {
    ...Object.fromEntries(contenders),
    'A copy of the logs': () => bestOf(1, () => copy.set(inputs.log)) / copy.length,
  });
  const rows = Object.entries(perByte).map(([Input, seconds]) => ({
    Input,
    'MB/s': megabytesPerSecond(1, seconds),
    'to logs': ratio(perByte.Logs / seconds),
  }));
  printTable('The kernel on harder input', rows);
}
