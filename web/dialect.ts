// Tells from its text what kind of grammar the editor holds, so that a pasted lex file, ANTLR grammar or grok expression just works.
import { ANTLR_HEADER } from '../src/compiler/grammar/grammar.js';
import { type Finding, locator, type Place } from '../src/compiler/grammar/locate.js';
import type { Call } from './api.js';

export interface Dialect {
  /** Empty for a grammar of our own. */
  label: '' | 'lex' | 'ANTLR' | 'grok' | 'auto';
  isYaml: boolean;
  /** Only `check` reads it. The other routes get the grammar that it became. */
  isConverted?: boolean;
  check: Call;
  /** Undefined where the finding's path is into a converted grammar, and says nothing of this text. */
  locate(finding: Finding): Place | undefined;
}

const LEX_LINE = /^(?:%%|%\{(?!\w)|%option\s)/m;
const GROK_REFERENCE = /%\{\w+[:}]/;
/** `match:` as a key, or Logstash's `match =>`, about which the server has advice. */
const GROK_KEY = /(?:^|[{,])[ \t]*["']?match["']?\s*(?::|=>)/m;
const OWN_KEY = /(?:^|[{,]\s*)["']?(?:rules|extends)["']?\s*:/m;
const PATTERN_LINE = /^([A-Z][A-Z\d_]*)[ \t]+\S/;
const AUTO = /^(?:[ \t]*(?:#.*)?\n)*[ \t]*auto\s*$/;
const TOP: Place = { line: 1, column: 1 };

export function dialectOf(source: string): Dialect {
  const check = (from: string, grammar = source): Call => ({ route: 'check', query: { from }, grammar });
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
  if (OWN_KEY.test(source)) return { ...yaml, label: '', check: check('') };
  if (GROK_KEY.test(source)) return { ...yaml, label: 'grok', check: check('grok') };
  const lines = source.split('\n');
  const [expression, ...others] = lines.filter((line) => line.trim() !== '');
  if (others.length > 0 || !GROK_REFERENCE.test(source)) return { ...yaml, label: '', check: check('') };
  const locate = ({ path, column = 1 }: Finding): Place => ({
    line: lines.indexOf(expression) + 1,
    column: path === '/match' ? column : 1,
  });
  return { label: 'grok', isYaml: false, check: check('grok', JSON.stringify({ match: expression })), locate };
}

/** A file of grok patterns (`NAME expression` lines) is no grammar until something says which one to match. */
export function withMatchIfPatterns(source: string): string {
  const lines = source.trimEnd().split(/\r\n?|\n/);
  const names = lines.filter((line) => !/^\s*(#|$)/.test(line)).map((line) => PATTERN_LINE.exec(line)?.[1]);
  if (names.length === 0 || names.includes(undefined)) return source;
  const indented = lines.map((line) => `  ${line}\n`).join('');
  return `# This tries the file's last pattern. Name any other here.\nmatch: '%{${names.at(-1)}}'\npatterns: |2\n${indented}`;
}
