// Reads grok as people paste it: lines of a pattern file (`NAME expression`), expressions and comments, in any mix.

const COMMENT = /^\s*(?:#|\/\/\s|$)/;
const REFERENCE = /%\{\w+[:}]/;
const NAMED_GROUP = /\(\?(?:P?<[^=!>][^>]*>|'\w+')/;
const DEFINITION = /^\s*([\w-]+)[ \t]+(?=\S)/;
const CAPITALS = /^[A-Z][A-Z\d_]*$/;
/** An expression is likelier to open with these than a pattern is to have them for its name. */
const LOG_WORD = /^(?:TRACE|DEBUG|INFO|NOTICE|WARN|WARNING|ERROR|FATAL|GET|HEAD|POST|PUT|PATCH|DELETE)$/;

export interface GrokLines {
  grok: { match: string | string[]; patterns?: string };
  /** The line of each expression, from 1. `patterns` has every line where it was. */
  matchLines: number[];
  /** The last pattern, if it is tried for want of an expression. */
  tried?: string;
  /** Its first line rules out YAML, whatever keys may seem to follow. */
  isCertain: boolean;
}

/** Undefined unless the first line that is no comment is grok. */
export function grokLinesOf(source: string): GrokLines | undefined {
  const lines = source.split('\n');
  const filled = lines.filter((line) => line.trim() !== '');
  const isAlone = filled.length === 1;
  const isComment = (line: string): boolean => COMMENT.test(line) && !(isAlone && REFERENCE.test(line));
  const first = filled.find((line) => !isComment(line));
  if (first === undefined) return undefined;

  const referred = new Set(source.match(/(?<=%\{)\w+/g));
  const nameOf = (line: string): string | undefined => {
    const [, name = ''] = DEFINITION.exec(line) ?? [];
    if (isAlone && hasGrokSyntax(line) && !name.includes('_')) return undefined;
    return referred.has(name) || (CAPITALS.test(name) && !LOG_WORD.test(name)) ? name : undefined;
  };
  const isExpression = (line: string): boolean => !isComment(line) && !nameOf(line) && hasGrokSyntax(line);
  if (!nameOf(first) && !isExpression(first)) return undefined;

  const matchLines = lines.flatMap((line, index) => (isExpression(line) ? index + 1 : []));
  const tried = matchLines.length === 0 ? lines.map(nameOf).findLast(Boolean) : undefined;
  const match = tried ? [`%{${tried}}`] : matchLines.map((line) => lines[line - 1]);
  const patterns = lines.map((line) => (isComment(line) || isExpression(line) ? '' : line)).join('\n');
  return {
    grok: { match: match.length === 1 ? match[0] : match, patterns: patterns.trim() ? patterns : undefined },
    matchLines,
    tried,
    isCertain: nameOf(first) !== undefined || /^\s*[%(^\\]/.test(first),
  };
}

/** One line such as `TOOK %{INT:ms}` is an expression where it is typed, but a pattern where it is a file. */
export function asPatternFile(content: string): string {
  const commented = `# A file of grok patterns\n${content}`;
  return !grokLinesOf(content)?.tried && grokLinesOf(commented)?.tried ? commented : content;
}

function hasGrokSyntax(line: string): boolean {
  return REFERENCE.test(line) || NAMED_GROUP.test(line);
}
