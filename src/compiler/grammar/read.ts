import { printParseErrorCode, visit } from 'jsonc-parser';
import { isPair, isScalar, isSeq, Lexer, parseDocument, visit as visitYaml } from 'yaml';
import { GrammarError, messageOf, type Warning } from '../../common/errors.js';
import type { Budget } from '../../common/limits.js';
import { utf8Length } from '../../common/utf8.js';
import { ANTLR_HEADER, pointer } from './grammar.js';
import { asJson } from './json-comments.js';
import { ProblemList } from './problem-list.js';

const MOST_ALIAS_USES = 1000;
const STEPS_PER_YAML_LEXEME = 150;
const MOST_CUT_WARNINGS = 20;
const PATTERN_KEY = /^(pattern|literal|except|trailing|until|definitions|match|patterns)$/;
const CUT_OFF = /^ #.*/;
/** What a person means as a comment: words, or anything after a space that does not end as patterns do. */
const REMARK = /^ #(\p{L}+( [\p{L}.,']+)+|\s+\S.*(?<![*+\]}$]|\\.))\s*$/u;
const BACKSLASH_HINT =
  'Between double quotes a backslash is written twice: "\\\\d+". In YAML, prefer single quotes: \'\\d+\'.';

const LOST_LINES_HINT = 'The line ends are gone, as after curl -d. Send the file with curl --data-binary.';

const PASTING_HINTS: [sign: RegExp, hint: string][] = [
  [/^(?=[^\n]*$).*rules: *- /, LOST_LINES_HINT],
  [/^```/m, 'Remove the lines with ```, which belong to Markdown.'],
  [/^[ \t]*\/[/*]/m, 'The comments of YAML start with #.'],
  [/[:-]\u00a0|^ *\u00a0/m, 'The text has no-break spaces, as from a web page. Replace them with plain ones.'],
];

/** Reads a grammar's text, JSON or YAML, to plain data. The text decides which; its label is too often wrong. */
export function readGrammarText(text: string, budget: Budget, warnings: Warning[] = []): unknown {
  budget.check('grammarBytes', utf8Length(text));
  const source = text.replace(/^\ufeff/, '');
  if (/^\s*(#[^\r\n]*)?$/.test(source)) {
    const isComment = source.includes('#');
    const message = isComment ? 'The grammar is all one comment.' : 'The grammar is empty.';
    const hint = isComment ? LOST_LINES_HINT : 'Send JSON or YAML with a list of "rules".';
    throw new GrammarError([{ code: 'empty-grammar', message, path: '', hint }]);
  }
  if (/^%%/m.test(source)) {
    const hint = 'Post it with ?from=flex, give the file the extension .l, or compile it with { from: "flex" }.';
    throw new GrammarError([{ code: 'lex-file', message: 'This is a lex file, not JSON or YAML.', path: '', hint }]);
  }
  if (ANTLR_HEADER.test(source)) {
    const hint = 'Post it with ?from=antlr, give the file the extension .g4, or compile it with { from: "antlr" }.';
    throw new GrammarError([
      { code: 'antlr-file', message: 'This is an ANTLR grammar, not JSON or YAML.', path: '', hint },
    ]);
  }
  const json = asJson(source);
  if (json === undefined) return readYaml(source, budget, warnings);
  try {
    return readJson(json, budget);
  } catch (jsonError) {
    if (/^\s*\/[/*]/.test(source)) throw jsonError;
    // YAML in flow style can open just as JSON does.
    try {
      return readYaml(source, budget, warnings);
    } catch {
      throw jsonError;
    }
  }
}

function placeOf(source: string, offset: number): { line: number; column: number } {
  const lines = source.slice(0, offset).split(/\r\n|\r|\n/);
  return { line: lines.length, column: [...lines[lines.length - 1]].length + 1 };
}

function repeatedKey(key: unknown): { code: string; message: string; hint: string } {
  return { code: 'duplicate-key', message: `The key "${key}" is given twice.`, hint: 'Keep one of them.' };
}

// JSON.parse alone would let a repeated key hide its twin, and does not say on which line it fails.
function readJson(source: string, budget: Budget): unknown {
  const problems = new ProblemList();
  const open: Set<string>[] = [];
  const enter = (): void => budget.check('nesting', open.push(new Set()));
  const leave = (): void => void open.pop();
  visit(
    source,
    {
      onObjectBegin: enter,
      onArrayBegin: enter,
      onObjectEnd: leave,
      onArrayEnd: leave,
      onObjectProperty(key, _offset, _length, _line, _column, parents) {
        const keys = open[open.length - 1];
        if (keys.has(key)) problems.add({ ...repeatedKey(key), path: [...parents(), key].reduce(pointer, '') });
        keys.add(key);
      },
      onError(error, _offset, _length, line, column) {
        const name = printParseErrorCode(error);
        const isEscape = name === 'InvalidEscapeCharacter';
        const words = name.replace(/\B[A-Z]/g, ' $&').toLowerCase();
        problems.add({
          code: 'invalid-json',
          message: isEscape ? 'This JSON string has a backslash that is not escaped.' : `Not valid JSON: ${words}.`,
          path: '',
          line: line + 1,
          column: column + 1,
          hint: isEscape ? BACKSLASH_HINT : 'Check the commas, quotes and brackets here.',
        });
        // What follows a broken structure is only its echo.
        if (!isEscape) problems.throwIfAny();
      },
    },
    { disallowComments: true },
  );
  problems.throwIfAny();
  return JSON.parse(source);
}

// The parser takes microseconds and hundreds of bytes for each lexeme, so they are counted first.
function checkYamlSize(source: string, budget: Budget): void {
  let depth = 0;
  for (const lexeme of new Lexer().lex(source)) {
    budget.spend(STEPS_PER_YAML_LEXEME);
    if (lexeme === '[' || lexeme === '{') budget.check('nesting', ++depth);
    else if (lexeme === ']' || lexeme === '}') depth--;
  }
}

function ancestorsPath(ancestors: readonly unknown[], last: number | string | null): string {
  const steps = ancestors.flatMap((node, depth): string | number | string[] => {
    if (isSeq(node))
      return depth + 1 < ancestors.length ? (node.items as unknown[]).indexOf(ancestors[depth + 1]) : Number(last);
    return isPair(node) && isScalar(node.key) ? [String(node.key.value)] : [];
  });
  return steps.reduce<string>(pointer, '');
}

function readYaml(text: string, budget: Budget, warnings: Warning[]): unknown {
  // The parser does not take a lone CR for a line end, and its own check for repeated keys is quadratic.
  const source = text.replace(/\r\n?/g, '\n');
  checkYamlSize(source, budget);
  const document = parseDocument(source, { uniqueKeys: false, merge: true, prettyErrors: false, logLevel: 'error' });
  const problems = new ProblemList();
  const report = (offset: number, mistake: { code: string; message: string; hint: string }): void => {
    budget.spend(offset);
    problems.add({ ...mistake, path: '', ...placeOf(source, offset) });
  };
  const generalHint =
    PASTING_HINTS.find(([sign]) => sign.test(source))?.[1] ??
    'Check the indentation, and put patterns in single quotes.';
  for (const { code, message, pos } of [...document.errors, ...document.warnings]) {
    const hint = code === 'BAD_DQ_ESCAPE' ? BACKSLASH_HINT : generalHint;
    report(pos[0], { code: 'invalid-yaml', message: `Not valid YAML: ${message}.`, hint });
  }
  problems.throwIfAny();

  visitYaml(document, {
    Seq: (_key, _list, ancestors) => budget.check('nesting', ancestors.length),
    Scalar(role, { type, range }, ancestors) {
      if (role === 'key' || type !== 'PLAIN' || !range || warnings.length >= MOST_CUT_WARNINGS) return;
      const keys = ancestors.flatMap((node) => (isPair(node) && isScalar(node.key) ? String(node.key.value) : []));
      const [cut] = CUT_OFF.exec(source.slice(range[1], range[2])) ?? [];
      if (!cut || REMARK.test(cut) || !keys.some((key) => PATTERN_KEY.test(key))) return;
      const whole = (source.slice(range[0], range[1]) + cut).trimEnd();
      const message = `YAML takes " #" for the start of a comment, so the text ends before it. If the rest belongs to it, write '${whole.replaceAll("'", "''")}'.`;
      warnings.push({ code: 'cut-at-comment', message, path: ancestorsPath(ancestors, role) });
    },
    Map(_key, map, ancestors) {
      budget.check('nesting', ancestors.length);
      const keys = new Set<string>();
      for (const { key } of map.items) {
        if (!isScalar(key)) continue;
        if (keys.has(String(key.value))) report(key.range?.[0] ?? 0, repeatedKey(key.value));
        keys.add(String(key.value));
      }
    },
  });
  problems.throwIfAny();
  try {
    return document.toJS({ maxAliasCount: MOST_ALIAS_USES });
  } catch (error) {
    const hint = 'Quote a text that starts with *. Share patterns through "definitions" rather than many aliases.';
    throw new GrammarError([{ code: 'invalid-yaml', message: `Not valid YAML: ${messageOf(error)}.`, path: '', hint }]);
  }
}
