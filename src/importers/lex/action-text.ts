import type { Code, Source } from './source.js';

/**
 * Reads an action to the end of the line on which its braces are balanced. The end is found as flex finds it, and
 * flex 2.6 knows no `//` comments: a brace in one counts, and a quote in one runs to the end of the line.
 */
export function readActionText(source: Source): Code {
  source.skipBlanks();
  const { line, index: start } = source;
  if (source.accept('%{')) {
    const text = source.until('%}', '%{');
    source.restOfLine();
    return { text, line };
  }
  for (let depth = 0; ; ) {
    if (source.atEnd) throw source.mistake('lex-syntax', 'This action is never closed.', 'Balance its braces.', start);
    const byte = source.text[source.index++];
    if (byte === '{') depth++;
    else if (byte === '}') depth--;
    else if (byte === '"' || byte === "'") skipQuoted(source, byte);
    else if (byte === '/' && source.accept('*')) source.until('*/', 'comment');
    else if (byte === '\n' && depth <= 0) return { text: source.text.slice(start, source.index), line };
  }
}

/** Moves past the closing quote, or to the end of the line if there is none. */
export function skipQuoted(source: Source, mark: string): void {
  while (!source.atEnd && source.next !== '\n' && !source.accept(mark)) source.index += source.next === '\\' ? 2 : 1;
}
