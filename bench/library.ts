// Token objects against token objects: the library, as it is published, beside moo.
import type moo from 'moo';
import type * as Library from '../src/index.js';
import { packageFile } from '../src/io/package-files.js';
import { benchGrammar } from './inputs.js';
import { type Context, medianInTurns, printTable, ratio, secondsOf } from './measure.js';
import { mooLexer } from './moo.js';

const TURNS = 15;
const BYTES_PER_TURN = 1_000_000;
const SIZES = [
  { title: '100 bytes', bytes: 100 },
  { title: '1 MB', bytes: 1_000_000 },
];
const CASES = [
  { title: 'JSON', grammar: 'json', input: 'json', change: (text: string) => text },
  { title: 'JSON, not ASCII', grammar: 'json', input: 'json', change: withAccents },
  { title: 'C', grammar: 'c', input: 'c', change: (text: string) => text },
  { title: 'Logs', grammar: 'log', input: 'log', change: (text: string) => text },
] as const;

function withAccents(text: string): string {
  return text.replace(/"(?:[^"\\]|\\.)*"/g, (string) => string.replaceAll('o', 'ö'));
}

/** As many texts of this size as make one turn. Each starts a line, and is a string of its own, not a slice. */
function textsOf(whole: Buffer, bytes: number): string[] {
  let start = 0;
  return Array.from({ length: BYTES_PER_TURN / bytes }, () => {
    if (start + bytes > whole.length) start = 0;
    const text = whole.toString('utf8', start, start + bytes);
    start = whole.indexOf('\n', start + bytes) + 1;
    return text;
  });
}

// Each contender has its own loop, so that no call site serves two of them. The last token is kept, so all are made.
let kept: unknown;

function contenders(lexer: Library.Lexer, peer: moo.Lexer): Record<string, (text: string) => void> {
  const cursor = lexer.cursor({ skipped: true });
  return {
    cursor(text) {
      cursor.reset(text);
      for (let token = cursor.next(); token; token = cursor.next()) kept = token;
    },
    next(text) {
      peer.reset(text);
      for (let token = peer.next(); token; token = peer.next()) kept = token;
    },
    tokenize(text) {
      kept = lexer.tokenize(text, { skipped: true });
    },
    array(text) {
      const tokens: moo.Token[] = [];
      peer.reset(text);
      for (let token = peer.next(); token; token = peer.next()) tokens.push(token);
      kept = tokens;
    },
  };
}

export async function benchLibrary({ inputs }: Context): Promise<void> {
  const { compile }: typeof Library = await import(packageFile('dist/bundle/index.js'));
  const rows: Record<string, string>[] = [];
  for (const { title, grammar: name, input, change } of CASES) {
    const grammar = benchGrammar(name);
    const [lexer, peer] = [compile(grammar), mooLexer(grammar)];
    const whole = Buffer.from(change(inputs[input].toString('utf8', 0, 4 * BYTES_PER_TURN)));
    for (const size of SIZES) {
      const texts = textsOf(whole, size.bytes);
      const works = contenders(lexer, peer);
      const race = (...names: string[]): Promise<Record<string, number>> =>
        medianInTurns(
          TURNS,
          Object.fromEntries(names.map((key) => [key, () => secondsOf(() => texts.forEach(works[key]))])),
        );
      // In two races, or whoever follows an array would pay for collecting it.
      const seconds = { ...(await race('cursor', 'next')), ...(await race('tokenize', 'array')) };
      const each = (time: number): string => ((1e6 * time) / texts.length).toFixed(texts.length > 1 ? 2 : 0);
      const count = (tokensOf: (text: string) => Iterable<unknown>): number =>
        texts.reduce((sum, text) => sum + [...tokensOf(text)].length, 0);
      rows.push({
        Input: `${title}, ${size.title}`,
        "Tokens, to moo's": ratio(
          count((text) => lexer.tokenize(text, { skipped: true })) / count((text) => peer.reset(text)),
        ),
        'cursor()': each(seconds.cursor),
        "moo's next()": each(seconds.next),
        'cursor() to moo': ratio(seconds.next / seconds.cursor),
        tokenize: each(seconds.tokenize),
        'moo into an array': each(seconds.array),
        'tokenize to moo': ratio(seconds.array / seconds.tokenize),
      });
    }
  }
  if (!kept) throw new Error('No token was made.');
  printTable('Token objects, white space included, in microseconds for each text.', rows);
}
