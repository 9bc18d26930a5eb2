// A keystroke in a long text: a document's edit, beside a fresh scan and lezer's update of its tree.
import { TreeFragment } from '@lezer/common';
import { parser } from '@lezer/cpp';
import type * as Library from '../src/index.js';
import { packageFile } from '../src/io/package-files.js';
import { seededRandom } from './inputs.js';
import { type Context, median, medianInTurns, printTable, ratio, secondsOf } from './measure.js';

const TURNS = 9;
const TEXT_BYTES = 1_000_000;
const EDITS_PER_TURN = 40;
/** About 60 lines. */
const SCREEN_UNITS = 2400;

export async function benchDocument({ inputs }: Context): Promise<void> {
  const { compile }: typeof Library = await import(packageFile('dist/bundle/index.js'));
  const lexer = compile('c');
  const text = inputs.c.toString('utf8', 0, TEXT_BYTES);
  const document = lexer.document(text);
  const fragments = TreeFragment.addTree(parser.parse(text));
  const words = lexer.tokenize(text, { unit: 'utf16' }).filter(({ type }) => type === 'IDENTIFIER');
  const random = seededRandom(7);
  const places = Array.from({ length: EDITS_PER_TURN }, () => words[random(words.length)].offset + 1);
  const screenAt = (at: number): [number, number] => [Math.max(0, at - SCREEN_UNITS / 2), at + SCREEN_UNITS / 2];

  const typing = (insert: string) => (): number =>
    median(
      places.map((at) => {
        const seconds = secondsOf(() => {
          document.edit(at, at, insert);
          document.tokens(...screenAt(at));
        });
        document.edit(at, at + insert.length, '');
        return seconds;
      }),
    );
  const lezer = (): number =>
    median(
      places.map((at) => {
        // Its editor would not join the text anew for each key.
        const edited = Buffer.from(`${text.slice(0, at)}x${text.slice(at)}`).toString();
        const change = { fromA: at, toA: at, fromB: at, toB: at + 1 };
        const [from, to] = screenAt(at);
        return secondsOf(() =>
          parser.parse(edited, TreeFragment.applyChanges(fragments, [change])).iterate({ from, to, enter() {} }),
        );
      }),
    );
  const FRESH = "A fresh `tokenize` with `unit: 'utf16'`";
  const times = await medianInTurns(TURNS, {
    [FRESH]: () => secondsOf(() => lexer.tokenize(text, { unit: 'utf16' })),
    'A new document': () => secondsOf(() => lexer.document(text)),
    "lezer's update, with a letter": lezer,
    '`edit`, with a letter': typing('x'),
    '`edit`, with a line end': typing('\n'),
    '`edit`, with `/*`': typing('/*'),
  });
  printTable(
    'A key in a name, in 1 MB of C headers with the built-in `c`, and the tokens of a screenful',
    Object.entries(times).map(([Work, seconds]) => ({
      Work,
      Microseconds: Math.round(1e6 * seconds).toLocaleString('en-US'),
      'As fast as a fresh scan': ratio(times[FRESH] / seconds),
    })),
  );
}
