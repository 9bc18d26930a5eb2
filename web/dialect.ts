// Tells from its text what kind of grammar the editor holds, so that a pasted lex file, ANTLR grammar or grok just works.
import { ANTLR_HEADER } from '../src/compiler/grammar/grammar.js';
import { type Finding, locator, type Place } from '../src/compiler/grammar/locate.js';
import type { Call } from './api.js';
import { type GrokLines, grokLinesOf } from './grok-lines.js';

export interface Dialect {
  /** Empty for a grammar of our own. */
  label: '' | 'lex' | 'ANTLR' | 'grok' | 'auto';
  /** What was taken for granted in reading it. */
  remark?: string;
  isYaml: boolean;
  /** Only `check` reads it. The other routes get the grammar that it became. */
  isConverted?: boolean;
  check: Call;
  /** Undefined where the finding's path is into a converted grammar, and says nothing of this text. */
  locate(finding: Finding): Place | undefined;
}

const LEX_LINE = /^(?:%%|%\{(?!\w)|%option\s)/m;
/** `match:` as a key, or Logstash's `match =>`, about which the server has advice. */
const GROK_KEY = /(?:^|[{,])[ \t]*["']?match["']?\s*(?::|=>)/m;
const OWN_KEY = /(?:^|[{,]\s*)["']?(?:rules|extends)["']?\s*:/m;
/** A grammar of our own has named groups too, also while its `rules` is misspelt. */
const RULE_KEY = /(?:^|[{,-])[ \t]*["']?pattern["']?:\s*["']/m;
const AUTO = /^(?:[ \t]*(?:#.*)?\n)*[ \t]*auto\s*$/;
const TOP: Place = { line: 1, column: 1 };

export function dialectOf(source: string): Dialect {
  const check = (from: string, grammar = source): Call => checkOf(from, grammar);
  // Only records take a list, so the other views show its last grammar.
  if (AUTO.test(source))
    return { label: 'auto', isYaml: true, check: check('', 'extends: general'), locate: () => undefined };
  const isAntlr = ANTLR_HEADER.test(source);
  if (isAntlr || LEX_LINE.test(source)) {
    const locate = ({ line, column = 1 }: Finding): Place | undefined => (line ? { line, column } : undefined);
    return {
      label: isAntlr ? 'ANTLR' : 'lex',
      isYaml: false,
      isConverted: true,
      check: check(isAntlr ? 'antlr' : 'flex'),
      locate,
    };
  }
  const inYaml = locator(source);
  const yaml = { isYaml: true, locate: (finding: Finding): Place => inYaml(finding) ?? TOP };
  const lines = grokLinesOf(source);
  if (lines?.isCertain) return dialectOfLines(lines);
  const code = source.replace(/^[ \t]*#.*/gm, '');
  if (OWN_KEY.test(code)) return { ...yaml, label: '', check: check('') };
  if (GROK_KEY.test(code)) return { ...yaml, label: 'grok', check: check('grok') };
  return lines && !RULE_KEY.test(code) ? dialectOfLines(lines) : { ...yaml, label: '', check: check('') };
}

function dialectOfLines({ grok, matchLines, tried }: GrokLines): Dialect {
  const locate = ({ path, line, column = 1 }: Finding): Place => {
    const [, key, index = 0] = path.split('/');
    const at = key === 'match' ? matchLines[Number(index)] : line;
    return at ? { line: at, column } : { line: matchLines[0] ?? 1, column: 1 };
  };
  const remark = tried && `tries ${tried}`;
  return { label: 'grok', remark, isYaml: false, check: checkOf('grok', JSON.stringify(grok)), locate };
}

function checkOf(from: string, grammar: string): Call {
  return { route: 'check', query: { from }, grammar };
}
