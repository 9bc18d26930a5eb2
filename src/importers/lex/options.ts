import { didYouMean } from '../../common/suggest.js';
import { quote } from './quote.js';
import type { Source } from './source.js';

/** The options that change what a pattern or an action means. */
export interface Options {
  caseless: boolean;
  /** Definitions are expanded without parentheses. Implies what `posixCompat` does. */
  lexCompat: boolean;
  /** A count repeats everything before it: `ab{2}` is `abab`. */
  posixCompat: boolean;
  /** Stands for `yy` in the names that flex exports. */
  prefix?: string;
}

const SWITCHES = new Map<string, [option: Exclude<keyof Options, 'prefix'>, value: boolean]>([
  ['caseless', ['caseless', true]],
  ['case-insensitive', ['caseless', true]],
  ['caseful', ['caseless', false]],
  ['case-sensitive', ['caseless', false]],
  ['lex-compat', ['lexCompat', true]],
  ['posix-compat', ['posixCompat', true]],
]);

/** These shape only the C that flex writes. */
const WITHOUT_EFFECT = new Set(
  `7bit 8bit align always-interactive ansi-definitions ansi-prototypes array backup batch bison-bridge bison-locations
  c++ debug default ecs extra-type fast full header header-file input interactive line main meta-ecs never-interactive
  outfile perf-report pointer read reentrant reject stack stdinit stdout tables-file tables-verify unistd unput
  verbose warn yyclass yylineno yymore yywrap yyinput yyunput yyalloc yyrealloc yyfree yy_push_state yy_pop_state
  yy_top_state yy_scan_buffer yy_scan_bytes yy_scan_string`.split(/\s+/),
);
const ACCESSOR = /^yy[gs]et_(?:debug|extra|leng|text|column|lineno|in|out|lval|lloc)$/;

/** Reads one word of a `%option` line. */
export function readOption(source: Source, options: Options): void {
  const start = source.index;
  const found = source.match(/([\w+-]+)(?:[ \t]*=[ \t]*"([^"\n]*)")?/y);
  if (!found) throw source.mistake('lex-syntax', 'This is not an option.', 'Write name, noname or name="value".');
  let name = found[1].toLowerCase();
  let isOn = true;
  for (; name.startsWith('no'); name = name.slice(2)) isOn = !isOn;
  const [option, value] = SWITCHES.get(name) ?? [];
  if (option) options[option] = value === isOn;
  else if (name === 'prefix') options.prefix = found[2];
  else if (!WITHOUT_EFFECT.has(name) && !ACCESSOR.test(name)) {
    const hint = didYouMean(name, [...SWITCHES.keys(), ...WITHOUT_EFFECT]) ?? 'Remove it.';
    throw source.mistake('lex-unknown-option', `${quote(found[1])} is not an option of flex 2.6.`, hint, start);
  }
}
